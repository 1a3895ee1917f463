"""Neighbourhood singleton arc consistency, by NSACQ (Wallace 2015)."""

import cython
from cython.cimports.cspbench.plugin import Bool, Long, Longs, local_subnetwork, probe_locally, take_changed
from cython.cimports.cspbench.solver.consistencies.singleton.base import Probing


@cython.final
@cython.cclass
class Nsac(Probing):
    """Neighbours are read from the scopes, since lists of them could take the square of the number of variables."""

    # The variables whose neighbourhood has changed, first in, first out. It is empty between calls.
    queue: Longs
    is_queued: Longs
    head: Long
    length: Long
    # Per constraint: the batch of changes that last reached it, and the variable through which it did.
    reached_in: Longs
    reached_from: Longs
    batch: Long

    def setup(self) -> None:
        Probing.setup(self)
        self.queue = self.new_longs(self.variable_count, 0)
        self.is_queued = self.new_longs(self.variable_count, False)
        self.reached_in = self.new_longs(self.constraint_count, 0)
        self.reached_from = self.new_longs(self.constraint_count, 0)
        self.head = self.length = self.batch = 0

    def new_whole(self) -> int:
        return int(local_subnetwork(self))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter(self) -> Bool:
        self.queue_neighbours_of_changed()
        while self.length:
            x: Long = self.pop()
            if not self.needs_probes(x):
                continue
            if not self.check_variable(x):
                while self.length:
                    self.pop()
                return False
            if self.has_removed:
                self.queue_neighbours_of_changed()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_value(self, x: Long, a: Long) -> Bool:
        survives: Bool = probe_locally(self, self.whole, x, a)
        self.undo()
        return survives or self.refute(x, a)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def queue_neighbours_of_changed(self) -> Bool:
        count: Long = take_changed(self, self.changed)
        self.batch += 1
        i: Long
        for i in range(count):
            y: Long = self.changed[i]
            # What y loses does not bear on its own probes, unless it has had none: in a first call, or if it is wide.
            if count == self.variable_count or not self.words(y):
                self.push(y)
            if count < self.variable_count:
                self.queue_neighbours(y)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def queue_neighbours(self, y: Long) -> Bool:
        work: Long = self.degree(y)
        k: Long
        i: Long
        for k in range(self.degree(y)):
            c: Long = self.constraint(y, k)
            if self.reached_in[c] == self.batch:
                self.push(self.reached_from[c])  # the only one of its scope that was left out
                continue
            self.reached_in[c], self.reached_from[c] = self.batch, y
            work += self.arity(c)
            for i in range(self.arity(c)):
                if self.variable(c, i) != y:
                    self.push(self.variable(c, i))
        self.spend(work)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def push(self, x: Long) -> cython.void:
        if not self.is_queued[x] and not self.is_fixed(x):
            slot: Long = self.head + self.length
            self.queue[slot - self.variable_count if slot >= self.variable_count else slot] = x
            self.is_queued[x] = True
            self.length += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def pop(self) -> Long:
        x: Long = self.queue[self.head]
        self.head = 0 if self.head + 1 == self.variable_count else self.head + 1
        self.is_queued[x] = False
        self.length -= 1
        return x
