"""A group's views, and the search that visits valid and allowed tuples in turn (Lecoutre and Szymanek 2006)."""

from collections.abc import Callable, Sequence
from functools import partial

import cython
from cython.cimports.cspbench.solver.consistencies.tables.view import (
    LEFTMOST,
    RIGHTMOST,
    SMALLEST,
    Link,
    LinkPtr,
    View,
    ViewPtr,
    first_fault,
    is_before_row,
    is_removed,
    is_short,
    pin,
    reset_row,
    scan,
    set_next_tuple,
    tuple_at,
    unpin,
)
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, CountsPtr, Int, Ints, Long, Longs

from cspbench.model.variables import Variable
from cspbench.solver.consistencies.tables.footprint import Form, Shape, survey
from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class Lists:
    """Paparrizou's allowed(c, x, a). Read-only, so tables share it."""

    allowed: Ints
    starts: Longs


@cython.cclass
class Views:
    """Reserves the whole algorithm's memory first: `bytes_of` says what it adds to each view."""

    def __init__(
        self,
        network: Network,
        members: Sequence[Member],
        name: str,
        bytes_of: Callable[[Shape], int],
        form: Form = "lists",
        linked: bool = False,
    ) -> None:
        store: Store = network.store
        self.members = members
        self.tuples, self.neighbours = survey(network, members, name, bytes_of, form, linked)
        self.is_linked = any(self.neighbours)
        self.views = cython.cast(ViewPtr, store.allocate(len(members), cython.sizeof(View)))
        c: Int
        i: Int
        for c, member in enumerate(members):
            view: ViewPtr = self.views + c
            view.arity = len(member.constraint.scope)
            view.scope = store.scope_of(member.constraint.scope)
            view.pinned, view.row = store.new_ints(view.arity), store.new_ints(view.arity)
            view.first_value = store.new_longs(view.arity + 1)
            for i in range(view.arity):
                view.first_value[i + 1] = view.first_value[i] + view.scope[i].span
            if form != "checker":
                view.cells, view.length = store.ints_of(self.tuples[c]), len(self.tuples[c])
            if form == "lists":
                key = "lists", network.relations.key(member.constraint)
                lists: Lists = network.relations.shared(key, partial(self._lists, store, c))
                view.allowed, view.starts = lists.allowed, lists.starts
        if linked:
            self._link(store)

    def _lists(self, store: Store, c: Int) -> Lists:
        """A counting sort of each column."""
        view: ViewPtr = self.views + c
        lists: Lists = Lists()
        lists.allowed = store.new_ints(view.length * view.arity)
        lists.starts = store.new_longs(view.first_value[view.arity] + 2)
        t: Long
        i: Int
        for t in range(view.length):
            for i in range(view.arity):
                lists.starts[view.first_value[i] + tuple_at(view, t)[i] + 2] += 1
        for t in range(view.first_value[view.arity]):
            lists.starts[t + 2] += lists.starts[t + 1]
        for t in range(view.length):
            spend(cython.address(store.state), view.arity)
            for i in range(view.arity):
                place: Longs = lists.starts + view.first_value[i] + tuple_at(view, t)[i] + 1
                lists.allowed[place[0]] = t
                place[0] += 1
        return lists

    def _link(self, store: Store) -> None:
        position_of: Ints = store.filled_ints(store.count, NONE)
        c: Int
        other: Int
        i: Int
        for c, others in enumerate(self.neighbours):
            view: ViewPtr = self.views + c
            view.links = cython.cast(LinkPtr, store.allocate(len(others), cython.sizeof(Link)))
            for i in range(view.arity):
                position_of[view.scope[i].id] = i
            for other in others:
                link: LinkPtr = view.links + view.link_count
                view.link_count += 1
                link.other = self.views + other
                room: Int = min(view.arity, link.other.arity)
                link.own, link.theirs = store.new_ints(room), store.new_ints(room)
                spend(cython.address(store.state), link.other.arity)
                for i in range(link.other.arity):
                    if position_of[link.other.scope[i].id] != NONE:
                        link.own[link.count], link.theirs[link.count] = position_of[link.other.scope[i].id], i
                        link.count += 1
            for i in range(view.arity):
                position_of[view.scope[i].id] = NONE

    def variables_around(self, c: int) -> list[Variable]:
        """Those of a table and of its neighbours: a change to any may cost it a support or a PW-support."""
        return list({x: None for table in [c, *self.neighbours[c]] for x in self.members[table].constraint.scope})


@cython.cfunc
@cython.exceptval(-2, check=False)
def seek_support(view: ViewPtr, i: Int, a: Long, previous: Long, counts: CountsPtr) -> Long:
    """The paper's seekSupport-va: the first valid tuple with index a at position i after `previous`, if not NONE."""
    if is_short(view, i, a):
        return scan(view, i, a, previous, counts)
    unpin(view)
    view.pinned[i] = a
    if previous == NONE:
        reset_row(view, 0)
    elif not set_next_tuple(view, tuple_at(view, previous), first_fault(view, tuple_at(view, previous))):
        return NONE
    return _alternate(view, view.first_value[i] + a, counts)


@cython.cfunc
@cython.exceptval(-1, check=False)
def has_pw_support(link: LinkPtr, own: Ints, choice: Int, counts: CountsPtr) -> Bool:
    """From scratch: Function 6, lines 2 to 8."""
    pin(link, own)
    reset_row(link.other, 0)
    return seek_in_lists(link, choice, counts)


@cython.cfunc
@cython.exceptval(-1, check=False)
def seek_in_lists(link: LinkPtr, choice: Int, counts: CountsPtr) -> Bool:
    """Function 3, lines 4 to 10: is there a PW-support at or after the other's `row`?"""
    return _alternate(link.other, _select_list(link, choice, counts), counts) != NONE


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _select_list(link: LinkPtr, choice: Int, counts: CountsPtr) -> Long:
    """Section 3.1.4."""
    view: ViewPtr = link.other
    if choice == LEFTMOST or choice == RIGHTMOST:  # noqa: SIM109
        i: Int = link.theirs[0 if choice == LEFTMOST else link.count - 1]
        return view.first_value[i] + view.pinned[i]
    counts.binary_searches += 0 if choice == SMALLEST else link.count
    best: Long = NONE
    fewest: Long = view.length + 1
    j: Int
    for j in range(link.count):
        value: Long = view.first_value[link.theirs[j]] + view.pinned[link.theirs[j]]
        stop: Long = view.starts[value + 1]
        start: Long = view.starts[value] if choice == SMALLEST else _binary_search(view, view.starts[value], stop)
        if stop - start < fewest:
            best, fewest = value, stop - start
    return best


@cython.cfunc
@cython.exceptval(-2, check=False)
def _alternate(view: ViewPtr, value: Long, counts: CountsPtr) -> Long:
    """The first valid, live tuple at or after `row` in a value's list that has what is pinned; else NONE."""
    place: Long = view.starts[value]
    stop: Long = view.starts[value + 1]
    while True:
        counts.binary_searches += 1
        spend(view.scope[0].state, 16 + view.arity)
        place = _binary_search(view, place, stop)
        if place == stop:
            return NONE
        counts.checks += 1
        t: Long = view.allowed[place]
        fault: Int = first_fault(view, tuple_at(view, t))
        if fault == view.arity and not is_removed(view, t):
            return t
        if not set_next_tuple(view, tuple_at(view, t), fault):
            return NONE
        place += 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _binary_search(view: ViewPtr, start: Long, stop: Long) -> Long:
    """The first place in a list whose tuple is not before `row`. In a sparse table that is often `start`."""
    middle: Long = start
    while start < stop:
        if is_before_row(view, view.allowed[middle]):
            start = middle + 1
        else:
            stop = middle
        middle = (start + stop) >> 1
    return start
