from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.types cimport Bool, Int, Ints, Longs, Scope, VarPtr

cimport cython

cdef class HallSets(Propagator):
    cdef Scope scope
    cdef Int arity
    cdef Longs excepted
    cdef Int excepted_count
    cdef Ints by_size
    cdef Ints candidates  # the tight variables, then the other unfixed ones
    cdef Int unfixed
    # The search for a free value
    cdef Ints came_from
    cdef Ints queue
    cdef Int queued  # by the last search that found none

    @cython.final
    cdef Int put_tight_first(self) noexcept
    @cython.final
    cdef Bool has_excepted(self, VarPtr x) noexcept
    @cython.final
    cdef Bool had_excepted(self, Explanation why, VarPtr x) noexcept
