"""The verdicts as a table."""

from cspbench.report import text
from cspbench.report.comparison import Comparison
from cspbench.report.findings import Findings
from cspbench.report.sequential import LEVEL
from cspbench.report.tables.table import Block, Cell, Column, Table, label, number, numbers, ratio_cell, text_columns

_COUNTS = ("instances", "compared", "faster", "slower")
_RATIOS = ("time ratio", "node ratio", "node cost ratio")
_DATA = (
    "ties",
    *(f"{ratio} {end}" for ratio in _RATIOS for end in ("low", "high")),
    *("instances needed", "fragile", "holds across grid"),
)


def question(comparison: Comparison) -> str:
    return f"Does it pay against {comparison.baseline_name}?"


def basis(comparison: Comparison) -> str:
    noise, test = comparison.noise, comparison.test
    together = f", for the experiment's {test.comparisons:,} comparisons together" if test.comparisons > 1 else ""
    return (
        f"By {comparison.clock.meaning}. Times within {noise.relative:.0%} or {1000 * noise.floor:g} ms of each other "
        f"are a tie, and a timeout counts as twice the limit. In brackets are intervals at {1 - LEVEL:.0%}{together}."
    )


def verdicts(findings: Findings) -> Table:
    caption = (
        f"These are the figures to quote. {basis(findings.comparison)} Compared are the instances that either solved "
        "and that are not too easy. The time ratio is the geometric mean over those, and the node ratio over those of "
        "them that both solved. The cost of a node is search time alone. p is corrected for the number of comparisons."
    )
    figures = map(Column, (*_COUNTS, *_RATIOS, "p"))
    columns = [*text_columns("series", "solver", "verdict"), *figures, Column("why", is_text=True, wraps=True)]
    table = Table("verdict", question(findings.comparison), caption, [*columns, *text_columns("baseline")], stub=3)
    has_stops = bool(findings.comparison.stops)
    table.data_columns = (*_DATA, *["stopped"] * has_stops)
    for each in findings.all:
        ratios = each.time_ratio, each.node_ratio, each.node_cost_ratio
        cells = [
            *numbers(
                map(len, (each.run_by_both if has_stops else each.rows, each.evidence, each.faster, each.slower)),
                text.count,
            ),
            *(ratio_cell(ratio)._replace(ends=None) for ratio in ratios),  # they are among the data
            number(each.p, text.probability),
            label(findings.why(each)),
            label(each.baseline),
        ]
        ends = [number(end, text.ratio).value for ratio in ratios for end in (ratio.low, ratio.high)]
        holds = findings.holds_across_grid(each)
        data = [each.ties, *ends, each.needed or "", bool(len(each.decisive)), "" if holds is None else holds]
        data += [bool(each.stopped_as)] * has_stops
        labels = [label(str(each.series)), label(each.solver), Cell(each.outcome, each.verdict)]
        table.blocks.append(Block(labels, [cells], data=data))
    return table
