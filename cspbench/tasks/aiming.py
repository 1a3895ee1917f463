"""Moves one parameter of a generator until its instances meet an aim.

It tries negative seeds, which no series has. So it chooses the parameter, and never an instance that will be used.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from pathlib import Path

from cspbench.config.solvers import Config
from cspbench.display import counted, duration
from cspbench.errors import ConfigError, CspbenchError
from cspbench.generate.bracketing import Bracketing
from cspbench.generate.parameters import Parameter
from cspbench.generate.series import Point, points
from cspbench.record import FAULTS, Record
from cspbench.runner.sweep.executing import one_at_a_time
from cspbench.runner.sweep.instances import find_instances
from cspbench.runner.sweep.job import Job
from cspbench.runner.sweep.plan import single_job
from cspbench.runner.sweep.recipes import is_satisfiable
from cspbench.tasks.aims import Aim
from cspbench.xcsp import write_instance

# A value is taken at once if it is this near the aim's centre. After one at its edge, so many more are tried.
_CENTRAL, _PATIENCE = 0.5, 3
_MOST_VALUES = 30


@dataclass(frozen=True)
class Trial:
    point: Point
    runs: list[Record]
    miss: float
    is_complete: bool  # it has had all its runs

    @property
    def meets_aim(self) -> bool:
        return self.is_complete and abs(self.miss) <= 1


class Aiming:
    """`config` has one solver. `show` gets a line for each value that has been tried."""

    def __init__(
        self, start: Point, parameter: Parameter, aim: Aim, config: Config, budget: float, show: Callable[[str], None]
    ) -> None:
        self._start, self._parameter, self._aim, self._config, self._show = start, parameter, aim, config, show
        self._budget, self._deadline = budget, time.monotonic() + budget
        solver = config.solver()
        self._solver = replace(solver, limits=replace(solver.limits, time=aim.time_limit(solver.limits.time, budget)))

    def resolve(self) -> Trial:
        """Raises if no value meets the aim."""
        trials: list[Trial] = []
        for trial in self._trials():
            trials.append(trial)
            self._show(f"  {trial.point.name}: {self.result(trial)}")
            met = [number for number, each in enumerate(trials, 1) if each.meets_aim]
            if (trial.meets_aim and abs(trial.miss) <= _CENTRAL) or (met and len(trials) >= met[0] + _PATIENCE):
                break
        best = min(trials, key=lambda each: (not each.meets_aim, abs(each.miss)), default=None)
        if best and best.meets_aim:
            return best
        raise CspbenchError(self._failure(trials, best))

    def result(self, trial: Trial) -> str:
        noun = "instance" if trial.point.series.seeded else "run"
        return f"{self._aim.figure(trial.runs)} over {counted(len(trial.runs), noun)}"

    def _trials(self) -> Iterator[Trial]:
        search = Bracketing(self._parameter, Fraction(self._start.values[self._parameter.name]), self._is_valid)
        stages = self._aim.stages if self._start.series.seeded else self._aim.stages[:1]
        with one_at_a_time() as run, tempfile.TemporaryDirectory(prefix="cspbench-") as folder:
            while len(search.readings) < _MOST_VALUES and (value := search.next_value()) is not None:
                point, runs = self._point(value), []
                for seed in count(-1, -1):
                    if time.monotonic() > self._deadline:
                        return
                    runs.append(self._checked(run(self._job(point, seed, Path(folder))), point))
                    if len(runs) == stages[-1] or (len(runs) in stages and not self._aim.is_near(runs)):
                        break
                search.readings[value] = reading = self._aim.reading(runs)
                yield Trial(point, runs, reading.miss, len(runs) == stages[-1])

    def _point(self, value: Fraction) -> Point:
        values = self._start.values | {self._parameter.name: int(value) if self._parameter.kind == "integer" else value}
        return next(points(self._start.series, {name: [each] for name, each in values.items()}, is_satisfiable))

    def _is_valid(self, value: Fraction) -> bool:
        try:
            self._point(value)
        except ConfigError:
            return False
        return True

    def _job(self, point: Point, seed: int, folder: Path) -> Job:
        write_instance(point.instance(seed), folder / "trial.xml")
        (instance,) = find_instances([folder / "trial.xml"], None)
        return single_job(self._config, self._solver, replace(instance, name=point.name, series=point.name))

    def _checked(self, record: Record, point: Point) -> Record:
        if record.status in FAULTS:
            raise CspbenchError(f"{self._solver.name} ended in {record.status} on {point.name}: {record.message}")
        return record

    def _failure(self, trials: list[Trial], nearest: Trial | None) -> str:
        name = self._parameter.name
        closest = f" The nearest was {nearest.point.name}, with {self.result(nearest)}." if nearest else ""
        if time.monotonic() > self._deadline:
            return f"the budget of {duration(self._budget)} ran out before {self._aim} was found.{closest} Raise it."
        tried = sorted(self._parameter.plain(each.point.values[name]) for each in trials)
        is_passed = len({each.miss < 0 for each in trials}) > 1
        cause = "one step passes over it" if is_passed else f"none of the {len(tried)} that were tried gets there"
        others = [each.name for each in self._start.series.parameters if each.is_numeric and each.name != name]
        others = [each for each in others if each in self._start.values]
        remedy = f"Vary one of {', '.join(others)}, or change the aim." if others else "Change the aim."
        where = f"{name} from {tried[0]:g} to {tried[-1]:g}"
        return f"{self._aim} cannot be reached with {where}: {cause}.{closest} {remedy}"
