from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Counts, CountsPtr, Int, QueuePtr, StatePtr, Task, VarPtr

cdef class Counters:
    cdef Counts counts
    cdef readonly dict named

cdef class Propagator:
    cdef Task task
    cdef StatePtr state
    cdef CountsPtr counts
    cdef QueuePtr changed
    cdef readonly Store store
    cdef Counters counters
    cdef list subscriptions
    cdef readonly object grounds

    cdef Bool propagate(self)
    cdef Bool explain(self, Explanation why) except -1
    cdef Bool revise_around(self, VarPtr y)
    cdef Bool retire(self) noexcept
    cdef Bool blame(self, Int constraint) noexcept
