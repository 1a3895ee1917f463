"""Tables with a block for each series and a column for each solver."""

from collections import Counter
from collections.abc import Callable, Sequence
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np

from cspbench.report import text
from cspbench.report.comparison import NOT_RUN, Comparison, Flags, Indices, Numbers
from cspbench.report.findings import Findings
from cspbench.report.tables.table import (
    BLANK,
    Block,
    Cell,
    Column,
    Table,
    label,
    mark,
    number,
    text_columns,
    with_best,
)
from cspbench.report.verdicts import LOSES, NO_DIFFERENCE, PAYS, TOO_EASY

COMMON = (
    "over the instances that all solvers solved (common). "
    "A solver that solved none of a series is left out of that condition."
)


class Statistic(NamedTuple):
    name: str
    measure: str
    average: Callable[[Numbers], Any]
    spell: Callable[[float], str]
    best: Callable[[list[float]], float] = min


_MEAN_CPU = Statistic("t", "cpu", np.mean, text.amount)
_MEANS_AND_MEDIANS = (
    _MEAN_CPU,
    Statistic("n", "nodes", np.mean, text.count),
    Statistic("t_m", "cpu", np.median, text.amount),
    Statistic("n_m", "nodes", np.median, text.count),
)


def means_and_medians(comparison: Comparison) -> Table:
    caption = f"Instances solved; mean CPU seconds (t) and nodes (n), and their medians (t_m, n_m), {COMMON}"
    table = series_table(comparison, "series", "CPU and nodes per series", caption)
    for name, rows in comparison.series.items():
        table.blocks.append(series_block(comparison, [name], rows, _MEANS_AND_MEDIANS))
        table.blocks[-1].rows.insert(0, [label("solved"), *_solved_cells(comparison, rows)])
    return table


def by_answer(comparison: Comparison) -> Table:
    caption = f"Mean CPU seconds (t) and nodes (n), and their medians (t_m, n_m), {COMMON}"
    table = series_table(comparison, "sat-unsat", "Satisfiable and unsatisfiable apart", caption, ("series", "answer"))
    answers = comparison.answers()
    for name, rows in comparison.series.items():
        for answer in ("SAT", "UNSAT", "OPTIMUM"):
            if len(part := rows[answers[rows] == answer]):
                table.blocks.append(series_block(comparison, [name, answer], part, _MEANS_AND_MEDIANS))
                table.blocks[-1].rows.insert(0, [label("solved"), *_solved_cells(comparison, part)])
    return table


def medians(comparison: Comparison) -> Table:
    table = series_table(comparison, "medians", "Medians per series", f"Median CPU time and nodes {COMMON}")
    statistics = (
        Statistic("cpu (s)", "cpu", np.median, text.amount),
        Statistic("nodes", "nodes", np.median, text.short_count),
    )
    table.blocks = [series_block(comparison, [name], rows, statistics) for name, rows in comparison.series.items()]
    return table


def phases(comparison: Comparison) -> Table:
    caption = (
        "Mean CPU milliseconds of initialisation (i) and of preprocessing (p), "
        "over the instances on which all solvers got through both (common)."
    )
    statistics = (
        Statistic("i", "init_ms", np.mean, text.amount),
        Statistic("p", "preprocess_ms", np.mean, text.amount),
    )
    return _before_search(comparison, series_table(comparison, "phases", "Before search", caption), statistics)


def pruning(comparison: Comparison) -> Table:
    caption = (
        "Mean percentage of the values removed before search, over the instances on which all solvers got that far "
        "(common). An instance refuted without search counts as 100."
    )
    statistics = [Statistic("% removed", "removed", np.mean, text.amount, best=max)]
    return _before_search(comparison, series_table(comparison, "pruning", "Values removed", caption), statistics)


def propagation(comparison: Comparison) -> Table:
    caption = (
        "Instances refuted without search; then means over the instances on which all solvers finished (common): "
        "CPU time of initialisation and of propagation, peak memory, and values removed, where a wipe-out removes all."
    )
    table = series_table(comparison, "propagation", "Initial propagation alone", caption)
    statistics = (
        Statistic("init (ms)", "init_ms", np.mean, text.amount),
        Statistic("propagation (ms)", "preprocess_ms", np.mean, text.amount),
        Statistic("memory (MiB)", "memory_mb", np.mean, text.amount),
        Statistic("% removed", "removed", np.mean, text.amount, best=max),
    )
    for name, rows in comparison.series.items():
        table.blocks.append(series_block(comparison, [name], rows, statistics))
        refuted = _solved_cells(comparison, rows, comparison.status == "UNSAT")
        table.blocks[-1].rows.insert(0, [label("refuted"), *refuted])
    return table


def solved(findings: Findings) -> Table:
    comparison = findings.comparison
    columns = [*text_columns("series"), Column("instances"), *map(Column, comparison.solvers), Column("by all")]
    caption = "Instances answered within the limits. Any headings sum up the verdicts, which are about time."
    table = Table("solved", "Instances solved per series", caption, columns, stub=2)
    for heading, name, rows in _by_verdict(findings):
        taking_part = comparison.ran[rows].any(axis=0)
        by_all = number(comparison.solved[rows][:, taking_part].all(axis=1).sum(), text.count)
        cells = [*_solved_cells(comparison, rows), by_all]
        table.blocks.append(Block([label(name), number(len(rows), text.count)], [cells], heading))
    return table


def mean_times(findings: Findings) -> Table:
    comparison = findings.comparison
    columns = [*text_columns("series"), Column("instances"), Column("common"), *map(Column, comparison.solvers)]
    caption = (
        f"Mean CPU seconds {COMMON} Any headings sum up the verdicts. A mean can point the other way, since it leaves "
        "out timeouts and follows the longest runs."
    )
    table = Table("mean-cpu", "Mean CPU time per series", caption, columns, stub=3)
    for heading, name, rows in _by_verdict(findings):
        block = series_block(comparison, [name], rows, [_MEAN_CPU])
        table.blocks.append(Block(block.labels, [block.rows[0][1:]], heading))
    return table


def averages(comparison: Comparison, rows: Indices, statistic: Statistic, done: Flags | None = None) -> list[Cell]:
    """A cell for each solver: its statistic over the commonly solved instances among `rows`, or why it has none."""
    common, taking_part = comparison.common(rows, done)
    values = comparison.measures[statistic.measure][common]
    cells = []
    for column in range(len(comparison.solvers)):
        if taking_part[column]:
            cells.append(number(statistic.average(values[:, column]), statistic.spell) if len(common) else BLANK)
        elif done is not None and (comparison.solved[rows, column].any() or not done[:, column].any()):
            cells.append(BLANK)  # an external solver does not report this measure
        else:
            statuses = Counter(status for status in comparison.status[rows, column] if status != NOT_RUN)
            cells.append(mark(max(statuses, key=statuses.__getitem__, default=NOT_RUN)))
    return with_best(cells, statistic.best, comparison.noise_in(statistic.measure))


def series_table(
    comparison: Comparison, name: str, title: str, caption: str, labels: Sequence[str] = ("series",)
) -> Table:
    stub = [*text_columns(*labels), Column("instances"), Column("common"), *text_columns("")]
    return Table(name, title, caption, [*stub, *map(Column, comparison.solvers)], stub=len(stub))


def series_block(
    comparison: Comparison, names: list[str], rows: Indices, statistics: Sequence[Statistic], done: Flags | None = None
) -> Block:
    sizes = [number(len(each), text.count) for each in (rows, comparison.common(rows, done)[0])]
    lines = [[label(statistic.name), *averages(comparison, rows, statistic, done)] for statistic in statistics]
    return Block([*map(label, names), *sizes], lines)


def _before_search(comparison: Comparison, table: Table, statistics: Sequence[Statistic]) -> Table:
    # A run that timed out in search still timed these phases in full.
    done = comparison.solved | (comparison.nodes > 0)
    for statistic in statistics:
        done = done & ~np.isnan(comparison.measures[statistic.measure])
    if done.any():
        table.blocks = [
            series_block(comparison, [name], rows, statistics, done) for name, rows in comparison.series.items()
        ]
    return table


def _solved_cells(comparison: Comparison, rows: Indices, solved: Flags | None = None) -> list[Cell]:
    counts = (comparison.solved if solved is None else solved)[rows].sum(axis=0)
    ran = np.asarray(comparison.ran[rows].any(axis=0))
    return with_best([number(n, text.count) if ran[column] else mark(NOT_RUN) for column, n in enumerate(counts)], max)


def _by_verdict(findings: Findings) -> list[tuple[str, str, Indices]]:
    """The series under headings that sum up their verdicts."""
    comparison = findings.comparison
    if not findings.pairings or len(comparison.series) == 1:
        return [("", name, rows) for name, rows in comparison.series.items()]
    headings = {name: _heading(findings, name) for name in comparison.series}
    return [
        (f"{letter}) {heading[1]}", name, comparison.series[name])
        for letter, heading in zip(ascii_lowercase, sorted(set(headings.values())), strict=False)
        for name in headings
        if headings[name] == heading
    ]


def _heading(findings: Findings, series: str) -> tuple[int, str]:
    """With its rank."""
    comparison, baseline = findings.comparison, findings.comparison.baseline_name
    outcomes = {each.outcome for each in findings.by_series[series].values() if len(each.run_by_both)}
    headings = (
        (outcomes == {LOSES}, f"All lose to {baseline}"),
        (LOSES in outcomes and PAYS not in outcomes, f"Some lose to {baseline}, and none pays"),
        (LOSES in outcomes, f"Some pay against {baseline}, and some lose"),
        (PAYS in outcomes and len(outcomes) > 1, f"Some pay against {baseline}, and none loses"),
        (outcomes == {PAYS}, f"All pay against {baseline}"),
        (outcomes == {NO_DIFFERENCE}, "No difference"),
        (outcomes == {TOO_EASY}, "Too easy"),
        (comparison.solved[comparison.series[series]].any(), "None is shown to pay or lose"),
        (True, "Solved by none"),
    )
    return next((rank, heading) for rank, (applies, heading) in enumerate(headings) if applies)
