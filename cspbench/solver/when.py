"""The rules of `when` by name. docs/concepts/when.md describes them, and search/when/ has their code."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

from cspbench.errors import ConfigError, suggestion
from cspbench.solver.options import Option, filled_options, split_options

_LARGEST = 2**62


@dataclass(frozen=True)
class RuleEntry:
    """`build(network, members, seed, **options)` makes its Rule; as text, it is "module:function" under search/when.

    `trials` has none, since it is not asked at each node. A rule that `goes_by_depth` alone keeps the tree exact.
    """

    name: str
    summary: str
    build: str | Callable[..., object] | None
    options: tuple[Option, ...] = ()
    goes_by_depth: bool = False


BUILT_IN_RULES = {
    entry.name: entry
    for entry in (
        RuleEntry(
            "depth",
            "where the number of assignments on the branch is within bounds; the root has 0",
            "depths:between",
            (
                Option("min", "integer", None, "the fewest assignments", minimum=0, maximum=_LARGEST),
                Option("max", "integer", None, "the most assignments", minimum=0, maximum=_LARGEST),
            ),
            goes_by_depth=True,
        ),
        RuleEntry(
            "every",
            "at every Nth depth, from the root",
            "depths:every",
            (Option("n", "integer", None, "the step, as in every:3", minimum=1, maximum=_LARGEST, required=True),),
            goes_by_depth=True,
        ),
        RuleEntry(
            "prepeak",
            "from the depth where backtracks peak upwards, more or less often as it succeeds or fails",
            "prepeak:PrePeak",
            (Option("after", "integer", None, "backtracks to wait for; by default n squared", (), 1, _LARGEST),),
        ),
        RuleEntry("bandit", "as a UCB1 bandit for each depth chooses, by the work of the subtrees", "bandit:Bandit"),
        RuleEntry("trials", "while subtrees that are searched again, with it and without, show that it pays", None),
    )
}


@cache
def rules() -> dict[str, RuleEntry]:
    return dict(BUILT_IN_RULES)


@dataclass(frozen=True)
class When:
    """A rule with a value for each of its options."""

    entry: RuleEntry
    options: Mapping[str, Any] = field(default_factory=dict)

    def new_rule(self, *arguments: object) -> Any:
        build = self.entry.build
        if isinstance(build, str):
            module, function = build.split(":")
            return getattr(import_module(f"cspbench.solver.search.when.{module}"), function)(*arguments, **self.options)
        return build and build(*arguments, **self.options)

    def __str__(self) -> str:
        """The form that `choose_rule` reads, without the options that have their default."""
        changed = [
            f"{'' if option.required else f'{option.name}='}{str(self.options[option.name]).lower()}"
            for option in self.entry.options
            if self.options[option.name] != option.default
        ]
        return f"{self.entry.name}:{','.join(changed)}" if changed else self.entry.name


TRIALS = When(BUILT_IN_RULES["trials"])


def choose_rule(given: object) -> When:
    """Reads "prepeak", "depth:max=3", "every:2", {"depth": {"max": 3}} or {"every": 2}, in any letter case."""
    if isinstance(given, When):
        return given
    name, stated = name_and_options(given)
    entry = rules().get(name)
    if entry is None:
        hint = suggestion(name, rules()) or f"; choose from {', '.join(rules())}"
        raise ConfigError(f"unknown rule '{name}' for when{hint}")
    if not isinstance(stated, Mapping):
        if not entry.options:
            raise ConfigError(f"the rule {name} takes no options")
        if not entry.options[0].required:
            key = entry.options[-1].name
            raise ConfigError(f"name the option, as in {name}:{key}={stated} or {{{name}: {{{key}: {stated}}}}}")
        stated = {entry.options[0].name: stated}
    known = {key: value for key, value in stated.items() if value is not None}

    def convert(option: Option, value: object) -> Any:
        try:
            return option.convert(value)
        except ConfigError as error:
            raise ConfigError(f"in the rule {name}, {error.cause}") from None

    options = filled_options(f"the rule {name}", entry.options, known, convert)
    if entry is BUILT_IN_RULES["depth"]:
        _check_bounds(options["min"], options["max"])
    return When(entry, options)


def name_and_options(given: object) -> tuple[str, object]:
    """The options are a mapping, or the bare value of the one that is required."""
    stated: object
    if isinstance(given, Mapping) and "name" in given:  # as a consistency is written
        name, stated = given["name"], {key: value for key, value in given.items() if key != "name"}
    elif isinstance(given, Mapping) and len(given) == 1:
        ((name, stated),) = given.items()
    elif isinstance(given, str):
        name, _, rest = given.partition(":")
        stated = split_options(given)[1] if "=" in rest else rest.strip() or None
    else:
        raise ConfigError(f"when takes one rule, such as prepeak, {{every: 2}} or {{depth: {{max: 3}}}}, not '{given}'")
    return str(name).strip().lower(), {} if stated is None else stated


def _check_bounds(lowest: int | None, highest: int | None) -> None:
    if lowest is None and highest is None:
        raise ConfigError("the rule depth needs `min` or `max`, as in {depth: {max: 3}}")
    if lowest is not None and highest is not None and lowest > highest:
        raise ConfigError(f"the rule depth picks no node: min is {lowest}, and max only {highest}")
