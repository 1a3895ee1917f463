"""Ratios as the papers take them: over the instances that both solved, easy or not."""

from cspbench.report import text
from cspbench.report.comparison import Comparison
from cspbench.report.findings import Findings
from cspbench.report.measures import field
from cspbench.report.sequential import LEVEL
from cspbench.report.statistics import log_ratios
from cspbench.report.tables.table import Block, Cell, Column, Table, label, number, numbers, text_columns
from cspbench.report.verdicts import PAYS, Finding

_MEASURES = {"cpu": "CPU", "nodes": "nodes"}


def ratios(comparison: Comparison) -> Table:
    caption = f"{_caption(comparison)} p is from the same test, on these instances."
    spanned = [Column(name, (span,)) for span in _MEASURES.values() for name in ("ratio", "low", "high", "p")]
    columns = [*text_columns("solver"), Column("both solved"), *spanned, *text_columns("baseline")]
    table = Table("ratios", f"Against {comparison.baseline_name}", caption, columns, stub=2)
    for column, baseline in comparison.baselines.items():
        found = [log_ratios(comparison, field(comparison, key), column, comparison.all_rows) for key in _MEASURES]
        cells = []
        for logarithms in found:
            ratio = comparison.test.ratio(logarithms)
            cells += numbers([ratio.mean, ratio.low, ratio.high], text.ratio)
            cells.append(number(comparison.test.p_value(logarithms), text.probability))
        labels = [label(comparison.solvers[column]), number(len(found[0]), text.count)]
        table.blocks.append(Block(labels, [[*cells, label(comparison.solvers[baseline])]]))
    return table


def series_ratios(findings: Findings) -> Table:
    comparison = findings.comparison
    caption = f"{_caption(comparison)} The last rows show how the two differ. Bold: the verdict is that it pays."
    columns = [*text_columns("series", ""), *(Column(comparison.solvers[column]) for column in comparison.baselines)]
    table = Table("series-ratios", f"Against {comparison.baseline_name}, per series", caption, columns, stub=2)
    for name, own in findings.by_series.items():
        cells = [_series_cells(finding) for finding in own.values()]
        lines = [[label(heading), *(each[heading] for each in cells)] for heading in cells[0]]
        table.blocks.append(Block([label(name)], lines))
    return table


def _series_cells(finding: Finding) -> dict[str, Cell]:
    comparison, column = finding.comparison, finding.pairing.column
    found = {
        heading: comparison.test.ratio(log_ratios(comparison, field(comparison, key), column, finding.rows))
        for key, heading in _MEASURES.items()
    }
    cells = {heading: number(ratio.mean, text.ratio) for heading, ratio in found.items()}
    cells["both solved"] = number(found["CPU"].size, text.count)
    for heading, ratio in found.items():
        cells |= {f"{heading} low": number(ratio.low, text.ratio), f"{heading} high": number(ratio.high, text.ratio)}
    if comparison.has_several_baselines:
        cells["baseline"] = label(finding.baseline)
    is_bold = finding.outcome == PAYS
    return cells | {
        "easy": number(len(finding.easy), text.count),
        "solved by one": number(abs(finding.pairing.solved_lead[finding.evidence]).sum(), text.count),
        "the verdict's ratio": number(finding.time_ratio.mean, text.ratio)._replace(bold=is_bold),
        "verdict": Cell(finding.outcome, finding.verdict, is_bold),
    }


def _caption(comparison: Comparison) -> str:
    baseline = "its baseline" if comparison.has_several_baselines else comparison.baseline_name
    return (
        f"Geometric mean of a solver's CPU time, and of its nodes + 1, divided by that of {baseline}, over the "
        f"instances that both solved. Below 1 is better. Low and high bound the {1 - LEVEL:.0%} interval of the "
        "verdict's test, and are blank where the instances are too few. To say whether a solver pays, quote the "
        "verdict: its ratio also counts the instances that only one solved, and leaves out the easy ones."
    )
