"""Where a sweep under --until-decided has stopped, as its experiment.json tells, and what a report says of that."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from cspbench.display import printable
from cspbench.report.results import Sweep

NOTE = (
    "The sweep stopped each solver on a series once its verdict fell, so solvers and series have different numbers of "
    "instances. Figures that set solvers side by side cover only the instances that all of them ran. A verdict or a "
    "ratio covers those that the solver and its baseline ran, and one on all series weighs each by that number. "
    "Stopping leaves an interval valid, but tends to move its ratio away from 1. "
    "Sweep without --until-decided to make the other runs."
)
METHOD = (
    "We took each series' instances in a seeded random order, and stopped running a solver on a series once its "
    "verdict was settled, or the series was shown to be too easy"
)


@dataclass(frozen=True)
class Stops:
    """Empty unless a sweep ran until decided."""

    # By series: how many instances it has, run or not.
    sizes: dict[str, int] = field(default_factory=dict)
    # By series and solver: the verdict at which it was stopped. A baseline that nothing needed any more has None.
    outcomes: dict[tuple[str, str], str | None] = field(default_factory=dict)
    # The instances and solvers of those series and solvers, whether or not they were run.
    cells: set[tuple[str, str]] = field(default_factory=set)

    def __bool__(self) -> bool:
        return bool(self.sizes)


def stops_of(sweeps: Sequence[Sweep], runs: pd.DataFrame) -> Stops:
    """`runs` must still have the series that they were swept in."""
    stops = Stops()
    for sweep in sweeps:
        stated = sweep.experiment.get("until_decided", {})
        stops.sizes.update({printable(series): size for series, size in stated.get("instances", {}).items()})
        for series, own in stated.get("stopped", {}).items():
            stops.outcomes.update({(printable(series), printable(solver)): each for solver, each in own.items()})
    if stops.outcomes:
        members = runs.groupby("series")["instance"].unique().to_dict()
        stops.cells.update((each, solver) for series, solver in stops.outcomes for each in members.get(series, ()))
    return stops
