"""The linear relaxation as a member of the portfolio. It narrows the root of the complete searches."""

from collections.abc import Callable, Mapping

from cspbench.solver.relaxation.bounding import Hint, Relaxation
from cspbench.solver.relaxation.refuting import refutes
from cspbench.solver.search.interfaces import SearchContext, Solution, TimeSlice


class RootRelaxation:
    """The program is solved in the first time slice, however long that takes. Later ones apply it to better costs."""

    def __init__(self, context: SearchContext, watch: Callable[[], None], has_solution: bool) -> None:
        self._context, self._watch, self._has_solution = context, watch, has_solution
        self._relaxation: Relaxation | None = None
        self._is_solved = False

    @property
    def hints(self) -> Mapping[int, Hint]:
        """For neighbourhood search, where the relaxation is nearly tight."""
        return self._relaxation.hints if self._relaxation and self._relaxation.is_tight else {}

    def run_for(self, time_slice: TimeSlice) -> bool:
        if not self._is_solved and not self._solve():
            return False
        return self._relaxation is None or self._relaxation.tighten()

    def hear_of(self, solution: Solution) -> None:
        """It reads the bound from the domains."""

    def _solve(self) -> bool:
        """False if that refutes the instance."""
        network, instance, bound = self._context.network, self._context.instance, self._context.bound
        self._is_solved = True
        if bound and len(bound.variables) == 1:
            self._relaxation = Relaxation(network, instance, bound.variables[0], self._watch)
        is_feasible = self._has_solution or (self._relaxation is not None and self._relaxation.has_optimum)
        return is_feasible or not refutes(network, instance, self._watch)
