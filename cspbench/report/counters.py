"""The counters of the records' `groups`, as matrices of instances and solvers."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cspbench.display import printable
from cspbench.report.comparison import Comparison, Numbers
from cspbench.version import FIRST_VERSION

# Unlike NaN, which stands where a consistency had no part in a run, this survives sums and medians.
UNKNOWN = math.inf

# The first release wrote `checks` for every algorithm. These counted them all, and in tuples.
_KEPT_CHECKS = {
    *("ac1", "ac2", "ac3", "ac3rm", "ac2001", "ac4", "ac5", "ac6", "ac7", "maxrpc", "lmaxrpc", "maxrpwc1"),
    *("nc", "dac", "gt", "bt", "bj", "bm", "fc", "pla", "fla", "pc1", "pc2", "pc4", "pc5", "ij"),
    *("gac-schema", "rmc", "p-rmc", "apc-rmc"),
}


@dataclass(frozen=True)
class Counters:
    counts: dict[str, dict[str, Numbers]]  # by consistency and counter
    revision_units: dict[tuple[str, int], str]  # by consistency and the solver's column


def read_counters(comparison: Comparison) -> Counters:
    runs = comparison.runs[comparison.runs["finished"]]
    cells = runs["cell"].to_numpy()
    totals: dict[tuple[str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    units: dict[tuple[str, int], set[str]] = defaultdict(set)
    for run, (groups, version) in enumerate(zip(runs["groups"], runs["version"], strict=True)):
        for group in (each for each in groups if isinstance(each, dict)):
            consistency = str(group.get("consistency"))
            for counter, value in (_amended(consistency, group) if version == FIRST_VERSION else group).items():
                if type(value) in (int, float):
                    totals[consistency, counter][run] += value
                elif counter == "revision_unit":
                    units[consistency, int(cells[run]) % len(comparison.solvers)].add(str(value or ""))
                elif value is None:
                    totals[consistency, counter][run] = UNKNOWN
    counts: dict[str, dict[str, Numbers]] = defaultdict(dict)
    for (consistency, counter), by_run in totals.items():
        values: pd.Series[Any] = pd.Series(list(by_run.values()), index=cells[list(by_run)])
        by_cell = values.groupby(level=0)
        medians = by_cell.median().mask(by_cell.max() == UNKNOWN, UNKNOWN)
        counts[printable(consistency)][printable(counter)] = comparison.matrix(medians)
    named = {
        (printable(name), column): printable(min(each)) if len(each) == 1 else "mixed"
        for (name, column), each in units.items()
    }
    return Counters(dict(counts), named)


def counter_names(runs: pd.DataFrame) -> list[str]:
    entries = (each for run in runs[["groups", "learning", "lns"]].to_numpy() for each in _entries(*run))
    names = {name: None for entry in entries for name, value in entry.items() if type(value) in (int, float)}
    return list(map(printable, names))


def counter_totals(comparison: Comparison, name: str) -> Numbers:
    """Summed over a run's consistencies, or as in `sac.probes` over those of one name. Unknown if any part is."""
    consistency, _, counter = name.rpartition(".")
    runs, totals = comparison.runs, []
    for *parts, version in runs[["groups", "learning", "lns", "version"]].to_numpy():
        own = [(str(each.get("consistency")), each) for each in _entries(*parts) if counter in each]
        counts = [
            (_amended(owner, each) if version == FIRST_VERSION else each)[counter]
            for owner, each in own
            if consistency in ("", owner.partition(":")[0])
        ]
        totals.append(sum(each if type(each) in (int, float) else UNKNOWN for each in counts) if counts else math.nan)
    values = pd.Series(totals, runs.index, dtype=float)
    # A solver that keeps the counter elsewhere had nothing to count in a run that lacks it.
    keeps_it = (values < UNKNOWN).groupby(runs["solver"]).transform("any")
    values = values.mask(values.isna() & keeps_it & runs["finished"], 0)
    is_unknown = comparison.matrix((values == UNKNOWN).groupby(runs["cell"]).max()) == 1
    return np.where(is_unknown, np.nan, comparison.medians(values, grows=True))


def _entries(groups: list[object], learning: object, lns: object) -> list[dict[str, Any]]:
    return [each for each in (*groups, learning, lns) if isinstance(each, dict)]


def _amended(consistency: str, group: Mapping[str, Any]) -> Mapping[str, Any]:
    """An entry of the first release, without what that did not count, or counted in another unit."""
    name = consistency.partition(":")[0]
    unknown = [] if name in _KEPT_CHECKS else ["checks"]
    if name == "rmc":
        unknown.append("strong_calls")
    return {key: None if key in unknown else value for key, value in group.items()}
