cimport cython

from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Long, Longs, VarPtr
from cspbench.solver.search.orders.activity cimport Activity
from cspbench.solver.search.objective_probing cimport Decision, Probing
from cspbench.solver.search.orders.ordering cimport Ordering
from cspbench.solver.search.orders.values cimport Values

# The decisions on a wide variable, watched for slow convergence.
cdef struct Shaving:
    Long size  # at the last one
    Long slivers  # how many in a row have found it hardly smaller
    Long leaves  # how often halving has gone all the way down
    Long respite  # how many must pass before it is halved again

ctypedef Shaving* ShavingPtr

@cython.final
cdef class Branching:
    cdef Store store
    cdef Ordering ordering
    cdef Values values
    cdef Activity activity  # None if no run goes by it
    cdef Bool rotates_variables
    cdef Bool rotates_values
    cdef Bool by_activity  # in this run
    cdef Long work[2]  # of the runs so far, without and with `activity`
    cdef Long plain_runs
    # Per variable an index, or NONE. Each is NULL unless the settings call for it.
    cdef Longs saved  # in the last solution
    cdef Longs phases  # when it was last fixed
    cdef Longs targets  # at the node with the most fixed variables
    cdef Longs guide  # `saved` or `targets`: what this run tries first
    cdef Long most_fixed
    cdef ShavingPtr shaving  # per variable
    cdef Probing probing

    cdef Longs set_up_indices(self, bint is_wanted)
    cdef Decision select(self)
    cdef Bool halves(self, VarPtr x) noexcept
    cdef Long preferred(self, VarPtr x) except -1
    cdef void release(self, Long start, Long end) noexcept
    cdef void note_target(self) noexcept
    cdef void save_solution(self) noexcept
