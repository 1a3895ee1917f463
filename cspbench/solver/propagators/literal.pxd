# A literal says that a variable's value is in a set.

from cspbench.solver.core.bits cimport bits_from, bits_upto
from cspbench.solver.core.domains cimport after, keep_word, rank, remove_between, value_at
from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport NONE, Long, Var, Word

# The literal is false from cuts[0] until cuts[1], true from there until cuts[2], and so on.
cdef struct Literal:
    Var* x
    Word mask  # where it is true, for a domain of one word, which has no cuts
    Long* cuts
    int segments
    int position  # for its propagator's use

ctypedef Literal* LiteralPtr

# `cuts` comes from terms.cuts_of.
cdef inline bint set_up_literal(Literal* literal, Store store, object variable, list cuts) except -1:
    cdef Long i, a, b
    literal.x = store.var(variable)
    literal.segments = len(cuts) - 1
    if literal.x.words != 1:
        literal.cuts = store.longs_of(cuts)
        return True
    for i in range(1, literal.segments, 2):
        a, b = rank(literal.x, cuts[i]), rank(literal.x, cuts[i + 1])
        if a < b:
            literal.mask |= bits_from(a) & bits_upto(b - 1)
    return True

cdef inline bint can_be(Literal* literal, bint truth) noexcept:
    if literal.x.words == 1:
        return literal.x.word & (literal.mask if truth else ~literal.mask) != 0
    return can_be_by_cuts(literal, truth)

# Apart, or the C compiler finds `can_be` too long to inline.
cdef inline bint can_be_by_cuts(Literal* literal, bint truth) noexcept:
    cdef Long i, a
    for i in range(<int>truth, literal.segments, 2):
        a = after(literal.x, rank(literal.x, literal.cuts[i]) - 1)
        if a == NONE:
            return False
        if value_at(literal.x, a) < literal.cuts[i + 1]:
            return True
    return False

cdef inline bint make(Literal* literal, bint truth) noexcept:
    cdef Long i
    if literal.x.words == 1:
        return keep_word(literal.x, 0, literal.mask if truth else ~literal.mask)
    for i in range(1 - <int>truth, literal.segments, 2):
        if not remove_between(literal.x, literal.cuts[i], literal.cuts[i + 1] - 1):
            return False
    return True

# `can_be`, in the domains that an explanation is sought in.
cdef inline bint could_be(Explanation why, Literal* literal, bint truth) noexcept:
    cdef Long i
    if literal.x.words == 1:
        return why.word(literal.x, 0) & (literal.mask if truth else ~literal.mask) != 0
    for i in range(<int>truth, literal.segments, 2):
        if (literal.cuts[i] < literal.cuts[i + 1]
                and why.has_between(literal.x, literal.cuts[i], literal.cuts[i + 1] - 1)):
            return True
    return False

# States that it could not.
cdef inline void rule_out(Explanation why, Literal* literal, bint truth) noexcept:
    cdef Long i
    if literal.x.words == 1:
        why.without_bits(literal.x, 0, literal.mask if truth else ~literal.mask)
        return
    for i in range(<int>truth, literal.segments, 2):
        why.without(literal.x, literal.cuts[i], literal.cuts[i + 1] - 1)

# Would that cost the explanation nothing?
cdef inline bint is_ruled_out_anyway(Explanation why, Literal* literal, bint truth) noexcept:
    if literal.x == why.x or literal.x.words != 1:
        return literal.x == why.x
    return not why.log.pasts[literal.x.id].given_word & (literal.mask if truth else ~literal.mask)
