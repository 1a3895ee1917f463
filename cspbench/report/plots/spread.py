"""The range of each solver's seeds and repeats, on the instances where it is widest."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cspbench.report.comparison import Comparison, Indices
from cspbench.report.plots.style import (
    COLUMN_WIDTH,
    RIGHT,
    Key,
    PaperFigure,
    add_legend,
    bound_handle,
    draw_bounds,
    point_look,
    shortened,
    use_logarithms,
)
from cspbench.report.spread import MEASURES, Spread
from cspbench.report.tables.listings import short_names

_MOST_LINES = 48
# Inches: a line's height, the room for the names, and the room above and below the panels.
_LINE, _NAMES, _ABOVE, _BELOW = 0.11, 1.7, 0.25, 0.42


def spread_figure(comparison: Comparison, spread: Spread) -> Figure | None:
    """A line from the least of the runs that finished to the furthest that any got, with a marker at the median."""
    solvers = len(comparison.solvers)
    rows, left_out = _widest(spread, max(1, _MOST_LINES // solvers))
    if not len(rows):
        return None
    inner = max(0.6, _LINE * len(rows) * (solvers + 1))
    width, height = 2 * COLUMN_WIDTH, inner + _ABOVE + _BELOW
    figure = PaperFigure(figsize=(width, height))
    names, room = short_names(comparison.instances), (width - _NAMES) / 2
    for panel, measure in enumerate(MEASURES):
        axes = figure.add_axes(
            ((_NAMES + panel * room) / width, _BELOW / height, (room - 0.15) / width, inner / height)
        )
        # A logarithmic axis has no place for 0 nodes.
        floor = 1 if measure == "nodes" else comparison.clock.shortest
        medians = np.where(comparison.solved, comparison.measures[measure], np.nan)
        least, middle, most = (
            np.maximum(each[rows], floor) for each in (spread.least[measure], medians, spread.furthest[measure])
        )
        for column in range(solvers):
            levels, look = (
                np.arange(len(rows)) + (column + 1) / (solvers + 1) - 0.5,
                point_look(comparison.looks[column]),
            )
            axes.hlines(levels, least[:, column], most[:, column], color=look["color"], linewidth=1)
            axes.plot(middle[:, column], levels, **look)
            is_cut = spread.stopped[rows, column] > 0
            draw_bounds(axes, most[is_cut, column], levels[is_cut], RIGHT, look["color"])
        axes.set_ylim(len(rows) - 0.5, -0.5)
        axes.set_yticks(range(len(rows)), [shortened(names[row], 28) if not panel else "" for row in rows])
        axes.set_xlabel("nodes (at least 1)" if measure == "nodes" else f"{comparison.clock.label} (s)")
        axes.set_xmargin(0.1)
        if not np.isnan(most).all():
            use_logarithms(axes.xaxis)
        axes.grid(axis="x")
    if left_out:
        figure.axes[0].set_title(f"The widest {len(rows)} of {len(rows) + left_out:,} instances", pad=4)
    key = Key([Line2D([], [], **point_look(look)) for look in comparison.looks], list(comparison.solvers), 1.4)
    if spread.stopped[rows].any():
        key.add(bound_handle(), "a run hit a limit")
    add_legend(figure, key)
    return figure


def _widest(spread: Spread, most: int) -> tuple[Indices, int]:
    """In their own order, and how many more there are. A range that passes the limit is the widest."""
    width = spread.most["cpu"] / np.maximum(spread.least["cpu"], 1e-6)
    width = np.fmax.reduce(np.where(spread.stopped > 0, width * 1e12, width), axis=1)
    rows = np.flatnonzero(~np.isnan(width))
    return np.sort(rows[np.argsort(-width[rows], kind="stable")[:most]]), max(0, len(rows) - most)
