"""RPWC, rPIC and maxRPWC1 (Bessiere, Stergiou and Walsh 2008), each with residues."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.gac_va import GacVa, ValueByValue
from cython.cimports.cspbench.solver.consistencies.tables.view import (
    RIGHTMOST,
    LinkPtr,
    ViewPtr,
    pin,
    reset_row,
    set_next_tuple,
    tuple_at,
)
from cython.cimports.cspbench.solver.consistencies.tables.views import Views, has_pw_support, seek_support
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Handles, Int, Ints, Long
from cython.cimports.cspbench.solver.relations.supports import Supports, is_valid
from cython.cimports.libc.string import memcpy

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class Rpwc(GacVa):
    """A value's only support must have its PW-supports."""

    second: Ints  # per value, another residue

    def __init__(self, network: Network, views: Views, c: Int) -> None:
        GacVa.__init__(self, network, views, c, exact=True, by_tuple=False)
        self.second = self.store.filled_ints(self.view.first_value[self.view.arity], NONE)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_supported(self, i: Int, a: Long) -> Bool:
        if not GacVa.is_supported(self, i, a):
            return False
        view: ViewPtr = self.view
        value: Long = view.first_value[i] + a
        support: Long = view.last[value]
        if not view.link_count or (self.second[value] != support and self.is_valid_tuple(self.second[value])):
            return True
        t: Long = seek_support(view, i, a, NONE, self.counts)
        if t == support:
            t = seek_support(view, i, a, t, self.counts)
        if t != NONE:
            self.second[value] = t
            return True
        k: Int
        for k in range(view.link_count):
            if not has_pw_support(view.links + k, tuple_at(view, support), RIGHTMOST, self.counts):
                return False
        return True


@cython.final
@cython.cclass
class Rpic(GacVa):
    """Each neighbour may be satisfied by a different support."""

    residues: Ints  # per value and link

    def __init__(self, network: Network, views: Views, c: Int) -> None:
        GacVa.__init__(self, network, views, c, exact=True, by_tuple=False)
        self.residues = self.store.filled_ints(self.view.first_value[self.view.arity] * self.view.link_count, NONE)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_supported(self, i: Int, a: Long) -> Bool:
        view: ViewPtr = self.view
        if not view.link_count:
            return GacVa.is_supported(self, i, a)
        residues: Ints = self.residues + (view.first_value[i] + a) * view.link_count
        k: Int
        for k in range(view.link_count):
            if self.is_valid_tuple(residues[k]) and self.extends(residues[k], k):
                continue
            t: Long = seek_support(view, i, a, NONE, self.counts)
            while t != NONE and not self.extends(t, k):
                t = seek_support(view, i, a, t, self.counts)
            if t == NONE:
                return False
            residues[k] = t
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def extends(self, t: Long, k: Int) -> Bool:
        return has_pw_support(self.view.links + k, tuple_at(self.view, t), RIGHTMOST, self.counts)


@cython.final
@cython.cclass
class MaxRpwc1(ValueByValue):
    """Generic: it puts valid combinations to a checker, one by one, even where the constraint is a table."""

    checkers: list[Supports]
    checker: Supports
    neighbours: Handles  # their checkers, per link
    residues: Ints  # a row per value
    candidate: Ints

    def __init__(self, network: Network, views: Views, c: Int, checkers: list[Supports]) -> None:
        ValueByValue.__init__(self, network, views, c, exact=True, by_tuple=True)
        self.checkers, self.checker = checkers, checkers[c]
        self.neighbours = self.store.handles_of([checkers[other] for other in views.neighbours[c]])
        self.residues = self.store.filled_ints(self.view.first_value[self.view.arity] * self.view.arity, NONE)
        self.candidate = self.store.new_ints(self.view.arity)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_supported(self, i: Int, a: Long) -> Bool:
        view: ViewPtr = self.view
        residue: Ints = self.residues + (view.first_value[i] + a) * view.arity
        if residue[0] != NONE and is_valid(view.scope, view.arity, residue) and self.is_pw_consistent(residue):
            return True
        found: Bool = self.checker.first_support(i, a, self.candidate)
        while found and not self.is_pw_consistent(self.candidate):
            found = self.checker.next_support(i, self.candidate)
        if found:
            memcpy(residue, self.candidate, view.arity * cython.sizeof(Int))
        return found

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_pw_consistent(self, own: Ints) -> Bool:
        k: Int
        for k in range(self.view.link_count):
            link: LinkPtr = self.view.links + k
            pin(link, own)
            reset_row(link.other, 0)
            while True:
                self.counts.checks += 1
                spend(self.state, 4 * link.other.arity)
                if cython.cast(Supports, self.neighbours[k]).allows(link.other.row):
                    break
                if not set_next_tuple(link.other, link.other.row, link.other.arity):
                    return False
        return True


def post_rpwc(network: Network, members: Sequence[Member]) -> None:
    views = Views(network, members, "rpwc", lambda shape: 12 * shape.values, linked=True)
    for c in range(len(members)):
        Rpwc(network, views, c)


def post_rpic(network: Network, members: Sequence[Member]) -> None:
    views = Views(network, members, "rpic", lambda shape: (8 + 4 * shape.links) * shape.values, linked=True)
    for c in range(len(members)):
        Rpic(network, views, c)


def post_maxrpwc1(network: Network, members: Sequence[Member]) -> None:
    views = Views(network, members, "maxrpwc1", lambda shape: 4 * shape.arity * shape.values, "checker", linked=True)
    checkers = [network.relations.supports(member.constraint, network.counters) for member in members]
    for c in range(len(members)):
        MaxRpwc1(network, views, c, checkers)
