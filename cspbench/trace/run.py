"""A run that is traced."""

import sys
from collections.abc import Callable
from typing import NamedTuple

from cspbench.errors import ConfigError
from cspbench.model.instance import Instance
from cspbench.record import Record
from cspbench.runner.run.checking import NamedSolution
from cspbench.runner.run.run import Run
from cspbench.solver.tracing.instrument import Tracing
from cspbench.trace.narrator import Narrator
from cspbench.trace.steps import Step


class Tracer:
    """Its `run` does what `plain` would. `take` gets each step as it comes, with the instance that is searched.

    `narrator` is None if the run ended before it had a network.
    """

    def __init__(self, plain: Run, take: Callable[[Instance, Step], None], most_steps: int, verbose: bool) -> None:
        if leap := plain.settings.leap:
            raise ConfigError(f"a trace follows only search that backtracks step by step, so not search with {leap}")
        self.narrator: Narrator | None = None
        self._take, self._most_steps = take, most_steps
        # One revision too many is what shows that the trace is cut short.
        tracing = Tracing(self._new_narrator, revisions=min(most_steps + 1, sys.maxsize) if verbose else 0)
        self.run = Run(plain.source, plain.settings, plain.guard.limits, take=self._tell_of, instrument=tracing)
        self.record.solver, self.run.prints_tracebacks = plain.record.solver, plain.prints_tracebacks

    @property
    def record(self) -> Record:
        return self.run.record

    def _new_narrator(self, searched: Instance) -> Narrator:
        self.narrator = Narrator(searched, lambda step: self._take(searched, step), self._most_steps)
        return self.narrator

    def _tell_of(self, solution: NamedSolution) -> None:
        assert self.narrator
        self.narrator.solved(solution, self.record.objective)


class Trace(NamedTuple):
    tracer: Tracer
    steps: list[Step]

    @property
    def instance(self) -> Instance:
        """As it was searched."""
        return self.tracer.narrator.instance if self.tracer.narrator else Instance()
