"""Precedences `x + length + delay ≤ y`, alone or as one of two. Both are GAC on domains of any size.

A cycle of precedences that cannot hold would raise its bounds a few units a round, across the whole horizon. So each
wide variable notes its lower bound and how many precedences in a row pushed it there. A chain as long as there are
such variables has come back to one of them with a higher bound, which proves the cycle.
"""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import (
    assign,
    has,
    high,
    low,
    lower_high,
    raise_low,
    remove_between,
)
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import store_long
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    NONE,
    ON_BOUNDS,
    ON_FIXED,
    Bool,
    Handle,
    Int,
    Long,
    Longs,
    VarPtr,
)
from cython.cimports.cspbench.solver.propagators.apart import explain_late
from cython.cimports.cspbench.solver.propagators.arithmetic.differences import Edge, EdgePtr

from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import BOOLEAN

# Up to here, values and delays add up without overflow.
MAX_MAGNITUDE = 2**59
# (x, [length] or [], delay, y), with the variables as positions in a scope.
Positions = tuple[int, list[int], int, int]
_MOST_GAPS = cython.declare(Long, 1 << 61)
_CYCLE = cython.declare(Int, 0)


@cython.final
@cython.cclass
class Chain:
    """Three cells: a lower bound, the length of the chain that set it, and under learning that chain's last edge."""

    cells: Longs

    def __init__(self, store: Store) -> None:
        self.cells = store.new_longs(3)


@cython.cfunc
def _set_up_chain(network: Network, variable: Variable) -> Longs:
    key = "chain", variable
    if key not in network.memo:
        network.memo[key] = Chain(network.store)
        if variable is not None:
            _set_up_chain(network, None)[1] += 1
    return cython.cast(Chain, network.memo[key]).cells


@cython.cfunc
def _set_up_edge(
    edge: EdgePtr, propagator: Propagator, network: Network, scope: Sequence[Variable], positions: Positions
) -> Bool:
    x, lengths, edge.delay, y = positions
    edge.x, edge.y = propagator.store.var(scope[x]), propagator.store.var(scope[y])
    for length in lengths:
        edge.length = propagator.store.var(scope[length])
        if edge.length.span == 1:
            edge.delay += low(edge.length)
            edge.length = cython.NULL
        else:
            propagator.watch([scope[length]], ON_BOUNDS)
    if not edge.x.words and not edge.y.words:
        edge.x_chain, edge.y_chain = _set_up_chain(network, scope[x]), _set_up_chain(network, scope[y])
        edge.chained = _set_up_chain(network, None) + 1
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _gap(edge: EdgePtr) -> Long:
    return edge.delay + low(edge.length) if edge.length else edge.delay


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_entailed(edge: EdgePtr) -> Bool:
    return high(edge.x) + edge.delay + (high(edge.length) if edge.length else 0) <= low(edge.y)


@cython.cfunc
@cython.exceptval(check=False)
def _enforce(edge: EdgePtr) -> Bool:
    start: Long = low(edge.x)
    gap: Long = _gap(edge)
    if start + gap > low(edge.y):
        if not raise_low(edge.y, start + gap):
            return False
        if edge.chained:
            steps: Long = 1 + (edge.x_chain[1] if edge.x_chain[0] == start else 0)
            if edge.y.state.log:
                store_long(edge.y.state, edge.y_chain + 2, cython.cast(Long, edge))
            if steps >= edge.chained[0]:
                because_of_part(edge.y.state, _CYCLE, cython.cast(Long, edge))
                return False
            store_long(edge.y.state, edge.y_chain, start + gap)
            store_long(edge.y.state, edge.y_chain + 1, steps)
    end: Long = high(edge.y)
    return lower_high(edge.x, end - gap) and (not edge.length or lower_high(edge.length, end - start - edge.delay))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _explain_broken(why: Explanation, edge: EdgePtr) -> Bool:
    return explain_late(why, edge.x, edge.length, edge.delay, edge.y)


@cython.cfunc
@cython.exceptval(check=False)
def _explain_cycle(why: Explanation) -> Bool:
    """It rests on other constraints too, so the default explanation would not be enough."""
    why.constraint = NONE
    stated: Long = why.count
    x: Long
    if not _explain_edges(why, cython.cast(EdgePtr, why.detail)):
        why.count = stated
        for x in range(why.store.count):
            why.domain(why.store.variables[x])
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _explain_edges(why: Explanation, edge: EdgePtr) -> Bool:
    """Each edge of the cycle behind this one must hold, and their gaps add up to more than 0, whatever the bounds."""
    _: Long
    for _ in range(edge.chained[0]):
        edge = cython.cast(EdgePtr, edge.x_chain[2]) if edge else edge
    start: EdgePtr = edge
    total: Long = 0
    while edge and -_MOST_GAPS < total < _MOST_GAPS:
        total += edge.delay
        if edge.length:
            total += why.low(edge.length)
            why.at_least(edge.length, why.low(edge.length))
        if edge.owner and not cython.cast(Disjunction, edge.owner).explain_chosen(why, edge):
            return False
        edge = cython.cast(EdgePtr, edge.x_chain[2])
        if edge == start:
            return total > 0
    return False


@cython.final
@cython.cclass
class Precedence(Propagator):
    edge: Edge

    def __init__(self, network: Network, scope: Sequence[Variable], edge: Positions, origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        _set_up_edge(cython.address(self.edge), self, network, scope, edge)
        self.watch((scope[edge[0]], scope[edge[3]]), ON_BOUNDS)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        edge: EdgePtr = cython.address(self.edge)
        return _enforce(edge) and (not _is_entailed(edge) or self.retire())

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        return _explain_cycle(why) if why.part == _CYCLE else _explain_broken(why, cython.address(self.edge))


@cython.final
@cython.cclass
class Disjunction(Propagator):
    """x comes before y, or y before x. A guard, if any, has two values: the second goes with x first.

    Under learning it makes a guard if it is given none, and narrows only bounds.
    """

    ahead: Edge
    behind: Edge
    guard: VarPtr
    makes_holes: Bool

    def __init__(
        self,
        network: Network,
        scope: Sequence[Variable],
        ahead: Positions,
        behind: Positions,
        guard: int | None,
        origin: int,
    ) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        _set_up_edge(cython.address(self.ahead), self, network, scope, ahead)
        _set_up_edge(cython.address(self.behind), self, network, scope, behind)
        self.ahead.owner = self.behind.owner = cython.cast(Handle, self)
        # x ≠ y + k removes nothing until one of them is fixed.
        is_disequality: Bool = self.ahead.delay + self.behind.delay == 2 and not (
            guard is not None or self.ahead.length or self.behind.length
        )
        # Nogoods on the order of two tasks say far more than those on their times, or on holes in them.
        self.makes_holes = is_disequality or not network.learns
        if guard is not None or not self.makes_holes:
            variable = network.new_variable(BOOLEAN) if guard is None else scope[guard]
            self.guard = self.store.var(variable)
            self.watch([variable], ON_FIXED)
        self.watch((scope[ahead[0]], scope[ahead[3]]), ON_FIXED if is_disequality else ON_BOUNDS)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        x: VarPtr = self.ahead.x
        y: VarPtr = self.ahead.y
        ahead: Long = _gap(cython.address(self.ahead))
        behind: Long = _gap(cython.address(self.behind))
        if low(x) + ahead > high(y) or (self.guard and not has(self.guard, 1)):
            return self.choose(cython.address(self.behind), 0)
        if low(y) + behind > high(x) or (self.guard and not has(self.guard, 0)):
            return self.choose(cython.address(self.ahead), 1)
        if not self.makes_holes:
            return True
        # Each bound has a support, so these make holes and never fail.
        if high(y) - ahead + 1 < low(y) + behind:
            remove_between(x, high(y) - ahead + 1, low(y) + behind - 1)
        if high(x) - behind + 1 < low(x) + ahead:
            remove_between(y, high(x) - behind + 1, low(x) + ahead - 1)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def choose(self, edge: EdgePtr, index: Long) -> Bool:
        if self.guard and not assign(self.guard, index):
            return False
        return _enforce(edge) and (not _is_entailed(edge) or self.retire())

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        if why.part == _CYCLE:
            return _explain_cycle(why)
        return self.explain_chosen(why, cython.address(self.ahead)) and self.explain_chosen(
            why, cython.address(self.behind)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_chosen(self, why: Explanation, edge: EdgePtr) -> Bool:
        """The other edge is ruled out."""
        is_ahead: Bool = edge == cython.address(self.ahead)
        if self.guard and not why.has(self.guard, not is_ahead):
            why.without_indices(self.guard, not is_ahead, not is_ahead)
            return True
        return _explain_broken(why, cython.address(self.behind) if is_ahead else cython.address(self.ahead))
