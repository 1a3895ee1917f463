"""Tables that set solvers against each other."""

import numpy as np

from cspbench.display import counted
from cspbench.record import ANSWERS, FAULTS, LIMITS
from cspbench.report import text
from cspbench.report.comparison import Comparison
from cspbench.report.costs import Costs
from cspbench.report.statistics import penalised_times
from cspbench.report.tables.table import (
    BLANK,
    Block,
    Column,
    Table,
    label,
    number,
    numbers,
    text_columns,
    with_best,
)


def summary(comparison: Comparison) -> Table:
    rows = comparison.shared(comparison.all_rows)
    ended, solved = comparison.status[rows], comparison.solved[rows]
    statuses = [status for status in (*ANSWERS, *LIMITS, *FAULTS, "UNKNOWN") if (ended == status).any()]
    run_by_all = comparison.ran.all(axis=1)
    penalised = penalised_times(comparison)[run_by_all]
    # Where none solved, the virtual best pays the highest penalty, not that of whoever had the shortest limit.
    solved_in = np.fmin.reduce(np.where(comparison.solved[run_by_all], penalised, np.inf), axis=1)
    best = np.where(np.isinf(solved_in), penalised.max(axis=1), solved_in)
    par2 = np.column_stack([penalised, best]).mean(axis=0) if len(best) else np.full(penalised.shape[1] + 1, np.nan)

    caption = (
        f"PAR2 is the mean CPU time in seconds over the {counted(len(best), 'instance')} that every solver has "
        "run, where an unsolved one counts as twice the limit. The virtual best takes the fastest on each instance."
    )
    if comparison.is_repeated:
        caption += " An instance counts once, as most of its seeds and repeats ended."
    names = ("instances", "solved", *statuses, "PAR2")
    table = Table("summary", "Summary", caption, [*text_columns("solver"), *map(Column, names)])
    figures = [
        numbers(comparison.ran[rows].sum(axis=0), text.count),
        with_best(numbers(solved.sum(axis=0), text.count), max),
        *(numbers((ended == status).sum(axis=0), text.count) for status in statuses),
        with_best(numbers(par2[:-1], text.amount), noise=comparison.noise),
    ]
    for column, name in enumerate(comparison.solvers):
        table.blocks.append(Block([label(name)], [[cells[column] for cells in figures]]))
    if len(comparison.solvers) > 1:
        counts = numbers([len(rows), solved.any(axis=1).sum()], text.count)
        cells = [*counts, *[BLANK] * len(statuses), number(par2[-1], text.amount)]
        table.blocks.append(Block([label("virtual best")], [cells]))
    return table


def costs_table(comparison: Comparison, costs: Costs) -> Table:
    caption = (
        "Of the instances with an objective: on how many a solver found a solution, reached the best cost that any "
        "found, was alone in that, and proved an optimum."
    )
    names = ("instances", "with a solution", "best cost", "only its", "proved")
    table = Table("costs", "Costs and proofs", caption, [*text_columns("solver"), *map(Column, names)])
    alone = costs.is_best & (costs.is_best.sum(axis=1, keepdims=True) == 1)
    rows = comparison.shared(costs.rows)
    flags = (costs.has_cost, costs.is_best, alone, comparison.status == "OPTIMUM")
    figures = [with_best(numbers(each[rows].sum(axis=0), text.count), max) for each in flags]
    for column, name in enumerate(comparison.solvers if len(rows) else ()):
        ran = number(comparison.ran[rows, column].sum(), text.count)
        table.blocks.append(Block([label(name)], [[ran, *(cells[column] for cells in figures)]]))
    return table
