"""Ratios over the instances that two solvers both solved, and PAR2."""

import numpy as np

from cspbench.report.comparison import Comparison, Indices, Numbers
from cspbench.report.measures import Measure

_LEAST = 1e-6


def log_ratios(comparison: Comparison, measure: Measure, column: int, rows: Indices) -> Numbers:
    """To the baseline, where both solved. A count gets 1 more, as nodes do with the root, so that 0 has a ratio."""
    pair = np.ix_(rows, np.array([column, comparison.baselines[column]]))
    values = measure.values[pair]
    values = values[(comparison.solved[pair] & ~np.isnan(values)).all(axis=1)]
    values = for_ratios(comparison, measure, values)
    logarithms: Numbers = np.log(values[:, 0] / values[:, 1])
    return logarithms


def for_ratios(comparison: Comparison, measure: Measure, values: Numbers) -> Numbers:
    least = comparison.clock.shortest if measure.key == "cpu" else _LEAST
    return np.maximum(values + 1, _LEAST) if measure.is_count else np.maximum(values, least)


def time_limits(comparison: Comparison) -> Numbers:
    """The longest run stands in for no limit."""
    longest = np.fmax.reduce(comparison.whole_cpu, axis=None)
    return np.where(np.isnan(comparison.time_limit), longest, comparison.time_limit)


def penalised_times(comparison: Comparison, penalty: int = 2) -> Numbers:
    """The terms of a PAR score: the time, or so many times the limit where unsolved."""
    return np.where(comparison.solved, comparison.cpu, penalty * time_limits(comparison))
