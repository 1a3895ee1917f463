"""The runs behind a profile: the one that is measured, and plain ones to set against it."""

from typing import Any

from cspbench.errors import LimitReached
from cspbench.model.instance import Instance
from cspbench.record import ANSWERS, Record
from cspbench.runner.run.run import Run, Source
from cspbench.solver.profiling.solver import CountedSolver, ProfiledSolver
from cspbench.solver.settings import Limits, Settings
from cspbench.solver.solver import Solver


class CountedRun(Run):
    """Gives up once it has done more than `most_work`."""

    def __init__(self, source: Source, settings: Settings, limits: Limits, most_work: float | None = None) -> None:
        super().__init__(source, settings, limits)
        self._most_work = most_work

    @property
    def work(self) -> int:
        return self._solver.work if isinstance(self._solver, CountedSolver) else 0

    def outcome(self) -> dict[str, Any]:
        return {"finished": self.record.status in ANSWERS, "nodes": self.record.nodes, "work": self.work}

    def _new_solver(self, solved: Instance) -> Solver:
        return CountedSolver(solved, self.settings, self._watch, self.guard.reserve)

    def _watch(self) -> None:
        super()._watch()
        if self._most_work is not None and self.work > self._most_work:
            raise LimitReached("TIMEOUT")


class ProfiledRun(CountedRun):
    """`solver` is None if the run ended before it had one."""

    reports_every_cost = True

    def __init__(self, source: Source, settings: Settings, limits: Limits) -> None:
        super().__init__(source, settings, limits)
        self.solver: ProfiledSolver | None = None
        self.on_solution = self._tighten_shadow

    @property
    def has_counts(self) -> bool:
        """False if the run was cut short before the root had been propagated."""
        phases = self.solver.phases if self.solver else []
        return bool(phases) and phases[-1].has_root and (not phases[-1].is_preprocess or self.record.status == "UNSAT")

    def solve(self) -> Record:
        record = super().solve()
        for phase in self.solver.phases if self.solver else ():
            phase.meter.stop()
        return record

    def _new_solver(self, solved: Instance) -> Solver:
        self.solver = ProfiledSolver(solved, self.settings, self._watch, self.guard.reserve)
        return self.solver

    def _tighten_shadow(self, record: Record) -> None:
        if self.solver and record.objective is not None:
            self.solver.tighten_shadow(record.objective)
