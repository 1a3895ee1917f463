"""Plots with a line for each solver: the cactus, and medians against a parameter."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cspbench.report.comparison import Comparison, Numbers
from cspbench.report.plots.style import (
    BOUND,
    COLUMN_WIDTH,
    GREY,
    UP,
    PaperFigure,
    add_legend,
    bound_handle,
    draw_bounds,
    line_look,
    shortened,
    tick_text,
    use_logarithms,
)
from cspbench.report.spread import Spread
from cspbench.report.trends import Trend

TRENDS_IN_A_FIGURE = 4
# Inches: a panel's height, the room left of it, and the room above and below a stack of panels.
_PANEL, _LEFT, _ABOVE, _BELOW = 1.25, 0.6, 0.25, 0.42


def cactus(comparison: Comparison, spread: Spread | None = None) -> Figure | None:
    """With seeds or repeats, a band runs from each instance's fastest run to its slowest."""
    is_timed = comparison.solved & ~np.isnan(comparison.cpu)
    if not is_timed.any():
        return None
    times = np.where(is_timed, np.maximum(comparison.cpu, comparison.clock.shortest), np.inf)
    curves = [(name, times[:, column], line_look(column)) for column, name in enumerate(comparison.solvers)]
    if len(curves) > 1:
        curves.append(("virtual best", times.min(axis=1), {"color": "#bbbbbb", "linewidth": 2, "zorder": 1.8}))
    figure = counting_curves(curves, "instances solved", f"{comparison.clock.label} per instance (s)")
    if spread:
        _draw_bands(figure.axes[0], comparison, spread)
    return figure


def _draw_bands(axes: Axes, comparison: Comparison, spread: Spread) -> None:
    """Where the slowest run did not finish, a band is open at the top."""
    least, most = (np.maximum(each["cpu"], comparison.clock.shortest) for each in (spread.least, spread.most))
    bottom, top = np.nanmin(least) / 1.3, np.nanmax(most) * 1.5
    for column in range(len(comparison.solvers)):
        rows = ~np.isnan(least[:, column])
        slowest = np.where(spread.unfinished[rows, column] > 0, top, most[rows, column])
        edges = np.repeat(np.arange(rows.sum() + 1) + 0.5, 2)[1:-1]
        lower, upper = (np.repeat(np.sort(each), 2) for each in (least[rows, column], slowest))
        axes.fill_between(edges, lower, upper, color=line_look(column)["color"], alpha=0.13, linewidth=0)
    axes.set(xlim=(0, (~np.isnan(least)).sum(axis=0).max() * 1.03 + 0.5), ylim=(bottom, top))
    use_logarithms(axes.yaxis)


def counting_curves(curves: Sequence[tuple[str, Numbers, dict[str, Any]]], counted: str, timed: str) -> Figure:
    """Each curve is a name, its times and its look."""
    figure = PaperFigure(figsize=(COLUMN_WIDTH, 2.7))
    axes = figure.add_axes((0.16, 0.17, 0.82, 0.8), xlabel=counted, ylabel=timed)
    handles = []
    for _, own, style in curves:
        own = np.sort(own[np.isfinite(own)])
        # Counted from the end, so that a marker shows where each solver stops.
        marked = list(range(len(own) - 1, -1, -max(1, len(own) // 8)))
        handles += axes.plot(np.arange(1, len(own) + 1), own, markevery=marked or None, **style)
    use_logarithms(axes.yaxis)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.grid()
    add_legend(figure, handles, [name for name, _, _ in curves])
    return figure


def trend_figure(solvers: Sequence[str], trends: Sequence[Trend]) -> Figure:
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
                medians = _with_bounds(axes, values, medians, trend.nodes_reached)
            _draw_medians(axes, values, medians, may_be_logarithmic=measure.best is min)
            axes.set_ylabel(measure.name)
            axes.yaxis.set_label_coords(-0.17, 0.5)
            axes.tick_params(labelbottom=level == len(trend.medians))
            panels.append(axes)
        panels[0].set_title(shortened(trend.title), pad=5)
        panels[-1].set_xlabel(shortened(trend.parameter))
        panels[-1].xaxis.set_major_locator(MaxNLocator(6, integer=all(value % 1 == 0 for value in trend.values)))
    handles = [Line2D([], [], **line_look(column)) for column in range(len(solvers))]
    if any(np.isinf(each).any() for trend in trends for key, each in trend.medians.items() if key.key == "nodes"):
        add_legend(figure, [*handles, bound_handle()], [*solvers, BOUND])
    else:
        add_legend(figure, handles, solvers)
    return figure


def _with_bounds(axes: Axes, values: Numbers, medians: Numbers, reached: Numbers) -> Numbers:
    """A run can hit its limit with few nodes, so the top border would overstate them."""
    is_bound = np.isinf(medians)
    for column, rows in enumerate(is_bound.T):
        draw_bounds(axes, values[rows], reached[rows, column], UP, line_look(column)["color"])
    return np.where(is_bound, reached, medians)


def _draw_medians(axes: Axes, values: Numbers, medians: Numbers, may_be_logarithmic: bool) -> None:
    known = np.where(np.isfinite(medians), medians, np.nan)
    for column in range(medians.shape[1]):
        style = line_look(column)
        axes.plot(values, known[:, column], clip_on=False, markevery=max(1, len(values) // 20), **style)
        if len(unfinished := values[np.isinf(medians[:, column])]):
            style |= {"linestyle": "none", "transform": axes.get_xaxis_transform(), "clip_on": False}
            axes.plot(unfinished, np.ones(len(unfinished)), **style)
    if np.isinf(medians).any():
        axes.text(0.01, 0.97, "limit", transform=axes.transAxes, va="top", color=GREY, fontsize=7)
        axes.set_ymargin(0.2)
    margin = 0.04 * (values[-1] - values[0])
    axes.set_xlim(values[0] - margin, values[-1] + margin)
    # On a linear axis, one slow solver would press all the others flat.
    peaks = [np.nanmax(own) for own in known.T if not np.isnan(own).all()]
    if may_be_logarithmic and peaks and np.nanmin(known) > 0 and max(peaks) > 20 * min(peaks):
        use_logarithms(axes.yaxis)
    else:
        axes.set_ylim(0, max(peaks, default=0) * (1.25 if np.isinf(medians).any() else 1.08) or 1)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(tick_text)
    axes.grid()
