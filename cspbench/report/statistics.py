"""Ratios over the instances that two solvers both solved, and PAR2."""

import numpy as np

from cspbench.report.comparison import Comparison, Indices, Numbers


def log_ratios(comparison: Comparison, measure: str, column: int, rows: Indices) -> Numbers:
    """To the baseline, where both solved. Nodes are counted with the root, so that 0 nodes has a ratio."""
    pair = np.ix_(rows, np.array([column, comparison.baselines[column]]))
    values = comparison.measures[measure][pair]
    values = values[(comparison.solved[pair] & ~np.isnan(values)).all(axis=1)]
    values = values + 1 if measure == "nodes" else np.maximum(values, comparison.clock.shortest)
    logarithms: Numbers = np.log(values[:, 0] / values[:, 1])
    return logarithms


def time_limits(comparison: Comparison) -> Numbers:
    """The longest run stands in for no limit."""
    longest = np.fmax.reduce(comparison.whole_cpu, axis=None)
    return np.where(np.isnan(comparison.time_limit), longest, comparison.time_limit)


def penalised_times(comparison: Comparison) -> Numbers:
    """The terms of PAR2: the time, or twice the limit where unsolved."""
    return np.where(comparison.solved, comparison.cpu, 2 * time_limits(comparison))
