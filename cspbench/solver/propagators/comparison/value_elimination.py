"""The cheap part of allDifferent: a fixed variable's value is removed where it would clash."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import has, high, index_of, is_fixed, low, remove, remove_value
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop, push
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    NONE,
    ON_FIXED,
    Bool,
    Int,
    Ints,
    Long,
    Longs,
    Scope,
    VarPtr,
)

from cspbench.model.variables import Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class ValueElimination(Propagator):
    scope: Scope
    pending: Ints  # the first `open` are the positions whose value has not been removed from the others
    place: Ints
    open: Long
    excepted: Longs
    excepted_count: Int

    def __init__(self, network: Network, variables: Sequence[Variable], excepted: list[int], origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        self.track(variables, ON_FIXED)
        self.scope = self.store.scope_of(variables)
        self.open = len(variables)
        self.pending = self.store.ints_of(range(self.open))
        self.place = self.store.ints_of(range(self.open))
        self.excepted, self.excepted_count = self.store.longs_of(excepted), len(excepted)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        k: Int
        while self.changed.count:
            i: Int = pop(self.changed)
            if self.place[i] >= self.open or not is_fixed(self.scope[i]):
                continue
            store_long(self.state, cython.address(self.open), self.open - 1)
            other: Int = self.pending[self.open]
            self.pending[self.place[i]], self.pending[self.open] = other, i
            self.place[other], self.place[i] = self.place[i], self.open
            value: Long = low(self.scope[i])
            if self.is_excepted(value):
                continue
            spend(self.state, self.open)
            because_of_part(self.state, i, 0)
            for k in range(self.open):
                x: VarPtr = self.scope[self.pending[k]]
                a: Long = index_of(x, value)
                if a != NONE and has(x, a):
                    if not remove(x, a):
                        because_of_part(self.state, i, self.pending[k])
                        return False
                    if is_fixed(x):
                        push(self.changed, self.pending[k])
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Two variables are fixed to one value."""
        why.domain(self.scope[why.part])
        why.domain(why.x if why.x else self.scope[why.detail])
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_excepted(self, value: Long) -> Bool:
        k: Int
        for k in range(self.excepted_count):
            if self.excepted[k] == value:
                return True
        return False


@cython.final
@cython.cclass
class DifferentLists(Propagator):
    """Some pair differs. Nothing can be removed while two pairs are not fixed to one value each."""

    scope: Scope
    length: Int
    start: Long  # the pairs before it are fixed and equal

    def __init__(self, network: Network, pairs: Sequence[Sequence[Variable]], origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, False)
        variables = [variable for pair in pairs for variable in pair]
        self.watch(variables, ON_FIXED)
        self.scope, self.length = self.store.scope_of(variables), len(pairs)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        undecided: Int = NONE
        k: Int
        for k in range(self.start, self.length):
            x: VarPtr = self.scope[2 * k]
            y: VarPtr = self.scope[2 * k + 1]
            self.state.fuel -= 2
            if high(x) < low(y) or high(y) < low(x):
                return self.retire()
            if not (is_fixed(x) and is_fixed(y)):
                if undecided != NONE:
                    return True
                undecided = k
                store_long(self.state, cython.address(self.start), k)
        if undecided == NONE:
            return False
        x, y = self.scope[2 * undecided], self.scope[2 * undecided + 1]
        return remove_value(y, low(x)) if is_fixed(x) else not is_fixed(y) or remove_value(x, low(y))
