from cspbench.solver.core.engine cimport Engine
from cspbench.solver.core.types cimport Bool, Long
from cspbench.solver.propagators.arithmetic.cost_bound cimport CostBound
from cspbench.solver.search.base cimport Search
from cspbench.solver.search.frames cimport work_done
from cspbench.solver.search.objective_probing cimport Probing
from cspbench.solver.search.orders.ordering cimport Ordering
from cspbench.solver.search.orders.values cimport Values
from cspbench.solver.search.when.scheduler cimport Scheduler
from cspbench.solver.search.when.trials cimport Trials

cdef class PropagatingSearch(Search):
    cdef Engine engine
    cdef Ordering ordering
    cdef Values values
    # Each of these is None unless the instance or the settings call for it.
    cdef CostBound bound
    cdef Scheduler scheduler
    cdef readonly Trials trials
    # The time slice
    cdef Long slice_start
    cdef Long slice_work
    cdef Long longest_slice
    cdef Bool is_paused

    cdef Probing set_up_probing(self, object instance, str optimisation)
    cdef Bool set_up_candidate(self) except -1

# The best cost outlives backtracking, so no change of a domain would wake its propagator.
cdef inline void schedule_bound(PropagatingSearch search) noexcept:
    if search.bound is not None:
        search.engine.schedule(&search.bound.task)

# What is maintained everywhere, then what the rules of `when` pick for this node. False if the node fails.
cdef inline Bool propagate_node(PropagatingSearch search, Long depth, Bool is_assignment) except -1:
    cdef Bool consistent = search.engine.fixpoint()
    if consistent and search.scheduler is not None:
        consistent = search.scheduler.enforce(depth, is_assignment, True)
    if search.observer is not None:
        search.observer.after_propagation()
    if not consistent:
        search.failures += 1
        search.ordering.learn()
    return consistent

cdef inline Bool is_candidate_due(PropagatingSearch search) noexcept:
    return search.trials is not None and work_done(search.state) >= search.trials.next_set_up

cdef inline Bool is_slice_over(PropagatingSearch search) noexcept:
    return work_done(search.state) - search.slice_start >= search.slice_work

cdef inline Bool is_slice_overdue(PropagatingSearch search) noexcept:
    return work_done(search.state) - search.slice_start >= search.longest_slice
