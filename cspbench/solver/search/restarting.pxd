from cspbench.solver.core.types cimport Bool, Int, Long, Real, VarPtr
from cspbench.solver.search.frames cimport FramePtr
from cspbench.solver.search.last_conflict cimport LastConflict
from cspbench.solver.search.mac cimport Mac
from cspbench.solver.search.objective_probing cimport Decision, Probing
from cspbench.solver.search.restart_nogoods cimport RestartNogoods

cdef class RestartingMac(Mac):
    cdef object restarts
    cdef Long next_restart  # in failures
    cdef Bool restarts_at_solutions
    cdef RestartNogoods nogoods
    # Postponed restarts
    cdef Real share  # of the run's search space that lies under this node, if all values weigh the same
    cdef Real closed  # the share that the run has finished with
    cdef readonly Bool is_postponed
    # A run that was suspended, whose frames are still there above the new ones
    cdef Long suspended_depth
    cdef Long retraced
    # Objective probing
    cdef Probing probing
    cdef Decision probe  # it stands before the branch
    cdef Long probe_mark  # or NONE
    # Last conflict
    cdef LastConflict last_conflict
    cdef Int most_conflicts  # its limit, but for a postponed run

    cdef Bool step(self) except -1
    cdef Bool propagate_assumptions(self) except -1
    cdef Bool make_probe(self) except -1
    cdef Bool refute_probe(self) except -1
    cdef Bool pauses(self) noexcept
    cdef Bool suspend(self) except -1
    cdef Bool retrace(self) except -1
    cdef Bool restart(self) except -1
    cdef Bool return_to_root(self) except -1
    cdef Bool call_python_for_run(self) except -1
    cdef Bool call_python_to_postpone(self) except -1
    cdef void note_solution(self) noexcept

    cdef VarPtr select_variable(self)
    cdef Bool leave_solution(self) except -1
    cdef void on_branching(self, FramePtr frame) noexcept
    cdef void on_failed_assignment(self, VarPtr x) noexcept
    cdef void on_leaf(self) noexcept
    cdef void on_alternative(self, FramePtr frame) noexcept
