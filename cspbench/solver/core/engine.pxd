from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport (
    PRIORITIES, Bool, BoolPtr, Flags, Handles, Int, Ints, StatePtr, TaskPtr, VarPtr, WatcherPtr,
)

cimport cython

@cython.final
cdef class Engine:
    cdef StatePtr state
    cdef Int known  # the variables that existed at `start`
    cdef Int started  # and the propagators
    cdef Handles handles  # of those
    cdef WatcherPtr watchers
    cdef Ints starts  # per variable and event, where its watchers start
    cdef Flags is_eager
    cdef Bool smallest_first
    cdef Bool is_prompt  # it lets prompt tasks run between one changed variable and the next
    cdef TaskPtr heads[PRIORITIES]
    cdef TaskPtr tails[PRIORITIES]
    cdef unsigned int waiting  # a bit per priority
    # If `picks` is set: the variables whose revision in the last propagation removed something, for pick/dom.
    cdef Ints picks
    cdef Int pick_count
    cdef Int pick_capacity
    cdef Int picks_kept  # by a propagation that goes on from the last one
    cdef TaskPtr standing  # if set, it runs in every propagation
    cdef Store store
    cdef readonly list propagators
    cdef readonly Propagator eager
    cdef list eager_variables

    cdef Bool fixpoint(self) except -1
    cdef void schedule(self, TaskPtr task) noexcept
    cdef void wake(self, TaskPtr task) noexcept
    cdef void wake_all(self) noexcept
    cdef void wake_side(self, BoolPtr resting) noexcept
    cdef void flush(self) noexcept
