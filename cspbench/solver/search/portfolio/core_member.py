"""Core-guided search as a member of the portfolio. It and the complete searches tell each other their roots' bounds."""

from collections.abc import Iterable

from cspbench.model.variables import Variable
from cspbench.solver.core.store import Store
from cspbench.solver.search.interfaces import NewSearch, OnSolution, SearchContext, Solution, TimeSlice
from cspbench.solver.search.portfolio.cores import CoreSearch, settings_for_cores

# After its bound has risen, it may go on until it has done this many times its work so far.
_PATIENCE = 8


class CoreMember:
    """It starts from `best`, and `on_solution` gets each solution that beats the best."""

    def __init__(self, context: SearchContext, new_search: NewSearch, best: Solution, on_solution: OnSolution) -> None:
        assert context.bound and context.instance.objective
        self._shared, self._variables = context.network, context.instance.variables
        self._cost, self._minimize = context.bound.variables[0], context.instance.objective.minimize
        self._on_solution = on_solution
        self._cores = new_search(
            context.instance, settings_for_cores(context.settings), self._take_solution, CoreSearch
        )
        self._first_bound = self._bound = self._cores.bound
        self._risen_at = 0  # in its own work
        self.hear_of(best)

    @property
    def nodes(self) -> int:
        return int(self._cores.search.nodes)

    @property
    def failures(self) -> int:
        return int(self._cores.search.failures)

    @property
    def work(self) -> int:
        return int(self._cores.store.work)

    @property
    def closed(self) -> float:
        """The share of the gap up to the best cost that its bound has closed."""
        gap = self._best - self._first_bound
        return (self._bound - self._first_bound) / gap if gap else 0

    @property
    def is_behind(self) -> bool:
        """Another member has a better bound."""
        low, high = self._shared.store.bounds(self._cost)
        return bool(low > self._bound if self._minimize else high < self._bound)

    @property
    def is_stalled(self) -> bool:
        """Its bound has long stood still."""
        return self.work > _PATIENCE * self._risen_at

    @property
    def is_spent(self) -> bool:
        return self._cores.is_spent

    def hear_of(self, solution: Solution) -> None:
        assert isinstance(solution.cost, int)
        self._best = solution.cost
        self._cores.hear_of(solution)

    def run_for(self, time_slice: TimeSlice) -> bool:
        shared, own = self._shared.store, self._cores.store
        self._cores.search.allow_nodes(time_slice.nodes)
        if not (_pass_on(self._variables, shared, own) and self._cores.run_for(time_slice.work)):
            return False
        if (bound := self._cores.bound) != self._bound:
            self._bound, self._risen_at = bound, self.work
        low, high = shared.bounds(self._cost)
        better = (low, self._bound - 1) if self._minimize else (self._bound + 1, high)
        is_left = (better[0] > better[1] or shared.remove(self._cost, *better)) and _pass_on(
            self._variables, own, shared
        )
        return bool(is_left and self._shared.engine.propagate())

    def _take_solution(self, solution: Solution) -> None:
        assert isinstance(solution.cost, int)
        self._best = solution.cost
        self._on_solution(solution)


def _pass_on(variables: Iterable[Variable], source: Store, target: Store) -> bool:
    """False if that leaves a variable no value."""
    for x in variables:
        (low, high), (least, most) = source.bounds(x), target.bounds(x)
        if (least < low and not target.remove(x, least, low - 1)) or (
            high < most and not target.remove(x, high + 1, most)
        ):
            return False
    return True
