"""The costs that the solvers reached on the instances with an objective, and when."""

import math
from typing import Any

import numpy as np

from cspbench.report.comparison import Comparison, Flags, Indices, Numbers


def rank_of(cost: int | list[int], sense: str | None) -> tuple[int, ...]:
    """A key by which the better cost is the smaller."""
    return tuple(-term if sense == "maximize" else term for term in (cost if isinstance(cost, list) else [cost]))


class Costs:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        senses = comparison.runs.groupby("instance")["sense"].first().dropna().to_dict()
        self.senses: list[str | None] = [senses.get(name) for name in comparison.instances]
        self.rows: Indices = np.flatnonzero([sense is not None for sense in self.senses])
        self.has_cost: Flags = np.not_equal(comparison.objective, np.array(None)) & (comparison.status != "ERROR")
        self.is_best: Flags = np.zeros_like(self.has_cost)
        for row in self.rows:
            columns = np.flatnonzero(self.has_cost[row])
            ranks = [rank_of(cost, self.senses[row]) for cost in comparison.objective[row, columns]]
            best = min(ranks, default=None)
            self.is_best[row, columns] = [each == best for each in ranks]
        self._histories = comparison.typical("costs", None)
        # A record's times run from its start, and the report's may leave the first part out.
        self._offsets = np.nan_to_num(comparison.whole_cpu - comparison.cpu)
        self._offsets[np.isnan(comparison.cpu)] = np.nan

    def history(self, row: int, column: int) -> list[tuple[float, Any]]:
        """When a solver reached which cost; empty where that was not recorded."""
        offset, shortest = self._offsets[row, column], self._comparison.clock.shortest
        points = self._histories[row, column] if self.has_cost[row, column] and not math.isnan(offset) else ()
        return [(max(point[0] - offset, shortest), point[1]) for point in points if _is_point(point)]

    def times_to_best(self, column: int) -> Numbers:
        histories = [
            self.history(row, column) for row in self._comparison.shared(self.rows) if self.is_best[row, column]
        ]
        return np.sort([history[-1][0] for history in histories if history])


def _is_point(point: object) -> bool:
    return isinstance(point, list) and len(point) == 2 and isinstance(point[0], int | float)
