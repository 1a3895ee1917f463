"""The consistencies by name, and users' entries. `cspbench list`, config validation and the tests all read this."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

from cspbench.errors import ConfigError, suggestion
from cspbench.model.constraints import Constraint
from cspbench.solver.options import Option, filled_options, split_options
from cspbench.solver.when import BUILT_IN_RULES, RuleEntry, choose_rule, rules

# Each of these packages lists its algorithms in ALGORITHMS, without importing their code.
_FAMILIES = ("arc", "binary", "tables", "singleton", "general")
VAR_ORDERS = (
    "dom/wdeg",
    "dom/ddeg",
    "dom",
    "lex",
    "deg",
    "brelaz",
    "dom/cacd",
    "frba/dom",
    "pick/dom",
    "rotate",
    "activity",
)
VAL_ORDERS = ("lex", "max", "middle", "random", "objective", "rotate")
# The names that plugins have never been able to take. Any later one yields to a plugin, which may have had it first.
_FIRST_CONSISTENCIES = """
    ac ac1 ac2 ac3 ac3rm ac2001 ac3bit ac4 ac5 ac6 ac7 nc dac bounds maxrpc lmaxrpc maxrpc-bit lmaxrpc-bit p-maxrpc
    apc-maxrpc rpc pic nic inverse pc1 pc2 pc4 pc5 ij ct str1 str2 str3 mdd gac-va gac-schema rpwc rpic maxrpwc1
    maxrpwc+ maxrpwc+r hostr fhostr estr2 estr2w fpwc rmc p-rmc apc-rmc singleton sac srpc constructive-or auto
"""
_FIRST_ORDERS = """
    dom/wdeg dom/ddeg dom lex deg brelaz dom/cacd frba/dom pick/dom rotate max middle random objective
"""
_FIRST_RULES = "depth every prepeak bandit trials"
RESERVED = {
    "consistency": frozenset(_FIRST_CONSISTENCIES.split()),
    "order": frozenset(_FIRST_ORDERS.split()),
    "rule": frozenset(_FIRST_RULES.split()),
}

# What an algorithm needs of a constraint. See relations/limits.py for the size limits.
#   any        nothing
#   checkable  domains small enough to list
#   binary     two variables, and a relation small enough to hold as a matrix
#   table      a relation small enough to list as allowed tuples
Applies = Literal["any", "checkable", "binary", "table"]
# What one of an algorithm's `revisions` is made on. Counts compare only within one kind.
Revised = Literal["arc", "constraint", "set", "path", "pair", "mixed"]


@dataclass(frozen=True)
class Algorithm:
    """One registry entry.

    `level` names the closure that the algorithm reaches exactly, or else the strongest that it can reach, with the
    weakest in `at_least`. Levels may quote options, as in "rmc:m={m}".

    `baseline` is the arc consistency that shares its queue and kernels, so that a difference in time is due to the
    algorithm. It may quote an option too. `counters` are those that it keeps in full, beside calls and revisions.
    """

    name: str
    summary: str
    applies: Applies
    level: str
    reference: str
    # "module:function" under cspbench.solver.consistencies, or the function. See `Network` for its signature.
    post: str | Callable[..., None]
    options: tuple[Option, ...] = ()
    at_least: str | None = None
    # At the root it removes at least what fails this level's test on the initial domains.
    first_pass: str | None = None
    baseline: str = "ac"
    revises: Revised | None = None  # None if it does not count revisions
    counters: tuple[str, ...] = ()
    cites: tuple[str, ...] = ()  # keys of references.bib
    # A plugin may refuse some of the constraints that it could take. A propagator's are all of one `kind`.
    accepts: Callable[[Constraint], bool] | None = None
    kind: str | None = None
    names_baseline: bool = False  # a plugin has stated its `baseline`, which is otherwise our guess
    posts_in_bulk: bool = False  # on a whole instance, it needs no object for each constraint
    # The next three name functions as `post` does. This one is for an algorithm that is no more than `ac` with other
    # consistencies under `when`. From the constraints and the domains' sizes, it gives those as Candidates.
    expands_to: str | None = None
    # For the rule `trials`, from the same two: the work of setting it up.
    set_up_work: str | None = None
    # For `trials` too, from a constraint: does it do all that `ac` does there, so that `ac` can rest meanwhile?
    replaces_ac_on: str | None = None

    @property
    def is_below_ac(self) -> bool:
        return self.level.partition(":")[0] in ("nc", "dac", "bounds")

    def load(self) -> Callable[..., None]:
        return function_named(self.post) if isinstance(self.post, str) else self.post

    def candidates(self, constraints: Sequence[Constraint], sizes: Sequence[float]) -> "list[Candidate]":
        return function_named(self.expands_to)(constraints, sizes) if self.expands_to else []


def function_named(name: str) -> Callable[..., Any]:
    module, function = name.split(":")
    found: Callable[..., Any] = getattr(import_module(f"cspbench.solver.consistencies.{module}"), function)
    return found


@dataclass(frozen=True)
class Order:
    """A user's order. `setting` is var_order or val_order, and `build(network, instance, seed)` makes its Adviser."""

    name: str
    setting: str
    summary: str
    build: Callable[..., Any]


Entry = Algorithm | Order | RuleEntry


@dataclass(frozen=True)
class Choice:
    """An algorithm with a value for each of its options."""

    algorithm: Algorithm
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def exact_level(self) -> str | None:
        return None if self.algorithm.at_least else self.algorithm.level.format_map(self.options)

    @property
    def core(self) -> "Choice":
        """The consistency that does the work: the one inside a singleton consistency, or else this one."""
        return next((each.core for each in self.options.values() if isinstance(each, Choice)), self)

    @property
    def baseline(self) -> str:
        return self.core.algorithm.baseline.format_map(self.core.options)

    def __str__(self) -> str:
        """The form that `choose` reads, without the options that have their default."""
        changed = [
            f"{option.name}={_option_text(self.options[option.name])}"
            for option in self.algorithm.options
            if self.options[option.name] != _default(option)
        ]
        return f"{self.algorithm.name}:{','.join(changed)}" if changed else self.algorithm.name


class Candidate(NamedTuple):
    """A consistency that search may switch on, for the constraints at these positions of a group."""

    consistency: Choice
    positions: Sequence[int]
    chosen_by: str | None = None  # the algorithm that expands to it, if the settings do not name it themselves
    set_up_work: float | None = None  # if it is known already
    most_bytes: float | None = None  # it is left out if it needs more


def with_defaults(algorithm: Algorithm) -> Choice:
    """A required option is left at None."""
    return Choice(algorithm, {option.name: _default(option) for option in algorithm.options})


def _option_text(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(value)
    if isinstance(value, Choice) and ":" in str(value):
        return f"({value})"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _default(option: Option) -> Any:
    return None if option.default is None else convert(option, option.default)


@cache
def built_in() -> Mapping[str, Algorithm]:
    families = (import_module(f"cspbench.solver.consistencies.{family}") for family in _FAMILIES)
    return {algorithm.name: algorithm for family in families for algorithm in family.ALGORITHMS}


@cache
def algorithms() -> dict[str, Algorithm]:
    return dict(built_in())


@cache
def orders() -> dict[str, Order]:
    return {}


def is_built_in(entry: Algorithm | RuleEntry) -> bool:
    return entry is (built_in() if isinstance(entry, Algorithm) else BUILT_IN_RULES).get(entry.name)


def is_built_in_order(name: str) -> bool:
    """For a variable order."""
    return name not in orders() or orders()[name].setting != "var_order"


def check_name(name: str, what: str) -> None:
    """`what` is a key of RESERVED."""
    signs = "_+/-" if what == "order" else "_+-"
    if not re.fullmatch(f"[a-z0-9][a-z0-9{signs}]*", name):
        raise ConfigError(f"'{name}' is no name for your {what}: use lower-case letters, digits and {signs}")
    if name in RESERVED[what]:
        raise ConfigError(f"'{name}' is already registered, as a built-in {what}; choose another, such as 'my-{name}'")


def shelves() -> dict[str, dict[str, Any]]:
    """All that is registered, by the keys of RESERVED."""
    return {"consistency": algorithms(), "order": orders(), "rule": rules()}


def shelf_of(entry: Entry) -> str:
    return "consistency" if isinstance(entry, Algorithm) else "order" if isinstance(entry, Order) else "rule"


def register(entry: Entry) -> None:
    """It replaces a user's entry of the same name, as when a notebook's cell is run again."""
    check_name(entry.name, shelf_of(entry))
    shelves()[shelf_of(entry)][entry.name] = entry


def with_users_orders(option: Option) -> Option:
    names = [order.name for order in orders().values() if order.setting == option.name]
    return replace(option, choices=tuple(dict.fromkeys((*option.choices, *names)))) if names else option


def convert(option: Option, given: Any) -> Any:
    if option.kind == "rule":
        return choose_rule(given)
    return choose(given) if option.kind == "consistency" else with_users_orders(option).convert(given)


def choose(given: str | Mapping[str, Any] | Choice) -> Choice:
    """Reads "rmc:m=3", "singleton:of=(rmc:m=3)" or {"name": "rmc", "m": 3}, in any letter case."""
    if isinstance(given, Choice):
        return given
    if not isinstance(given, str | Mapping):
        raise ConfigError(f"a consistency is a name, or a mapping with a name and options, not '{given}'")
    name, stated = split_options(given) if isinstance(given, str) else (str(given.get("name", "")), dict(given))
    stated.pop("name", None)
    algorithm = algorithms().get(name.strip().lower())
    if algorithm is None:
        hint = suggestion(name, algorithms()) or "; `cspbench list` shows the names"
        hint = "; that is a rule, for `when`" if name.strip().lower() in rules() else hint
        raise ConfigError(f"unknown consistency '{name}'{hint}")
    return Choice(algorithm, filled_options(algorithm.name, algorithm.options, stated, convert))
