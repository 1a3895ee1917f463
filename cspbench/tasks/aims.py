"""What `generate --aim` can aim at, and how the runs on one choice of parameters stand to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from cspbench.config.units import parse_time
from cspbench.errors import ConfigError
from cspbench.generate.bracketing import Reading
from cspbench.record import ANSWERS, Record

_USUAL_BUDGET = 300


@dataclass(frozen=True)
class TimeAim:
    """A median CPU time, in seconds."""

    low: float
    high: float
    # The runs on one value. After each stage, they go on only if the median is near the aim.
    stages = (3, 7, 15)

    def __str__(self) -> str:
        return f"a median of {self.low:g} to {self.high:g} s"

    @property
    def budget(self) -> float:
        return max(_USUAL_BUDGET, 150 * self.high)

    def time_limit(self, configured: float | None, budget: float) -> float:
        """A longer run would tell no more of the median."""
        return 2 * self.high

    def is_near(self, runs: Sequence[Record]) -> bool:
        margin = 2 if len(runs) == self.stages[0] else 1.3
        return self.low / margin <= self._median(runs) < self.high * margin

    def reading(self, runs: Sequence[Record]) -> Reading:
        centre, time = math.sqrt(self.low * self.high), self._median(runs)
        miss = math.log(time / centre) / math.log(self.high / centre)
        # A larger file takes longer to read, but that is not the hardness that is wanted.
        promise = math.log(max(median(map(_solving, runs)), 1e-3)) if miss < 0 else -math.log(time)
        return Reading(miss, promise, _satisfiable(runs))

    def figure(self, runs: Sequence[Record]) -> str:
        time = self._median(runs)
        return f"a median of {time:.2g} s" if time < 2 * self.high else f"a median of over {2 * self.high:g} s"

    def doubt(self, runs: Sequence[Record]) -> str:
        if 2 * median(map(_solving, runs)) < self._median(runs):
            return "most of that time is loading, so a verdict on these would be `too easy`; vary another parameter"
        return ""

    def _median(self, runs: Sequence[Record]) -> float:
        return median(max(each.cpu, 1e-4) if each.status in ANSWERS else 2 * self.high for each in runs)


@dataclass(frozen=True)
class ThresholdAim:
    """Half of the instances are satisfiable, give or take the `tolerance`."""

    tolerance = 0.15
    stages = (6, 16, 48)
    budget = _USUAL_BUDGET

    def __str__(self) -> str:
        return f"{0.5 - self.tolerance:.0%} to {0.5 + self.tolerance:.0%} satisfiable"

    def time_limit(self, configured: float | None, budget: float) -> float:
        return configured or budget / 20

    def is_near(self, runs: Sequence[Record]) -> bool:
        return abs(self._share(runs) - 0.5) < (0.5 if len(runs) == self.stages[0] else 0.3)

    def reading(self, runs: Sequence[Record]) -> Reading:
        miss = (self._share(runs) - 0.5) / self.tolerance
        return Reading(miss, -abs(miss), None)

    def figure(self, runs: Sequence[Record]) -> str:
        unsolved = sum(each.status not in ANSWERS for each in runs)
        return f"{self._share(runs):.0%} satisfiable" + f", with {unsolved} unsolved" * bool(unsolved)

    def doubt(self, runs: Sequence[Record]) -> str:
        is_partial = any(each.status not in ANSWERS for each in runs)
        return "the share is of the solved ones, and a proof that there is no solution often takes longer" * is_partial

    def _share(self, runs: Sequence[Record]) -> float:
        if 3 * sum(each.status not in ANSWERS for each in runs) > len(runs):
            cause = f"over a third of the runs on {runs[0].series} hit their limit of {runs[0].time_limit:g} s"
            raise ConfigError(f"{cause}, so the threshold cannot be found: take a smaller size, or a larger --budget")
        return _satisfiable(runs) or 0


Aim = TimeAim | ThresholdAim


def parse_aim(text: str) -> Aim:
    if text.strip().lower() == "threshold":
        return ThresholdAim()
    try:
        low, high = map(parse_time, text.split(".."))
    except (ValueError, ConfigError):
        raise ConfigError(
            f"an aim is a range of times, as in 0.2..1 or 30s..5m, or `threshold`; not '{text}'"
        ) from None
    if low >= high:
        raise ConfigError(f"the aim {text} must rise; a unit goes with each end, as in 200ms..500ms")
    return TimeAim(low, high)


def _solving(run: Record) -> float:
    """An external solver does not tell its phases apart."""
    return run.cpu if run.cpu_preprocess is None else run.cpu_preprocess + (run.cpu_search or 0)


def _satisfiable(runs: Sequence[Record]) -> float | None:
    answers = [each.status != "UNSAT" for each in runs if each.status in ANSWERS]
    return sum(answers) / len(answers) if answers else None
