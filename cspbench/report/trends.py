"""Medians against a parameter that a generator wrote into the instances."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cspbench.display import printable
from cspbench.report import text
from cspbench.report.comparison import Comparison, Indices, Numbers
from cspbench.report.tables.table import Block, Column, Table, label, mark, number, text_columns, with_best


class Measure(NamedTuple):
    key: str
    name: str
    spell: Callable[[float], str] = text.amount
    best: Callable[[list[float]], float] = min


_PROPAGATION = (
    Measure("preprocess_ms", "propagation (ms)"),
    Measure("memory_mb", "memory (MiB)"),
    Measure("removed", "% of values removed", best=max),
)


@dataclass(frozen=True)
class Trend:
    """`medians` has, for each measure, a row for each value of the parameter and a column for each solver.

    An unsolved instance counts as larger than any other, so a median is infinite where half or more are unsolved.
    Leaving them out would flatten the very peak that such a curve is drawn for.
    """

    title: str
    parameter: str
    values: list[float]
    sizes: list[int]
    medians: dict[Measure, Numbers]
    nodes_reached: Numbers  # with the counts at which runs were stopped, so at most the true medians


def numeric_parameters(comparison: Comparison) -> list[str]:
    found = {name: None for each in comparison.parameters for name, value in each.items() if text.is_number(value)}
    return [name for name in found if name != "seed"]


def find_trends(comparison: Comparison, parameter: str | None = None) -> list[Trend]:
    """Against the given parameter; by default against tightness, and for the other instances whatever varies."""
    names = [parameter] if parameter else sorted(numeric_parameters(comparison), key=lambda name: name != "tightness")
    # Two points make a curve only on request: they are as likely two unrelated series.
    fewest = 2 if parameter else 3
    trends, left = [], comparison.shared(comparison.all_rows)
    for name in names:
        for title, rows in list(_families(comparison, left, name)):
            if len(_rows_by_value(comparison, rows, name)) >= fewest:
                trends.append(_trend(comparison, title, rows, name))
                left = np.setdiff1d(left, rows)
    return trends


def trend_table(comparison: Comparison, name: str, trends: list[Trend]) -> Table:
    caption = "Medians over all instances with that value. - means that half of them or more were not finished."
    stub = [*text_columns("series", "parameter"), Column("value"), Column("instances"), *text_columns("")]
    title = f"{'Initial propagation' if comparison.propagation_only else 'Search'} against a parameter"
    table = Table(name, title, caption, [*stub, *map(Column, comparison.solvers)], stub=len(stub))
    for trend in trends:
        for point, (value, size) in enumerate(zip(trend.values, trend.sizes, strict=True)):
            labels = [
                label(trend.title),
                label(trend.parameter),
                number(value, "{:g}".format),
                number(size, text.count),
            ]
            block = Block(labels, [])
            for measure, medians in trend.medians.items():
                cells = [mark("unfinished") if math.isinf(m) else number(m, measure.spell) for m in medians[point]]
                block.rows.append(
                    [label(measure.name), *with_best(cells, measure.best, comparison.noise_in(measure.key))]
                )
            table.blocks.append(block)
    return table


def _rows_by_value(comparison: Comparison, rows: Indices, name: str) -> dict[float, list[int]]:
    groups: dict[float, list[int]] = {}
    for row in rows:
        if text.is_number(value := comparison.parameters[row].get(name)):
            groups.setdefault(value, []).append(row)
    return dict(sorted(groups.items()))


def _families(comparison: Comparison, rows: Indices, parameter: str) -> Iterator[tuple[str, Indices]]:
    """The instances that differ in this parameter alone, so that no median mixes two densities.

    They are one series, or one generator's series where each holds a single value of the parameter.
    """
    families: dict[tuple[str, frozenset[tuple[str, str]]], list[int]] = {}
    for series, members in comparison.series.items():
        groups = _rows_by_value(comparison, np.intersect1d(members, rows), parameter)
        for row in (row for group in groups.values() for row in group):
            stated = comparison.parameters[row]
            source = series if len(groups) > 1 else str(stated.get("generator", ""))
            others = frozenset((name, str(stated[name])) for name in stated if name not in (parameter, "seed"))
            families.setdefault((source, others), []).append(row)
    uses = Counter(source for source, _ in families)
    for (source, _), family in families.items():
        is_series = uses[source] == 1 and len(comparison.series.get(source, ())) == len(family)
        title = source if is_series else f"{source} {_setting(comparison.parameters[family[0]], parameter)}".strip()
        yield printable(title), np.array(family)


def _setting(stated: dict[str, Any], parameter: str) -> str:
    """As the papers write it: (105, 20, 0.05, tightness)."""
    shown = {name: value for name, value in stated.items() if name not in ("generator", "seed") and value is not False}
    return f"({', '.join(name if name == parameter or value is True else str(value) for name, value in shown.items())})"


def _trend(comparison: Comparison, title: str, rows: Indices, parameter: str) -> Trend:
    groups = _rows_by_value(comparison, rows, parameter)
    unsolved = np.where(comparison.stopped, np.inf, np.nan)
    medians = {}
    search = (Measure("cpu", f"{comparison.clock.label} (s)"), Measure("nodes", "nodes", text.count))
    for measure in _PROPAGATION if comparison.propagation_only else search:
        values = np.where(comparison.solved, comparison.measures[measure.key], unsolved)
        medians[measure] = np.array([[_median(column) for column in values[group].T] for group in groups.values()])
    counted = np.where(comparison.solved | comparison.stopped, comparison.nodes, np.nan)
    reached = np.array([[_median(column) for column in counted[group].T] for group in groups.values()])
    return Trend(title, printable(parameter), list(groups), [len(group) for group in groups.values()], medians, reached)


def _median(values: Numbers) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else math.nan
