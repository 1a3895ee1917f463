"""One run in this process: from a file or an instance to a record."""

import errno
import gc
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from cspbench.errors import CspbenchError, LimitReached, UnsupportedError
from cspbench.model.instance import Instance
from cspbench.model.objective import Cost
from cspbench.model.variables import MAX_VALUE, Domain, Variable
from cspbench.record import ANSWERS, FAULTS, Record, note_cost
from cspbench.runner.run.guard import Guard
from cspbench.solver.relations.limits import ALWAYS_LISTED
from cspbench.solver.settings import Limits, Settings
from cspbench.solver.solver import Solver
from cspbench.system import is_address_space_limited
from cspbench.tracebacks import located, users_traceback

Source = str | os.PathLike[str] | Instance
# A larger domain is written as ranges, such as "0..1000000000".
_MOST_VALUES_SHOWN = 25 * ALWAYS_LISTED
# Checking may take this share of the time, or else these seconds. A cost that is beaten while it waits is not reported.
_CHECKING_SHARE = 0.03
_FREE_CHECKING = 0.02


class _Improvement(NamedTuple):
    values: list[int]
    cost: Cost
    cpu: float


class WrongSolutionError(CspbenchError):
    """The independent check refused what the solver found."""


def run_file(path: Source, settings: Settings, limits: Limits) -> Record:
    """Any fault becomes the record's status and message."""
    run = Run(path, settings, limits)
    run.prints_tracebacks = True
    return run.solve()


class Run:
    """`on_solution` sees the record after each checked solution. `fault` keeps the exception behind an ERROR."""

    reports_every_cost = False

    def __init__(
        self, source: Source, settings: Settings, limits: Limits, on_solution: Callable[[Record], None] | None = None
    ) -> None:
        self.source = source
        self.settings = settings
        self.on_solution = on_solution
        self.guard = Guard(limits)
        self.fault: Exception | None = None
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
        self._solver: Solver | None = None
        self._decoders: list[Callable[[Sequence[int]], list[int]]] = []
        self._checked = 0
        self._waiting: _Improvement | None = None
        self._show: Callable[[str], None] | None = None
        self._shown_at = 0.0

    def show_progress(self, show: Callable[[str], None]) -> None:
        """About twice a second, `show` gets a line of text."""
        self._show = show

    def _watch(self) -> None:
        self.guard.watch()
        if self._waiting and self._has_time_to_check():
            self._report_waiting()
        if self._show and self._solver and (cpu := self.guard.cpu) > self._shown_at + 0.5:
            self._shown_at, search = cpu, self._solver.search
            self._show(f"{cpu:.0f} s" + (f", {search.nodes:,} nodes, {search.solutions:,} solutions" if search else ""))

    def solve(self) -> Record:
        return self._guarded(self._solve)

    def propagate(self) -> Record:
        return self._guarded(self._propagate)

    def _solve(self) -> None:
        if self._reach_root(self._take_solution):
            self._search()
        else:
            self._conclude()

    def _search(self) -> None:
        assert self._solver and self._solver.search
        with self._timing("cpu_search"):
            self._solver.search.run()
            self._report_waiting()
        self._conclude()

    def _conclude(self) -> None:
        optimised = self.instance.objective is not None and not self.settings.all
        self.record.status = "UNSAT" if not self._checked else "OPTIMUM" if optimised else "SAT"

    def _propagate(self) -> None:
        self.record.status = "UNKNOWN" if self._reach_root(None) else "UNSAT"
        if self.record.status == "UNKNOWN":
            assert self._solver
            variables, domains = self._solver.instance.variables, self._solver.domains()
            self.record.domains = {x.name: self._shown(x, left) for x, left in zip(variables, domains, strict=True)}

    def _reach_root(self, on_solution: Callable[[list[int]], None] | None) -> bool:
        record = self.record
        with _without_collection():
            with self._timing("cpu_parse"):
                self._read()
            with self._timing("cpu_init"):
                solved = self._transformed()
                record.values = sum(variable.domain.size for variable in solved.variables)
                self._solver = solver = self._new_solver(solved)
                record.warnings += solver.plan.warnings
                record.cpu_select = solver.plan.cpu_select
                solver.set_up(on_solution)
        with self._timing("cpu_preprocess"):
            consistent = solver.propagate()
        record.values_removed = record.values - (solver.values_left() if consistent else 0)
        record.tree = solver.tree()
        record.cpu_search = record.cpu_check = 0.0
        return consistent

    def _new_solver(self, solved: Instance) -> Solver:
        return Solver(solved, self.settings, self._watch, self.guard.reserve)

    def _read(self) -> None:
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

    def _transformed(self) -> Instance:
        solved = self.instance
        if self.settings.shuffle:
            from cspbench.transform import shuffled

            solved = shuffled(solved, self.settings.seed, constraints_too=self.settings.shuffle == "all")
            places = [solved.by_name[variable.name].index for variable in self.instance.variables]
            self._decoders.append(lambda values: [values[place] for place in places])
        if self.settings.encoding:
            from cspbench.transform import encode

            encoded = encode(solved, self.settings.encoding)
            solved = encoded.instance
            self._decoders.append(encoded.decode)
            self.record.warnings += [each for each in solved.warnings if each not in self.record.warnings]
        return solved

    def _take_solution(self, values: list[int]) -> None:
        if not self.record.sense:
            self._report(values)
            return
        assert self._solver and self._solver.bound
        cost = self._solver.bound.cost(values)
        self._solver.bound.tighten(cost)
        self._waiting = _Improvement(values, cost, self.guard.cpu)
        if self.reports_every_cost or self._has_time_to_check():
            self._report_waiting()

    def _has_time_to_check(self) -> bool:
        """For one more check, as long as those so far were in the mean."""
        spent = self.record.cpu_check or 0.0
        return spent + spent / max(self._checked, 1) <= max(_CHECKING_SHARE * self.guard.cpu, _FREE_CHECKING)

    def _report_waiting(self) -> None:
        if self._waiting:
            self._report(self._waiting.values, self._waiting)

    def _report(self, values: list[int], improvement: _Improvement | None = None) -> None:
        record, cost = self.record, improvement.cost if improvement else None
        values = self._checked_solution(values, cost)
        if improvement or not self._checked:
            with self._timing("cpu_check"):
                solution = self._named(values)
            # One call, so that a limit cannot strike between a solution and its cost.
            vars(record).update(solution=solution, objective=cost, solutions=self._checked + 1)
        self._checked += 1
        if improvement:
            self._waiting = None
            note_cost(record.costs, improvement.cpu, improvement.cost)
        if self.on_solution:
            self.on_solution(record)
        self._hand_over(values)

    def _hand_over(self, values: list[int]) -> None:
        """For a run that wants each solution, once it is checked and in the record."""

    def _named(self, values: list[int]) -> dict[str, int | str]:
        instance = self.instance
        return {x.name: instance.shown(x, value) for x, value in zip(instance.variables, values, strict=True)}

    def _checked_solution(self, values: list[int], cost: Cost | None = None) -> list[int]:
        with self._timing("cpu_check"):
            for decode in reversed(self._decoders):
                values = decode(values)
            if violation := self.instance.violation(values):
                raise WrongSolutionError(f"the solver found a wrong solution: {violation}")
            if cost is not None and (objective := self.instance.objective) and objective.cost(values) != cost:
                if cost in (-MAX_VALUE, MAX_VALUE):
                    raise UnsupportedError(
                        f"arithmetic that overflows: a solution's cost passes ±{MAX_VALUE}", line=objective.line
                    )
                raise WrongSolutionError(f"the solver took a solution of cost {objective.cost(values)} for {cost}")
        return values

    def _shown(self, variable: Variable, domain: Domain) -> list[Any]:
        if domain.size > _MOST_VALUES_SHOWN:
            return [low if low == high else f"{low}..{high}" for low, high in domain.ranges]
        return [self.instance.shown(variable, value) for value in domain]

    @contextmanager
    def _timing(self, phase: str) -> Iterator[None]:
        start = self.guard.cpu
        try:
            yield
        finally:
            setattr(self.record, phase, (getattr(self.record, phase) or 0.0) + self.guard.cpu - start)

    def _guarded(self, work: Callable[[], None]) -> Record:
        record = self.record
        with self.guard as guard:
            try:
                guard.arm()
                work()
                guard.release()
            except (LimitReached, Exception) as error:
                guard.release()
                self._note(error)
            self._finish()
        limit = guard.limits.time
        if record.status in ANSWERS and limit is not None and record.cpu > limit:
            record.status = "TIMEOUT"
        return record

    def _finish(self) -> None:
        record, solver = self.record, self._solver
        if record.cpu_search is not None:
            record.cpu_search = max(record.cpu_search - (record.cpu_check or 0.0), 0.0)
        if solver:
            record.groups, record.learning, record.lns = solver.groups(), solver.learning(), solver.lns()
            record.tree = record.tree and solver.tree()  # search may have left the rule
            record.nodes = solver.search.nodes if solver.search else 0
            record.failures = solver.search.failures if solver.search else 0
            try:
                self._check_last_solution(solver)
            except (LimitReached, Exception) as error:  # whoever takes the solution may have a limit of their own
                self._note(error)
            if record.sense and solver.bound and record.status not in ("UNSAT", *FAULTS):
                record.bound = record.objective if record.status == "OPTIMUM" else solver.bound.proved()
            found = solver.search.solutions if solver.search else 0
            record.solutions = max(record.solutions or 0, self._checked, found)
        if record.status == "ERROR":
            record.solutions, record.solution, record.objective, record.costs = 0, None, None, []
        record.cpu, record.wall, record.memory_mb = self.guard.cpu, self.guard.wall, round(self.guard.peak_mib, 1)
        for name, seconds in vars(record).items():
            if name.startswith(("cpu", "wall")) and seconds is not None:
                setattr(record, name, round(seconds, 6))

    def _check_last_solution(self, solver: Solver) -> None:
        if self.record.sense and self.record.status not in FAULTS:
            self._report_waiting()
        elif not self.record.sense and solver.search and solver.search.solutions > self._checked:
            self._checked_solution(solver.search.last_solution())

    def _note(self, error: LimitReached | Exception) -> None:
        record = self.record
        if isinstance(error, ImportError) and self.guard.reached:  # what an extension module makes of any exception
            error = self.guard.reached
        if isinstance(error, LimitReached):
            record.status, record.message = error.status, error.message
        elif _is_lack_of_memory(error):
            record.status, record.message = "MEMOUT", "the system refused more memory"
        else:
            self.fault = error
            record.status = "UNSUPPORTED" if isinstance(error, UnsupportedError) else "ERROR"
            record.message = self._message(error)
            if self.prints_tracebacks:
                print(users_traceback(error), end="", file=sys.stderr, flush=True)

    def _message(self, error: Exception) -> str:
        if isinstance(error, CspbenchError):
            return str(error) if error.file or not self.record.instance else f"{self.record.instance}: {error}"
        if isinstance(error, OSError) and error.filename:
            return f"{error.filename}: {error.strerror}"
        return located(error)


def _is_lack_of_memory(error: Exception) -> bool:
    if isinstance(error, ImportError):  # the loader gives no reason
        return "failed to map" in str(error) and is_address_space_limited()
    return isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Reading and set-up make many objects and free few, so the collector would only walk them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
