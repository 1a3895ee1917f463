"""maxRPWC+ and maxRPWC+r (Paparrizou and Stergiou, section 3)."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.gac_va import GacVa, ValueByValue
from cython.cimports.cspbench.solver.consistencies.tables.view import (
    LinkPtr,
    ViewPtr,
    agrees,
    first_fault,
    pin,
    set_next_tuple,
    tuple_at,
)
from cython.cimports.cspbench.solver.consistencies.tables.views import (
    Views,
    has_pw_support,
    seek_in_lists,
    seek_support,
)
from cython.cimports.cspbench.solver.core.domains import last
from cython.cimports.cspbench.solver.core.trail import store_long
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, Longs
from cython.cimports.cspbench.solver.relations.supports import is_valid

from cspbench.solver.consistencies.tables import LIST_CHOICES
from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class MaxRpwcPlus(GacVa):
    """If `Last` is restored, no tuple before it is pairwise consistent. Otherwise it is a mere residue."""

    restored: Bool
    choice: Int

    def __init__(self, network: Network, views: Views, c: Int, restored: bool, choice: int) -> None:
        # One value's Last can be past a tuple that another accepts.
        GacVa.__init__(self, network, views, c, by_tuple=not restored)
        self.restored, self.choice = restored, choice

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise(self, i: Int) -> Bool:
        return ValueByValue.revise(self, i) if self.restored else GacVa.revise(self, i)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_supported(self, i: Int, a: Long) -> Bool:
        """Function 1, revisePW+, for one value."""
        if not self.restored:
            return GacVa.is_supported(self, i, a)
        cell: Longs = self.view.last + self.view.first_value[i] + a
        t: Long = cell[0] if self.is_valid_tuple(cell[0]) else seek_support(self.view, i, a, cell[0], self.counts)
        while t != NONE and not self.accepts(t):
            t = seek_support(self.view, i, a, t, self.counts)
        if t != NONE:
            store_long(self.state, cell, t)
        return t != NONE

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def accepts(self, t: Long) -> Bool:
        """Function 2, isPWconsistent+."""
        own: Ints = tuple_at(self.view, t)
        k: Int
        j: Int
        for k in range(self.view.link_count):
            link: LinkPtr = self.view.links + k
            other: ViewPtr = link.other
            greatest: Long = NONE
            for j in range(link.count):
                known: Long = other.last[other.first_value[link.theirs[j]] + own[link.own[j]]]
                if known != NONE and _is_pw_support(link, own, tuple_at(other, known)):
                    break
                greatest = max(greatest, known)
            else:
                if not self.seek_pw_support(link, own, greatest if self.restored else NONE):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def seek_pw_support(self, link: LinkPtr, own: Ints, greatest: Long) -> Bool:
        """Function 3."""
        if greatest == NONE:
            return has_pw_support(link, own, self.choice, self.counts)
        other: ViewPtr = link.other
        start: Ints = tuple_at(other, greatest)
        pin(link, own)
        if is_valid(other.scope, other.arity, start) and not _check_pw_tuple(other, start):
            return False
        return set_next_tuple(other, start, first_fault(other, start)) and seek_in_lists(link, self.choice, self.counts)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_pw_support(link: LinkPtr, own: Ints, theirs: Ints) -> Bool:
    return agrees(link, own, theirs) and is_valid(link.other.scope, link.other.arity, theirs)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _check_pw_tuple(view: ViewPtr, start: Ints) -> Bool:
    """Function 4: can a tuple from `start` on have what is pinned?"""
    i: Int
    for i in range(view.arity):
        if view.pinned[i] == NONE:
            if start[i] != last(view.scope[i]):
                return True
        elif start[i] != view.pinned[i]:
            return start[i] < view.pinned[i]
    return True


def post(network: Network, members: Sequence[Member], restored: bool = True, **options: str) -> None:
    name = "maxrpwc+" if restored else "maxrpwc+r"
    views = Views(network, members, name, lambda shape: 8 * shape.values, linked=True)
    for c in range(len(members)):
        MaxRpwcPlus(network, views, c, restored, LIST_CHOICES.index(options["list"]))


def post_residual(network: Network, members: Sequence[Member], **options: str) -> None:
    post(network, members, False, **options)
