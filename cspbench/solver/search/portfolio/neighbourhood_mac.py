"""The short searches inside large neighbourhood search."""

from collections.abc import Mapping

import cython
from cython.cimports.cspbench.solver.core.domains import after, assign, first, last, size
from cython.cimports.cspbench.solver.core.trail import mark, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Long, VarPtr
from cython.cimports.cspbench.solver.search.restarting import RestartingMac

from cspbench.model.variables import Variable
from cspbench.solver.settings import Settings

# A neighbourhood may take so many failures at first.
FAILURES = 30
_MOST_PROBED = cython.declare(Long, 64)
_REFUTED = cython.declare(Long, 0x7FFFFFFFFFFFFFFF)


@cython.final
@cython.cclass
class NeighbourhoodMac(RestartingMac):
    is_greedy: Bool

    def begin_neighbourhood(self, is_greedy: bool) -> None:
        self.is_greedy, self.probing.step, self.slice_work = is_greedy, 0, 0

    def complete(self, values: Mapping[Variable, int]) -> bool:
        """Looks briefly for solutions that have these values, while they improve. True if it has found one."""
        root, earlier = self.store.mark(), self.solutions
        if all(map(self.store.assign, values, values.values())) and self.propagate_assumptions():
            self.begin_neighbourhood(is_greedy=False)
            solutions = self.solutions
            while self.search_for(FAILURES) and self.solutions > solutions:
                solutions = self.solutions
        self.store.undo(root)
        return bool(self.solutions > earlier)

    def search_for(self, failures: Long) -> bool:
        """Until the next solution, or so many failures. False if it has come to the end of the neighbourhood."""
        self.restart()
        self.next_restart, self.is_paused = self.failures + failures, True
        self.run()
        return bool(self.is_paused)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def select_value(self, x: VarPtr) -> Long:
        return self.cheapest(x) if self.is_greedy else self.values.select(x)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cheapest(self, x: VarPtr) -> Long:
        """The value that leaves the best bound on the cost (Fages and Prud'homme, ICTAI 2017).

        Of a large domain only the ends are probed. A tie goes to the value order.
        """
        preferred: Long = self.values.select(x)
        best: Long = preferred
        least: Long = self.probed_cost(x, preferred)
        a: Long = first(x)
        while a != NONE:
            cost: Long = least if a == preferred else self.probed_cost(x, a)
            if cost < least:
                best, least = a, cost
            a = after(x, a) if size(x) <= _MOST_PROBED or a == last(x) else last(x)
        return best

    @cython.cfunc
    def probed_cost(self, x: VarPtr, a: Long) -> Long:
        """The smaller the better."""
        start: Long = mark(self.state)
        assign(x, a)
        cost: Long = self.bound.best_possible() if self.engine.fixpoint() else _REFUTED
        undo(self.state, start)
        return cost if self.bound.minimize or cost == _REFUTED else -cost


def settings_for_neighbourhoods(settings: Settings) -> Settings:
    return Settings(
        var_order="rotate",
        val_order="rotate",
        optimisation="doubling",
        last_conflict=2,
        cliques=settings.cliques,
        seed=settings.seed,
    )
