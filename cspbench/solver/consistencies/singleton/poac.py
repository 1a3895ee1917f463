"""Partition-one arc consistency (Bennaceur and Affane 2001), by POAC-1 (Balafrej et al. 2014)."""

import cython
from cython.cimports.cspbench.plugin import Bool, Long, Word, as_in_probe, lost_in_all_probes, take_changed
from cython.cimports.cspbench.solver.consistencies.singleton.base import Probing
from cython.cimports.cspbench.solver.consistencies.singleton.ranking import Ranking


@cython.cclass
class Poac(Probing):
    """In place of a counter of removals for each value, it keeps the set of values that all probes have removed.

    That set only shrinks, and is mostly empty after two or three probes.
    """

    def setup(self) -> None:
        Probing.setup(self)
        self.ranking = Ranking(self)
        self.turns = self.counter("variables_probed")
        words = [self.words(x) for x in range(self.variable_count)]
        self.owners = self.new_longs(sum(words), 0)
        self.places = self.new_longs(sum(words), 0)
        self.doomed = self.new_longs(sum(words), 0)
        self.wide = self.new_longs(words.count(0), 0)
        self.lows = self.new_longs(words.count(0), 0)
        self.highs = self.new_longs(words.count(0), 0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter(self) -> Bool:
        """POAC-1."""
        return self.cycle(self.ranking.renew())

    @cython.cfunc
    @cython.exceptval(check=False)
    def variable_at(self, position: Long) -> Long:
        return self.ranking.variable_at(position)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_variable(self, x: Long) -> Bool:
        """varPOAC. If it fixes x, arc consistency has done all that the union would."""
        self.turns[0] += 1
        self.has_succeeded = False
        self.word_count: Long = 0
        self.wide_count: Long = 0
        return Probing.check_variable(self, x) and (self.is_fixed(x) or self.keep_union(x))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_value(self, x: Long, a: Long) -> Bool:
        if not self.probe(self.whole, x, a):
            self.undo()
            return self.refute(x, a)
        return self.widen_union() if self.has_succeeded else self.start_union(x)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def start_union(self, x: Long) -> Bool:
        """Reads the first successful probe, and undoes it."""
        self.has_succeeded = True
        count: Long = 0
        i: Long
        w: Long
        for i in range(take_changed(self, self.changed)):
            y: Long = self.changed[i]
            if y == x:
                continue
            for w in range(self.words(y)):
                self.owners[count], self.places[count], self.doomed[count] = y, w, ~self.word(y, w)
                count += 1
            if not self.words(y):
                self.wide[self.wide_count] = y
                self.lows[self.wide_count], self.highs[self.wide_count] = self.low(y), self.high(y)
                self.wide_count += 1
        self.undo()
        for i in range(count):
            self.doomed[i] &= self.word(self.owners[i], self.places[i])
        self.word_count = count
        self.spend(count)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def widen_union(self) -> Bool:
        """Reads a later successful probe, and undoes it."""
        count: Long = 0
        i: Long
        for i in range(self.word_count):
            y: Long = self.owners[i]
            w: Long = self.places[i]
            values: Word = self.doomed[i] & ~self.word(y, w)
            self.owners[count], self.places[count], self.doomed[count] = y, w, values
            count += values != 0
        for i in range(self.wide_count):
            self.lows[i] = min(self.lows[i], self.low(self.wide[i]))
            self.highs[i] = max(self.highs[i], self.high(self.wide[i]))
        self.spend(self.word_count + self.wide_count)
        self.word_count = count
        return self.undo()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def keep_union(self, x: Long) -> Bool:
        i: Long
        y: Long
        for i in range(self.word_count):
            if self.word(self.owners[i], self.places[i]) & self.doomed[i]:
                lost_in_all_probes(self, self.whole, x, self.owners[i], self.places[i], self.doomed[i])
        for i in range(self.word_count):
            y = self.owners[i]
            if self.word(y, self.places[i]) & self.doomed[i]:
                self.has_removed = True
                as_in_probe(self, y)
                if not self.keep_word(y, self.places[i], ~self.doomed[i]):
                    return False
        for i in range(self.wide_count):
            y = self.wide[i]
            if self.lows[i] > self.low(y) or self.highs[i] < self.high(y):
                as_in_probe(self, y)
                if not self.keep_between(y, self.lows[i], self.highs[i]):
                    return False
                # A bound could creep across a huge domain, one value for each round of the variables.
                self.has_removed |= not self.is_too_wide(y)
        return self.enforce(self.whole)
