"""Any figure or counter of the records as a matrix of instances and solvers, with how it is read and written."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cspbench.report import text
from cspbench.report.clock import Noise
from cspbench.report.comparison import Comparison, Flags, Numbers
from cspbench.report.costs import Costs
from cspbench.report.counters import counter_totals

# When a run has a figure in full: once it is solved, once search has begun, or whenever it has one at all.
SOLVED, AT_ROOT, ANY_TIME = STAGES = range(3)
Best = Callable[[list[float]], float] | None

_BEFORE_SEARCH = ("init_ms", "preprocess_ms", "cpu_parse", "cpu_select", "cpu_init", "cpu_preprocess")
_PRUNING = ("removed", "values_removed")
_COUNTS = ("nodes", "failures", "solutions", "values", "values_removed")
_UNITS = {
    "init_ms": "initialisation (ms)",
    "preprocess_ms": "initial propagation (ms)",
    "memory": "memory (MiB)",
    "removed": "% of values removed",
    "wall": "wall-clock time (s)",
}


class Measure(NamedTuple):
    key: str
    unit: str
    values: Numbers
    spell: Callable[[float], str] = text.count
    best: Best = None
    noise: Noise = Noise()
    stage: int = SOLVED
    is_maximised: Flags | None = None  # of a cost, for each instance

    @property
    def is_count(self) -> bool:
        return self.spell is text.count


def field(comparison: Comparison, key: str) -> Measure:
    if key in ("objective", "bound"):
        return _cost(comparison, key)
    stage = AT_ROOT if key in (*_BEFORE_SEARCH, *_PRUNING, "values") else SOLVED
    column = "memory_mb" if key == "memory" else key
    values = comparison.measures.get(column)
    if values is None:
        values = comparison.medians(comparison.runs[key].astype("Float64").astype(float), grows=stage == SOLVED)
    is_time = key.startswith("cpu") or key == "wall"
    unit = f"{comparison.clock.label} (s)" if key == "cpu" else _UNITS.get(key, f"{key} (s)" if is_time else key)
    best: Best = None if key in ("solutions", "values") else max if key in _PRUNING else min
    spell = text.count if key in _COUNTS else text.amount
    return Measure(key, unit, values, spell, best, comparison.noise_in(column), stage)


def counter(comparison: Comparison, key: str) -> Measure:
    """None is bold: two algorithms' counters need not count the same thing."""
    return Measure(key, key, counter_totals(comparison, key))


def of_instances(comparison: Comparison, key: str, stated: Sequence[dict[str, Any]]) -> Measure:
    """A parameter or a feature."""
    by_row = np.array([value if text.is_number(value := each.get(key)) else np.nan for each in stated], float)
    values = np.where(comparison.ran, by_row[:, np.newaxis], np.nan)
    is_whole = bool((by_row[~np.isnan(by_row)] % 1 == 0).all())
    return Measure(key, key, values, text.count if is_whole else text.amount, stage=ANY_TIME)


def has_in_full(comparison: Comparison, measures: Sequence[Measure]) -> Flags:
    """The runs that have all of these figures in full."""
    stage = min(each.stage for each in measures)
    if stage == SOLVED:
        return comparison.solved
    # A run that timed out in search still timed the earlier phases in full.
    done = comparison.solved | (comparison.nodes > 0) if stage == AT_ROOT else comparison.status != "ERROR"
    known: Flags = done & ~np.isnan([each.values for each in measures]).any(axis=0)
    return known


def _cost(comparison: Comparison, key: str) -> Measure:
    """A lexicographic cost is no number."""
    costs = pd.Series(
        [each if text.is_number(each) else np.nan for each in comparison.runs[key]], comparison.runs.index
    )
    values = comparison.medians(costs.astype(float))
    if key == "bound":
        return Measure(key, key, values, stage=ANY_TIME)
    is_maximised = np.array([sense == "maximize" for sense in Costs(comparison).senses])
    return Measure(key, key, values, best=min, stage=ANY_TIME, is_maximised=is_maximised)
