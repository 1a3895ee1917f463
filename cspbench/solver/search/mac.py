"""Maintaining a consistency during search. docs/search.md states the tree exactly."""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.cspbench.solver.core.adviser import Adviser
from cython.cimports.cspbench.solver.core.domains import (
    after,
    assign,
    first,
    has,
    is_fixed,
    last,
    remove,
    remove_indices,
    size,
)
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.trail import mark, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long, Real, Scope, VarPtr
from cython.cimports.cspbench.solver.propagators.arithmetic.cost_bound import CostBound
from cython.cimports.cspbench.solver.search.base import Search
from cython.cimports.cspbench.solver.search.frames import Frame, FramePtr, work_done
from cython.cimports.cspbench.solver.search.objective_probing import (
    Aim,
    Decision,
    after_cutoff,
    after_solution,
    is_due,
    next_aim,
)
from cython.cimports.cspbench.solver.search.orders.ordering import Ordering
from cython.cimports.cspbench.solver.search.orders.values import Values
from cython.cimports.cspbench.solver.search.restart_nogoods import RestartNogoods
from cython.cimports.cspbench.solver.search.when.scheduler import Scheduler
from cython.cimports.cspbench.solver.search.when.trials import Trials

from cspbench.model.instance import Instance
from cspbench.solver.network import Network
from cspbench.solver.search.restarts import Restarts
from cspbench.solver.search.when.trials import trials_of
from cspbench.solver.settings import Settings

_MOST_PROBED = cython.declare(Long, 64)
_REFUTED = cython.declare(Long, 0x7FFFFFFFFFFFFFFF)


@cython.final
@cython.cclass
class Mac(Search):
    """Make it before the network starts, since nogoods add a propagator. `bound` enforces the best cost so far."""

    engine: Engine
    ordering = cython.declare(Ordering, visibility="readonly")
    values: Values
    bound: CostBound
    nogoods: RestartNogoods
    scheduler: Scheduler
    trials = cython.declare(Trials, visibility="readonly")
    branch: FramePtr
    depth: Long
    capacity: Long
    d_way: Bool
    is_greedy: Bool
    # Aiming at a cost
    restarts_at_solutions: Bool
    aim: Aim
    aimed: Decision  # it stands before the branch
    aim_mark: Long  # or NONE
    # Restarts
    restarts: object
    next_restart: Long
    share: Real  # of the run's search space that lies under this node, if all values weigh the same
    closed: Real  # the share that the run has finished with
    # A run that was suspended, whose frames are still there above the new ones
    suspended_depth: Long
    retraced: Long
    is_postponed = cython.declare(Bool, visibility="readonly")
    # Last conflict
    conflicts: Scope
    conflict_count: Int
    last_conflict: Int
    conflict_limit: Int  # the same, or 0 in a postponed run
    candidate: VarPtr

    def __init__(
        self,
        network: Network,
        instance: Instance,
        settings: Settings,
        bound: CostBound | None,
        scheduler: Scheduler | None,
        on_solution: Callable[..., None],
    ) -> None:
        Search.__init__(self, network.store, instance, settings, on_solution)
        self.engine, self.bound, self.scheduler = network.engine, bound, scheduler
        self.ordering = Ordering(self.store, self.engine, instance, settings.var_order)
        self.values = Values(self.store, instance, settings, self.ordering)
        self.trials = trials_of(network, self.ordering)
        self.nogoods = RestartNogoods(network, instance) if settings.nogoods else None
        self.is_paused: Bool = False
        self.d_way = settings.branching == "d-way"
        self.restarts_at_solutions = self.optimising and settings.strategy != "linear"
        self.aim, self.aim_mark = self.set_up_aim(bound, instance, settings.strategy), NONE
        self.restarts = Restarts(settings.restarts, settings.restart_base, settings.postpone_restarts)
        self.last_conflict = settings.last_conflict
        self.conflicts = cython.cast(Scope, self.store.allocate(self.last_conflict, cython.sizeof(VarPtr)))

    def follow(self, setting: str, adviser: Adviser) -> None:
        """A user's order, for var_order or val_order."""
        if setting == "var_order":
            self.ordering.follow(adviser)
        else:
            self.values.adviser = adviser

    def take_over(self, other: Search) -> None:
        restarts: Any = self.restarts
        restarts.skip(other.failures - self.failures, work_done(self.state))
        self.next_restart += other.failures - self.failures
        Search.take_over(self, other)

    def save_solution(self) -> None:
        self.note_solution()

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_solution(self) -> cython.void:
        self.values.save_solution()
        after_solution(cython.address(self.aim))

    def begin_neighbourhood(self, is_greedy: bool) -> None:
        self.is_greedy, self.aim.step, self.turn_work = is_greedy, 0, 0

    def run_for(self, failures: Long) -> None:
        self.restart()
        self.next_restart, self.is_paused = self.failures + failures, True
        self.run()

    def run(self) -> None:
        """From a propagated root."""
        if self.trials is not None and not self.trials.has_begun:
            self.trials.begin()
        if not self.is_paused:
            self.call_python_for_run()
        self.is_paused, self.turn_start = False, work_done(self.state)
        # Another search may have found a solution.
        consistent: Bool = not self.optimising or self.bound.enforced == self.bound.solutions or self.settle()
        while True:
            if consistent:
                if self.failures >= self.next_restart and not self.call_python_to_postpone():
                    after_cutoff(cython.address(self.aim))
                    self.restart()
                    if self.pauses():
                        return
                if self.is_postponed and work_done(self.state) - self.turn_start >= self.longest_turn:
                    self.suspend()
                    return
                if self.trials is not None and work_done(self.state) >= self.trials.next_set_up:
                    self.restart()
                    if not self.set_up_candidate():
                        return
                if self.optimising and not self.depth and self.aim_mark == NONE and self.leaves_root_by_aim():
                    consistent = self.settle()
                    continue
                if self.retraced < self.suspended_depth:
                    consistent = self.retrace()
                    continue
                x: VarPtr = self.select_variable()
                if x:
                    consistent = self.try_value(self.push_frame(x))
                    continue
                self.note_solution()
                if not self.found_solution():
                    return
                if self.restarts_at_solutions:
                    self.restart()
                    if not self.settle() or self.pauses():
                        return
                    continue
            self.closed += self.share
            while self.depth and self.branch[self.depth - 1].refuted:
                self.depth -= 1
            if not self.depth:
                if self.aim_mark == NONE:
                    return
                consistent = self.refute_aim()
                continue
            frame: FramePtr = self.branch + self.depth - 1
            undo(self.state, frame.mark)
            if self.scheduler is not None:
                self.scheduler.after_undo(False)
            if self.trials is not None:
                self.trials.after_subtree(frame)
            consistent = self.try_next_value(frame) if self.d_way else self.refute(frame)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pauses(self) -> Bool:
        self.is_paused = work_done(self.state) - self.turn_start >= self.turn_work
        return self.is_paused

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def suspend(self) -> Bool:
        """Leaves the run for another search's turn. Its nogoods and its assignments will lead back to this node."""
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
        frame: FramePtr = self.push_frame(old.x)
        frame.a = frame.start = old.a
        return self.try_value(frame)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def settle(self) -> Bool:
        self.count_node()
        return self.propagate(0, False)

    @cython.cfunc
    @cython.exceptval(check=False)
    def leaves_root_by_aim(self) -> Bool:
        self.bound.note_root()
        if not is_due(cython.address(self.aim)):
            return False
        self.aimed, self.aim_mark = next_aim(cython.address(self.aim)), mark(self.state)
        remove_indices(self.aimed.x, 0, self.aimed.first - 1)
        return remove_indices(self.aimed.x, self.aimed.last + 1, self.aimed.x.span)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def refute_aim(self) -> Bool:
        """The run goes on, with the failures that it has left."""
        self.return_to_root()
        remove_indices(self.aimed.x, self.aimed.first, self.aimed.last)
        return self.settle()

    @cython.cfunc
    @cython.inline
    def push_frame(self, x: VarPtr) -> FramePtr:
        if self.depth == self.capacity:
            self.capacity = 2 * self.capacity + 64
            self.branch = cython.cast(
                FramePtr, self.store.grown(self.branch, self.depth, self.capacity, cython.sizeof(Frame))
            )
        frame: FramePtr = self.branch + self.depth
        frame.above = frame[-1].above + (not frame[-1].refuted) if self.depth else 0
        self.depth += 1
        frame.x, frame.mark, frame.refuted = x, mark(self.state), False
        frame.a = frame.start = self.cheapest(x) if self.is_greedy else self.values.select(x)
        frame.rest = self.share
        self.share /= size(x)
        frame.rest -= self.share
        return frame

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cheapest(self, x: VarPtr) -> Long:
        """The value that leaves the best bound on the cost (Fages and Prud'homme, ICTAI 2017).

        Of a large domain only the ends are probed. A tie goes to the value order.
        """
        preferred: Long = self.values.select(x)
        best: Long = preferred
        least: Long = self.probed_cost(x, preferred)
        a: Long = first(x)
        while a != NONE:
            cost: Long = least if a == preferred else self.probed_cost(x, a)
            if cost < least:
                best, least = a, cost
            a = after(x, a) if size(x) <= _MOST_PROBED or a == last(x) else last(x)
        return best

    @cython.cfunc
    def probed_cost(self, x: VarPtr, a: Long) -> Long:
        """The smaller the better."""
        start: Long = mark(self.state)
        assign(x, a)
        cost: Long = self.bound.best_possible() if self.engine.fixpoint() else _REFUTED
        undo(self.state, start)
        return cost if self.bound.minimize or cost == _REFUTED else -cost

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def try_value(self, frame: FramePtr) -> Bool:
        self.open_node(frame, True)
        frame.work = work_done(self.state)
        assign(frame.x, frame.a)
        consistent: Bool = self.propagate(frame.above + 1, True)
        if self.ordering.learns:
            self.ordering.tried(frame.x, consistent)
        if not consistent and self.conflict_limit and not self.conflict_count:
            self.conflicts[0], self.conflict_count = frame.x, 1
        return consistent

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def refute(self, frame: FramePtr) -> Bool:
        """x != a is the last choice at its node, so only nogoods need its frame; at the root, not even they."""
        self.open_node(frame, False)
        self.note_culprit(frame.x)
        frame.refuted, self.share = True, frame.rest
        if self.nogoods is None or self.depth == 1:
            self.depth -= 1
        remove(frame.x, frame.a)
        return self.propagate(frame.above, False)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def try_next_value(self, frame: FramePtr) -> Bool:
        x: VarPtr = frame.x
        frame.a = self.values.following(x, frame.a)
        if frame.a == frame.start:
            self.depth -= 1
            return False
        self.note_culprit(x)
        return self.try_value(frame)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def propagate(self, assignments: Long, assigns: Bool) -> Bool:
        if self.bound is not None:
            self.engine.schedule(cython.address(self.bound.task))
        if self.trials is not None:
            self.trials.before_node(assignments)
        consistent: Bool = self.engine.fixpoint()
        if consistent and self.scheduler is not None:
            consistent = self.scheduler.enforce(assignments, assigns, True)
        if self.observer is not None:
            self.observer.after_propagation()
        if consistent:
            return True
        self.failures += 1
        self.ordering.learn()
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def open_node(self, frame: FramePtr, assigns: Bool) -> Bool:
        self.count_node()
        return self.observer is None or self.observer.before_node(frame.x, frame.a, assigns)

    @cython.cfunc
    def set_up_candidate(self) -> Bool:
        """At the root. False if that refutes it."""
        self.trials.set_up_next()
        if self.bound is not None:
            self.engine.schedule(cython.address(self.bound.task))
        consistent: Bool = self.engine.fixpoint()
        if self.observer is not None:
            self.observer.after_propagation()
        self.trials.begin()
        return consistent

    @cython.cfunc
    @cython.inline
    def select_variable(self) -> VarPtr:
        """Last conflict (Lecoutre, Sais, Tabary and Vidal, AIJ 2009) overrides the ordering."""
        x: VarPtr = self.ordering.select()
        k: Int
        for k in range(self.conflict_count):
            if not is_fixed(self.conflicts[k]):
                return self.conflicts[k]
        if self.candidate and not is_fixed(self.candidate):
            x = self.conflicts[self.conflict_count] = self.candidate
            self.conflict_count += 1
        else:
            self.conflict_count = 0
        self.candidate = cython.NULL
        return x

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def note_culprit(self, x: VarPtr) -> cython.void:
        if 0 < self.conflict_count < self.conflict_limit:
            k: Int
            for k in range(self.conflict_count):
                if self.conflicts[k] == x:
                    return
            self.candidate = x

    @cython.cfunc
    def restart(self) -> Bool:
        return self.return_to_root() and self.call_python_for_run()

    @cython.cfunc
    def return_to_root(self) -> Bool:
        """What was refuted at the root stays refuted. Nogoods found under an aim would hold only there."""
        if self.depth or self.aim_mark != NONE:
            undo(self.state, self.branch[0].mark if self.aim_mark == NONE else self.aim_mark)
            if self.scheduler is not None:
                self.scheduler.after_undo(True)
            if self.nogoods is not None and self.aim_mark == NONE:
                self.nogoods.record(self.branch, self.depth)
            if self.observer is not None:
                self.observer.after_restart()
        self.depth = self.suspended_depth = 0
        self.conflict_count = 0
        self.candidate, self.aim_mark = cython.NULL, NONE
        self.share, self.closed = 1, 0
        return True

    @cython.cfunc
    def call_python_for_run(self) -> Bool:
        restarts: Any = self.restarts
        self.ordering.start_run(restarts.runs)
        self.values.start_run(restarts.runs)
        self.next_restart = restarts.start_run(self.failures, work_done(self.state))
        self.share, self.closed = 1, 0
        self.conflict_limit, self.is_postponed = self.last_conflict, False
        return True

    @cython.cfunc
    def call_python_to_postpone(self) -> Bool:
        """Last conflict helps a run that is stuck. In one that is finishing, it only makes the tree larger."""
        restarts: Any = self.restarts
        self.next_restart = restarts.postponed(self.failures, work_done(self.state), self.closed)
        self.conflict_limit = self.conflict_count = 0
        self.candidate = cython.NULL
        self.is_postponed = self.next_restart > self.failures
        return self.is_postponed
