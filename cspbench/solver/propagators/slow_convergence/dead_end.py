"""The compiled part: sees slow convergence on the trail, and fails within bounds that are known to hold no solution."""

from collections.abc import Mapping

import cython
from cython.cimports.cspbench.solver.core.domains import high, low
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.store import declared_at
from cython.cimports.cspbench.solver.core.trail import mark
from cython.cimports.cspbench.solver.core.types import CHEAP, NONE, Bool, Int, Long, Longs, Scope, VarPtr

from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network

# A variable converges slowly if it has so many of the trail's latest entries: these, or more where many share them.
# They are read when a quarter of them are new, or the trail has grown to a new length.
_LATEST = cython.declare(Long, 1 << 18)
_MANY_CHANGES = cython.declare(Long, 500)


@cython.final
@cython.cclass
class DeadEnd(Propagator):
    """It watches nothing. Once it has bounds, the engine runs it at every node, until search has left them."""

    engine: Engine
    scope: Scope
    count: Int
    lows: Longs
    highs: Longs
    is_known: Bool
    shortest_trail: Long  # since it was last read
    longest_trail: Long  # that was read
    latest: Long

    def __init__(self, network: Network) -> None:
        Propagator.__init__(self, network, NONE, CHEAP, True)
        self.engine, self.latest = network.engine, _LATEST

    def slowly_converging(self) -> list[int]:
        """The indices of the wide variables that have changed over and over on this branch, if it has grown."""
        end: Long = mark(self.state)
        self.shortest_trail = min(self.shortest_trail, end)
        if end - self.shortest_trail < self.latest // 4 and end < self.longest_trail * 5 // 4 + _MANY_CHANGES:
            return []
        self.shortest_trail, self.longest_trail = end, max(self.longest_trail, end)
        changes: dict[int, int] = {}
        k: Long
        for k in range(max(end - self.latest, 0), end):
            x: VarPtr = declared_at(self.store, k)
            if x and not x.words:
                changes[x.id] = changes.get(x.id, 0) + 1
        self.latest = max(_LATEST, 2 * _MANY_CHANGES * len(changes))
        return [index for index, count in changes.items() if count >= _MANY_CHANGES]

    def know(self, bounds: Mapping[Variable, Domain]) -> None:
        """No solution lies within these. It may be called during propagation."""
        self.scope, self.count, self.is_known = self.store.scope_of(list(bounds)), len(bounds), True
        self.lows = self.store.longs_of([values.low for values in bounds.values()])
        self.highs = self.store.longs_of([values.high for values in bounds.values()])
        self.engine.standing = cython.address(self.task)
        self.engine.schedule(self.engine.standing)

    @cython.cfunc
    def propagate(self) -> Bool:
        i: Int
        for i in range(self.count):
            if low(self.scope[i]) < self.lows[i] or high(self.scope[i]) > self.highs[i]:
                self.engine.standing = cython.NULL
                return True
        return not self.is_known

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        i: Int
        for i in range(self.count):
            why.at_least(self.scope[i], self.lows[i])
            why.at_most(self.scope[i], self.highs[i])
        return True
