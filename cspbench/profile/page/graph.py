"""The constraint graph as strokes. A binary constraint is a line, and any other a star with a ray to each variable."""

from collections import Counter, defaultdict
from functools import lru_cache
from math import sqrt
from typing import Any, NamedTuple

from cspbench.profile.page.layout import layout
from cspbench.profile.page.verdicts import LABELS, gain, of_constraint
from cspbench.profile.wording import number

WIDTH = 640
_TALLEST = 440
_MARGIN = 8
# So many of the constraints with the most gain are drawn bold, and can be read out.
_MOST_NAMED = 300
# Of a larger scope, only so many rays are drawn.
_MOST_RAYS = 24
_MOST_NAMES = 5


class Stroke(NamedTuple):
    verdict: str
    path: str
    width: float
    opacity: float
    rank: int | None = None  # by gain, among those that can be read out
    text: str = ""


class Drawing(NamedTuple):
    height: int
    strokes: list[Stroke]
    dots: str
    dot_width: float
    legend: list[tuple[str, str, int]]


def drawing(constraints: list[dict[str, Any]]) -> Drawing | None:
    """The more lines a layer has, the fainter each is, so that thousands show as shades and hide nothing."""
    scopes = tuple(tuple(each["scope"][:: len(each["scope"]) // _MOST_RAYS + 1]) for each in constraints)
    if not any(scopes):
        return None
    height, paths, dots = _placed(scopes)
    verdicts = [of_constraint(each) for each in constraints]
    ranked = sorted(range(len(constraints)), key=lambda at: -gain(constraints[at]))
    named = {at: rank for rank, at in enumerate(ranked[:_MOST_NAMED]) if gain(constraints[at])}
    layers: dict[str, list[int]] = defaultdict(list)
    for at in reversed(ranked):
        layers[verdicts[at]].append(at)
    strokes = []
    for verdict in LABELS:
        members = layers[verdict]
        lines = sum(paths[at].count("M") for at in members)
        faint = min(1, max(0.12, sqrt(200 / max(lines, 1))))
        most = max((gain(constraints[at]) for at in members), default=0)
        # One path has one shade however often it crosses itself, so a layer is cut into several.
        rest = [paths[at] for at in members if at not in named]
        strokes += [Stroke(verdict, "".join(rest[k::16]), 0.4 + 0.6 * faint, faint) for k in range(min(len(rest), 16))]
        for at in (at for at in members if at in named):
            weight = sqrt(gain(constraints[at]) / most)
            width = 0.6 + (1.2 if verdict == "costly" else 1.4 + 2 * faint) * weight
            opacity = max(faint, 0.4 + 0.55 * weight)
            strokes.append(Stroke(verdict, paths[at], width, opacity, named[at], _text(constraints[at])))
    counts = Counter(verdicts)
    legend = [(verdict, label, counts[verdict]) for verdict, label in reversed(LABELS.items()) if counts[verdict]]
    return Drawing(height, strokes, "".join(dots), min(5, max(1, 40 / sqrt(len(dots)))), legend)


def scope_text(names: list[str]) -> str:
    return " ".join(names[:_MOST_NAMES]) + (" …" if len(names) > _MOST_NAMES else "")


def _text(constraint: dict[str, Any]) -> str:
    removed, wipeouts = number(constraint["removed_beyond_ac"]), number(constraint["wipeouts_beyond_ac"])
    subject = f"{constraint['id']} on {scope_text(constraint['scope'])}"
    return f"{subject}: {LABELS[of_constraint(constraint)]}. Beyond AC: removals {removed}; wipe-outs {wipeouts}."


@lru_cache(maxsize=2)
def _placed(scopes: tuple[tuple[str, ...], ...]) -> tuple[int, list[str], list[str]]:
    """The height, a path for each constraint and one for each variable. Most solvers of a config share them."""
    numbers = {name: at for at, name in enumerate(dict.fromkeys(name for scope in scopes for name in scope))}
    vertex_count = len(numbers)
    rays = []
    for scope in scopes:
        ends = [numbers[name] for name in scope]
        if len(ends) == 2:
            rays.append([(ends[0], ends[1])])
        else:
            rays.append([(vertex_count, end) for end in ends])
            vertex_count += bool(ends)
    points = layout(vertex_count, [ray for own in rays for ray in own], WIDTH / _TALLEST)
    extent = points.max(axis=0) + 1e-9
    scale = min((WIDTH - 2 * _MARGIN) / extent[0], (_TALLEST - 2 * _MARGIN) / extent[1])
    left = (WIDTH - scale * extent[0]) / 2
    places = [f"{left + scale * x:.1f} {_MARGIN + scale * y:.1f}" for x, y in points.tolist()]
    paths = ["".join(f"M{places[start]}L{places[end]}" for start, end in own) for own in rays]
    return round(scale * extent[1]) + 2 * _MARGIN, paths, [f"M{place}h0" for place in places[: len(numbers)]]
