"""A run that is traced."""

import sys
from collections.abc import Callable
from typing import NamedTuple

from cspbench.errors import ConfigError
from cspbench.model.instance import Instance
from cspbench.runner.run.run import Run
from cspbench.solver.solver import Solver
from cspbench.solver.tracing.solver import TracedSolver
from cspbench.trace.narrator import Narrator
from cspbench.trace.steps import Step


class TracedRun(Run):
    """Does what `plain` would. `take` gets each step as it comes, with the instance that is searched.

    `narrator` is None if the run ended before it had a solver.
    """

    reports_every_cost = True

    def __init__(self, plain: Run, take: Callable[[Instance, Step], None], most_steps: int, verbose: bool) -> None:
        if leap := plain.settings.leap:
            raise ConfigError(f"a trace follows only search that backtracks step by step, so not search with {leap}")
        super().__init__(plain.source, plain.settings, plain.guard.limits)
        self.record.solver, self.prints_tracebacks = plain.record.solver, plain.prints_tracebacks
        self.narrator: Narrator | None = None
        self._take, self._most_steps, self._verbose = take, most_steps, verbose

    def _new_solver(self, solved: Instance) -> Solver:
        self.narrator = Narrator(solved, lambda step: self._take(solved, step), self._most_steps)
        # One revision too many is what shows that the trace is cut short.
        revisions = min(self._most_steps + 1, sys.maxsize) if self._verbose else 0
        return TracedSolver(solved, self.settings, self._watch, self.guard.reserve, self.narrator, revisions)

    def _hand_over(self, values: list[int]) -> None:
        assert self.narrator
        self.narrator.solved(self._named(values), self.record.objective)


class Trace(NamedTuple):
    run: TracedRun
    steps: list[Step]

    @property
    def instance(self) -> Instance:
        """As it was searched."""
        return self.run.narrator.instance if self.run.narrator else Instance()
