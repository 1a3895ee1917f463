"""The built-in tables that have a column for each solver. Each is a specification, such as a config could hold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cspbench.display import counted
from cspbench.presentation import TableSpecification
from cspbench.report import text
from cspbench.report.comparison import Comparison
from cspbench.report.selection import Selection
from cspbench.report.specified.layout import layout_of
from cspbench.report.specified.pivot import Pivot
from cspbench.report.specified.vocabulary import Vocabulary
from cspbench.report.tables.table import Column, Table, label, number, numbers, symbol

COMMON = (
    "over the instances that all solvers solved (common). "
    "A solver that solved none of a series is left out of that condition."
)
_MEANS_AND_MEDIANS = {
    "solved": "solved",
    "mean cpu": symbol("t"),
    "mean nodes": symbol("n"),
    "median cpu": symbol("t_m"),
    "median nodes": symbol("n_m"),
}


def means_and_medians(comparison: Comparison) -> Table:
    caption = f"Instances solved; mean CPU seconds (t) and nodes (n), and their medians (t_m, n_m), {COMMON}"
    return _pivot(comparison, _specification("series", "CPU and nodes per series", _MEANS_AND_MEDIANS)).table(caption)


def by_answer(comparison: Comparison) -> Table:
    caption = f"Mean CPU seconds (t) and nodes (n), and their medians (t_m, n_m), {COMMON}"
    title = "Satisfiable and unsatisfiable apart"
    table = _pivot(comparison, _specification("sat-unsat", title, _MEANS_AND_MEDIANS, ("series", "answer"))).table(
        caption
    )
    return replace(table, blocks=[each for each in table.blocks if each.labels[1].text not in ("unknown", "conflict")])


def medians(comparison: Comparison) -> Table:
    specification = _specification("medians", "Medians per series", {"median cpu": "cpu (s)", "median nodes": "nodes"})
    return _pivot(comparison, replace(specification, abbreviate=True)).table(f"Median CPU time and nodes {COMMON}")


def phases(comparison: Comparison) -> Table:
    caption = (
        "Mean CPU milliseconds of initialisation (i) and of preprocessing (p), "
        "over the instances on which all solvers got through both (common)."
    )
    shown = {"mean init_ms": symbol("i"), "mean preprocess_ms": symbol("p")}
    return _before_search(_pivot(comparison, _specification("phases", "Before search", shown)), caption)


def pruning(comparison: Comparison) -> Table:
    caption = (
        "Mean percentage of the values removed before search, over the instances on which all solvers got that far "
        "(common). An instance refuted without search counts as 100."
    )
    specification = _specification("pruning", "Values removed", {"mean removed": "% removed"})
    return _before_search(_pivot(comparison, specification), caption)


def propagation(comparison: Comparison) -> Table:
    caption = (
        "Instances refuted without search; then means over the instances on which all solvers finished (common): "
        "CPU time of initialisation and of propagation, peak memory, and values removed, where a wipe-out removes all."
    )
    shown = {
        "refuted": "refuted",
        "mean init_ms": "init (ms)",
        "mean preprocess_ms": "propagation (ms)",
        "mean memory": "memory (MiB)",
        "mean removed": "% removed",
    }
    return _pivot(comparison, _specification("propagation", "Initial propagation alone", shown)).table(caption)


def solved(comparison: Comparison) -> Table:
    caption = "Instances answered within the limits. Any headings sum up the verdicts, which are about time."
    specification = TableSpecification(
        name="solved", title="Instances solved per series", rows=("outcome", "series"), show=["solved"]
    )
    table = _pivot(comparison, specification).table(caption)
    table.columns.append(Column("by all"))
    for block in table.blocks:
        rows = comparison.series[block.labels[0].text]
        by_all = comparison.solved[rows][:, comparison.ran[rows].any(axis=0)].all(axis=1)
        block.rows[0].append(number(by_all.sum(), text.count))
    return table


def mean_times(comparison: Comparison) -> Table:
    caption = (
        f"Mean CPU seconds {COMMON} Any headings sum up the verdicts. A mean can point the other way, since it leaves "
        "out timeouts and follows the longest runs."
    )
    specification = TableSpecification(
        name="mean-cpu", title="Mean CPU time per series", rows=("outcome", "series"), show=["mean cpu"]
    )
    return _pivot(comparison, specification).table(caption)


def overlap(comparison: Comparison) -> Table:
    instances = counted(len(comparison.shared(comparison.all_rows)), "instance")
    caption = (
        f"Of {instances}. One that a solver has not run is not missed by it. "
        "Times are over the instances that all solved, leaving out any solver that solved none."
    )
    common = counted(len(comparison.common(comparison.all_rows)[0]), "instance")
    shown = {"solved": "solved by", "solved alone": "solved only by", "missed": "missed"}
    shown |= {f"{average} cpu": f"{average} CPU (s) over {common}" for average in ("mean", "median")}
    specification = _specification("overlap", "Solved, solved only by, missed by", shown, rows=())
    return _pivot(comparison, replace(specification, labels=shown | {"show": "instances"})).table(caption)


def memory(comparison: Comparison) -> Table:
    caption = (
        f"Peak memory of the whole process in MiB, interpreter included. Median and max are {COMMON} "
        "The last two rows are about every single run, solved or not."
    )
    specification = _specification("memory", "Memory per series", {"median memory": "median", "max memory": "max"})
    table = _pivot(comparison, specification).table(caption)
    by_cell = comparison.runs.assign(is_out=comparison.runs["status"] == "MEMOUT").groupby("cell")
    peaks, memouts = comparison.matrix(by_cell["memory_mb"].max()), comparison.matrix(by_cell["is_out"].sum())
    for block, rows in zip(table.blocks, comparison.series.values(), strict=True):
        counts = np.where(comparison.ran[rows].any(axis=0), np.nansum(memouts[rows], axis=0), np.nan)
        block.rows.append([label("max of any run"), *numbers(np.fmax.reduce(peaks[rows], axis=0), text.amount)])
        block.rows.append([label("runs out of memory"), *numbers(counts, text.count)])
    return table if (~np.isnan(peaks) | (memouts > 0)).any() else replace(table, blocks=[])


def _specification(
    name: str, title: str, shown: dict[str, str], rows: Sequence[str] = ("series",)
) -> TableSpecification:
    """`shown` has the name of each line."""
    return TableSpecification(name=name, title=title, rows=(*rows, "show"), show=list(shown), labels=shown)


def _pivot(comparison: Comparison, specification: TableSpecification) -> Pivot:
    vocabulary = Vocabulary(dict(zip(comparison.solvers, comparison.variants, strict=True)), list(comparison.series))
    selection = Selection(comparison, words=specification.labels)
    return Pivot(specification, layout_of(specification, vocabulary), selection, vocabulary)


def _before_search(pivot: Pivot, caption: str) -> Table:
    table, in_full = pivot.table(caption), pivot.lines.in_full
    return table if in_full is not None and in_full.any() else replace(table, blocks=[])
