"""Plots with a line for each solver: the cactus, the performance profile, and medians against a parameter."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cspbench.display import counted
from cspbench.report.comparison import Comparison, Numbers
from cspbench.report.measures import Measure, field
from cspbench.report.plots.style import (
    BOUND,
    COLUMN_WIDTH,
    GREY,
    UP,
    Key,
    PaperFigure,
    add_legend,
    bound_handle,
    draw_bounds,
    line_look,
    shortened,
    tick_text,
    use_logarithms,
)
from cspbench.report.selection import Selection
from cspbench.report.spread import Spread
from cspbench.report.statistics import for_ratios
from cspbench.report.trends import Trend

TRENDS_IN_A_FIGURE = 4
# Inches: a panel's height, the room left of it, and the room above and below a stack of panels.
_PANEL, _LEFT, _ABOVE, _BELOW = 1.25, 0.6, 0.25, 0.42


def one_column() -> tuple[Figure, Axes]:
    figure = PaperFigure(figsize=(COLUMN_WIDTH, 2.7))
    return figure, figure.add_axes((0.16, 0.17, 0.82, 0.8))


def cactus(selection: Selection, spread: Spread | None = None) -> Figure | None:
    """With seeds or repeats, a band runs from each instance's fastest run to its slowest."""
    comparison = selection.comparison
    if not (comparison.solved & ~np.isnan(comparison.cpu)).any():
        return None
    figure, axes = one_column()
    key = draw_cactus(axes, selection, field(comparison, "cpu"), with_best=len(selection.columns) > 1)
    axes.set_ylabel(f"{comparison.clock.label} per instance (s)")
    add_legend(figure, key)
    if spread:
        _draw_bands(axes, comparison, spread)
    return figure


def draw_cactus(axes: Axes, selection: Selection, measure: Measure, with_best: bool) -> Key:
    comparison = selection.comparison
    values = np.where(comparison.solved & ~np.isnan(measure.values), measure.values, np.inf)
    values = values[selection.shared][:, selection.columns]
    # A logarithmic axis has no place for 0.
    values = np.maximum(values, 1) if measure.is_count else for_ratios(comparison, measure, values)
    curves = [
        (selection.solver_label(column), own, line_look(comparison.looks[column]))
        for column, own in zip(selection.columns, values.T, strict=True)
    ]
    if with_best:
        look = {"color": "#bbbbbb", "linewidth": 2, "zorder": 1.8}
        curves.append((selection.label("virtual best"), values.min(axis=1), look))
    axes.set_xlabel("instances solved")
    return draw_counting_curves(axes, curves)


def draw_profile(axes: Axes, selection: Selection, measure: Measure) -> Key:
    """Dolan and Moré's: the share of the instances on which a solver is within each factor of the best."""
    comparison, key = selection.comparison, Key([], [])
    rows = selection.rows[comparison.ran[selection.rows][:, selection.columns].all(axis=1)]
    values = np.where(comparison.solved, for_ratios(comparison, measure, measure.values), np.nan)
    values = values[rows][:, selection.columns]
    values = 1 / values if measure.best is max else values
    factors = values / np.fmin.reduce(values, axis=1, keepdims=True)
    end = max(2.0, 1.15 * np.fmax.reduce(factors, axis=None, initial=1))
    for position, (column, own) in enumerate(zip(selection.columns, factors.T, strict=True)):
        own = np.sort(own[~np.isnan(own)])
        # Markers stand at even steps, and each solver's at other ones, so that equal curves both show.
        marked = end ** ((np.arange(5) + (position + 0.5) / len(selection.columns)) / 5)
        across = np.unique([1, *own, *marked, end])
        shares = np.searchsorted(own, across, side="right") / len(rows)
        look = line_look(comparison.looks[column]) | {"markevery": np.searchsorted(across, marked).tolist()}
        key.add(axes.step(across, 100 * shares, where="post", **look)[0], selection.solver_label(column))
    axes.set(xlim=(1, end), ylim=(-2, 102), ylabel=f"% of {counted(len(rows), 'instance')}")
    use_logarithms(axes.xaxis)
    axes.grid()
    return key


def _draw_bands(axes: Axes, comparison: Comparison, spread: Spread) -> None:
    """Where the slowest run did not finish, a band is open at the top."""
    least, most = (np.maximum(each["cpu"], comparison.clock.shortest) for each in (spread.least, spread.most))
    shared = comparison.shared(comparison.all_rows)
    least, most, unfinished = least[shared], most[shared], spread.unfinished[shared]
    bottom, top = np.nanmin(least) / 1.3, np.nanmax(most) * 1.5
    for column in range(len(comparison.solvers)):
        rows = ~np.isnan(least[:, column])
        slowest = np.where(unfinished[rows, column] > 0, top, most[rows, column])
        edges = np.repeat(np.arange(rows.sum() + 1) + 0.5, 2)[1:-1]
        lower, upper = (np.repeat(np.sort(each), 2) for each in (least[rows, column], slowest))
        colour = line_look(comparison.looks[column])["color"]
        axes.fill_between(edges, lower, upper, color=colour, alpha=0.13, linewidth=0)
    axes.set(xlim=(0, (~np.isnan(least)).sum(axis=0).max() * 1.03 + 0.5), ylim=(bottom, top))
    use_logarithms(axes.yaxis)


def draw_counting_curves(axes: Axes, curves: Sequence[tuple[str, Numbers, dict[str, Any]]]) -> Key:
    """Each curve is a name, its times and its look."""
    handles: list[Artist] = []
    for _, own, style in curves:
        own = np.sort(own[np.isfinite(own)])
        # Counted from the end, so that a marker shows where each solver stops.
        marked = list(range(len(own) - 1, -1, -max(1, len(own) // 8)))
        handles += axes.plot(np.arange(1, len(own) + 1), own, markevery=marked or None, **style)
    use_logarithms(axes.yaxis)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.grid()
    return Key(handles, [name for name, _, _ in curves])


def trend_figure(comparison: Comparison, trends: Sequence[Trend]) -> Figure:
    """A stack of panels for each trend, two stacks abreast."""
    abreast = min(2, len(trends))
    stack = _ABOVE + _PANEL * len(trends[0].medians) + _BELOW
    width, height = COLUMN_WIDTH * abreast, stack * math.ceil(len(trends) / abreast)
    figure = PaperFigure(figsize=(width, height))
    for index, trend in enumerate(trends):
        left, top = COLUMN_WIDTH * (index % abreast) + _LEFT, height - stack * (index // abreast) - _ABOVE
        panels: list[Axes] = []
        for level, (measure, medians) in enumerate(trend.medians.items(), start=1):
            box = (left / width, (top - level * _PANEL) / height, (COLUMN_WIDTH - _LEFT - 0.12) / width)
            axes = figure.add_axes((*box, (_PANEL - 0.1) / height), sharex=panels[0] if panels else None)
            values = np.array(trend.values, dtype=float)
            if measure.key == "nodes":
                medians = with_bounds(axes, values, medians, trend.nodes_reached, comparison.looks)
            draw_medians(axes, values, medians, comparison.looks, None if measure.best is min else "linear")
            axes.set_ylabel(measure.name)
            axes.yaxis.set_label_coords(-0.17, 0.5)
            axes.tick_params(labelbottom=level == len(trend.medians))
            panels.append(axes)
        panels[0].set_title(shortened(trend.title), pad=5)
        panels[-1].set_xlabel(shortened(trend.parameter))
        panels[-1].xaxis.set_major_locator(MaxNLocator(6, integer=all(value % 1 == 0 for value in trend.values)))
    key = Key([Line2D([], [], **line_look(look)) for look in comparison.looks], list(comparison.solvers))
    if any(np.isinf(each).any() for trend in trends for own, each in trend.medians.items() if own.key == "nodes"):
        key.add(bound_handle(UP), BOUND)
    add_legend(figure, key)
    return figure


def with_bounds(axes: Axes, values: Numbers, medians: Numbers, reached: Numbers, looks: Sequence[int]) -> Numbers:
    """A run can hit its limit with few nodes, so the top border would overstate them."""
    is_bound = np.isinf(medians)
    for column, rows in enumerate(is_bound.T):
        draw_bounds(axes, values[rows], reached[rows, column], UP, line_look(looks[column])["color"])
    return np.where(is_bound, reached, medians)


def draw_medians(axes: Axes, values: Numbers, medians: Numbers, looks: Sequence[int], scale: str | None) -> None:
    """With no `scale`, it is logarithmic where the solvers are far apart."""
    known = np.where(np.isfinite(medians), medians, np.nan)
    for column in range(medians.shape[1]):
        style = line_look(looks[column])
        axes.plot(values, known[:, column], clip_on=False, markevery=max(1, len(values) // 20), **style)
        if len(unfinished := values[np.isinf(medians[:, column])]):
            style |= {"linestyle": "none", "transform": axes.get_xaxis_transform(), "clip_on": False}
            axes.plot(unfinished, np.ones(len(unfinished)), **style)
    if np.isinf(medians).any():
        axes.text(0.01, 0.97, "limit", transform=axes.transAxes, va="top", color=GREY, fontsize=7)
        axes.set_ymargin(0.2)
    margin = 0.04 * (values[-1] - values[0]) or 0.5
    axes.set_xlim(values[0] - margin, values[-1] + margin)
    # On a linear axis, one slow solver would press all the others flat.
    peaks = [np.nanmax(own) for own in known.T if not np.isnan(own).all()]
    is_wanted = scale == "log" or (scale is None and bool(peaks) and max(peaks) > 20 * min(peaks))
    if is_wanted and peaks and np.nanmin(known) > 0:
        use_logarithms(axes.yaxis)
    else:
        if peaks and np.nanmin(known) < 0:
            axes.margins(y=0.1)
        else:
            axes.set_ylim(0, max(peaks, default=0) * (1.25 if np.isinf(medians).any() else 1.08) or 1)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(tick_text)
    axes.grid()
