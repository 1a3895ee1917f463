"""What the fine-grained algorithms share: they propagate removed values, not changed variables."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.binary.graph import BinaryGroup
from cython.cimports.cspbench.solver.core.bits import lowest
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.trail import spend, store, store_long
from cython.cimports.cspbench.solver.core.types import COSTLY, Bool, Int, Long, VarPtr, Word, WordRows, Words
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr

from cspbench.solver.network import Member, Network


@cython.cclass
class FineGrained(BinaryGroup):
    """The papers' waiting list is kept by variable: what `known` still has, and the domain has not."""

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        BinaryGroup.__init__(self, network, members, COSTLY, False)
        self.known = cython.cast(WordRows, self.store.allocate(self.variable_count, cython.sizeof(Words)))
        widest: Long = 0
        v: Int
        for v in range(self.variable_count):
            self.known[v] = self.store.new_words(self.scope[v].words)
            widest = max(widest, self.scope[v].span)
        self.lost = self.store.new_ints(widest)
        self.lost_count: Int = 0
        self.started: Long = False
        self.shares_queue = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enter(self) -> Bool:
        return True if self.started else self.start()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        k: Int
        if self.collect_lost(y):
            for k in range(self.first_arc[y], self.first_arc[y + 1]):
                revising_arc(self.state, self.arcs[k].origin, self.arcs[k].y)
                self.counts.revisions += 1
                spend(self.state, self.lost_count)
                if not self.withdraw(self.arcs[k].reverse):
                    return False
        return True

    @cython.cfunc
    def start(self) -> Bool:
        """If backtracking undoes this, it is done again, so what it builds need not be on the trail."""
        store_long(self.state, cython.address(self.started), True)
        k: Int
        w: Int
        for k in range(self.variable_count):
            for w in range(self.scope[k].words):
                self.known[k][w] = self.scope[k].bits[w]
        for k in range(self.arc_count):
            revising_arc(self.state, self.arcs[k].origin, self.arcs[k].x)
            self.counts.revisions += 1
            spend(self.state, self.arcs[k].x.span)
            if not self.initialise(self.arcs + k):
                return False
        return True

    @cython.cfunc
    def collect_lost(self, y: Int) -> Bool:
        """False if there are none."""
        variable: VarPtr = self.scope[y]
        spend(self.state, variable.words)
        self.lost_count = 0
        w: Int
        for w in range(variable.words):
            gone: Word = self.known[y][w] & ~variable.bits[w]
            if gone:
                store(self.state, self.known[y] + w, variable.bits[w])
            while gone:
                self.lost[self.lost_count] = 64 * w + lowest(gone)
                self.lost_count += 1
                gone &= gone - 1
        return self.lost_count > 0

    @cython.cfunc
    def initialise(self, arc: ArcPtr) -> Bool:
        """Builds the arc's structures, and prunes the values of x that have no support."""
        raise NotImplementedError

    @cython.cfunc
    def withdraw(self, arc: ArcPtr) -> Bool:
        """Prunes the values of x whose last support was among `lost`, the values just removed from y."""
        raise NotImplementedError
