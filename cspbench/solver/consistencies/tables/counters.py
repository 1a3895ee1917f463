"""Lays out eSTR2's counters.

Two tables that overlap have a pair of counters for each key, side by side: if a tuple counts in counter n, its
PW-supports count in counter n ^ 1. That stands for the paper's ctrLink.
"""

import cython
from cython.cimports.cspbench.solver.consistencies.tables.counters import Tallied, TalliedPtr
from cython.cimports.cspbench.solver.consistencies.tables.view import LinkPtr, ViewPtr
from cython.cimports.cspbench.solver.consistencies.tables.views import Views
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import Bool, Int, IntRows, Ints, Long, Real, VarPtr

from cspbench.solver.consistencies.tables.keys import most_dense_keys, sparse_keys


@cython.cclass
class Layout:
    def __init__(self, store: Store, views: Views, name: str) -> None:
        self.store, self.views = store, views
        table_count: Int = len(views.members)
        needed: Long = 0
        c: Int
        j: Int
        for c in range(table_count):
            view: ViewPtr = views.views + c
            for j in range(view.link_count):
                most_keys: Long = _set_up_dense_count(view, view.links + j) or view.length + view.links[j].other.length
                needed += 8 + 4 * view.length + 4 * most_keys
        store.reserve(needed, f"{name}'s counters and indexes")
        self.tables = cython.cast(TalliedPtr, store.allocate(table_count, cython.sizeof(Tallied)))
        for c in range(table_count):
            view = views.views + c
            self.tables[c].indexes = store.new_ints(view.length * view.link_count)
            self.tables[c].tallies = cython.cast(IntRows, store.allocate(view.link_count, cython.sizeof(Ints)))
        for c in range(table_count):
            for j in range(views.views[c].link_count):
                self.set_up_link(c, j)

    @cython.cfunc
    def set_up_link(self, c: Int, j: Int) -> Bool:
        """The earlier table makes the counters. So the later one gets them in the order of its links."""
        view: ViewPtr = self.views.views + c
        key_count: Long = _set_up_dense_count(view, view.links + j)
        if key_count:
            self.write_dense_keys(c, j)
        if view.links[j].other > view:
            other: TalliedPtr = self.tables + (view.links[j].other - self.views.views)
            tallies: Ints = self.store.new_ints(2 * (key_count or self.set_up_sparse_keys(c, j)))
            self.tables[c].tallies[j] = other.tallies[other.linked] = tallies
            other.linked += 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_up_sparse_keys(self, c: Int, j: Int) -> Int:
        """Writes those of both tables, and returns how many there are."""
        link: LinkPtr = self.views.views[c].links + j
        other: Int = link.other - self.views.views
        i: Int
        own = self.views.tuples[c][:, [link.own[i] for i in range(link.count)]]
        theirs = self.views.tuples[other][:, [link.theirs[i] for i in range(link.count)]]
        rows, sides = sparse_keys([own, theirs], [link.other.scope[link.theirs[i]].span for i in range(link.count)])
        side: Int
        t: Long
        for side in range(2):
            table: Int = other if side else c
            view: ViewPtr = self.views.views + table
            column: Ints = self.tables[table].indexes + (self.tables[other].linked if side else j)
            keys: Ints = self.store.ints_of(sides[side])
            for t in range(view.length):
                column[t * view.link_count] = 2 * keys[t] + side
            self.store.give_back()
        return len(rows)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def write_dense_keys(self, c: Int, j: Int) -> Bool:
        """A key is the projection's rank among all combinations, with the variables in declaration order."""
        view: ViewPtr = self.views.views + c
        link: LinkPtr = view.links + j
        spend(cython.address(self.store.state), (view.length + link.count) * link.count)
        weights: Ints = view.row  # free until search
        i: Int
        k: Int
        for i in range(link.count):
            weights[i] = 2
            for k in range(link.count):
                later: VarPtr = view.scope[link.own[k]]
                weights[i] *= later.span if later.id > view.scope[link.own[i]].id else 1
        column: Ints = self.tables[c].indexes + j
        cells: Ints = view.cells
        own: Ints = link.own
        side: Int = link.other < view
        # In registers: there can be millions of keys, and most are of two variables.
        shared: Int = link.count
        arity: Long = view.arity
        stride: Long = view.link_count
        first: Int = own[0]
        second: Int = own[1]
        first_weight: Int = weights[0]
        second_weight: Int = weights[1]
        _: Long
        for _ in range(view.length):
            counter: Int = side + first_weight * cells[first] + second_weight * cells[second]
            for i in range(2, shared):
                counter += weights[i] * cells[own[i]]
            column[0] = counter
            column += stride
            cells += arity
        return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def _set_up_dense_count(view: ViewPtr, link: LinkPtr) -> Long:
    """The combinations of the shared variables if each can have a key, and else 0."""
    combinations: Real = 1
    i: Int
    for i in range(link.count):
        combinations *= view.scope[link.own[i]].span
    most: Long = most_dense_keys(view.length + link.other.length)
    return cython.cast(Long, combinations) if combinations <= most else 0
