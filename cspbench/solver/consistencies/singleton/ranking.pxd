cimport cython

from cspbench.plugin cimport Consistency, Long, Longs, Reals

@cython.final
cdef class Ranking:
    cdef Consistency plugin
    cdef Longs is_unfixed  # per variable, when the ranking was made
    cdef Reals ratios  # likewise
    # Each variable has a stretch of the next two arrays, with its binary constraints first, and no unary ones.
    cdef Longs constraints
    cdef Longs partners  # another variable of the scope: the last that was found unfixed
    cdef Longs starts  # per variable, and one more
    cdef Longs binary_ends
    cdef Longs heap  # the variables that have no rank yet
    cdef Long heap_size
    cdef Longs ranked
    cdef Long ranked_count

    cdef Long renew(self) except -1
    cdef Long variable_at(self, Long rank) noexcept
