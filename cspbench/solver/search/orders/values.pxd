from cspbench.solver.core.adviser cimport Adviser
from cspbench.solver.core.types cimport Bool, Flags, Int, Long, Longs, VarPtr, Word

cimport cython

# Which value comes first. A rotation takes the first three in turn.
cdef enum:
    FIRST, LAST, DRAWN, MIDDLE

@cython.final
cdef class Values:
    cdef VarPtr variables
    cdef Int variable_count
    cdef Int rule
    cdef Bool rotates
    cdef Flags descending  # per variable: its first value is its largest
    cdef Adviser adviser  # if set, it stands in for the rule
    cdef Word random_state
    cdef Longs saved  # if set: the indices in the last solution
    cdef Longs phases  # if set: the index that each variable was last fixed to

    cdef Long select(self, VarPtr x) except -1
    cdef Long following(self, VarPtr x, Long a) noexcept
    cdef void save_solution(self) noexcept

# A number below `count`. Knuth's 64-bit linear congruential step; its high bits are the good ones.
cdef inline Long drawn(Word* state, Long count) noexcept:
    state[0] = state[0] * <Word>0x5851F42D4C957F2D + 2
    return (state[0] >> 16) % count
