# What a propagator's `explain` reads and writes. See explanation.py.

cimport cython

from cspbench.solver.core cimport domains
from cspbench.solver.core.bits cimport bit, highest, lowest
from cspbench.solver.core.facts cimport first_lost, lacks_bits, lacks_range, last_lost
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport (
    NONE, Bool, Fact, FactPtr, Int, LogPtr, Long, Past, StatePtr, VarPtr, Word, Words,
)

@cython.final
cdef class Explanation:
    cdef StatePtr state
    cdef LogPtr log
    cdef Long time  # the event to explain
    # As that event has them.
    cdef Int constraint
    cdef Int part
    cdef Long detail
    # The supposition: x is in `start`..`end`, and with a bitset among `bits`, which are all in one word.
    cdef VarPtr x
    cdef Long start
    cdef Long end
    cdef Word bits
    # A stack, so that one explanation can be kept while another is asked for.
    cdef FactPtr facts
    cdef Long count
    cdef Long capacity
    cdef Words room
    cdef Long room_size
    cdef Store store

    cdef Bool grow(self) noexcept
    cdef Words scratch(self, Long words)
    cdef void suppose(self, Long start, Long end) noexcept
    cdef Long next_index(self, VarPtr y, Long a) noexcept
    cdef Long run_end(self, VarPtr y, Long a) noexcept
    cdef Word given_word(self, VarPtr y, Long w) noexcept
    cdef void without_indices(self, VarPtr y, Long a, Long b) noexcept
    cdef void without_set(self, VarPtr y, Words indices) noexcept
    cdef void domain(self, VarPtr y) noexcept
    cdef Bool holds(self, FactPtr fact) noexcept

    # The domains just before the event, under the supposition

    cdef inline Word word(self, VarPtr y, Long w) noexcept:
        if y == self.x:
            return self.bits if w == self.start >> 6 else 0
        cdef Word word = y.bits[w]
        cdef Long e = self.log.pasts[y.id].latest
        while e >= self.time:
            if self.log.events[e].first == 64 * w:
                word |= self.log.events[e].bits
            e = self.log.events[e].previous
        return word

    cdef inline Long first(self, VarPtr y) noexcept:
        if y == self.x:
            return self.start
        cdef Long a = domains.first(y), e = self.log.pasts[y.id].latest
        while e >= self.time:
            a = min(a, first_lost(self.log.events + e))
            e = self.log.events[e].previous
        return a

    cdef inline Long last(self, VarPtr y) noexcept:
        if y == self.x:
            return self.end
        cdef Long a = domains.last(y), e = self.log.pasts[y.id].latest
        while e >= self.time:
            a = max(a, last_lost(self.log.events + e))
            e = self.log.events[e].previous
        return a

    cdef inline Long low(self, VarPtr y) noexcept:
        return domains.value_at(y, self.first(y))

    cdef inline Long high(self, VarPtr y) noexcept:
        return domains.value_at(y, self.last(y))

    cdef inline Bool is_fixed(self, VarPtr y) noexcept:
        return self.first(y) == self.last(y)

    cdef inline Bool has(self, VarPtr y, Long a) noexcept:
        return self.word(y, a >> 6) & bit(a) != 0 if y.words else self.next_index(y, a) == a

    cdef inline Bool has_value(self, VarPtr y, Long value) noexcept:
        cdef Long a = domains.index_of(y, value)
        return a != NONE and self.has(y, a)

    cdef inline Bool has_between(self, VarPtr y, Long smallest, Long largest) noexcept:
        cdef Long a = self.next_index(y, domains.rank(y, smallest))
        return a != NONE and domains.value_at(y, a) <= largest

    # The bounds that cost an explanation nothing

    cdef inline Long given_first(self, VarPtr y) noexcept:
        cdef Past* past = self.log.pasts + y.id
        return self.start if y == self.x else lowest(past.given_word) if y.words == 1 else past.given_first

    cdef inline Long given_last(self, VarPtr y) noexcept:
        cdef Past* past = self.log.pasts + y.id
        return self.end if y == self.x else highest(past.given_word) if y.words == 1 else past.given_last

    cdef inline Long given_low(self, VarPtr y) noexcept:
        return domains.value_at(y, min(self.given_first(y), self.first(y)))

    cdef inline Long given_high(self, VarPtr y) noexcept:
        return domains.value_at(y, max(self.given_last(y), self.last(y)))

    # Stating facts, each of which must hold in those domains

    cdef inline void add(self, Fact fact) noexcept:
        if self.count < self.capacity or self.grow():
            self.facts[self.count] = fact
            self.count += 1

    cdef inline void without_bits(self, VarPtr y, Long w, Word bits) noexcept:
        if y.words == 1:
            bits &= self.log.pasts[y.id].root_word
        if bits:
            self.add(lacks_bits(y, w, bits))

    cdef inline void at_least(self, VarPtr y, Long value) noexcept:
        self.without_indices(y, 0, domains.rank(y, value) - 1)

    cdef inline void at_most(self, VarPtr y, Long value) noexcept:
        self.without_indices(y, domains.rank(y, value + 1), y.span - 1)

    cdef inline void without(self, VarPtr y, Long smallest, Long largest) noexcept:
        self.without_indices(y, domains.rank(y, smallest), domains.rank(y, largest + 1) - 1)
