# Reading and narrowing a domain of any size. `a` is an index and `value` a value; both have the same order.
# A narrowing function returns False if it would empty the domain, and the caller then fails.

from cspbench.solver.core.bits cimport bit, bits_from, bits_upto, count, highest, lowest, test_bit
from cspbench.solver.core.events cimport log_bits
from cspbench.solver.core.large cimport drop_bits, drop_indices, next_index, previous_index
from cspbench.solver.core.trail cimport store
from cspbench.solver.core.types cimport NONE, Long, State, Var, Word

# Indices

cdef inline Long size(Var* x) noexcept:
    return count(x.word) if x.words == 1 else x.size

cdef inline bint is_fixed(Var* x) noexcept:
    return not x.word & (x.word - 1) if x.words == 1 else x.size == 1

cdef inline Long first(Var* x) noexcept:
    return lowest(x.word) if x.words == 1 else x.first

cdef inline Long last(Var* x) noexcept:
    return highest(x.word) if x.words == 1 else x.last

# `a` must be below the span. In a domain that is known not to be wide, test_bit(x.bits, a) is faster.
cdef inline bint has(Var* x, Long a) noexcept:
    return test_bit(x.bits, a) if x.words else next_index(x, a) == a

# The next index above `a`, which is NONE or below the span; NONE at the end.
cdef inline Long after(Var* x, Long a) noexcept:
    cdef Word rest
    if x.words != 1:
        return next_index(x, a + 1)
    rest = x.word & ~bits_upto(a) if a >= 0 else x.word
    return lowest(rest) if rest else NONE

# The next index below `a`, which is at most the span; NONE at the end.
cdef inline Long before(Var* x, Long a) noexcept:
    cdef Word rest
    if x.words != 1:
        return previous_index(x, a - 1)
    rest = x.word & bits_upto(a - 1) if a > 0 else 0
    return highest(rest) if rest else NONE

# Puts x in the queue of changed variables.
cdef inline void notify(Var* x, bint bounds_changed) noexcept:
    cdef State* state = x.state
    if not x.events:
        x.cause = state.cause
        state.queue[state.tail & state.mask] = x
        state.tail += 1
    elif x.cause != state.cause:
        x.cause = NULL
    x.events |= 1 | (bounds_changed << 1)

# Empties that queue.
cdef inline void drop_changes(State* state) noexcept:
    while state.head != state.tail:
        state.queue[state.head & state.mask].events = 0
        state.head += 1

# `narrow`, for a caller that has logged the change itself.
cdef inline void narrow_unlogged(Var* x, Word kept) noexcept:
    cdef Word lost = x.word ^ kept
    store(x.state, &x.word, kept)
    notify(x, (lost > kept) | (lowest(lost) < lowest(kept)))

# For a domain of one word: `kept` is a proper, non-empty subset of it.
cdef inline void narrow(Var* x, Word kept) noexcept:
    log_bits(x, 0, x.word ^ kept)
    narrow_unlogged(x, kept)

# Intersects word `w` of a bitset domain with `mask`.
cdef inline bint keep_word(Var* x, Long w, Word mask) noexcept:
    cdef Word lost = x.bits[w] & ~mask
    cdef Long width
    if not lost:
        return True
    if x.words == 1:
        if lost == x.word:
            return False
        narrow(x, x.word & mask)
    else:
        width = x.last - x.first
        if not drop_bits(x, w, lost):
            return False
        notify(x, x.last - x.first != width)
    return True

# Intersects a bitset domain with a bitset of as many words.
cdef inline bint keep_bits(Var* x, const Word* mask) noexcept:
    cdef Long w
    for w in range(x.words):
        if not keep_word(x, w, mask[w]):
            return False
    return True

# Removes the indices a..b, which may reach outside the span.
cdef inline bint remove_indices(Var* x, Long a, Long b) noexcept:
    cdef Long width = x.last - x.first
    if x.words == 1:
        return a > b or a > 63 or b < 0 or keep_word(x, 0, ~(bits_from(max(a, 0)) & bits_upto(min(b, 63))))
    a = next_index(x, a)
    if a == NONE or a > b:
        return True
    if not drop_indices(x, a, previous_index(x, b)):
        return False
    notify(x, x.last - x.first != width)
    return True

cdef inline bint remove(Var* x, Long a) noexcept:
    return keep_word(x, a >> 6, ~bit(a)) if x.words else remove_indices(x, a, a)

cdef inline bint assign(Var* x, Long a) noexcept:
    if x.words == 1:
        return keep_word(x, 0, bit(a))
    return remove_indices(x, 0, a - 1) and remove_indices(x, a + 1, x.span)

# Values

cdef inline Long value_at(Var* x, Long a) noexcept:
    return x.values[a] if x.values else x.offset + a

cdef inline Long low(Var* x) noexcept:
    return value_at(x, first(x))

cdef inline Long high(Var* x) noexcept:
    return value_at(x, last(x))

# How many of these sorted values are below the limit.
cdef inline Long count_below(const Long* values, Long length, Long limit) noexcept:
    cdef Long a = 0, b = length, middle
    while a < b:
        middle = (a + b) >> 1
        if values[middle] < limit:
            a = middle + 1
        else:
            b = middle
    return a

# How many indices, present or not, stand for values below `value`.
cdef inline Long rank(Var* x, Long value) noexcept:
    if not x.values:
        return 0 if value <= x.offset else x.span if value >= x.offset + x.span else value - x.offset
    return count_below(x.values, x.span, value)

# The index of a value, present or not; NONE if it has none.
cdef inline Long index_of(Var* x, Long value) noexcept:
    cdef Long a = rank(x, value)
    return a if a < x.span and value_at(x, a) == value else NONE

cdef inline bint has_value(Var* x, Long value) noexcept:
    cdef Long a = index_of(x, value)
    return a != NONE and has(x, a)

cdef inline bint remove_value(Var* x, Long value) noexcept:
    cdef Long a = index_of(x, value)
    return a == NONE or remove(x, a)

cdef inline bint assign_value(Var* x, Long value) noexcept:
    cdef Long a = index_of(x, value)
    return a != NONE and assign(x, a)

cdef inline bint raise_low(Var* x, Long value) noexcept:
    return value <= low(x) or remove_indices(x, 0, rank(x, value) - 1)

cdef inline bint lower_high(Var* x, Long value) noexcept:
    return value >= high(x) or remove_indices(x, rank(x, value + 1), x.span)

# Removes the values from `smallest` to `largest`.
cdef inline bint remove_between(Var* x, Long smallest, Long largest) noexcept:
    return remove_indices(x, rank(x, smallest), rank(x, min(largest, high(x)) + 1) - 1)
