from cspbench.solver.core.adviser cimport Adviser
from cspbench.solver.core.engine cimport Engine
from cspbench.solver.core.types cimport Bool, Flags, Int, Ints, Long, Longs, Queue, Reals, StatePtr, VarPtr, Words
from cspbench.solver.search.orders.degrees cimport Degrees

cimport cython

# How two variables are compared.
cdef enum:
    BY_RATIO, BY_PICKS, BY_FAILURE_RATE, BY_SIZE, BY_SIZE_THEN_DEGREE, BY_DEGREE, BY_DECLARATION

@cython.final
cdef class Ordering:
    cdef StatePtr state
    cdef VarPtr variables
    cdef Int variable_count
    cdef Int rule
    cdef Bool counts_degrees
    cdef Bool learns
    cdef Degrees degrees
    cdef Longs scores
    cdef Engine engine
    cdef Adviser adviser  # if set, it chooses
    cdef list rotation
    cdef Words open  # the variables to search that are not known to be fixed
    cdef Flags deferred  # if set: the variables that wait for the decision variables
    cdef Ints fixed  # a stack, in the order they were noticed
    cdef Int fixed_count
    cdef Long still_fixed  # reversible
    cdef Longs phases  # the index that each variable was last fixed to
    cdef Longs picks
    cdef Reals tries
    cdef Reals failed_tries
    cdef Longs last_failure
    cdef Long failures
    # The tournament, for many variables.
    cdef Ints winners
    cdef Reals rates  # each failure rate as the tournament last saw it
    cdef Int leaves
    cdef Queue moved
    cdef Ints touched
    cdef Long touched_count
    cdef Long touched_capacity
    cdef Long still_touched  # reversible
    cdef Long scanned  # reversible

    cdef VarPtr select(self)
    cdef Bool tried(self, VarPtr x, Bool consistent) except -1
    cdef Bool learn(self) noexcept
