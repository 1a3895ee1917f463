from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.queues cimport push
from cspbench.solver.core.types cimport Bool, Int, Ints, Queue, QueuePtr, Scope

cdef class Reviser(Propagator):
    cdef Scope scope
    cdef Int variable_count
    cdef public Bool shares_queue
    cdef Queue own_deferred
    # Like `changed`, these are the shared queue's once it has joined one.
    cdef QueuePtr deferred
    cdef Ints places  # per position, the item that stands for it in the queues

    cdef Bool enter(self) except -1
    cdef Bool revise_towards(self, Int y) except -1
    cdef Bool revise_deferred(self, Int y) except -1

# The variable at this position has lost values.
cdef inline void requeue(Reviser reviser, Int x) noexcept:
    push(reviser.changed, reviser.places[x])

cdef inline bint is_queued(Reviser reviser, Int x) noexcept:
    return reviser.changed.held[reviser.places[x]]

# Asks for `revise_deferred` on this position, once no changed variable is left.
cdef inline void defer(Reviser reviser, Int y) noexcept:
    push(reviser.deferred, reviser.places[y])
