"""HOSTR and fHOSTR (Paparrizou and Stergiou, section 4). Str2 is the frame of Algorithm 5."""

from collections.abc import Mapping, Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.view import (
    LinkPtr,
    ViewPtr,
    agrees,
    first_fault,
    is_before_row,
    is_removed,
    note_removed,
    pin,
    reset_row,
    tuple_at,
)
from cython.cimports.cspbench.solver.consistencies.tables.views import Views, has_pw_support
from cython.cimports.cspbench.solver.core.bits import words_for
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import NONE, STRONG, Bool, Int, Ints, Long
from cython.cimports.cspbench.solver.propagators.tables.str2 import Str2
from cython.cimports.cspbench.solver.relations.supports import is_valid

from cspbench.solver.consistencies.tables import LIST_CHOICES
from cspbench.solver.network import Member, Network


@cython.cclass
class HigherOrderStr(Str2):
    """STR that also removes the valid tuples that fail a test. With `shows_removed`, the other tables see which."""

    def __init__(self, network: Network, views: Views, c: Int, plain: bool, shows_removed: bool = True) -> None:
        constraint, origin = views.members[c]
        Str2.__init__(self, network, constraint.scope, views.tuples[c], origin, plain, STRONG)
        self.engine = network.engine
        self.view = views.views + c
        if shows_removed:
            # At least one word, since rmc reads bit 0 for a tuple that has no support yet.
            self.view.removed = self.store.new_words(words_for(max(self.limit, 1)))
        self.view.task = cython.address(self.task)


@cython.final
@cython.cclass
class Hostr(HigherOrderStr):
    full: Bool
    linear: Bool
    hybrid: Bool
    choice: Int

    def __init__(self, network: Network, views: Views, c: Int, full: bool, options: Mapping[str, str]) -> None:
        is_live = full or options["supports"] == "live"
        HigherOrderStr.__init__(self, network, views, c, options["base"] == "str1", is_live)
        self.full = full
        self.linear, self.hybrid = options["lookup"] == "linear", options["lookup"] == "hybrid"
        self.choice = LIST_CHOICES.index(options["list"])

    @cython.cfunc
    def drop_inconsistent(self, before: Long) -> Bool:
        if self.view.link_count:
            self.drop_failing()
        k: Int
        if self.full and self.limit != before:
            for k in range(self.view.link_count):
                self.engine.schedule(self.view.links[k].other.task)
        return True

    @cython.cfunc
    def drop_failing(self) -> Bool:
        kept: Long = 0
        k: Long
        for k in range(self.limit):
            t: Int = self.position[k]
            if self.is_pw_consistent(tuple_at(self.view, t)):
                self.position[k] = self.position[kept]
                self.position[kept] = t
                kept += 1
            elif self.view.removed:
                note_removed(self.state, self.view, t)
        store_long(self.state, cython.address(self.limit), kept)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_pw_consistent(self, own: Ints) -> Bool:
        """isPWconsistent-STR."""
        k: Int
        for k in range(self.view.link_count):
            link: LinkPtr = self.view.links + k
            if self.hybrid:
                if not has_pw_support(link, own, self.choice, self.counts):
                    return False
            elif not (self.scan_current(link, own) if self.linear else self.search_initial(link, own)):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def scan_current(self, link: LinkPtr, own: Ints) -> Bool:
        """The linear lookup. Where a valid tuple will do, it goes on past the live ones."""
        other: Str2 = cython.cast(Str2, link.other.task.owner)
        stop: Long = other.limit if link.other.removed else link.other.length
        k: Long = 0
        while k < stop:
            theirs: Ints = tuple_at(link.other, other.position[k])
            if agrees(link, own, theirs) and is_valid(other.scope, other.arity, theirs):
                break
            k += 1
        self.counts.checks += k + (k < stop)
        spend(self.state, 1 + k)
        return k < stop

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def search_initial(self, link: LinkPtr, own: Ints) -> Bool:
        """The binary lookup: finds the first candidate, and reads on while the leading shared variables agree."""
        other: ViewPtr = link.other
        pin(link, own)
        reset_row(other, 0)
        self.counts.binary_searches += 1
        start: Long = 0
        stop: Long = other.length
        while start < stop:
            middle: Long = (start + stop) >> 1
            if is_before_row(other, middle):
                start = middle + 1
            else:
                stop = middle
        leading: Int = 0
        while leading < other.arity and other.pinned[leading] != NONE:
            leading += 1
        t: Long
        for t in range(start, other.length):
            self.counts.checks += 1
            spend(self.state, 4)
            fault: Int = first_fault(other, tuple_at(other, t))
            if fault < leading:
                return False
            if fault == other.arity and not is_removed(other, t):
                return True
        return False


def post(network: Network, members: Sequence[Member], full: bool = False, **options: str) -> None:
    form = "lists" if options["lookup"] == "hybrid" else "tuples"
    views = Views(network, members, "fhostr" if full else "hostr", lambda shape: 5 * shape.tuples, form, linked=True)
    for c in range(len(members)):
        Hostr(network, views, c, full, options)


def post_full(network: Network, members: Sequence[Member], **options: str) -> None:
    post(network, members, True, **options)
