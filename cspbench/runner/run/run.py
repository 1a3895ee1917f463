"""One run in this process: its phases, from a file or an instance to a record."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cspbench import status
from cspbench.errors import LimitReached
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain, Variable
from cspbench.record import FAULTS, Record
from cspbench.runner.run.checking import NamedSolution, SolutionChecker
from cspbench.runner.run.guard import Guard
from cspbench.runner.run.timing import note_totals, timing
from cspbench.runner.run.transforming import Transformed
from cspbench.solver.relations.limits import ALWAYS_LISTED
from cspbench.solver.search.interfaces import OnSolution, Solution
from cspbench.solver.settings import Limits, Settings
from cspbench.solver.solver import Instrument, Solver
from cspbench.system import without_collection
from cspbench.tracebacks import users_traceback

Source = str | os.PathLike[str] | Instance
# A variable or its name, and a number, its text or a symbol.
Assignment = tuple[str | Variable, int | str]
# A larger domain is written as ranges, such as "0..1000000000".
_MOST_VALUES_SHOWN = 25 * ALWAYS_LISTED


def run_file(path: Source, settings: Settings, limits: Limits) -> Record:
    """Any fault becomes the record's status and message."""
    run = Run(path, settings, limits)
    run.prints_tracebacks = True
    return run.solve()


class Run:
    """Its clock starts when it is made. `fault` keeps the exception behind an ERROR.

    `on_solution` sees the record after each checked solution. `take` gets every solution, none left out for speed; its
    time is not the run's, and no limit interrupts it. `assignments` stand in for those variables' declared domains.
    """

    def __init__(
        self,
        source: Source,
        settings: Settings,
        limits: Limits,
        on_solution: Callable[[Record], None] | None = None,
        *,
        take: Callable[[NamedSolution], None] | None = None,
        assignments: Sequence[Assignment] = (),
        instrument: Instrument | None = None,
    ) -> None:
        self.source, self.settings = source, settings
        self._on_solution, self._take, self._assignments, self._instrument = on_solution, take, assignments, instrument
        self.guard = Guard(limits)
        self.fault: BaseException | None = None
        self.prints_tracebacks = False  # of an exception in a user's code, for callers that do not raise `fault`
        self.record = Record(
            instance=source.name if isinstance(source, Instance) else str(source),
            settings=settings.as_dict(),
            baselines=settings.named_baselines(),
            warnings=limits.doubts(),
            time_limit=limits.time,
            memory_limit=limits.memory,
            seed=settings.seed,
            host=os.uname().nodename,
        )
        # Each is None until the run has got that far.
        self.instance: Instance | None = None
        self.solver: Solver | None = None
        self._checker: SolutionChecker | None = None
        self._watchers: list[Callable[[], None]] = []

    def also_watch(self, watcher: Callable[[], None]) -> None:
        """It is called whenever the solver looks at the limits, and may raise LimitReached."""
        self._watchers.append(watcher)

    def show_progress(self, show: Callable[[str], None]) -> None:
        """About twice a second, `show` gets a line of text."""
        shown_at = 0.0

        def watcher() -> None:
            nonlocal shown_at
            if self.solver and (cpu := self.guard.cpu) > shown_at + 0.5:
                shown_at, search = cpu, self.solver.search
                show(f"{cpu:.0f} s" + (f", {search.nodes:,} nodes, {search.solutions:,} solutions" if search else ""))

        self.also_watch(watcher)

    def solve(self) -> Record:
        def phases() -> None:
            if self._reach_root(self._take_solution):
                self._search()

        return self._guarded(phases)

    def set_up(self) -> Record:
        """The first half of `solve`. If the status is then UNKNOWN, `search` is the second."""
        return self._guarded(lambda: self._reach_root(self._take_solution))

    def search(self) -> Record:
        return self._guarded(self._search)

    def propagate(self) -> Record:
        def phases() -> None:
            if self._reach_root(None):
                self._note_domains()

        return self._guarded(phases)

    def pass_on_faults(self) -> None:
        """For a run inside another program, after it has ended."""
        if self.fault:
            raise self.fault
        # The caller's own handling of Ctrl-C and SIGTERM applies. The system repeats SIGXCPU by itself, a second later.
        if self.guard.interrupted_by and self.guard.interrupted_by != signal.SIGXCPU:
            signal.raise_signal(self.guard.interrupted_by)

    # The phases

    def _reach_root(self, on_solution: OnSolution | None) -> bool:
        record, guard = self.record, self.guard
        with without_collection():
            with timing(record, "cpu_parse", guard):
                instance = self._read()
            with timing(record, "cpu_init", guard):
                solver = self._new_solver(instance)
                solver.set_up(on_solution)
        with timing(record, "cpu_preprocess", guard):
            consistent = solver.propagate()
        record.values_removed = (record.values or 0) - (solver.values_left() if consistent else 0)
        record.tree = solver.tree()
        record.cpu_search = record.cpu_check = 0.0
        if not consistent:
            status.conclude(record, has_solution=False)
        return consistent

    def _read(self) -> Instance:
        if isinstance(self.source, Instance):
            self.instance = instance = self.source
        else:
            from cspbench.xcsp import read_instance

            self.instance = instance = read_instance(Path(self.source))
        record = self.record
        record.instance_sha256, record.parameters = instance.sha256, instance.parameters
        record.warnings += instance.warnings
        record.unconstrained = len(instance.variables) - len(instance.constrained())
        if instance.objective and self.settings.all:
            record.warnings.append("`all` counts the solutions of the constraints; the objective is not optimised")
        elif instance.objective:
            record.sense = "minimize" if instance.objective.minimize else "maximize"
        if self._assignments:
            from cspbench.runner.run.assigning import assigned

            self.instance, self.settings = assigned(instance, self.settings, self._assignments)
        return self.instance

    def _new_solver(self, instance: Instance) -> Solver:
        record, transformed = self.record, Transformed(instance, self.settings)
        record.warnings += [each for each in transformed.warnings if each not in record.warnings]
        record.values = sum(variable.domain.size for variable in transformed.instance.variables)
        self._checker = SolutionChecker(
            instance, transformed.decoded, record, self.guard, self._hand_over, may_defer=self._take is None
        )
        self.solver = Solver(transformed.instance, self.settings, self._watch, self.guard.reserve, self._instrument)
        record.warnings += self.solver.plan.warnings
        record.cpu_select, record.config_groups = self.solver.plan.cpu_select, self.solver.plan.config_groups()
        return self.solver

    def _search(self) -> None:
        assert self.solver and self.solver.search and self._checker
        if self._take:
            self.solver.search.hand_over_all()
        with timing(self.record, "cpu_search", self.guard):
            self.solver.search.run()
            self._checker.catch_up()
        status.conclude(self.record, has_solution=self._checker.checked > 0)

    def _note_domains(self) -> None:
        assert self.solver and self.instance
        pairs = zip(self.solver.instance.variables, self.solver.domains(), strict=True)
        self.record.domains = {x.name: _shown(self.instance, x, left) for x, left in pairs}

    # What the solver calls

    def _watch(self) -> None:
        self.guard.watch()
        if self._checker:
            self._checker.catch_up_if_cheap()
        for watcher in self._watchers:
            watcher()

    def _take_solution(self, solution: Solution) -> None:
        assert self._checker
        if self._take:
            # With no limit in between, the record counts exactly the solutions that were handed over.
            self.guard.release()
        self._checker.take(solution)

    def _hand_over(self, values: list[int]) -> None:
        assert self._checker
        if self._on_solution:
            self._on_solution(self.record)
        if self._take:
            solution = self._checker.named(values)
            with self.guard.stopped_clock():
                self._take(solution)
            if self.settings.all or self.record.sense:  # otherwise the answer is complete
                self.guard.arm()

    # However the phases end

    def _guarded(self, phases: Callable[[], object]) -> Record:
        with self.guard as guard:
            try:
                guard.arm()
                phases()
                guard.release()
            except (LimitReached, Exception) as error:
                guard.release()
                self._note(error)
            self._finish()
        status.refuse_late_answer(self.record, guard.limits.time)
        return self.record

    def _note(self, error: BaseException) -> None:
        if isinstance(error, ImportError) and self.guard.reached:  # what an extension module makes of any exception
            error = self.guard.reached
        status.note_exception(self.record, error)
        if self.record.status in FAULTS:
            self.fault = error
            if self.prints_tracebacks:
                print(users_traceback(error), end="", file=sys.stderr, flush=True)

    def _finish(self) -> None:
        record = self.record
        if record.cpu_search is not None:
            record.cpu_search = max(record.cpu_search - (record.cpu_check or 0.0), 0.0)
        if self.solver and self._checker:
            _note_counters(record, self.solver)
            self._note_last_solution(self.solver, self._checker)
        if record.status == "ERROR":
            record.solutions, record.solution, record.objective, record.costs = 0, None, None, []
        note_totals(record, self.guard)

    def _note_last_solution(self, solver: Solver, checker: SolutionChecker) -> None:
        record, found = self.record, solver.search.solutions if solver.search else 0
        try:
            if record.sense and record.status not in FAULTS:
                checker.catch_up()
            elif not record.sense and solver.search and found > checker.checked:
                checker.check(Solution(solver.search.last_solution(), None))
        except (LimitReached, Exception) as error:  # whoever takes the solution may have a limit of their own
            self._note(error)
        if record.sense and solver.bound and record.status not in ("UNSAT", *FAULTS):
            record.bound = record.objective if record.status == "OPTIMUM" else solver.bound.proved()
        record.solutions = max(record.solutions or 0, checker.checked, found)


def _note_counters(record: Record, solver: Solver) -> None:
    record.groups, record.nodes, record.failures = solver.groups(), 0, 0
    record.tree = record.tree and solver.tree()  # search may have left the rule
    if search := solver.search:
        record.nodes, record.failures = search.nodes, search.failures
        record.learning, record.lns = search.learning(), search.lns()


def _shown(instance: Instance, variable: Variable, domain: Domain) -> list[Any]:
    if domain.size > _MOST_VALUES_SHOWN:
        return [low if low == high else f"{low}..{high}" for low, high in domain.ranges]
    return [instance.shown(variable, value) for value in domain]
