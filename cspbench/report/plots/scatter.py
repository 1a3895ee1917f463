"""Log-log scatter plots of one solver against another."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cspbench.report.comparison import Flags, Indices, Numbers
from cspbench.report.measures import Measure, has_in_full
from cspbench.report.plots.style import (
    BOUND,
    COLUMN_WIDTH,
    DISTINCT_MARKERS,
    GREY,
    RIGHT,
    UP,
    Key,
    Look,
    PaperFigure,
    add_legend,
    bound_handle,
    draw_bounds,
    note_left_out,
    series_look,
    tick_text,
    write,
)
from cspbench.report.selection import Selection
from cspbench.report.spread import Spread

CROWD = 1500  # points; from here on the markers are small
_SPOTS = 100  # along an axis, each as wide as a small marker


@dataclass(frozen=True)
class Scale:
    """A logarithmic axis from 0 to 1, with a strip for zeros at one end and for limits at the other.

    It is the same for every pair of solvers, so that their plots compare, and for the page's interactive plot.
    """

    measure: Measure
    positions: Numbers
    is_bound: Flags  # the true figure is at least this
    ranges: tuple[Numbers, Numbers] | None  # of the seeds and repeats
    ticks: list[tuple[float, str]]
    fences: list[float]

    @property
    def unit(self) -> str:
        return self.measure.unit


def make_scale(selection: Selection, measure: Measure, spread: Spread | None = None) -> Scale:
    """A limit is beyond every time. But a run can hit it with few nodes, so there it stands at the count it reached."""
    comparison, key, is_time = selection.comparison, measure.key, measure.key == "cpu"
    is_chosen = np.zeros_like(comparison.ran)
    is_chosen[np.ix_(selection.rows, np.array(selection.columns))] = True
    done = has_in_full(comparison, [measure]) & is_chosen
    stopped = comparison.stopped & is_chosen & ~done
    values = np.where(done | (stopped & (not is_time)), measure.values, np.nan)
    ends = [spread.least[key], (spread.most if is_time else spread.furthest)[key]] if spread else []
    layers = np.array([values, *ends])
    logarithms = np.log10(np.where(layers > 0, layers, np.nan))
    low, high = (np.nanmin(logarithms), np.nanmax(logarithms)) if (layers > 0).any() else (0.0, 1.0)
    high = max(high, low + 1)
    at_limit = np.zeros(layers.shape, dtype=bool)
    if is_time:
        at_limit[-1] = spread.stopped > 0 if spread else False
        at_limit[0] = stopped
    start = 0.13 if (layers == 0).any() else 0.04
    end = 0.87 if at_limit.any() else 0.94 if stopped.any() else 0.96
    slope = (end - start) / (high - low)

    decades = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / 7))
    round_values = [factor * 10.0**decade for decade in decades for factor in ((1, 3) if high - low < 3 else (1,))]
    ticks = [(start + slope * (math.log10(value) - low), tick_text(value)) for value in round_values]
    ticks = [tick for tick in ticks if start - 0.03 <= tick[0] <= end + 0.005]
    positions = start + slope * (logarithms - low)
    fences = []
    for cells, position, name, fence in ((layers == 0, 0.035, "0", 0.08), (at_limit, 0.965, "limit", 0.92)):
        if cells.any():
            positions[cells] = position
            ticks.append((position, name))
            fences.append(fence)
    ranges = (positions[1], positions[2]) if spread else None
    return Scale(measure, positions[0], stopped & (not is_time), ranges, ticks, fences)


def marked_series(selection: Selection) -> list[tuple[str, Indices, Look]]:
    """A series for each marker. Past the number of markers that one can tell apart, the rest share the last."""
    everyone = selection.comparison.series
    # A series keeps its marker in every plot, unless there are too many for each to have its own.
    order = list(everyone if len(everyone) <= DISTINCT_MARKERS else selection.series)
    series = [(selection.label(name), rows, series_look(order.index(name))) for name, rows in selection.series.items()]
    rest = series[DISTINCT_MARKERS:]
    if len(rest) < 2:
        return series
    together = np.concatenate([rows for _, rows, _ in rest])
    return [*series[:DISTINCT_MARKERS], (f"{len(rest)} more series", together, series_look(DISTINCT_MARKERS))]


def visible(points: Numbers, among: Flags) -> Flags:
    """In a crowd on the unit square, the last point on each spot. It covers the others, and the files stay small."""
    rows = np.flatnonzero(among)[::-1]
    spots = np.rint(points[rows] * _SPOTS) @ np.array([1, 2 * _SPOTS])
    is_last = np.zeros_like(among)
    is_last[rows[np.unique(spots, return_index=True)[1]]] = True
    return is_last


def has_points(scale: Scale, across: int, up: int) -> bool:
    """An external solver may count no nodes; its limits alone are no plot."""
    is_shown = ~np.isnan(scale.positions[:, [across, up]]).any(axis=1)
    return bool(is_shown.any() and not np.isnan(scale.measure.values[:, [across, up]]).all(axis=0).any())


def scatter(selection: Selection, scale: Scale, across: int, up: int) -> Figure | None:
    if not has_points(scale, across, up):
        return None
    figure = PaperFigure(figsize=(COLUMN_WIDTH, COLUMN_WIDTH))
    add_legend(figure, draw_scatter(figure.add_axes((0.16, 0.14, 0.82, 0.82)), selection, scale, across, up))
    return figure


def draw_scatter(axes: Axes, selection: Selection, scale: Scale, across: int, up: int) -> Key:
    comparison, points = selection.comparison, scale.positions[:, [across, up]]
    is_shown = np.asarray(~np.isnan(points).any(axis=1))
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.plot([0, 1], [0, 1], color=GREY, linewidth=0.6)
    for fence in scale.fences:
        axes.plot([fence, fence, np.nan, 0, 1], [0, 1, np.nan, fence, fence], color=GREY, linewidth=0.5, linestyle=":")
    for axis, column in ((axes.xaxis, across), (axes.yaxis, up)):
        axis.set_ticks([position for position, _ in scale.ticks], [name for _, name in scale.ticks])
        write(axis.label, selection.solver_label(column), ": ", scale.unit, length=34)
    axes.grid()

    size = 4 if is_shown.sum() < CROWD else 2
    is_drawn = visible(points, is_shown) if size < 4 else is_shown
    key = Key([], [], handle_length=1, marker_scale=4 / size)
    bounds = scale.is_bound[:, [across, up]]
    for name, rows, look in marked_series(selection):
        if is_shown[rows].any():
            own = rows[is_drawn[rows]]
            if scale.ranges and size == 4:
                least, most = (each[own] for each in scale.ranges)
                whisker: dict[str, Any] = {"color": look.colour, "linewidth": 0.4, "alpha": 0.6}
                axes.hlines(points[own, 1], least[:, across], most[:, across], **whisker)
                axes.vlines(points[own, 0], least[:, up], most[:, up], **whisker)
            for side, angle in enumerate((RIGHT, UP)):
                cut = points[own[bounds[own, side]]]
                draw_bounds(axes, cut[:, 0], cut[:, 1], angle, look.colour, size)
            key.add(axes.plot(*points[own].T, linestyle="none", markersize=size, **look.marker())[0], name)
    if bounds[is_shown].any():
        key.add(bound_handle(), BOUND)
    if scale.ranges and size == 4:
        key.add(Line2D([], [], color=GREY, linewidth=0.4), "range of the runs")
    has_ended = (comparison.solved | comparison.stopped)[:, [across, up]].all(axis=1)
    note_left_out(axes, int((has_ended & ~is_shown)[selection.rows].sum()), (0.98, 1.01))
    return key
