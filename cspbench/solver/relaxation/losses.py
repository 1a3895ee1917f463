"""Each variable's value has a loss, and the losses add up to at most a slack. It is GAC."""

from collections.abc import Mapping

import cython
from cython.cimports.cspbench.solver.core.domains import has, high, index_of, low, lower_high, raise_low, remove
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import LINEAR, NONE, Bool, Int, Long, Longs
from cython.cimports.cspbench.solver.relaxation.losses import Term, TermPtr

from cspbench.model.variables import Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class Losses(Propagator):
    """Make it at the root. A variable loses by a table of its values, or by a slope from the better of its bounds."""

    terms: TermPtr  # those that can lose the most first
    count: Int
    slack: Long  # reversible: less what is lost already

    def __init__(
        self, network: Network, tables: Mapping[Variable, Mapping[int, int]], slopes: Mapping[Variable, int], slack: int
    ) -> None:
        Propagator.__init__(self, network, NONE, LINEAR, True)
        bounds = {x: self.store.bounds(x) for x in slopes}
        most = {x: max(table.values()) for x, table in tables.items()}
        most |= {x: abs(slope) * (bounds[x][1] - bounds[x][0]) for x, slope in slopes.items()}
        variables = sorted([x for x in most if most[x]], key=most.__getitem__, reverse=True)
        self.track(variables)
        self.count, self.slack = len(variables), slack
        self.terms = cython.cast(TermPtr, self.store.allocate(self.count, cython.sizeof(Term)))
        term: TermPtr = self.terms
        for x in variables:
            term.x, term.most = self.store.var(x), most[x]
            if x in slopes:
                term.slope, term.origin = slopes[x], bounds[x][slopes[x] < 0]
            else:
                values = sorted(tables[x], key=tables[x].__getitem__)
                term.indices = self.store.longs_of([index_of(term.x, value) for value in values])
                term.losses, term.count = self.store.longs_of([tables[x][value] for value in values]), len(values)
            term += 1

    @cython.cfunc
    def propagate(self) -> Bool:
        slack: Long = self.slack
        spend(self.state, 4 * self.changed.count)
        while self.changed.count:
            term: TermPtr = self.terms + pop(self.changed)
            least: Long = _least(term)
            slack -= least - term.least
            store_long(self.state, cython.address(term.least), least)
        store_long(self.state, cython.address(self.slack), slack)
        if slack < 0:
            return False
        term = self.terms
        while term < self.terms + self.count and term.most > slack:
            _limit(term, term.least + slack)
            term += 1
        spend(self.state, 2 * (term - self.terms))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The least losses pass the slack. What they have to spare drops the smallest terms from the explanation."""
        spend(self.state, 6 * self.count)
        losses: Longs = cython.cast(Longs, why.scratch(self.count))
        spare: Long = -1 - self.slack
        i: Int
        for i in range(self.count):
            losses[i] = _least_then(self.terms + i, why)
            spare += losses[i] - self.terms[i].least
        if spare < 0:
            return False
        for i in range(self.count - 1, -1, -1):
            if losses[i] <= spare:
                spare -= losses[i]
            else:
                spare -= losses[i] - _state_loss(self.terms + i, why, losses[i] - spare)
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _least(term: TermPtr) -> Long:
    if term.slope:
        return term.slope * ((low(term.x) if term.slope > 0 else high(term.x)) - term.origin)
    k: Int = 0
    while not has(term.x, term.indices[k]):
        k += 1
    return term.losses[k]


@cython.cfunc
@cython.exceptval(check=False)
def _least_then(term: TermPtr, why: Explanation) -> Long:
    if term.slope:
        return term.slope * ((why.low(term.x) if term.slope > 0 else why.high(term.x)) - term.origin)
    k: Int = 0
    while not why.has(term.x, term.indices[k]):
        k += 1
    return term.losses[k]


@cython.cfunc
@cython.exceptval(check=False)
def _limit(term: TermPtr, allowed: Long) -> cython.void:
    """It never fails, since the value with the least loss stays."""
    if allowed >= term.most:
        return
    if term.slope > 0:
        lower_high(term.x, term.origin + allowed // term.slope)
    elif term.slope < 0:
        raise_low(term.x, term.origin - allowed // -term.slope)
    k: Int = term.count - 1
    while k >= 0 and term.losses[k] > allowed:
        remove(term.x, term.indices[k])
        k -= 1


@cython.cfunc
@cython.exceptval(check=False)
def _state_loss(term: TermPtr, why: Explanation, needed: Long) -> Long:
    """States that the term loses at least this much. Returns what it then does lose."""
    step: Long = max(term.slope, -term.slope)
    if term.slope > 0:
        why.at_least(term.x, term.origin + (needed + step - 1) // step)
    elif term.slope < 0:
        why.at_most(term.x, term.origin - (needed + step - 1) // step)
    if step:
        return (needed + step - 1) // step * step
    k: Int = 0
    while term.losses[k] < needed:
        why.without_indices(term.x, term.indices[k], term.indices[k])
        k += 1
    return term.losses[k]
