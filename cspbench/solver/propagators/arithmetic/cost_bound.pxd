cimport cython

from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.types cimport Bool, Int, Long, Longs, Scope

@cython.final
cdef class CostBound(Propagator):
    cdef readonly list variables
    cdef Scope scope
    cdef Int count
    cdef Bool minimize
    cdef Bool lex
    cdef Longs best
    cdef Long solutions
    cdef Long enforced  # trailed: the number of the solution whose cost the domains already beat
    cdef Long at_root  # the best cost that the root allowed when search was last there

    cdef Bool beat_in_order(self) noexcept
    cdef Long lead(self, Int i) noexcept
    cdef Bool beat(self, Int i, Long margin) noexcept
    cdef Long best_possible(self) noexcept
    cdef void note_root(self) noexcept
