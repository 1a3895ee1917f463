"""Adaptive POAC (Balafrej et al. 2014): a call stops after a learnt number of turns, the cutoff."""

from math import log2

import cython
from cython.cimports.cspbench.plugin import Bool, Long, Longs, Real
from cython.cimports.cspbench.solver.consistencies.singleton.poac import Poac

# Logarithms are integers, in these units, so that every machine learns the same.
_UNIT = cython.declare(Long, 1 << 16)
_TABULATED = cython.declare(Long, 1 << 10)


@cython.final
@cython.cclass
class Apoac(Poac):
    """What it has learnt is not restored on backtrack."""

    period: Long  # the paper's LE
    drop: Real  # beta
    percentile: Long
    clock: Long  # the calls so far in this period, whose first tenth is the learning phase
    cutoff: Long  # k
    learning_cutoff: Long  # maxK
    # Of a learning call:
    turn: Long
    volume: Long
    last_drop: Long
    last_drops: Longs  # of this learning phase's calls, in increasing order
    sample_size: Long
    logarithms: Longs

    def setup(self) -> None:
        Poac.setup(self)
        self.period, self.drop = self.options["period"], self.options["drop"]
        self.percentile = self.options["percentile"]
        self.cutoff = self.learning_cutoff = self.variable_count
        self.clock = self.sample_size = 0
        self.last_drops = self.new_longs(self.period // 10, 0)
        self.logarithms = self.longs_of([round(_UNIT * log2(size or 1)) for size in range(_TABULATED)])

    @cython.cfunc
    def propagate(self) -> Bool:
        consistent: Bool = Poac.propagate(self)
        self.clock += 1
        if self.clock == self.period // 10:
            self.end_learning()
        elif self.clock == self.period:
            self.clock, self.learning_cutoff = 0, max(2 * self.cutoff, 2)
        return consistent

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter(self) -> Bool:
        if not self.is_learning():
            return not self.cutoff or self.take_turns(self.ranking.renew(), self.cutoff)
        unfixed: Long = self.ranking.renew()
        self.turn, self.volume, self.last_drop = 0, self.log_volume(), 0
        consistent: Bool = self.take_turns(unfixed, self.learning_cutoff)
        if unfixed:
            self.learn()
        return consistent

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_learning(self) -> Bool:
        return self.clock < self.period // 10

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_variable(self, x: Long) -> Bool:
        """varPOAC. In learning it notes the last drop, and a failure is one."""
        consistent: Bool = Poac.check_variable(self, x)
        if not self.is_learning():
            return consistent
        self.turn += 1
        if not consistent:
            self.last_drop = self.turn
        elif self.has_removed:
            before: Long = self.volume
            self.volume = self.log_volume()
            if before - self.volume >= self.drop * before:
                self.last_drop = self.turn
        return consistent

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def log_volume(self) -> Long:
        self.spend(self.variable_count)
        total: Long = 0
        x: Long
        for x in range(self.variable_count):
            size: Long = self.size(x)
            while size >= _TABULATED:
                size >>= 1
                total += _UNIT
            total += self.logarithms[size]
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def learn(self) -> cython.void:
        """Notes the last drop, and moves maxK by a fifth if that came late or early."""
        slot: Long = self.sample_size
        while slot and self.last_drops[slot - 1] > self.last_drop:
            self.last_drops[slot] = self.last_drops[slot - 1]
            slot -= 1
        self.last_drops[slot] = self.last_drop
        self.sample_size += 1
        if 4 * self.last_drop > 3 * self.learning_cutoff:
            self.learning_cutoff = (6 * self.learning_cutoff + 4) // 5
        elif 2 * self.last_drop < self.learning_cutoff:
            self.learning_cutoff = max(4 * self.learning_cutoff // 5, 2)

    @cython.cfunc
    @cython.exceptval(check=False)
    def end_learning(self) -> cython.void:
        if self.sample_size:
            self.cutoff = self.last_drops[(self.percentile * self.sample_size + 99) // 100 - 1]
        self.sample_size = 0
