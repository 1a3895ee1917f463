"""What a race is between: a config's solvers, and their strong consistencies in some places or at some nodes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations, zip_longest

from cspbench.config.selectors import selector
from cspbench.config.solvers import Config, ExternalSolver, InternalSolver
from cspbench.errors import ConfigError
from cspbench.profile.describing import Keys
from cspbench.report.choosing import TUNED
from cspbench.report.setups import consistency_text
from cspbench.solver.profiling.levels import is_strong
from cspbench.solver.registry import Choice, choose, is_built_in
from cspbench.solver.settings import Group, Settings
from cspbench.solver.when import When, choose_rule, rules

# A mix must be so much faster than a solver of the config, and so much again for each further thing to print.
_PRICE, _PRICE_OF_A_PART = 1.1, 1.03
_RULES = ("prepeak", "trials", "depth:max=3", "every:4", "bandit")
_NEIGHBOURS = {"depth": ("depth:max=1", "depth:max=8"), "every": ("every:2", "every:8")}
_RULES_OF_GROUPS = ("depth:max=0", "depth:max=3", "prepeak", "trials")


@dataclass(frozen=True)
class Candidate:
    """`base` is the solver without its strong consistencies; one of the config has none."""

    solver: InternalSolver | ExternalSolver
    base: InternalSolver | None = None

    @property
    def name(self) -> str:
        return self.solver.name

    @property
    def settings(self) -> Settings:
        assert isinstance(self.solver, InternalSolver)
        return self.solver.settings

    @cached_property
    def price(self) -> float:
        if not self.base:
            return 1
        parts = sum(len(group.select.as_dict()) for group in self.settings.groups) + len(self.settings.rules())
        return _PRICE * _PRICE_OF_A_PART ** (parts + bool(self.settings.preprocess))

    @cached_property
    def control(self) -> "Candidate | None":
        """A rule runs beside `ac`, which is tuned further than other arc consistencies. That gain is not the rule's."""
        if self.base and self.settings.rules() and str(self.base.settings.consistency) != "ac":
            return _mix(self.base, consistency=choose("ac"))
        return None


class Field:
    """`uses` has each strong consistency of the config, with the solver to add it to."""

    def __init__(self, config: Config) -> None:
        self.own = [Candidate(solver) for solver in config.solvers.values()]
        internal = [each for each in config.solvers.values() if isinstance(each, InternalSolver)]
        self._tried = [each.settings.as_dict() for each in internal]
        self._stated_rules = [when for each in internal for when in each.settings.rules()]
        uses = ((_base_of(each, internal), strong) for each in internal for strong in _strong_in(each.settings))
        self.uses = list({(base.name, str(strong)): (base, strong) for base, strong in uses}.values())
        plugged = {name for plugin in config.plugins for shelf, name in plugin.names if shelf == "rule"}
        for entry in (each for name, each in rules().items() if name in plugged and not is_built_in(each)):
            if not any(option.required for option in entry.options):
                self._stated_rules.append(choose_rule(entry.name))

    def first(self, selectors_of: Callable[[InternalSolver, Choice], Sequence[Keys]]) -> list[Candidate]:
        """The consistencies take turns, in case the budget does not last."""
        rows = [list(self._simple(base, strong, selectors_of(base, strong))) for base, strong in self.uses]
        return self._new(each for each in chain.from_iterable(zip_longest(*rows)) if each)

    def refined(self, leaders: Sequence[Candidate]) -> list[Candidate]:
        """Each with one thing more, and two of them together."""
        joined = (each for pair in combinations(leaders, 2) for each in _joined(*pair))
        return self._new(chain(*map(self._varied, leaders[:2]), joined))

    def _simple(self, base: InternalSolver, strong: Choice, selectors: Sequence[Keys]) -> Iterator[Candidate]:
        groups = base.settings.groups
        confined = [_mix(base, groups=(*groups, Group(selector(keys), strong))) for keys in selectors]
        yield from confined[:3]
        yield _mix(base, preprocess=strong)
        yield from (_mix(base, consistency=strong, when=when) for when in (None, *self._rules(_RULES)))
        yield from confined[3:]
        yield _mix(base)

    def _varied(self, leader: Candidate) -> Iterator[Candidate]:
        base, settings = leader.base, leader.settings
        assert base
        if len(settings.groups) > len(base.settings.groups) and not (last := settings.groups[-1]).when:
            for when in self._rules(_RULES_OF_GROUPS):
                yield _changed(leader, groups=(*settings.groups[:-1], replace(last, when=when)))
        if settings.when and settings.when.entry.name in _NEIGHBOURS:
            for rule in _NEIGHBOURS[settings.when.entry.name]:
                yield _changed(leader, when=choose_rule(rule))

    def _rules(self, usual: Sequence[str]) -> list[When]:
        return [*self._stated_rules, *map(choose_rule, usual)]

    def _new(self, candidates: Iterable[Candidate]) -> list[Candidate]:
        new = []
        for candidate in candidates:
            if (stated := candidate.settings.as_dict()) not in self._tried:
                self._tried.append(stated)
                new.append(candidate)
        return new


def _joined(one: Candidate, other: Candidate) -> Iterator[Candidate]:
    assert one.base
    if one.base != other.base:
        return
    start = len(one.base.settings.groups)
    own, others = (each.settings.groups[start:] for each in (one, other))
    if len(own) == len(others) == 1:
        yield _changed(one, groups=(*one.settings.groups, *others))
        keys, further = own[0].select.as_dict(), others[0].select.as_dict()
        if str(own[0].consistency) == str(others[0].consistency) and keys.keys().isdisjoint(further):
            yield _changed(one, groups=(*one.settings.groups[:start], replace(own[0], select=selector(keys | further))))
    for first, second in ((one, other), (other, one)):
        if first.settings.preprocess and not second.settings.preprocess:
            yield _changed(second, preprocess=first.settings.preprocess)


def _strong_in(settings: Settings) -> list[Choice]:
    named = [settings.consistency, *(group.consistency for group in settings.groups), settings.preprocess]
    return [each for each in named if each and is_strong(each)] if settings.search == "mac" else []


def _base_of(solver: InternalSolver, others: Sequence[InternalSolver]) -> InternalSolver:
    """The config's own arc consistency under the same search, if it has one; or else the fair baseline."""

    def search(settings: Settings) -> Settings:
        return replace(settings, consistency=choose("ac"), preprocess=None, groups=(), when=None)

    own = solver.settings
    fair = choose("ac" if own.when else own.consistency.baseline) if is_strong(own.consistency) else own.consistency
    alike = [each for each in others if not _strong_in(each.settings) and search(each.settings) == search(own)]
    bare = replace(solver, name=f"{solver.name} without", settings=replace(search(own), consistency=fair))
    return min(alike, key=lambda each: str(each.settings.consistency) != str(fair), default=bare)


def _mix(base: InternalSolver, **changes: object) -> Candidate:
    return _changed(Candidate(base, base), **changes)


def _changed(candidate: Candidate, **changes: object) -> Candidate:
    assert candidate.base
    settings = replace(candidate.settings, **changes)  # type: ignore[arg-type]
    name = f"{candidate.base.name}: {consistency_text(settings.as_dict())}"
    return Candidate(InternalSolver(name, settings, candidate.base.limits), candidate.base)


def check_tunable(config: Config) -> None:
    if TUNED in config.solvers:
        raise ConfigError(f"the winner will be called '{TUNED}', so give that solver another name", config.file)
    for solver in config.solvers.values():
        if solver.limits.time is None:
            raise ConfigError("a race needs a time limit: set `time_limit`, or pass --time-limit", config.file)
        if isinstance(solver, InternalSolver) and solver.settings.node_limit is not None:
            raise ConfigError(f"'{solver.name}' has a node limit, and a race is to solve instances", config.file)
    if not Field(config).uses:
        raise ConfigError(
            "no solver has a consistency above arc consistency, so there is nothing to place", config.file
        )
