"""Tables of the counters that each consistency keeps."""

import numpy as np

from cspbench.report import text
from cspbench.report.comparison import Comparison, Numbers
from cspbench.report.counters import UNKNOWN, Counters
from cspbench.report.tables.series import COMMON
from cspbench.report.tables.table import BLANK, Block, Cell, Column, Table, label, number, text_columns


def work(comparison: Comparison, counters: Counters) -> Table:
    names = list(dict.fromkeys(name for each in counters.counts.values() for name in each))
    columns = [*text_columns("series", "solver", "consistency"), *(Column(name.replace("_", " ")) for name in names)]
    has_units = bool(counters.revision_units)
    if has_units:
        columns += text_columns("revision unit")
    caption = f"Means of the counters {COMMON} A blank was not counted. Revisions compare only in the same unit."
    table = Table("work", "Work of each consistency", caption, columns, stub=3)
    for series, rows in comparison.series.items():
        common, taking_part = comparison.common(rows)
        lines = []
        for column in np.flatnonzero(taking_part):
            for consistency, own in counters.counts.items():
                cells = [_mean(own[name][common, column]) if name in own else BLANK for name in names]
                if any(cell.text for cell in cells):
                    if has_units:
                        cells.append(label(counters.revision_units.get((consistency, int(column)), "")))
                    lines.append([label(comparison.solvers[column]), label(consistency), *cells])
        if lines:
            table.blocks.append(Block([label(series)], lines))
    return table


def calls(comparison: Comparison, counters: Counters) -> Table:
    """How the solvers that hold several consistencies, or switch between two, divide their calls."""
    columns, sources = [], []
    for column, solver in enumerate(comparison.solvers):
        own = _calls_by_kind(counters, column)
        if len(own) > 1:
            columns += [Column(kind, (solver,)) for kind in own]
            sources += [(column, values) for values in own.values()]
    caption = (
        "Mean number of calls on an instance, over the instances that the solver solved. "
        "An STR call revises one table, and a strong call tests one value."
    )
    table = Table("calls", "Calls to each consistency", caption, [*text_columns("series"), *columns])
    for series, members in comparison.series.items():
        rows = comparison.shared(members)
        cells = [_mean(values[rows[comparison.solved[rows, column]]]) for column, values in sources]
        if any(cell.text for cell in cells):
            table.blocks.append(Block([label(series)], [cells]))
    return table


def _calls_by_kind(counters: Counters, column: int) -> dict[str, Numbers]:
    kinds = {}
    for consistency, own in counters.counts.items():
        kept = {name: values[:, column] for name, values in own.items() if np.isfinite(values[:, column]).any()}
        if "str_calls" in kept and "strong_calls" in kept:
            kinds[f"{consistency}: STR"] = kept["str_calls"]
            kinds[f"{consistency}: strong"] = kept["strong_calls"]
        elif "calls" in kept:
            kinds[consistency] = kept["calls"]
    return kinds


def _mean(values: Numbers) -> Cell:
    """A consistency that took no constraint of an instance did no work on it."""
    is_unknown = np.isnan(values).all() or (values == UNKNOWN).any()
    return BLANK if is_unknown else number(np.nansum(values) / len(values), text.count)
