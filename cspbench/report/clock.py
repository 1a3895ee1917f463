"""Which time a report is about, and how small a difference in it is noise."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

# Two runs of one solver seldom differ by more, on a machine that runs a job on every core.
LEAST_RELATIVE_NOISE = 0.1
PHASES = ("reading", "selecting", "set-up", "root propagation", "search", "checking")


class Noise(NamedTuple):
    """Two figures tie if they are within this share of the smaller, or within `floor` of each other."""

    relative: float = 0
    floor: float = 0

    def hides(self, one: Any, other: Any) -> Any:
        """On numbers or on arrays."""
        difference = abs(one - other)
        return (difference <= self.floor) | (difference <= self.relative * one) & (difference <= self.relative * other)


@dataclass(frozen=True)
class Clock:
    name: str
    label: str
    meaning: str
    floor: float  # seconds; starting a process and reading a file are what vary the most

    @property
    def shortest(self) -> float:
        """A ratio cannot take a zero."""
        return self.floor / 5

    @property
    def telling(self) -> float:
        """Shorter times are mostly noise."""
        return self.floor * 10

    def phases(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Each run's time as `cpu`, and the PHASES in it. Those that this clock leaves out are 0."""
        whole, selecting = runs["whole_cpu"], runs["cpu_select"].fillna(0)
        parts = (runs["cpu_parse"], selecting, runs["cpu_init"] - selecting, runs["cpu_preprocess"])
        # Of a record that tells no phases apart, all that is known is the whole.
        searching = runs["cpu_search"].mask(runs["cpu_search"].isna() & runs["cpu_parse"].isna(), whole)
        phases = dict(zip(PHASES, (*parts, searching, runs["cpu_check"]), strict=True))
        time, left_out = {
            "cpu": (whole, []),
            "solve": ((whole - runs["cpu_parse"] - selecting).clip(lower=0), ["reading", "selecting"]),
            "search": (
                runs["cpu_preprocess"] + runs["cpu_search"].fillna(0),
                ["reading", "selecting", "set-up", "checking"],
            ),
        }[self.name]
        return pd.DataFrame({**phases, **dict.fromkeys(left_out, 0.0), "cpu": time})

    def noise(self, finished: pd.DataFrame) -> Noise:
        """Where runs were repeated, their spread can raise it. `finished` has `cell`, `seed` and `cpu`."""
        timed = finished[finished["cpu"] >= self.telling]
        timed = timed[timed.duplicated(["cell", "seed"], keep=False)]
        spread = timed.assign(cpu=np.log(timed["cpu"])).groupby(["cell", "seed"])["cpu"].std().median()
        return Noise(max(LEAST_RELATIVE_NOISE, float(np.expm1(2 * spread)) if len(timed) else 0), self.floor)


CLOCKS = {
    "cpu": Clock("cpu", "CPU time", "the CPU time of the whole run, reading the instance included", 0.005),
    "solve": Clock("solve", "solve time", "the CPU time without reading the instance and selecting groups", 0.002),
    "search": Clock("search", "search time", "the CPU time of initial propagation and search alone", 0.0003),
}
