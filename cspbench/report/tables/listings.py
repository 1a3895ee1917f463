"""Tables that list instances, faults and alarms one by one."""

from collections import Counter

import numpy as np
import pandas as pd

from cspbench.display import printable
from cspbench.record import FAULTS
from cspbench.report import text
from cspbench.report.alarms import Alarm
from cspbench.report.comparison import Comparison
from cspbench.report.costs import Costs
from cspbench.report.tables.table import (
    BLANK,
    Block,
    Cell,
    Column,
    Table,
    label,
    mark,
    number,
    symbol,
    text_columns,
    with_best,
)

_MARKS = "- is the time or node limit, mem the memory limit, err an error, unsup unsupported and n/a not run."


def per_instance(comparison: Comparison, costs: Costs) -> Table:
    if comparison.propagation_only:
        name, title = "propagation-instances", "Initial propagation per instance"
        caption = "CPU milliseconds of propagation (p) and the percentage of values removed (%)."
        lines = [(symbol("p"), "preprocess_ms", text.amount, min), ("%", "removed", text.amount, max)]
    else:
        name, title = "instances", "CPU and nodes per instance"
        caption = "CPU seconds (t) and nodes (n)."
        lines = [(symbol("t"), "cpu", text.amount, min), (symbol("n"), "nodes", text.count, min)]
    noises = {measure: comparison.noise_in(measure) for _, measure, _, _ in lines}
    costed = np.asarray(pd.notna(comparison.objective).any(axis=1))
    if costed.any():
        caption = f"{caption[:-1]}, and the best cost found."
    columns = [*text_columns("instance", "answer", ""), *map(Column, comparison.solvers)]
    stopped = " stop is stopped, decided: the verdict had no need of this run." * bool(comparison.stops.cells)
    table = Table(name, title, f"{caption} {_MARKS}{stopped}", columns, stub=3)

    for row, (instance, answer) in enumerate(zip(short_names(comparison.instances), comparison.answers(), strict=True)):
        outcomes = list(zip(comparison.solved[row].tolist(), comparison.status[row], strict=True))
        block = Block([Cell(instance, comparison.instances[row]), label(answer)], [])
        for heading, measure, spell, best in lines:
            values = zip(comparison.measures[measure][row].tolist(), outcomes, strict=True)
            cells = [number(value, spell) if solved else mark(status) for value, (solved, status) in values]
            block.rows.append([label(heading), *with_best(cells, best, noises[measure])])
        if costed[row]:
            found = np.where(comparison.status[row] == "ERROR", BLANK.value, comparison.objective[row])
            is_bold = costs.is_best[row] & ~costs.is_best[row][comparison.ran[row]].all()
            cells = [_cost(cost)._replace(bold=bold) for cost, bold in zip(found, is_bold.tolist(), strict=True)]
            block.rows.append([label("cost"), *cells])
        table.blocks.append(block)
    return table


def faults(runs: pd.DataFrame) -> Table:
    table = Table("faults", "Faults", "Runs that ended in an error, or that their solver does not support.", [])
    table.columns = text_columns("instance", "status", "solvers", "message")
    solvers: dict[tuple[str, str, str], dict[str, None]] = {}
    faulty = runs[runs["status"].isin(FAULTS) & ~runs["superseded"]]
    for instance, status, message, solver in faulty[["instance", "status", "message", "solver"]].to_numpy():
        solvers.setdefault((instance, status, message), {})[solver] = None
    for (instance, status, message), names in solvers.items():
        table.blocks.append(Block([label(instance)], [[label(status), label(", ".join(names)), label(message)]]))
    return table


def alarms(found: list[Alarm]) -> Table:
    caption = "Results that cannot all be right, or were not measured alike. Settle these before using any figure."
    blocks = [Block([label(alarm.kind)], [[label(alarm.instance), label(alarm.detail)]]) for alarm in found]
    return Table("alarms", "Alarms", caption, text_columns("alarm", "instance", "detail"), blocks)


def short_names(instances: list[str]) -> list[str]:
    """Without folders and suffixes, wherever that leaves a name of its own."""
    short = [text.bare_name(name) for name in instances]
    uses = Counter(short)
    return [brief if brief and uses[brief] == 1 else full for brief, full in zip(short, instances, strict=True)]


def _cost(cost: int | list[int] | str | None) -> Cell:
    return Cell(f"{cost:,}", cost) if isinstance(cost, int) else label(printable(str(cost or "")))
