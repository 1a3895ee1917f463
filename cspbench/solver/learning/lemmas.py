"""Nogoods that probes have proved. They do not propagate: each waits to explain a removal that follows it."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import Bool, Fact, FactPtr, Long
from cython.cimports.cspbench.solver.learning.lemmas import Lemma, LemmaPtr
from cython.cimports.libc.string import memcpy


@cython.cclass
class Lemmas:
    """A stack in the order of the log. A lemma holds on every branch, so one that backtracking left does no harm."""

    if TYPE_CHECKING:
        node: Any

    def __init__(self, store: Store) -> None:
        self.store = store
        self.count: Long = 0
        self.capacity: Long = 0
        self.fact_capacity: Long = 0
        self.items: LemmaPtr = cython.NULL
        self.facts: FactPtr = cython.NULL

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add(self, facts: FactPtr, count: Long, time: Long) -> Bool:
        while self.count and self.items[self.count - 1].time + (self.items[self.count - 1].node != self.node) > time:
            self.count -= 1
        used: Long = self.items[self.count - 1].end if self.count else 0
        if self.count == self.capacity:
            self.capacity = 2 * self.capacity + 64
            self.items = cython.cast(
                LemmaPtr, self.store.grown(self.items, self.count, self.capacity, cython.sizeof(Lemma))
            )
        if used + count >= self.fact_capacity:
            self.fact_capacity = 2 * (used + count) + 256
            self.facts = cython.cast(
                FactPtr, self.store.grown(self.facts, used, self.fact_capacity, cython.sizeof(Fact))
            )
        memcpy(self.facts + used, facts, count * cython.sizeof(Fact))
        self.items[self.count] = Lemma(time, self.node, used + count)
        self.count += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, why: Explanation) -> Bool:
        """By one of the last lemmas to be proved before the event."""
        low: Long = 0
        high: Long = self.count
        while low < high:
            middle: Long = (low + high) >> 1
            if self.items[middle].time <= why.time:
                low = middle + 1
            else:
                high = middle
        n: Long = low - 1
        k: Long
        while n >= 0 and self.items[n].time == self.items[low - 1].time:
            start: Long = self.items[n - 1].end if n else 0
            for k in range(self.items[n].end - 1, start - 1, -1):
                why.state.fuel -= 2
                if not why.holds(self.facts + k):
                    break
            else:
                for k in range(start, self.items[n].end):
                    why.add(self.facts[k])
                return True
            n -= 1
        return False
