"""MAC with what competition solvers add to it: restarts and their nogoods, last conflict and objective probing.

Between two nodes of mac.py's tree it may go back to the root, and there a portfolio may pause it.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.domains import has, is_fixed, remove_indices, size
from cython.cimports.cspbench.solver.core.trail import mark, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Long, Real, Scope, VarPtr
from cython.cimports.cspbench.solver.search.frames import Frame, FramePtr, work_done
from cython.cimports.cspbench.solver.search.last_conflict import forget, note_culprit, note_failure, overriding
from cython.cimports.cspbench.solver.search.mac import Mac
from cython.cimports.cspbench.solver.search.objective_probing import after_cutoff, after_solution, is_due, next_probe
from cython.cimports.cspbench.solver.search.propagating import is_candidate_due, is_slice_over, is_slice_overdue
from cython.cimports.cspbench.solver.search.restart_nogoods import RestartNogoods
from cython.cimports.cspbench.solver.search.when.trials import Trials
from numpy.typing import NDArray

from cspbench.model.variables import Variable
from cspbench.solver.core.propagator import Counters
from cspbench.solver.search.interfaces import SearchContext, Solution, TimeSlice
from cspbench.solver.search.restarts import Restarts


@cython.cclass
class RestartingMac(Mac):
    if TYPE_CHECKING:
        depth: Any

    def __init__(self, context: SearchContext, trials: Trials | None = None) -> None:
        Mac.__init__(self, context, trials)
        settings = context.settings
        self.restarts = Restarts(settings.restarts, settings.restart_base, settings.postpone_restarts)
        self.restarts_at_solutions = self.optimising and settings.strategy != "linear"
        self.keeps_refutations = settings.nogoods
        if settings.nogoods:
            self.nogoods = RestartNogoods(context.network.counting_in(Counters()), context.instance)
        self.probing, self.probe_mark = self.set_up_probing(context.instance, settings.strategy), NONE
        self.most_conflicts = settings.last_conflict
        self.last_conflict.testing = cython.cast(Scope, self.store.allocate(self.most_conflicts, cython.sizeof(VarPtr)))
        self.is_paused: Bool = False

    def run_for(self, time_slice: TimeSlice) -> bool:
        if time_slice.follows_another:
            self.restarts.resume(work_done(self.state))
        return bool(Mac.run_for(self, time_slice))

    def hear_of(self, solution: Solution) -> None:
        """Another search has found it, and the domains still hold it."""
        self.note_solution()

    def take_symmetries(self, literals: Sequence[tuple[Variable, int]], elements: Sequence[NDArray[np.int64]]) -> None:
        """From now on, each nogood of a restart is recorded with its images.

        Solution saving ends. It enters the largest subtree first, which no image can prune yet.
        """
        self.nogoods.take_symmetries(literals, elements)
        self.values.saved = cython.NULL

    def run(self) -> None:
        self.begin_trials()
        if not self.is_paused:
            self.call_python_for_run()
        self.is_paused, self.slice_start = False, work_done(self.state)
        has_new_bound: Bool = self.optimising and self.bound.enforced != self.bound.solutions
        if has_new_bound and not self.propagate_assumptions():
            return
        while self.step() or self.refute_probe():
            pass

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def step(self) -> Bool:
        """From a consistent node to the next. False if there is none under the probe, or the time slice is over."""
        if self.failures >= self.next_restart and not self.call_python_to_postpone():
            after_cutoff(cython.address(self.probing))
            self.restart()
            if self.pauses():
                return False
        if self.is_postponed and is_slice_overdue(self):
            self.suspend()
            return False
        if is_candidate_due(self):
            self.restart()
            if not self.set_up_candidate():
                return False
        if self.optimising and not self.depth and self.probe_mark == NONE:
            self.bound.note_root()
            if is_due(cython.address(self.probing)):
                return self.make_probe()
        if self.retraced < self.suspended_depth:
            return self.retrace() or self.backtrack()
        return self.next_node()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate_assumptions(self) -> Bool:
        """Counts as one node what has been assumed before the first decision. False if it fails."""
        self.count_node()
        return self.propagate(0, False)

    # Objective probing

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def make_probe(self) -> Bool:
        self.probe, self.probe_mark = next_probe(cython.address(self.probing)), mark(self.state)
        remove_indices(self.probe.x, 0, self.probe.first - 1)
        remove_indices(self.probe.x, self.probe.last + 1, self.probe.x.span)
        return self.propagate_assumptions()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def refute_probe(self) -> Bool:
        """False if there is none, or nothing is left without it. The run goes on, with its remaining failures."""
        if self.probe_mark == NONE:
            return False
        self.return_to_root()
        remove_indices(self.probe.x, self.probe.first, self.probe.last)
        return self.propagate_assumptions()

    # Time slices

    @cython.cfunc
    @cython.exceptval(check=False)
    def pauses(self) -> Bool:
        self.is_paused = is_slice_over(self)
        return self.is_paused

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def suspend(self) -> Bool:
        """Pauses in the middle of a run. Its nogoods and its assignments will lead back to this node."""
        depth: Long = self.depth
        self.return_to_root()
        self.retraced, self.suspended_depth, self.is_paused = 0, depth, True
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def retrace(self) -> Bool:
        """The next assignment of the suspended branch, if it is still open."""
        old: Frame = self.branch[self.retraced]
        self.retraced += 1
        if old.refuted or is_fixed(old.x) or not has(old.x, old.a):
            return True
        self.select_value(old.x)  # a random order draws a number for each assignment
        return self.try_value(self.push_frame(old.x, old.a))

    # Restarts

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def restart(self) -> Bool:
        return self.return_to_root() and self.call_python_for_run()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def return_to_root(self) -> Bool:
        """What was refuted at the root stays refuted. Nogoods found under a probe would hold only there."""
        if self.depth or self.probe_mark != NONE:
            undo(self.state, self.branch[0].mark if self.probe_mark == NONE else self.probe_mark)
            if self.scheduler is not None:
                self.scheduler.after_undo(True)
            if self.nogoods is not None and self.probe_mark == NONE:
                self.nogoods.record(self.branch, self.depth)
            if self.observer is not None:
                self.observer.after_restart()
        self.depth = self.suspended_depth = 0
        forget(cython.address(self.last_conflict))
        self.probe_mark = NONE
        self.share: Real = 1
        self.closed: Real = 0
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_for_run(self) -> Bool:
        restarts: Any = self.restarts
        self.ordering.start_run(restarts.runs)
        self.values.start_run(restarts.runs)
        self.next_restart = restarts.start_run(self.failures, work_done(self.state))
        self.share, self.closed = 1, 0
        self.last_conflict.limit, self.is_postponed = self.most_conflicts, False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_to_postpone(self) -> Bool:
        """Last conflict helps a run that is stuck. In one that is finishing, it only makes the tree larger."""
        restarts: Any = self.restarts
        self.next_restart = restarts.postponed(self.failures, work_done(self.state), self.closed)
        forget(cython.address(self.last_conflict))
        self.last_conflict.limit, self.is_postponed = 0, self.next_restart > self.failures
        return self.is_postponed

    # Mac's hooks

    @cython.cfunc
    def select_variable(self) -> VarPtr:
        return overriding(cython.address(self.last_conflict), self.ordering.select())

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def leave_solution(self) -> Bool:
        self.note_solution()
        if not self.found_solution():
            return False
        if not self.restarts_at_solutions:
            return self.backtrack()
        self.restart()
        return self.propagate_assumptions() and not self.pauses()

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_solution(self) -> cython.void:
        self.values.save_solution()
        after_solution(cython.address(self.probing))

    @cython.cfunc
    @cython.exceptval(check=False)
    def on_branching(self, frame: FramePtr) -> cython.void:
        frame.rest = self.share
        self.share /= size(frame.x)
        frame.rest -= self.share

    @cython.cfunc
    @cython.exceptval(check=False)
    def on_failed_assignment(self, x: VarPtr) -> cython.void:
        note_failure(cython.address(self.last_conflict), x)

    @cython.cfunc
    @cython.exceptval(check=False)
    def on_leaf(self) -> cython.void:
        self.closed += self.share

    @cython.cfunc
    @cython.exceptval(check=False)
    def on_alternative(self, frame: FramePtr) -> cython.void:
        note_culprit(cython.address(self.last_conflict), frame.x)
        self.share = frame.rest
