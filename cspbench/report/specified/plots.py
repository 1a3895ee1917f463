"""The plots that a config asks for. They are drawn as the built-in ones are, on a sheet of the paper's size."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from cspbench.presentation import PlotSpecification, Style
from cspbench.report.measures import Measure
from cspbench.report.pairing import Pairing
from cspbench.report.plots.curves import draw_cactus, draw_profile
from cspbench.report.plots.gains import draw_planes, has_plane
from cspbench.report.plots.scatter import draw_scatter, has_points, make_scale
from cspbench.report.plots.sheet import Sheet, lettering
from cspbench.report.plots.style import write
from cspbench.report.selection import Selection
from cspbench.report.specified.cells import has_place, measure_of
from cspbench.report.specified.curves import Curves
from cspbench.report.specified.facets import groups_of
from cspbench.report.specified.layout import Layout
from cspbench.report.specified.vocabulary import SERIES, Name, Vocabulary

_NARROWEST_PANEL = 1.7  # inches
# A panel's usual height over its width, and the most inches that this comes to.
_ALONE, _STACKED = (0.8, 2.7), (0.65, 1.6)
_MOST_ROWS = 40  # of panels; a picture cannot be much higher


def has_data(plot: PlotSpecification, layout: Layout, selection: Selection) -> bool:
    comparison, rows = selection.comparison, selection.rows
    if plot.kind == "curve":
        return has_place(comparison, layout.rows[0], rows)
    if plot.kind == "break-even":
        return bool(_pairings(selection))
    measure = _measure(layout, selection)
    if plot.kind == "scatter":
        return len(selection.columns) == 2 and has_points(make_scale(selection, measure), *selection.columns)
    is_known = (comparison.solved & ~np.isnan(measure.values))[rows][:, selection.columns]
    return bool(is_known[comparison.ran[rows][:, selection.columns].all(axis=1) | (plot.kind == "cactus")].any())


def facets_of(plot: PlotSpecification, layout: Layout, selection: Selection) -> list[Name]:
    """A curve's. By default each series gets its own panels, unless each is just one more value of `x`."""
    series = Name(SERIES, SERIES)
    if plot.kind != "curve" or series in layout.rows or plot.panels == "none" or len(selection.series) == 1:
        return layout.rows
    apart, together = (len(list(groups_of(selection, each))) for each in ([series, *layout.rows], layout.rows))
    return (
        [series, *layout.rows]
        if plot.panels == "series" or not apart == together == len(selection.series)
        else layout.rows
    )


def draw(plot: PlotSpecification, layout: Layout, selection: Selection, vocabulary: Vocabulary, style: Style) -> Figure:
    def sheet_of(rows: int, abreast: int, aspect: float, highest: float = math.inf) -> Sheet:
        usual = min(aspect, highest * abreast / plot.width)
        return Sheet(plot.width, rows, abreast, plot.aspect or usual, style.font_size)

    def abreast_of(count: int) -> int:
        """As many as fit, in rows that are equally full."""
        most = max(1, int(plot.width / _NARROWEST_PANEL), math.ceil(count / _MOST_ROWS))
        return math.ceil(count / math.ceil(count / most))

    with lettering(style.font_size):
        if plot.kind == "curve":
            curves = Curves(plot, layout, selection, vocabulary)
            abreast, stack = abreast_of(len(curves.panels)), len(layout.statistics)
            sheet = sheet_of(
                stack * math.ceil(len(curves.panels) / abreast), abreast, *(_ALONE if stack == 1 else _STACKED)
            )
            return sheet.finish(curves.draw(sheet.grid))
        if plot.kind == "break-even":
            pairings = _pairings(selection)
            abreast = abreast_of(len(pairings))
            sheet = sheet_of(math.ceil(len(pairings) / abreast), abreast, 0.95)
            planes = [axes for row in sheet.grid for axes in row]
            for spare in planes[len(pairings) :]:
                spare.remove()
            return sheet.finish(draw_planes(planes[: len(pairings)], selection, pairings, sheet.side))
        sheet = sheet_of(1, 1, 1) if plot.kind == "scatter" else sheet_of(1, 1, *_ALONE)
        axes, measure = sheet.grid[0][0], _measure(layout, selection)
        if plot.kind == "scatter":
            key = draw_scatter(axes, selection, make_scale(selection, measure), *selection.columns)
        elif plot.kind == "cactus":
            key = draw_cactus(axes, selection, measure, plot.virtual_best)
            write(axes.yaxis.label, measure.unit, " (at least 1)" * measure.is_count)
        else:
            key = draw_profile(axes, selection, measure)
            name = selection.word(layout.statistics[0].word, measure.unit.partition(" (")[0])
            write(axes.xaxis.label, name, " + 1" * measure.is_count, " within this factor of the best")
        return sheet.finish(key)


def _measure(layout: Layout, selection: Selection) -> Measure:
    word, _, name, _ = layout.statistics[0]
    assert name
    measure = measure_of(selection.comparison, name)
    return measure._replace(unit=selection.word(word, measure.unit))


def _pairings(selection: Selection) -> Sequence[Pairing]:
    comparison = selection.comparison
    pairings = [Pairing(comparison, column) for column in selection.columns if column in comparison.baselines]
    return [each for each in pairings if has_plane(each, selection.rows)]
