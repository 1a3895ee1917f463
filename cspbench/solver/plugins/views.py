"""What a plugin in plain Python sees of the solver: variables as objects, and values rather than indices."""

from collections.abc import Callable, Iterator, Sequence

from cspbench.errors import ConfigError
from cspbench.model.variables import Domain, Variable
from cspbench.solver.counters import named_counter
from cspbench.solver.network import Member, Network
from cspbench.solver.plugins.relations import has_supports, supports_of
from cspbench.solver.plugins.scripted import Cell, ScriptedConsistency
from cspbench.solver.relations.supports import Supports

_NO_ORIGIN = -1


class _WipeOut(BaseException):
    def __init__(self, origin: int) -> None:
        self.origin = origin


class GroupConstraint:
    """A constraint of any kind, seen through its supports. Tuples follow `scope`."""

    def __init__(self, network: Network, member: Member, number: int, takes: str) -> None:
        self.scope = member.constraint.scope
        self.kind = member.constraint.kind
        self._network, self._counters = network, network.counters
        self._constraint, self._origin = member
        self._number = number
        self._has_supports = has_supports(network, member.constraint)
        self._built = None if takes == "any" else supports_of(network, member.constraint, network.counters)

    def _build(self) -> Supports:
        self._built = supports_of(self._network, self._constraint, self._counters)
        return self._built

    @property
    def weight(self) -> int:
        return self._network.store.weight(self._origin)

    def allows(self, values: Sequence[int]) -> bool:
        if len(values) != len(self.scope):
            raise ValueError(f"{len(values)} values for a scope of {len(self.scope)} variables")
        if self._has_supports:
            return (self._built or self._build()).check(values)
        return self._constraint.holds({x.index: value for x, value in zip(self.scope, values, strict=True)})

    def supports(self, variable: Variable, value: int) -> Iterator[tuple[int, ...]]:
        """The allowed tuples within the current domains that give the variable this value, in lexicographic order."""
        position, support, supports = self.scope.index(variable), None, self._built or self._build()
        while (support := supports.following(position, value, support)) is not None:
            yield support


class View:
    prober: ScriptedConsistency

    def __init__(self, network: Network, variables: Sequence[Variable], members: Sequence[Member], takes: str) -> None:
        self.store = network.store
        self.numbers = {variable: number for number, variable in enumerate(variables)}
        self.constraints_on: dict[Variable, list[GroupConstraint]] = {variable: [] for variable in variables}
        self._counters = network.counters
        self.constraints = [GroupConstraint(network, member, number, takes) for number, member in enumerate(members)]
        for constraint in self.constraints:
            for variable in constraint.scope:
                self.constraints_on[variable].append(constraint)

    def cell(self, value: object) -> Cell:
        return Cell(self.store, value)

    def count(self, name: str, amount: int) -> None:
        named_counter(self._counters, name)[0] += amount

    def remove(self, variable: Variable, ranges: list[tuple[int, int]], constraint: GroupConstraint | None) -> bool:
        if constraint is None:  # the event log keeps its cause, such as the constraint that failed in a probe
            return self.store.keep(variable, variable.domain - Domain(ranges)) or self.fail(_NO_ORIGIN)
        origin = constraint._origin
        return all(self.store.remove(variable, low, high, origin) for low, high in ranges) or self.fail(origin)

    def fail(self, origin: int) -> bool:
        if hasattr(self, "prober") and self.prober.is_probing():
            return False
        raise _WipeOut(origin)

    def filter(self, propagate: Callable[[list[Variable]], None], changed: list[Variable]) -> int | None:
        # However little the user's code removes, no violated constraint gets through to a solution.
        size = self.store.size
        for constraint in dict.fromkeys(each for x in changed if size(x) == 1 for each in self.constraints_on[x]):
            fixed = all(size(x) == 1 for x in constraint.scope)
            if fixed and not constraint.allows([self.store.current(x).low for x in constraint.scope]):
                return constraint._origin
        try:
            propagate(changed)
        except _WipeOut as wipe_out:
            return wipe_out.origin
        return None

    def chosen_variable(self, select: Callable[[], object]) -> int:
        chosen = select()
        if not isinstance(chosen, Variable) or chosen not in self.numbers:
            raise ConfigError(f"the variable order chose {chosen!r}, which is none of its variables")
        return self.numbers[chosen]

    def chosen_value(self, select: Callable[[Variable], int], variable: Variable) -> int:
        chosen = select(variable)
        if not hasattr(chosen, "__index__") or chosen not in self.store.current(variable):
            raise ConfigError(f"the value order chose {chosen!r}, which {variable.name} lacks")
        return chosen
