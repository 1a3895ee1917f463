"""Why and where a solver gains: the break-even plane, and the gain against the instances' structure."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cspbench.report.comparison import Comparison, Indices, Numbers
from cspbench.report.pairing import Pairing
from cspbench.report.plots.scatter import CROWD, marked_series, visible
from cspbench.report.plots.style import (
    BOUND,
    COLUMN_WIDTH,
    DOWN,
    GREY,
    LEFT,
    RIGHT,
    UP,
    Key,
    add_legend,
    bound_handle,
    draw_bounds,
    line_look,
    note_left_out,
    panels,
    point_look,
    tick_text,
    use_logarithms,
    write,
)
from cspbench.report.selection import Selection

PLANES_IN_A_FIGURE = 12
_FEATURES = {
    "variables": "variables",
    "constraints": "constraints",
    "domain_size": "mean domain size",
    "density": "density",
    "triangles": "triangles per constraint",
    "overlaps": "overlaps per constraint",
    "tightness": "mean tightness",
}
_EASY_ALPHA = 0.3
_BINS = 12  # of the medians that stand in for a crowd of points


def _plane_points(pairing: Pairing) -> Numbers:
    """The logarithms of the ratios of nodes, and of the time per node. They add up to the time's."""
    return np.column_stack([pairing.nodes_so_far, pairing.time_so_far - pairing.nodes_so_far])


def has_plane(pairing: Pairing, rows: Indices) -> bool:
    return not np.isnan(_plane_points(pairing)[rows, 1]).all()


def break_even(selection: Selection, pairings: Sequence[Pairing]) -> Figure:
    side = COLUMN_WIDTH if len(pairings) < 3 else 2 * COLUMN_WIDTH / 3
    figure, planes = panels(len(pairings), (side, side * 0.92))
    add_legend(figure, draw_planes(planes, selection, pairings, side))
    return figure


def draw_planes(planes: Sequence[Axes], selection: Selection, pairings: Sequence[Pairing], side: float) -> Key:
    """A panel of so many inches for each solver, and a point for each instance that it or its baseline solved."""
    comparison = selection.comparison
    is_chosen = np.isin(comparison.all_rows, selection.rows)
    all_points = [np.where(is_chosen[:, np.newaxis], _plane_points(each), np.nan) for each in pairings]
    spans = [_span([points[:, axis] for points in all_points]) for axis in (0, 1)]
    series, shown, has_bounds = marked_series(selection), set(), False
    for axes, pairing, points in zip(planes, pairings, all_points, strict=True):
        _draw_plane(axes, spans[0], spans[1], comparison.noise.relative)
        write(axes.set_title("", pad=4), selection.solver_label(pairing.column), length=34)
        is_known = ~np.isnan(points[:, 1])
        note_left_out(axes, int((pairing.is_compared & is_chosen & ~is_known).sum()), (0.98, 0.03))
        size = 4 if is_known.sum() < CROWD else 2
        if size < 4:
            low, high = np.log(spans).T
            is_known = visible((points - low) / (high - low) * side / COLUMN_WIDTH, is_known)
        angles = _directions(comparison, pairing)
        for index, (_, members, look) in enumerate(series):
            rows = members[is_known[members]]
            for angle in np.unique(angles[rows[~pairing.both_solved[rows]]]):
                cut = np.exp(points[rows[angles[rows] == angle]])
                draw_bounds(axes, cut[:, 0], cut[:, 1], angle, look.colour, size)
                has_bounds = True
            for is_easy, alpha in ((True, _EASY_ALPHA), (False, 1)):
                if len(own := np.exp(points[rows[pairing.is_easy[rows] == is_easy]])):
                    axes.plot(*own.T, linestyle="none", alpha=alpha, markersize=size, **look.marker())
                    shown.add(index)
    key = Key([], [], handle_length=1)
    for name, _, look in (series[index] for index in sorted(shown)):
        key.add(Line2D([], [], linestyle="none", **look.marker()), name)
    if has_bounds:
        key.add(bound_handle(), BOUND)
    return key


def _directions(comparison: Comparison, pairing: Pairing) -> Numbers:
    """Where a point would have moved, had the run that hit a limit gone on: in search, to more of its nodes."""
    own, baseline = (comparison.nodes[:, pairing.pair] > 0).T
    won, lost = np.where(baseline, LEFT, DOWN), np.where(own, RIGHT, UP)
    return np.select([pairing.solved_lead > 0, pairing.solved_lead < 0], [won, lost], np.nan)


def _span(logarithms: Sequence[Numbers]) -> tuple[float, float]:
    """Wide enough to show the baseline's own place, at 1."""
    low, high = min(np.nanmin(logarithms), -0.3), max(np.nanmax(logarithms), 0.3)
    margin = 0.1 * (high - low)
    return math.exp(low - margin), math.exp(high + margin)


def _draw_plane(axes: Axes, across: tuple[float, float], up: tuple[float, float], noise: float) -> None:
    axes.set(xlim=across, ylim=up, xlabel="nodes (baseline = 1)", ylabel="time per node (baseline = 1)")
    for axis in (axes.xaxis, axes.yaxis):
        use_logarithms(axis)
    nodes = np.array(across)
    axes.fill_between(nodes, 1 / nodes / (1 + noise), min(up[0], 1 / across[1]) / 2, color="#e4f3ee", linewidth=0)
    axes.fill_between(nodes, 1 / nodes / (1 + noise), (1 + noise) / nodes, color="#eeeeee", linewidth=0)
    axes.plot(nodes, 1 / nodes, color=GREY, linewidth=0.6)
    axes.plot(1, 1, marker="+", color=GREY)
    axes.text(0.03, 0.03, "pays", transform=axes.transAxes, color="#00684b", style="italic")
    axes.text(0.97, 0.97, "loses", transform=axes.transAxes, color="#a33d00", style="italic", ha="right", va="top")


def gain_by_feature(comparison: Comparison, pairings: Sequence[Pairing]) -> Figure | None:
    """A panel for each feature that varies."""
    is_compared = np.any([each.is_compared for each in pairings], axis=0)
    features = {name: _feature(comparison, name) for name in _FEATURES}
    varying = {name: own for name, own in features.items() if len(np.unique(own[is_compared & ~np.isnan(own)])) > 1}
    if not varying:
        return None
    figure, boxes = panels(len(varying), (2 * COLUMN_WIDTH / 3, 1.9))
    is_crowded = sum(each.is_compared.sum() for each in pairings) >= CROWD
    for axes, (name, values) in zip(boxes, varying.items(), strict=True):
        axes.axhline(1, color=GREY, linewidth=0.6)
        for pairing in pairings:
            (_draw_medians if is_crowded else _draw_points)(axes, values, pairing, comparison.looks[pairing.column])
        axes.set(ymargin=0.1, xlabel=_FEATURES[name], ylabel="median speed-up" if is_crowded else "speed-up")
        use_logarithms(axes.yaxis)
        _scale_across(axes, values[~np.isnan(values)])
        axes.grid()
    key = Key([], [], handle_length=3 if is_crowded else 1)
    for column in (each.column for each in pairings):
        look = (line_look if is_crowded else point_look)(comparison.looks[column])
        key.add(Line2D([], [], **look), comparison.solvers[column])
    if not is_crowded and any((each.is_compared & ~each.both_solved).any() for each in pairings):
        key.add(bound_handle(), BOUND)
    add_legend(figure, key)
    return figure


def _feature(comparison: Comparison, name: str) -> Numbers:
    stated = (each.get(name) for each in comparison.features)
    return np.array([value if type(value) in (int, float) else np.nan for value in stated], dtype=float)


def _scale_across(axes: Axes, values: Numbers) -> None:
    positive = values[values > 0]
    if not len(positive) or positive.max() < 30 * positive.min() or positive.max() < 10:
        axes.xaxis.set_major_locator(MaxNLocator(4))
    elif len(positive) == len(values):
        use_logarithms(axes.xaxis)
    else:
        axes.set_xscale("symlog", linthresh=1, linscale=0.7)
        axes.set_xlim(-0.3, 1.5 * positive.max())
    axes.xaxis.set_major_formatter(tick_text)


def _draw_points(axes: Axes, values: Numbers, pairing: Pairing, solver_look: int) -> None:
    gains, look = np.exp(-pairing.time_so_far), point_look(solver_look)
    for rows, alpha in ((pairing.is_easy, _EASY_ALPHA), (pairing.is_evidence, 1)):
        axes.plot(values[rows], gains[rows], alpha=alpha, **look)
    for lead, angle in ((1, UP), (-1, DOWN)):
        rows = pairing.is_compared & (pairing.solved_lead == lead)
        draw_bounds(axes, values[rows], gains[rows], angle, look["color"], 3.5)


def _draw_medians(axes: Axes, values: Numbers, pairing: Pairing, solver_look: int) -> None:
    """Over bins of about equal size, which keep equal values together."""
    rows = np.flatnonzero(pairing.is_compared & ~np.isnan(values))
    if len(rows):
        bins = np.searchsorted(np.quantile(values[rows], np.arange(1, _BINS) / _BINS), values[rows])
        parts = [rows[bins == each] for each in np.unique(bins)]
        gains = [math.exp(-np.median(pairing.time[part])) for part in parts]
        axes.plot([np.median(values[part]) for part in parts], gains, **line_look(solver_look))
