"""Reasons for learning. A propagator is asked for one only when a conflict needs it.

Removals and failures are explained alike, as a contradiction. For a removal, the variable is supposed to have only
the lost values that the conflict needs. The propagator reads the domains as they were, finds out afresh why its
constraint cannot hold in them, and states the facts that it has used, those on the supposed variable too. The weaker
they are, the more the nogood prunes.
"""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.bits import bits_from, count, highest, lowest
from cython.cimports.cspbench.solver.core.facts import first_lost, lacks_range, last_lost, range_in_word, word_of
from cython.cimports.cspbench.solver.core.large import next_index, run_end
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import (
    NONE,
    Bool,
    EventPtr,
    Fact,
    FactPtr,
    Long,
    PastPtr,
    VarPtr,
    Word,
    Words,
)
from cython.cimports.libc.stdlib import free, realloc

# In a large domain, more missing values than this beyond a bound are stated as a bound.
_FEW = cython.declare(Long, 2)


@cython.cclass
class Explanation:
    if TYPE_CHECKING:
        word: Any
        time: Any
        first: Any
        last: Any
        without_bits: Any
        add: Any
        x: Any

    def __init__(self, store: Store) -> None:
        self.store, self.state, self.log = store, cython.address(store.state), store.state.log
        self.room_size: Long = -1
        self.facts: FactPtr = cython.NULL
        self.capacity: Long = 0
        self.bits: Word = 0

    def __dealloc__(self) -> None:
        free(self.facts)

    @cython.cfunc
    @cython.exceptval(check=False)
    def grow(self) -> Bool:
        """If it cannot, the next `spend` ends the run."""
        grown: FactPtr = cython.cast(FactPtr, realloc(self.facts, (2 * self.capacity + 256) * cython.sizeof(Fact)))
        if not grown:
            self.state.out_of_memory = True
            self.state.fuel = -1
            return False
        self.facts, self.capacity = grown, 2 * self.capacity + 256
        return True

    @cython.cfunc
    def scratch(self, words: Long) -> Words:
        """Room that lasts until the next call."""
        if words > self.room_size:
            self.room_size = 2 * words
            self.room: Words = self.store.new_words(self.room_size)
        return self.room

    @cython.cfunc
    @cython.exceptval(check=False)
    def suppose(self, start: Long, end: Long) -> cython.void:
        """Narrows the supposition to these indices, for a propagator that can explain only a part at a time."""
        start, end = max(start, self.start), min(end, self.end)
        if self.bits:
            w: Long = self.start >> 6
            self.bits &= range_in_word(start, end, w)
            start, end = 64 * w + lowest(self.bits), 64 * w + highest(self.bits)
        self.start: Long = start
        self.end: Long = end

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_index(self, y: VarPtr, a: Long) -> Long:
        """The smallest index from `a` on, or NONE."""
        rest: Word
        if y == self.x and not y.words:
            return max(a, self.start) if a <= self.end else NONE
        if y == self.x or y.words == 1:
            w: Long = self.start >> 6 if y == self.x else 0
            rest = self.word(y, w) & range_in_word(a, y.span, w)
            return 64 * w + lowest(rest) if rest else NONE
        found: Long = next_index(y, a)
        e: Long = self.log.pasts[y.id].latest
        while e >= self.time:
            event: EventPtr = self.log.events + e
            if last_lost(event) >= a:
                b: Long = max(event.first, a)
                b = event.first + lowest(event.bits & bits_from(b)) if event.bits else b
                found = b if found == NONE else min(found, b)
            e = event.previous
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def run_end(self, y: VarPtr, a: Long) -> Long:
        """An index up to which y has every value from index `a` on; not always the last such."""
        if y.values:
            return a
        if y.words:
            missing: Word = ~self.word(y, a >> 6) & bits_from(a)
            return (a & ~63) + lowest(missing) - 1 if missing else a | 63
        if y == self.x:
            return self.end
        e: Long = self.log.pasts[y.id].latest
        while e >= self.time:
            if self.log.events[e].first <= a <= self.log.events[e].last:
                return self.log.events[e].last
            e = self.log.events[e].previous
        return run_end(y, a)

    @cython.cfunc
    @cython.exceptval(check=False)
    def given_word(self, y: VarPtr, w: Long) -> Word:
        """The word of a bitset domain, with the values whose absence would cost an explanation something."""
        past: PastPtr = self.log.pasts + y.id
        if y.words == 1:
            return past.root_word if y == self.x else past.given_word | self.word(y, 0)
        root: Word = y.bits[w]
        e: Long = past.latest
        while e != NONE:
            root |= self.log.events[e].bits if self.log.events[e].first == 64 * w else 0
            e = self.log.events[e].previous
        if y == self.x:
            return root
        return root & range_in_word(min(past.given_first, self.first(y)), max(past.given_last, self.last(y)), w)

    @cython.cfunc
    @cython.exceptval(check=False)
    def without_indices(self, y: VarPtr, a: Long, b: Long) -> cython.void:
        """The range lies within the span, or is empty."""
        if a > b:
            return
        if y.words == 1:
            self.without_bits(y, 0, range_in_word(a, b, 0))
            return
        past: PastPtr = self.log.pasts + y.id
        if b < past.root_first or a > past.root_last:
            return
        if a <= past.root_first or (b - a >= _FEW and b < self.first(y)):
            a = 0
        elif b >= past.root_last or (b - a >= _FEW and a > self.last(y)):
            b = y.span - 1
        self.add(lacks_range(y, a, b))

    @cython.cfunc
    @cython.exceptval(check=False)
    def without_set(self, y: VarPtr, indices: Words) -> cython.void:
        """y has a bitset, and `indices` is one of as many words."""
        if y.words == 1:
            self.without_bits(y, 0, indices[0])
            return
        first: Long = self.first(y)
        last: Long = self.last(y)
        below: Long = 0
        above: Long = 0
        least: Long = 0
        most: Long = y.span - 1
        w: Long
        for w in range(y.words):
            lower: Word = indices[w] & range_in_word(0, first, w)
            upper: Word = indices[w] & range_in_word(last, y.span - 1, w)
            least = 64 * w + highest(lower) + 1 if lower else least
            most = 64 * w + lowest(upper) - 1 if upper and not above else most
            below, above = below + count(lower), above + count(upper)
        least, most = least if below > _FEW else 0, most if above > _FEW else y.span - 1
        self.without_indices(y, 0, least - 1)
        self.without_indices(y, most + 1, y.span - 1)
        for w in range(least >> 6, (most >> 6) + 1):
            self.without_bits(y, w, indices[w] & range_in_word(least, most, w))

    @cython.cfunc
    @cython.exceptval(check=False)
    def domain(self, y: VarPtr) -> cython.void:
        """All that y has lost."""
        if y.words == 1:
            self.without_bits(y, 0, ~self.word(y, 0))
            return
        first: Long = self.first(y)
        last: Long = self.last(y)
        self.without_indices(y, 0, first - 1)
        self.without_indices(y, last + 1, y.span - 1)
        if y == self.x and y.words:
            self.without_bits(y, first >> 6, ~self.bits & range_in_word(first, last, first >> 6))
        e: Long = NONE if y == self.x or first == last else self.log.pasts[y.id].latest
        while e != NONE:
            event: EventPtr = self.log.events + e
            if e < self.time and last_lost(event) > first and first_lost(event) < last:
                if event.bits:
                    self.without_bits(y, event.first >> 6, event.bits & range_in_word(first, last, event.first >> 6))
                else:
                    self.add(lacks_range(y, event.first, event.last))
            e = event.previous

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds(self, fact: FactPtr) -> Bool:
        if fact.first < 0:
            return not self.word(fact.x, word_of(fact)) & cython.cast(Word, fact.last)
        if fact.first > fact.last:
            return fact.last < self.first(fact.x) and self.last(fact.x) < fact.first
        return not fact.first <= self.next_index(fact.x, fact.first) <= fact.last
