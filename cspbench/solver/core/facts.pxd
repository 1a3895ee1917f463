# The facts that explanations and nogoods are made of. Each says that x has none of some indices, in one of four forms:
#   first == ONE_WORD   x is one word, and has none of the bits of `last`
#   first < ONE_WORD    the same for one word of a larger bitset
#   first <= last       x has nothing in first..last: x >= v from 0 on, x <= v up to the span's end, or a hole
#   first > last        x has nothing from `first` on, nor up to `last`: x = v, or both bounds at once
# So the facts x != v on one word share a cell, and none costs anything per value.

from cspbench.solver.core.bits cimport bits_from, bits_upto, highest, lowest
from cspbench.solver.core.domains cimport keep_word, remove_indices
from cspbench.solver.core.large cimport next_index
from cspbench.solver.core.types cimport NONE, Event, Fact, Long, Var, Word

cdef enum:
    ONE_WORD = -1

cdef inline Fact lacks_bits(Var* x, Long w, Word bits) noexcept:
    return Fact(x, ONE_WORD if x.words == 1 else ONE_WORD - 1 - w, <Long>bits)

# The range is not empty, and lies within the span.
cdef inline Fact lacks_range(Var* x, Long first, Long last) noexcept:
    return Fact(x, ONE_WORD, <Long>(bits_from(first) & bits_upto(last))) if x.words == 1 else Fact(x, first, last)

cdef inline Long word_of(Fact* fact) noexcept:
    return max(ONE_WORD - 1 - fact.first, 0)

# The bits of word `w` that stand for indices in first..last.
cdef inline Word range_in_word(Long first, Long last, Long w) noexcept:
    if last < 64 * w or first > 64 * w + 63:
        return 0
    return bits_from(max(first, 64 * w)) & bits_upto(min(last, 64 * w + 63))

cdef inline bint has_any(Var* x, Long first, Long last) noexcept:
    if x.first > last or x.last < first:
        return False
    return first <= x.first or x.last <= last or next_index(x, first) <= last

cdef inline bint is_true(Fact* fact) noexcept:
    if fact.first == ONE_WORD:
        return not fact.x.word & <Word>fact.last
    if fact.first < 0:
        return not fact.x.bits[word_of(fact)] & <Word>fact.last
    if fact.first <= fact.last:
        return not has_any(fact.x, fact.first, fact.last)
    return fact.last < fact.x.first and fact.x.last < fact.first

# It can no longer come true: x has only the indices that it names.
cdef inline bint is_false(Fact* fact) noexcept:
    cdef Var* x = fact.x
    if fact.first == ONE_WORD:
        return not x.word & ~<Word>fact.last
    if fact.first < 0:
        return x.first >> 6 == word_of(fact) == x.last >> 6 and not x.bits[word_of(fact)] & ~<Word>fact.last
    if fact.first <= fact.last:
        return fact.first <= x.first and x.last <= fact.last
    return not has_any(x, fact.last + 1, fact.first - 1)

# The fact must not be true.
cdef inline void make_false(Fact* fact) noexcept:
    cdef Var* x = fact.x
    if fact.first == ONE_WORD:
        keep_word(x, 0, <Word>fact.last)
    elif fact.first < 0:
        remove_indices(x, 0, 64 * word_of(fact) + lowest(<Word>fact.last) - 1)
        remove_indices(x, 64 * word_of(fact) + highest(<Word>fact.last) + 1, x.span)
        keep_word(x, word_of(fact), <Word>fact.last)
    elif fact.first <= fact.last:
        remove_indices(x, 0, fact.first - 1)
        remove_indices(x, fact.last + 1, x.span)
    else:
        remove_indices(x, fact.last + 1, fact.first - 1)

# The least and the greatest index that an event has removed.
cdef inline Long first_lost(Event* event) noexcept:
    return event.first + lowest(event.bits) if event.bits else event.first

cdef inline Long last_lost(Event* event) noexcept:
    return event.first + highest(event.bits) if event.bits else event.last
