"""A config's `report` as tables and plots, with a note on each that cannot be made."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from cspbench.errors import ConfigError
from cspbench.presentation import PlotSpecification, Presentation, Specification, TableSpecification, pieces_of
from cspbench.record import FAULTS
from cspbench.report.comparison import Comparison
from cspbench.report.counters import counter_names
from cspbench.report.plots.style import can_draw
from cspbench.report.selection import Selection
from cspbench.report.specified.captions import caption_of
from cspbench.report.specified.cells import measure_of
from cspbench.report.specified.facets import groups_of
from cspbench.report.specified.layout import Layout, check_section, layout_of
from cspbench.report.specified.pivot import Pivot
from cspbench.report.specified.plots import draw, facets_of, has_data
from cspbench.report.specified.vocabulary import COUNTER, Vocabulary
from cspbench.report.study import Study
from cspbench.report.tables.table import Table
from cspbench.report.text import listed


class Section:
    """`counters` are the built-in ones, and `declared` the config's series: names that are right with no run too."""

    def __init__(
        self,
        presentation: Presentation,
        study: Study,
        comparisons: Sequence[Comparison],
        counters: Collection[str],
        declared: Sequence[str],
    ) -> None:
        self._presentation, self._comparisons = presentation, comparisons
        runs = study.all_runs
        planned = [name for each in study.experiments for name in each.get("series", ())]
        self._vocabulary = Vocabulary(
            {name: study.variants[name] for name in (*study.solvers, *study.variants)},
            list(dict.fromkeys([*study.series, *runs["series"].unique(), *planned, *declared])),
            dict.fromkeys(name for each in runs.drop_duplicates("instance")["parameters"] for name in each),
            dict.fromkeys([*counter_names(runs), *counters]),
        )
        # A name may belong to a solver or a series that has not been run.
        working = runs[~runs["status"].isin(FAULTS)]
        self._lacks_runs = (
            not study.is_finished
            or any(each.get("left_out") for each in study.experiments)
            or not set(study.variants) <= set(working["solver"])
            or not {*planned, *declared} <= set(runs["series"])
        )
        self.notes: list[str] = []
        self.tables: list[Table] = []
        self._plots: list[tuple[PlotSpecification, Layout, Selection]] = []
        for table in presentation.tables:
            with self._unless_runs_are_lacking(f"The table {table.name} is left out"):
                self._add_table(table)
        for plot in presentation.plots:
            with self._unless_runs_are_lacking(f"The plot {plot.name} is left out"):
                self._add_plot(plot)
        # Last, since a misspelt figure also leaves its label without a use.
        with self._unless_runs_are_lacking("Ignored"):
            check_section(presentation, self._vocabulary)

    @property
    def plots(self) -> list[PlotSpecification]:
        return [plot for plot, _, _ in self._plots]

    def figures(self) -> Iterator[tuple[PlotSpecification, Figure]]:
        for plot, layout, selection in self._plots:
            yield plot, draw(plot, layout, selection, self._vocabulary, self._presentation.style)

    @contextmanager
    def _unless_runs_are_lacking(self, consequence: str) -> Iterator[None]:
        try:
            yield
        except ConfigError as error:
            if not self._lacks_runs:
                raise
            self.notes.append(f"{consequence}, perhaps for lack of some runs. Line {error.line}: {error.cause}.")

    def _add_table(self, specification: TableSpecification) -> None:
        layout = layout_of(specification, self._vocabulary)
        if selection := self._select("table", specification, layout):
            pivot = Pivot(specification, layout, _corrected(selection, layout), self._vocabulary)
            table = pivot.table("")
            table = _without_blank_rows(table) if all(each.needs_baseline for each in layout.statistics) else table
            self.tables.append(replace(table, caption=caption_of(pivot, table)))

    def _add_plot(self, plot: PlotSpecification) -> None:
        layout = layout_of(plot, self._vocabulary)
        if not (selection := self._select("plot", plot, layout)):
            return
        if not has_data(plot, layout, selection):
            self.notes.append(f"The plot {plot.name} is left out: no run has the figures that it needs.")
            return
        layout = replace(layout, rows=facets_of(plot, layout, selection))
        self._plots.append((plot, layout, _corrected(selection, layout)))
        for name, label in {**self._presentation.labels, **plot.labels}.items():
            note = f"The LaTeX of the label of {name} is more than a plot can draw, so there it reads '{label}'."
            if not all(can_draw(piece.latex or "") for piece in pieces_of(label)) and note not in self.notes:
                self.notes.append(note)

    def _select(self, what: str, specification: Specification, layout: Layout) -> Selection | None:
        propagates = self._vocabulary.only_propagates(layout.solvers[0])
        labels = {**self._presentation.labels, **specification.labels}
        for comparison in (each for each in self._comparisons if each.propagation_only == propagates):
            against = comparison if specification.baseline is None else comparison.against(specification.baseline)
            selection = Selection(against, layout.solvers, layout.series, labels, labels)
            if not selection.is_empty:
                self._note_uncounted(f"{what} {specification.name}", layout, selection)
                return selection
        self.notes.append(f"The {what} {specification.name} is left out: this report has none of its runs.")
        return None

    def _note_uncounted(self, user: str, layout: Layout, selection: Selection) -> None:
        counters = {each.measure: None for each in layout.statistics if each.measure and each.measure.kind == COUNTER}
        values = {name.key: measure_of(selection.comparison, name).values for name in counters}
        if unknown := [key for key, own in values.items() if np.isnan(own[selection.rows][:, selection.columns]).all()]:
            self.notes.append(f"No solver of the {user} has a full count of {listed(unknown)}.")


def _without_blank_rows(table: Table) -> Table:
    """Such as a baseline's, where each figure is a ratio to it."""
    blocks = [
        replace(
            block, rows=[row for row in block.rows if any(cell.text for cell in row[table.stub - len(block.labels) :])]
        )
        for block in table.blocks
    ]
    return replace(table, blocks=[block for block in blocks if block.rows] or table.blocks)


def _corrected(selection: Selection, layout: Layout) -> Selection:
    """The test allows for each series, and for all of them together. Any other groups are further comparisons."""
    comparison = selection.comparison
    if not any(each.needs_baseline for each in layout.statistics):
        return selection
    usual = {frozenset(rows.tolist()) for rows in (*comparison.series.values(), comparison.all_rows)}
    further = sum(frozenset(group.members.tolist()) not in usual for _, group in groups_of(selection, layout.facets))
    rivals = sum(column in comparison.baselines for column in selection.columns)
    return selection.of(comparison.with_further_tests(further * rivals))
