"""Branch and bound: only solutions better than the best so far."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import high, low, lower_high, raise_low
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import CHEAP, NONE, ON_BOUNDS, Bool, Int, Long

from cspbench.model.objective import Cost
from cspbench.model.variables import MAX_VALUE, Variable
from cspbench.solver.network import Network


@cython.cclass
class CostBound(Propagator):
    """Each variable beats the best cost; with `lex`, their sequence does.

    The best cost outlives backtracking, so the search schedules this at every node, and it never retires.
    """

    def __init__(self, network: Network, variables: Sequence[Variable], minimize: Bool, lex: Bool) -> None:
        Propagator.__init__(self, network, NONE, CHEAP, not lex)
        self.watch(variables if lex else (), ON_BOUNDS)
        self.variables, self.scope = list(variables), self.store.scope_of(variables)
        self.count, self.minimize, self.lex = len(variables), minimize, lex
        self.best = self.store.new_longs(self.count)
        self.solutions: Long = 0
        self.note_root()

    def cost(self, values: Sequence[int]) -> Cost:
        """Of the solution that the domains now hold."""
        i: Int
        return [low(self.scope[i]) for i in range(self.count)] if self.lex else self.best_possible()

    def proved(self) -> int | None:
        """A cost at the very limit may stand for any beyond it."""
        return None if self.lex or self.at_root in (-MAX_VALUE, MAX_VALUE) else self.at_root

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_root(self) -> cython.void:
        """Call it only where no decision stands."""
        self.at_root = self.best_possible()

    @cython.cfunc
    @cython.exceptval(check=False)
    def best_possible(self) -> Long:
        worst: Long = low(self.scope[0]) if self.minimize else high(self.scope[0])
        i: Int
        for i in range(1, self.count):
            worst = max(worst, low(self.scope[i])) if self.minimize else min(worst, high(self.scope[i]))
        return worst

    def tighten(self, cost: Cost) -> None:
        i: Int
        for i in range(self.count):
            self.best[i] = cost[i] if isinstance(cost, list) else cost
        self.solutions += 1

    @cython.cfunc
    def propagate(self) -> Bool:
        if self.enforced == self.solutions:
            return True
        spend(self.state, self.count)
        if self.lex:
            return self.beat_in_order()
        i: Int
        for i in range(self.count):
            if not self.beat(i, 1):
                return False
        store_long(self.state, cython.address(self.enforced), self.solutions)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def beat_in_order(self) -> Bool:
        """The first variable that can beat its cost must do so, unless those after it can win a tie."""
        i: Int = 0
        while i < self.count and self.lead(i) <= 0:
            if not self.beat(i, 0):
                return False
            i += 1
        if i == self.count:
            return False
        later: Int = i + 1
        while later < self.count and self.lead(later) == 0:
            later += 1
        return self.beat(i, later == self.count or self.lead(later) < 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def lead(self, i: Int) -> Long:
        """By how much a variable can still beat its cost."""
        return self.best[i] - low(self.scope[i]) if self.minimize else high(self.scope[i]) - self.best[i]

    @cython.cfunc
    @cython.exceptval(check=False)
    def beat(self, i: Int, margin: Long) -> Bool:
        if self.minimize:
            return lower_high(self.scope[i], self.best[i] - margin)
        return raise_low(self.scope[i], self.best[i] + margin)
