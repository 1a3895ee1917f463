"""GAC-va (Lecoutre and Szymanek 2006), and the revision loop of all the domain-filtering algorithms."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.view import ViewPtr, is_short, scan, tuple_at
from cython.cimports.cspbench.solver.consistencies.tables.views import Views, seek_support
from cython.cimports.cspbench.solver.core.bits import bit, lowest
from cython.cimports.cspbench.solver.core.domains import after, first, is_fixed, narrow, remove, size
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import clear, pop
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import COSTLY, NONE, STRONG, Bool, Int, Ints, Long, Longs, VarPtr, Word

from cspbench.solver.network import Member, Network


@cython.cclass
class ValueByValue(Propagator):
    """Revises one constraint's variables. An `exact` one also wakes when a PW-support may have been lost.

    A tuple that supports one value supports all of its own, so no removal of the same pass takes it away, and one pass
    is enough. That is not so where the test is of a value, as in RPWC and rPIC: those are not `by_tuple`.
    """

    def __init__(self, network: Network, views: Views, c: Int, exact: bool, by_tuple: bool) -> None:
        constraint, origin = views.members[c]
        self.view = views.views + c
        # Where there is no overlap, every level is GAC.
        alone: Bool = not self.view.link_count
        # A restricted algorithm finds a lost PW-support late as it is, so there the cheap tables do not go first.
        goes_first: Bool = alone if exact else not views.is_linked
        Propagator.__init__(self, network, origin, COSTLY if goes_first else STRONG, alone or by_tuple)
        if exact and not alone:
            self.watch(views.variables_around(c))
        else:
            self.track(constraint.scope)

    @cython.cfunc
    def propagate(self) -> Bool:
        view: ViewPtr = self.view
        only_change: Int = pop(self.changed) if self.changed.count == 1 and view.arity > 1 else NONE
        clear(self.changed)
        has_revised: Bool = False
        has_removed: Bool = False
        i: Int
        for i in range(view.arity):
            before: Long = size(view.scope[i])
            # Any support of another variable has a fixed one's value too.
            if i != only_change and before > 1:
                if not self.revise(i):
                    return False
                has_revised, has_removed = True, has_removed or size(view.scope[i]) != before
        if not has_revised:
            is_gac_kept: Bool = only_change != NONE and not view.link_count
            return True if is_gac_kept else self.revise(1 if only_change == 0 else 0)
        # Its values still had their supports, but a value that goes for want of PW-supports takes valid tuples along.
        if has_removed and view.link_count and only_change != NONE and not is_fixed(view.scope[only_change]):
            return self.revise(only_change)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise(self, i: Int) -> Bool:
        x: VarPtr = self.view.scope[i]
        self.counts.revisions += 1
        spend(self.state, size(x) * self.view.arity * (1 + self.view.link_count))
        a: Long = first(x)
        while a != NONE:
            if not self.is_supported(i, a) and not remove(x, a):
                return False
            a = after(x, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_supported(self, i: Int, a: Long) -> Bool:
        raise NotImplementedError


@cython.cclass
class GacVa(ValueByValue):
    """With multidirectional residues in `last`. A subclass may ask more of a support, in `accepts`."""

    def __init__(self, network: Network, views: Views, c: Int, exact: bool = False, by_tuple: bool = True) -> None:
        ValueByValue.__init__(self, network, views, c, exact, by_tuple)
        values: Long = self.view.first_value[self.view.arity]
        self.view.last = self.store.new_longs(values)
        value: Long
        for value in range(values):
            self.view.last[value] = NONE

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise(self, i: Int) -> Bool:
        """In a small table that overlaps none, the calls for each value would cost more than its search."""
        view: ViewPtr = self.view
        x: VarPtr = view.scope[i]
        if view.link_count or x.words != 1:
            return ValueByValue.revise(self, i)
        self.counts.revisions += 1
        spend(self.state, size(x) * view.arity)
        residues: Longs = view.last + view.first_value[i]
        kept: Word = x.word
        values: Word = kept
        while values:
            a: Long = lowest(values)
            values &= values - 1
            if self.is_valid_tuple(residues[a]):
                continue
            t: Long = (
                scan(view, i, a, NONE, self.counts)
                if is_short(view, i, a)
                else seek_support(view, i, a, NONE, self.counts)
            )
            if not _keep_as_residue(view, t):
                kept ^= bit(a)
        if kept and kept != x.word:
            narrow(x, kept)
        return kept != 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_supported(self, i: Int, a: Long) -> Bool:
        view: ViewPtr = self.view
        residue: Long = view.last[view.first_value[i] + a]
        if self.is_valid_tuple(residue) and self.accepts(residue):
            return True
        t: Long = seek_support(view, i, a, NONE, self.counts)
        while t != NONE and (t == residue or not self.accepts(t)):
            t = seek_support(view, i, a, t, self.counts)
        return _keep_as_residue(view, t)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def accepts(self, t: Long) -> Bool:
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _keep_as_residue(view: ViewPtr, t: Long) -> Bool:
    """For each of its values. False if t is NONE."""
    if t == NONE:
        return False
    residues: Longs = view.last
    first_value: Longs = view.first_value
    cells: Ints = tuple_at(view, t)
    j: Int
    for j in range(view.arity):
        residues[first_value[j] + cells[j]] = t
    return True


def post(network: Network, members: Sequence[Member]) -> None:
    views = Views(network, members, "gac-va", lambda shape: 8 * shape.values)
    for c in range(len(members)):
        GacVa(network, views, c)
