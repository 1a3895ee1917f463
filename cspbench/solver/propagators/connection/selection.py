"""terms[index] = result. Arc consistent where the result has a bitset; by bounds where it is wide."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.bits import count, lowest, set_bit, test_bit
from cython.cimports.cspbench.solver.core.domains import (
    after,
    first,
    has,
    has_value,
    high,
    index_of,
    is_fixed,
    keep_bits,
    keep_word,
    last,
    low,
    lower_high,
    raise_low,
    rank,
    remove,
    size,
    value_at,
)
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    LINEAR,
    NONE,
    Bool,
    Int,
    Ints,
    Long,
    Longs,
    Scope,
    VarPtr,
    Word,
    Words,
)
from cython.cimports.cspbench.solver.propagators.apart import explain_apart

from cspbench.model.variables import Variable
from cspbench.solver.network import Network

# For a term whose word cannot be laid over the result's.
_UNALIGNED = cython.declare(Int, 64)
# A wide term is filtered value by value once it has no more than this many.
_FEW = cython.declare(Long, 4096)


@cython.final
@cython.cclass
class Selection(Propagator):
    terms: Scope
    length: Long
    index: VarPtr
    start: Long
    result: VarPtr
    shifts: Ints  # per term: where its index 0 lies among the result's
    residues: Longs  # per term: an index of the result that it last shared
    supported: Words

    def __init__(
        self, network: Network, terms: Sequence[Variable], index: Variable, start: int, result: Variable, origin: int
    ) -> None:
        distinct = len({*terms, index, result}) == len(terms) + 2 and network.store.is_listed(result)
        Propagator.__init__(self, network, origin, LINEAR, distinct and all(map(network.store.is_listed, terms)))
        self.track([*terms, index, result])
        self.terms, self.length, self.start = self.store.scope_of(terms), len(terms), start
        self.index, self.result = self.store.var(index), self.store.var(result)
        self.shifts = self.store.filled_ints(self.length, _UNALIGNED)
        self.residues = self.store.new_longs(self.length)
        self.supported = self.store.new_words(self.result.words)
        k: Long
        for k in range(self.length if self.result.words == 1 else 0):
            x: VarPtr = self.terms[k]
            if x.words == 1 and x.values == self.result.values and -64 < x.offset - self.result.offset < 64:
                self.shifts[k] = x.offset - self.result.offset

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        if not self.is_concerned():
            return True
        if not raise_low(self.index, self.start) or not lower_high(self.index, self.start + self.length - 1):
            return False
        spend(self.state, 2 * size(self.index))
        if not (self.filter_by_values() if self.result.words else self.filter_by_bounds()):
            return False
        return not is_fixed(self.index) or self.filter_chosen(self.terms[low(self.index) - self.start])

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_concerned(self) -> Bool:
        """Not if all that has changed are terms that the index no longer points to."""
        is_concerned: Bool = False
        while self.changed.count:
            k: Long = pop(self.changed)
            is_concerned = is_concerned or k >= self.length or has_value(self.index, self.start + k)
        return is_concerned

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Each term is not the one chosen, or shares no value with the result."""
        index: VarPtr = self.index
        end: Long = rank(index, self.start + self.length)
        a: Long = rank(index, self.start)
        spend(self.state, 8 * (1 if index == why.x else end - a))
        while a < end:
            b: Long = why.next_index(index, a)
            b = end if b == NONE else min(b, end)
            self.explain_passed_over(why, a, b)
            if b < end and not explain_apart(why, self.terms[value_at(index, b) - self.start], self.result, 0, 0):
                return False
            a = b + 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_passed_over(self, why: Explanation, a: Long, end: Long) -> cython.void:
        """The index lacks a..end-1. That need not be said of a term that could not take the supposed result anyway."""
        b: Long
        for b in range(a, end if self.result == why.x and self.index != why.x else a):
            x: VarPtr = self.terms[value_at(self.index, b) - self.start]
            is_unfit: Bool = why.given_low(x) > why.high(self.result) or why.given_high(x) < why.low(self.result)
            if is_unfit and explain_apart(why, x, self.result, 0, 0):
                why.without_indices(self.index, a, b - 1)
                a = b + 1
        why.without_indices(self.index, a, end - 1)

    @cython.cfunc
    def filter_by_values(self) -> Bool:
        result: VarPtr = self.result
        w: Int
        for w in range(result.words):
            self.supported[w] = 0
        missing: Long = size(result)
        if not self.index.words:
            a: Long = first(self.index)
            while a != NONE:
                if not (self.meets_result(a, cython.address(missing)) or remove(self.index, a)):
                    return False
                a = after(self.index, a)
        for w in range(self.index.words):
            rest: Word = self.index.bits[w]
            kept: Word = 0
            while rest:
                kept |= cython.cast(Word, self.meets_result(64 * w + lowest(rest), cython.address(missing))) << lowest(
                    rest
                )
                rest &= rest - 1
            if not keep_word(self.index, w, kept):
                return False
        return missing <= 0 or keep_bits(result, self.supported)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def meets_result(self, a: Long, missing: Longs) -> Bool:
        """Whether the term at this index of the index shares a value with the result. Marks those that it shares."""
        k: Long = value_at(self.index, a) - self.start
        shift: Int = self.shifts[k]
        x: VarPtr = self.terms[k]
        result: VarPtr = self.result
        if shift != _UNALIGNED:
            common: Word = result.word & (x.word << shift if shift >= 0 else x.word >> -shift)
            missing[0] -= count(common & ~self.supported[0])
            self.supported[0] |= common
            return common != 0
        if missing[0] <= 0 and has(result, self.residues[k]) and has_value(x, value_at(result, self.residues[k])):
            return True
        return self.collect_words(k, missing) if x.words and x.values == result.values else self.collect(k, missing)

    @cython.cfunc
    @cython.exceptval(check=False)
    def collect_words(self, k: Long, missing: Longs) -> Bool:
        """As `collect`, for a term whose bitset lies over the result's but for a shift."""
        x: VarPtr = self.terms[k]
        result: VarPtr = self.result
        meets: Bool = False
        if high(x) < low(result) or high(result) < low(x):
            return False
        shift: Long = x.offset - result.offset
        w: Long
        for w in range(max(first(result), first(x) + shift) >> 6, (min(last(result), last(x) + shift) >> 6) + 1):
            common: Word = result.bits[w] & _window(x, 64 * w - shift)
            self.state.fuel -= 2
            if common:
                meets, self.residues[k] = True, 64 * w + lowest(common)
                missing[0] -= count(common & ~self.supported[w])
                self.supported[w] |= common
        return meets

    @cython.cfunc
    def collect(self, k: Long, missing: Longs) -> Bool:
        """Marks the values that term k shares with the result, until none is missing. False if it shares none."""
        x: VarPtr = self.terms[k]
        result: VarPtr = self.result
        smaller: VarPtr = x if size(x) < size(result) else result
        spend(self.state, size(smaller))
        meets: Bool = False
        b: Long = first(smaller)
        while b != NONE and (missing[0] > 0 or not meets):
            c: Long = b if smaller == result else index_of(result, value_at(x, b))
            if c != NONE and (has_value(x, value_at(result, c)) if smaller == result else test_bit(result.bits, c)):
                meets, self.residues[k] = True, c
                missing[0] -= not test_bit(self.supported, c)
                set_bit(self.supported, c)
            b = after(smaller, b)
        return meets

    @cython.cfunc
    def filter_by_bounds(self) -> Bool:
        result: VarPtr = self.result
        smallest: Long = high(result)
        largest: Long = low(result)
        a: Long = first(self.index)
        while a != NONE:
            x: VarPtr = self.terms[value_at(self.index, a) - self.start]
            meets: Bool = low(x) <= high(result) and low(result) <= high(x)
            if is_fixed(x) or is_fixed(result):
                meets = has_value(result, low(x)) if is_fixed(x) else has_value(x, low(result))
            if meets:
                smallest, largest = min(smallest, low(x)), max(largest, high(x))
            elif not remove(self.index, a):
                return False
            a = after(self.index, a)
        return raise_low(result, smallest) and lower_high(result, largest)

    @cython.cfunc
    def filter_chosen(self, x: VarPtr) -> Bool:
        if not raise_low(x, low(self.result)) or not lower_high(x, high(self.result)):
            return False
        if (size(x) > _FEW and not x.words) or is_fixed(self.result):
            return True
        w: Long
        if x.words and self.result.words and x.values == self.result.values:
            for w in range(first(x) >> 6, (last(x) >> 6) + 1):
                if not keep_word(x, w, _window(self.result, 64 * w + x.offset - self.result.offset)):
                    return False
            return True
        spend(self.state, size(x))
        b: Long = first(x)
        while b != NONE:
            if not has_value(self.result, value_at(x, b)) and not remove(x, b):
                return False
            b = after(x, b)
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _window(x: VarPtr, start: Long) -> Word:
    """The 64 bits of a bitset domain from this index on, which may lie outside it."""
    w: Long = start >> 6
    lower: Word = x.bits[w] if 0 <= w < x.words else 0
    upper: Word = x.bits[w + 1] if 0 <= w + 1 < x.words else 0
    return lower >> (start & 63) | upper << (-start & 63) if start & 63 else lower
