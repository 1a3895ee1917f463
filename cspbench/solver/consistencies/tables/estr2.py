"""eSTR2 and eSTR2w (Lecoutre, Paparrizou and Stergiou 2013): pairwise consistency by counting."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.counters import Layout
from cython.cimports.cspbench.solver.consistencies.tables.views import Views
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import STRONG, Bool, Handles, Int, IntRows, Ints, Long
from cython.cimports.cspbench.solver.propagators.tables.str2 import Str2

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class Estr2(Str2):
    """The counters are not trailed. They count the first `counted` tuples, and catch up with `limit` when next read."""

    weak: Bool
    engine: Engine
    link_count: Int
    neighbours: Handles
    indexes: Ints  # ctrIndexes, a row per tuple
    tallies: IntRows  # ctr, per link
    counted: Long

    @cython.cfunc
    def propagate(self) -> Bool:
        self.count_restored()
        return Str2.propagate(self)

    @cython.cfunc
    def count_restored(self) -> Bool:
        spend(self.state, 1 + (self.limit - self.counted) * self.link_count)
        k: Long
        j: Int
        for k in range(self.counted, self.limit):
            indexes: Ints = self.indexes + cython.cast(Long, self.position[k]) * self.link_count
            for j in range(self.link_count):
                self.tallies[j][indexes[j]] += 1
        self.counted = self.limit
        return True

    @cython.cfunc
    def drop_inconsistent(self, before: Long) -> Bool:
        links: Int = self.link_count
        j: Int
        for j in range(links):
            cython.cast(Estr2, self.neighbours[j]).count_restored()
        spend(self.state, before * links)
        kept: Long = 0
        k: Long
        for k in range(self.limit if links else 0):
            t: Int = self.position[k]
            self.position[k] = self.position[kept]
            self.position[kept] = t
            kept += self.is_pw_consistent(t)
        if links:
            store_long(self.state, cython.address(self.limit), kept)
            for k in range(self.limit, before):
                self.update_counters(self.position[k])
        self.counted = self.limit
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_pw_consistent(self, t: Long) -> Bool:
        indexes: Ints = self.indexes + t * self.link_count
        j: Int
        for j in range(self.link_count):
            if not self.tallies[j][indexes[j] ^ 1]:
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def update_counters(self, t: Long) -> cython.void:
        """For a removed tuple. If it was the last PW-support of some tuples, eSTR2 wakes their table."""
        indexes: Ints = self.indexes + t * self.link_count
        j: Int
        for j in range(self.link_count):
            tallies: Ints = self.tallies[j]
            tallies[indexes[j]] -= 1
            if not self.weak and not tallies[indexes[j]] and tallies[indexes[j] ^ 1]:
                self.engine.schedule(cython.address(cython.cast(Estr2, self.neighbours[j]).task))


def post(network: Network, members: Sequence[Member], weak: bool = False) -> None:
    name = "estr2w" if weak else "estr2"
    store: Store = network.store
    views: Views = Views(network, members, name, lambda shape: 4 * shape.tuples, "tuples", linked=True)
    layout: Layout = Layout(store, views, name)
    tables = [
        Estr2(network, member.constraint.scope, cells, member.origin, False, STRONG)
        for member, cells in zip(members, views.tuples, strict=True)
    ]
    table: Estr2
    c: Int
    for c, table in enumerate(tables):
        table.weak, table.engine = weak, network.engine
        table.link_count = views.views[c].link_count
        table.neighbours = store.handles_of([tables[other] for other in views.neighbours[c]])
        table.indexes, table.tallies = layout.tables[c].indexes, layout.tables[c].tallies


def post_weak(network: Network, members: Sequence[Member]) -> None:
    post(network, members, True)
