"""Bounds consistency on `result = max(variables)`; with a sign of -1, on the minimum."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import high, low, lower_high, raise_low
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import mark, spend
from cython.cimports.cspbench.solver.core.types import LINEAR, ON_BOUNDS, Bool, Int, Long, Scope, VarPtr
from cython.cimports.cspbench.solver.propagators.apart import explain_late

from cspbench.model.variables import Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class Greatest(Propagator):
    scope: Scope
    count: Int
    result: VarPtr
    sign: Long

    def __init__(
        self, network: Network, variables: Sequence[Variable], result: Variable, sign: Long, origin: int
    ) -> None:
        Propagator.__init__(self, network, origin, LINEAR, True)
        self.watch([*variables, result], ON_BOUNDS)
        self.scope = self.store.scope_of(variables)
        self.count, self.result, self.sign = len(variables), self.store.var(result), sign

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        while True:
            start: Long = mark(self.state)
            spend(self.state, 2 * self.count)
            if not self.narrow():
                return False
            if start == mark(self.state):
                return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """One variable is beyond the result, or else none reaches it."""
        spend(self.state, 4 * self.count)
        sign: Long = self.sign
        floor: Long = -_top_then(why, self.result, -sign)
        ceiling: Long = _top_then(why, self.result, sign)
        most: Long = -_top_then(why, self.scope[0], -sign)
        beyond: VarPtr = cython.NULL
        i: Int
        for i in range(self.count):
            x: VarPtr = self.scope[i]
            most = max(most, _top_then(why, x, sign))
            if -_top_then(why, x, -sign) > ceiling and (not beyond or x == why.x):
                beyond = x
        if beyond and sign > 0:
            return explain_late(why, beyond, cython.NULL, 0, self.result)
        if beyond:
            return explain_late(why, self.result, cython.NULL, 0, beyond)
        if most >= floor:
            return False
        # One bound on the result stands against one on each variable, so it is kept as strong as it is.
        for i in range(self.count):
            _state_top(why, self.scope[i], sign, floor - 1)
        _state_top(why, self.result, -sign, -floor)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def narrow(self) -> Bool:
        sign: Long = self.sign
        floor: Long = -_top(self.result, -sign)
        ceiling: Long = _top(self.result, sign)
        least: Long = floor
        most: Long = floor - 1
        reaching: Int = 0
        support: VarPtr = cython.NULL
        i: Int
        for i in range(self.count):
            x: VarPtr = self.scope[i]
            if not _cap(x, sign, ceiling):
                return False
            if _top(x, sign) >= floor:
                reaching += 1
                support = x
                least, most = max(least, -_top(x, -sign)), max(most, _top(x, sign))
        if not (_cap(self.result, sign, most) and _cap(self.result, -sign, -least)):
            return False
        return reaching > 1 or _cap(support, -sign, -least)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _top(x: VarPtr, sign: Long) -> Long:
    return high(x) if sign > 0 else -low(x)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _cap(x: VarPtr, sign: Long, limit: Long) -> Bool:
    return lower_high(x, limit) if sign > 0 else raise_low(x, -limit)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _top_then(why: Explanation, x: VarPtr, sign: Long) -> Long:
    return why.high(x) if sign > 0 else -why.low(x)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _state_top(why: Explanation, x: VarPtr, sign: Long, limit: Long) -> cython.void:
    if sign > 0:
        why.at_most(x, limit)
    else:
        why.at_least(x, -limit)
