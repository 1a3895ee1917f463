"""Strong conservative dual consistency, by sCDC1 (Lecoutre, Cardon and Vion 2007 and 2011)."""

import cython
from cython.cimports.cspbench.plugin import NONE, Bool, Long, Longs, keep_pairs, pair_subnetwork
from cython.cimports.cspbench.solver.consistencies.singleton.base import Probing


@cython.final
@cython.cclass
class Scdc(Probing):
    pairs: Longs
    # For each word of an unfixed neighbour of the variable whose turn it is:
    arcs: Longs
    owners: Longs
    places: Longs
    kept: Longs  # what the probe has left of it
    word_count: Long

    def setup(self) -> None:
        Probing.setup(self)
        self.pairs = self.counter("pairs")
        words: Long = sum([self.words(x) for x in range(self.variable_count)])
        self.arcs = self.new_longs(words, 0)
        self.owners = self.new_longs(words, 0)
        self.places = self.new_longs(words, 0)
        self.kept = self.new_longs(words, 0)

    def new_whole(self) -> int:
        return int(pair_subnetwork(self))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter(self) -> Bool:
        """sCDC1."""
        return self.cycle(self.variable_count)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_variable(self, x: Long) -> Bool:
        count: Long = 0
        k: Long
        w: Long
        for k in range(self.arc_count(x)):
            arc: Long = self.arc(x, k)
            y: Long = self.target(arc)
            for w in range(0 if self.is_fixed(y) else self.words(y)):
                self.arcs[count], self.owners[count], self.places[count] = arc, y, w
                count += 1
        self.word_count = count
        return Probing.check_variable(self, x)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_value(self, x: Long, a: Long) -> Bool:
        if not self.probe(self.whole, x, a):
            self.undo()
            return self.refute(x, a)
        i: Long
        for i in range(self.word_count):
            self.kept[i] = self.word(self.owners[i], self.places[i])
        self.undo()
        return self.remove_pairs(a)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def remove_pairs(self, a: Long) -> Bool:
        """Those of `a` with the values that its probe has removed."""
        self.spend(self.word_count)
        before: Long = self.pairs[0]
        i: Long
        for i in range(self.word_count):
            removed: Long = keep_pairs(self, self.whole, self.arcs[i], a, self.places[i], self.kept[i])
            if removed == NONE:
                return False
            self.pairs[0] += removed
        if self.pairs[0] == before:
            return True
        self.has_removed = True
        return self.enforce(self.whole)
