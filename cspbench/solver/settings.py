"""Everything that decides what a run computes. Limits on time and memory are apart: they only cut a run short."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Protocol

from cspbench.errors import ConfigError, suggestion
from cspbench.model.instance import Instance
from cspbench.solver.options import Option
from cspbench.solver.registry import VAL_ORDERS, VAR_ORDERS, Choice, choose, convert, is_built_in, is_built_in_order
from cspbench.solver.when import When

SCHEMES = ("mac", "gt", "bt", "bj", "bm", "fc", "pla", "fla")
RESTARTS = ("none", "geometric", "luby", "inner-outer")
OPTIMISATIONS = ("linear", "doubling", "bisection")
ENCODINGS = ("dual", "hidden", "factor", "projection")

# Flags, config keys and Python arguments are all made from this table.
OPTIONS = (
    Option("consistency", "consistency", "ac", "for the constraints that no group takes, as in rmc:m=3"),
    Option("when", "rule", None, "run that consistency only at the nodes that this rule picks, and ac at all"),
    Option("preprocess", "consistency", None, "a consistency to enforce once on the whole instance, before search"),
    Option("var_order", "name", "dom/wdeg", "which variable to branch on", VAR_ORDERS),
    Option("val_order", "name", "lex", "which value to try first", VAL_ORDERS),
    Option("branching", "name", "binary", "x = a then x != a, or each value in turn", ("binary", "d-way")),
    Option("search", "name", "mac", "the search scheme", SCHEMES),
    Option("encoding", "name", None, "solve this encoding of the instance", ENCODINGS),
    Option("node_limit", "integer", None, "stop after this many decisions", minimum=0, maximum=2**63 - 1),
    Option("seed", "integer", 0, "for shuffling and for random choices", minimum=0, maximum=2**63 - 1),
    Option("shuffle", "boolean", False, "reorder the variables by the seed; with all, the constraints too", ("all",)),
    Option("all", "boolean", False, "count all solutions"),
    Option("restarts", "name", "none", "how the failures between restarts grow", RESTARTS),
    Option("restart_base", "integer", 10, "failures before the first restart", minimum=1, maximum=2**31),
    Option("postpone_restarts", "boolean", False, "let a run go on while it is on course to finish the search"),
    Option("nogoods", "boolean", False, "at each restart, record nogoods for the part of the tree that was searched"),
    Option("last_conflict", "integer", 0, "branch first on this many variables of the last conflict", (), 0, 64),
    Option("solution_saving", "boolean", False, "try a variable's value in the last solution first"),
    Option("cliques", "boolean", False, "add allDifferent where binary constraints make variables differ pairwise"),
    Option("phase_saving", "boolean", False, "try a variable's last fixed value first"),
    Option("learning", "boolean", False, "learn a nogood from each conflict, and jump back to where it prunes"),
    Option("plain_turns", "boolean", False, "with learning: a portfolio that gives search without it time slices"),
    Option("optimisation", "name", None, "how far each cost is to beat the last", OPTIMISATIONS),
    Option("adaptive_turns", "boolean", False, "with plain_turns: give learning more work the further it jumps back"),
    Option("relaxation", "boolean", False, "a linear program at the root bounds the cost, or refutes the instance"),
    Option("lns", "boolean", False, "with an objective: a portfolio of complete and large neighbourhood search"),
    Option("cores", "boolean", False, "with learning: core-guided search bounds a cost that is a sum"),
    Option("seeking", "boolean", False, "with plain_turns: until a solution is known, a search that keeps its values"),
    Option("local_search", "boolean", False, "with plain_turns: until a solution is known, repair a full assignment"),
    Option("symmetries", "boolean", False, "with plain_turns: find symmetries, and refute the images of what fails"),
    Option("symmetric_lns", "boolean", False, "with lns: also search without the constraints that only break symmetry"),
)
_DOUBTFUL_MIB = 64
_MAC_ONLY = (
    *("when", "val_order", "restarts", "last_conflict", "solution_saving", "phase_saving", "cliques", "learning"),
    *("optimisation", "lns", "relaxation"),
)


class Selector(Protocol):
    def matches(self, instance: Instance) -> Sequence[bool]:
        """One flag for each constraint of the instance."""

    def as_dict(self) -> dict[str, Any]:
        """The selector as a config writes it."""


@dataclass(frozen=True)
class Group:
    select: Selector
    consistency: Choice
    keep_original: bool = False
    when: When | None = None

    def as_dict(self) -> dict[str, Any]:
        return {
            "select": self.select.as_dict(),
            "consistency": str(self.consistency),
            "keep_original": self.keep_original,
        } | ({"when": str(self.when)} if self.when else {})


@dataclass(frozen=True)
class Settings:
    consistency: Choice = field(default_factory=lambda: choose("ac"))
    preprocess: Choice | None = None
    groups: tuple[Group, ...] = ()
    var_order: str = "dom/wdeg"
    val_order: str = "lex"
    branching: str = "binary"
    search: str = "mac"
    encoding: str | None = None
    node_limit: int | None = None
    seed: int = 0
    shuffle: bool | str = False
    all: bool = False
    restarts: str = "none"
    restart_base: int = 10
    nogoods: bool = False
    last_conflict: int = 0
    solution_saving: bool = False
    phase_saving: bool = False
    cliques: bool = False
    postpone_restarts: bool = False
    when: When | None = None
    learning: bool = False
    plain_turns: bool = False
    optimisation: str | None = None
    lns: bool = False
    relaxation: bool = False
    adaptive_turns: bool = False
    cores: bool = False
    seeking: bool = False
    symmetric_lns: bool = False
    local_search: bool = False
    symmetries: bool = False

    def updated(self, given: Mapping[str, Any]) -> "Settings":
        """A copy with these OPTIONS checked and set. None restores a default."""
        known = {option.name: option for option in OPTIONS}
        changes: dict[str, Any] = {}
        for key, value in given.items():
            if key not in known:
                raise ConfigError(f"unknown setting '{key}'{suggestion(key, known)}")
            stated = known[key].default if value is None else value
            changes[key] = None if stated is None else convert(known[key], stated)
        return replace(self, **changes)

    def consistencies(self) -> list[Choice]:
        """All that it names, those inside another's options too."""
        found = [self.consistency, *(group.consistency for group in self.groups), *filter(None, [self.preprocess])]
        for choice in found:
            found += [each for each in choice.options.values() if isinstance(each, Choice)]
        return found

    def named_baselines(self) -> dict[str, str]:
        """Of the consistencies whose plugins have named one."""
        return {str(each): each.baseline for each in self.consistencies() if each.core.algorithm.names_baseline}

    @property
    def by_activity(self) -> bool:
        return self.var_order == "activity" and is_built_in_order("activity")

    @property
    def users_orders(self) -> list[str]:
        """Those of its two orders that a plugin registered."""
        orders = []
        if self.var_order not in VAR_ORDERS or not is_built_in_order(self.var_order):
            orders.append(self.var_order)
        if self.val_order not in VAL_ORDERS:
            orders.append(self.val_order)
        return orders

    @property
    def draws_by_seed(self) -> bool:
        """Whether something built in makes a random choice."""
        has_random_member = self.lns or self.cores or self.seeking or self.local_search
        return bool(self.shuffle) or self.val_order in ("random", "rotate") or has_random_member

    @property
    def reads_seed(self) -> bool:
        """Whether the seed can change a run. A user's order or rule is handed it, and may."""
        has_users_rule = not all(is_built_in(when.entry) for when in self.rules())
        return self.draws_by_seed or bool(self.users_orders) or has_users_rule

    @property
    def strategy(self) -> str:
        return self.optimisation or ("doubling" if self.learning else "linear")

    @property
    def probes_objective(self) -> bool:
        """Whether some search may decide on the cost."""
        return self.learning or self.relaxation or self.strategy != "linear"

    @property
    def leap(self) -> str | None:
        """A setting under which search does not just assign, refute and backtrack, if there is one."""
        leaps = [name for name in ("learning", "lns", "relaxation") if getattr(self, name)]
        return leaps[0] if leaps else None if self.strategy == "linear" else f"optimisation: {self.strategy}"

    def rules(self) -> list[When]:
        return [when for when in (*(group.when for group in self.groups), self.when) if when]

    def check(self) -> None:
        """Refuses settings that contradict each other."""
        if self.search != "mac" and (self.groups or str(self.consistency) != "ac"):
            raise ConfigError(
                f"the search '{self.search}' maintains no consistency: use `preprocess`, or the search 'mac'"
            )
        if self.search != "mac":
            for name in _MAC_ONLY:
                if getattr(self, name) != getattr(Settings, name):
                    raise ConfigError(f"{name} is a setting of the search 'mac', not of '{self.search}'")
            if self.var_order not in VAR_ORDERS[:6]:
                raise ConfigError(f"the var_order '{self.var_order}' needs the search 'mac'")
        for name in ("var_order", "val_order"):
            if getattr(self, name) == "rotate" and self.restarts == "none":
                raise ConfigError(f"the {name} rotate works only with restarts")
        for name in ("nogoods", "postpone_restarts"):
            if getattr(self, name) and (self.restarts == "none" or self.branching != "binary"):
                raise ConfigError(f"{name} works only with restarts and binary branching")
        if self.learning and self.branching != "binary":
            raise ConfigError("learning works only with binary branching")
        for name in ("plain_turns", "cores"):
            if getattr(self, name) and (not self.learning or self.restarts == "none"):
                raise ConfigError(f"{name} works only with learning and restarts")
        for name in ("adaptive_turns", "seeking", "local_search", "symmetries"):
            if getattr(self, name) and not self.plain_turns:
                raise ConfigError(f"{name} works only with plain_turns")
        for name in ("lns", "relaxation"):
            if getattr(self, name) and self.restarts == "none":
                raise ConfigError(f"{name} works only with restarts")
        if self.symmetric_lns and not self.lns:
            raise ConfigError("symmetric_lns works only with lns")
        if self.by_activity and not self.learning:
            raise ConfigError("the var_order activity works only with learning")
        if self.all and self.restarts != "none" and not (self.nogoods or self.learning):
            raise ConfigError("restarts would count solutions twice: with `all`, turn nogoods on or restarts off")

    def as_dict(self) -> dict[str, Any]:
        plain = {each.name: getattr(self, each.name) for each in fields(self)}
        plain["consistency"] = str(self.consistency)
        plain["preprocess"] = self.preprocess and str(self.preprocess)
        plain["when"] = self.when and str(self.when)
        plain["groups"] = [group.as_dict() for group in self.groups]
        return plain


@dataclass(frozen=True)
class Limits:
    """CPU seconds, parsing included, and resident MiB."""

    time: float | None = None
    memory: float | None = None

    def doubts(self) -> list[str]:
        """A number meant as gibibytes is a limit that hardly any run can meet."""
        if self.memory is None or self.memory > _DOUBTFUL_MIB:
            return []
        return [f"the memory limit is only {self.memory:g} MiB; if you meant gibibytes, write {self.memory:g}GB"]
