"""A report as Python gets it: DataFrames and figures."""

from functools import cached_property
from html import escape
from pathlib import Path

import click
import pandas as pd
from matplotlib.figure import Figure

from cspbench.report.assemble import Report
from cspbench.report.gallery import Gallery
from cspbench.report.plots.style import paper_style
from cspbench.report.tables.table import Table
from cspbench.report.terminal import paragraphs

_WIDTH = 100


class ReportView:
    """Printed, it is what `cspbench report` prints. `page` is its index.html, if that was written."""

    def __init__(self, report: Report, page: Path | None) -> None:
        self._report = report
        self.page = page

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By name, with the content of the CSV files."""
        return {str(each.stem): _frame(each) for each in (*self._report.tables_by_file.values(), self._report.alarms)}

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """By name. They are yours to change, and pyplot does not know of them."""
        figures: dict[str, Figure] = {}
        self._report.draw(Gallery(lambda name, figure: figures.update({str(name): figure})))
        with paper_style():
            for figure in figures.values():
                figure.draw_without_rendering()  # ticks take their style when they are first drawn
        return figures

    def __repr__(self) -> str:
        return click.unstyle("\n\n".join(paragraphs(self._report, (), _WIDTH)))

    def _repr_html_(self) -> str:
        # A notebook would wrap plain text, and so break the tables.
        return f'<pre style="white-space: pre; overflow-x: auto">{escape(repr(self))}</pre>'


def _frame(table: Table) -> pd.DataFrame:
    names, *rows = table.unrounded()
    return pd.DataFrame([list(map(_value, row)) for row in rows], columns=list(names))


def _value(value: float | str) -> float | str | None:
    if isinstance(value, str):
        return str(value) or None
    if isinstance(value, bool):
        return value
    return int(value) if float(value).is_integer() else value
