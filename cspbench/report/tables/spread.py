"""The table `spread`, which looks at single runs where the others take an instance's median."""

import numpy as np

from cspbench.report import text
from cspbench.report.comparison import Comparison
from cspbench.report.spread import Spread
from cspbench.report.tables.listings import short_names
from cspbench.report.tables.table import Block, Cell, Column, Table, label, mark, number, numbers, text_columns

_MEASURES = {"cpu": ("CPU (s)", text.amount), "nodes": ("nodes", text.count)}


def spread_table(comparison: Comparison, spread: Spread) -> Table:
    caption = (
        "The seeds and repeats of each solver on each instance. Min and max are of the runs that finished. The median "
        "is the other tables' figure: it counts an unfinished run as the largest."
    )
    spanned = [Column(name, (span,)) for span, _ in _MEASURES.values() for name in ("min", "median", "max")]
    columns = [*text_columns("instance", "solver"), Column("runs"), Column("unfinished"), *spanned]
    table = Table("spread", "Spread over seeds and repeats", caption, columns, stub=2)
    for row, instance in enumerate(short_names(comparison.instances)):
        lines = []
        for column in np.flatnonzero(spread.runs[row]):
            at = row, column
            cells = [label(comparison.solvers[column]), *numbers([spread.runs[at], spread.unfinished[at]], text.count)]
            for measure, (_, spell) in _MEASURES.items():
                is_solved = comparison.solved[at]
                median = number(comparison.measures[measure][at], spell) if is_solved else mark(comparison.status[at])
                cells += [number(spread.least[measure][at], spell), median, number(spread.most[measure][at], spell)]
            lines.append(cells)
        table.blocks.append(Block([Cell(instance, comparison.instances[row])], lines))
    return table
