"""A solver's depth profiles, as bars, in words and as a table."""

from itertools import groupby
from math import ceil
from typing import Any, NamedTuple

from cspbench.display import counted, plural
from cspbench.profile.page.verdicts import LABELS, Entry, gain, of_depths
from cspbench.profile.wording import MEASURES, cells, group_name, number, seconds, share

_MOST_BARS = 60
_MOST_RUNS = 8
# Each chart's title, what it counts, its key, and the key of its part beyond arc consistency.
_CHARTS = (
    ("Nodes", "node", "nodes", None),
    ("Time", None, "time", None),
    ("Removals", "removal", "removed", "removed_beyond_ac"),
    ("Wipe-outs", "wipe-out", "wipeouts", "wipeouts_beyond_ac"),
)
# From the foot of a bar upwards.
_GAINS = ("earned", "mixed", "costly")


class Bar(NamedTuple):
    """Heights are shares of the tallest bar."""

    height: float
    parts: list[tuple[str, float]]  # the verdicts on what is beyond arc consistency, with their heights
    text: str


class Chart(NamedTuple):
    title: str
    top: str
    bars: list[Bar]


class Row(NamedTuple):
    """Charts with one axis."""

    charts: list[Chart]
    ticks: list[tuple[float, int]]  # where along the axis, from 0 to 1, and the depth there
    texts: list[str]  # per bar, what all the charts say
    verdicts: list[list[str]]  # per bar, those of its depths with a gain


def profiles(solver: Entry, deepest: int) -> Row | None:
    """All solvers share the axis up to `deepest`."""
    depths = solver["depths"]
    if not depths or depths[0]["removed"] is None:
        return None
    verdicts, spans = of_depths(solver), _spans(deepest)
    charts = []
    for title, noun, key, part in _CHARTS:
        parts = [(verdict, row[part]) for verdict, row in zip(verdicts, depths, strict=True)] if part else []
        charts.append(_chart(title, noun, [row[key] for row in depths], parts, spans))
    return _row(charts, verdicts, deepest)


def rule_profiles(solver: Entry, deepest: int) -> Row | None:
    """The nodes at which each group with a rule ran."""
    ran = [each for each in solver["switched"] if each["nodes_on"]]
    charts = [
        _chart(name, "node", each["nodes_on_by_depth"], [], _spans(deepest), f" with {name}")
        for name, each in zip(map(group_name, ran), ran, strict=True)
    ]
    return _row(charts, [], deepest) if charts else None


def legend(solver: Entry) -> list[tuple[str, str]]:
    """Each verdict on a gain, with the depths that have it and their shares."""
    rows, verdicts = solver["depths"], of_depths(solver)
    entries = []
    for verdict in _GAINS:
        if own := [depth for depth, each in enumerate(verdicts) if each == verdict]:
            gained = share(sum(gain(rows[depth]) for depth in own), sum(map(gain, rows)))
            worked = share(sum(rows[depth]["work"] for depth in own), sum(row["work"] for row in rows))
            entries.append((verdict, f"{_listed(own)}, with {gained} of the gain for {worked} of the work"))
    return entries


def table(solver: Entry) -> tuple[tuple[str, ...], list[list[str]]]:
    """The names of the columns, and the rows."""
    rows = [
        [str(row["depth"]), LABELS[verdict], number(row["nodes"]), number(row["work"]), *cells(row)]
        for verdict, row in zip(of_depths(solver), solver["depths"], strict=True)
    ]
    return ("depth", "verdict", "nodes", "work", *MEASURES), rows


def _listed(depths: list[int]) -> str:
    runs = [[depth for _, depth in run] for _, run in groupby(enumerate(depths), lambda each: each[1] - each[0])]
    if len(runs) > _MOST_RUNS:
        return f"{number(len(depths))} depths from {depths[0]} to {depths[-1]}"
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    return f"{plural(len(depths), 'depth')} {', '.join(texts)}"


def _spans(deepest: int) -> list[slice]:
    """In a deep tree, a bar sums several depths."""
    step = ceil((deepest + 1) / _MOST_BARS)
    return [slice(start, start + step) for start in range(0, deepest + 1, step)]


def _chart(
    title: str, noun: str | None, amounts: list[Any], parts: list[tuple[str, int]], spans: list[slice], note: str = ""
) -> Chart:
    """Without a noun, the amounts are seconds."""
    totals = [sum(amounts[span]) for span in spans]
    tallest = max(totals) or 1
    bars = []
    for span, total in zip(spans, totals, strict=True):
        beyond = {kind: sum(count for verdict, count in parts[span] if verdict == kind) for kind in _GAINS}
        text = counted(total, noun) + note if noun else seconds(total)
        text += f" ({number(sum(beyond.values()))} beyond AC)" if parts else ""
        bars.append(Bar(total / tallest, [(kind, count / tallest) for kind, count in beyond.items() if count], text))
    return Chart(title, (number if noun else seconds)(max(totals)), bars)


def _row(charts: list[Chart], verdicts: list[str], deepest: int) -> Row:
    spans = _spans(deepest)
    spacing = next(each * 10**power for power in range(19) for each in (1, 2, 5) if deepest < 6 * each * 10**power)
    ticks = [((depth + 0.5) / spans[-1].stop, depth) for depth in range(0, deepest + 1, spacing)]
    met = [[kind for kind in _GAINS if kind in verdicts[span]] for span in spans]
    texts = []
    for at, span in enumerate(spans):
        where = _listed(list(range(deepest + 1)[span]))
        judged = f" Verdict: {'; '.join(LABELS[kind] for kind in met[at])}." if met[at] else ""
        texts.append(f"At {where}: {'; '.join(chart.bars[at].text for chart in charts)}.{judged}")
    return Row(charts, ticks, texts, met)
