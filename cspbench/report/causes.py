"""Where a difference in time comes from: which phase of the runs, and in search, how many nodes at what cost."""

import math
from collections.abc import Iterator

import numpy as np

from cspbench.report import text
from cspbench.report.comparison import Indices
from cspbench.report.verdicts import Finding

# A phase is worth naming if it moves the ratio by this factor, and makes this share of all that the phases move it.
_LEAST_EFFECT = math.log(1.05)
_LEAST_SHARE = 0.1


def effects(finding: Finding, rows: Indices) -> dict[str, float]:
    """Each phase's part in the logarithm of the time ratio, on instances that both solved.

    An instance's logarithm is shared among the phases as its difference in seconds is.
    """
    pairing = finding.pairing
    if not len(rows) or np.isnan(finding.comparison.phases["set-up"][rows][:, pairing.pair]).any():
        return {}
    times = pairing.times[rows]
    seconds = times[:, 0] - times[:, 1]
    per_second = np.divide(pairing.time[rows], seconds, out=1 / times[:, 0], where=seconds != 0)
    return {name: float(((own[rows, 0] - own[rows, 1]) * per_second).mean()) for name, own in pairing.phases.items()}


def main_phase(finding: Finding, rows: Indices) -> str | None:
    """The one that makes over half of the gain or the loss, if there is one of those."""
    parts = effects(finding, rows)
    whole = float(finding.pairing.time[rows].mean()) if parts else 0
    if abs(whole) <= math.log1p(finding.comparison.noise.relative):
        return None
    alike = {name: abs(part) for name, part in parts.items() if part * whole > 0}
    return next((name for name, part in alike.items() if 2 * part > max(sum(alike.values()), abs(whole))), None)


def phase_times(finding: Finding, rows: Indices) -> Iterator[str]:
    """Of the phases that matter, unless search alone does."""
    parts = effects(finding, rows)
    least = max(_LEAST_EFFECT, _LEAST_SHARE * sum(map(abs, parts.values())))
    named = [name for name in finding.pairing.phases if abs(parts.get(name, 0)) >= least]
    if named and named != ["search"]:
        medians = {name: np.median(finding.pairing.phases[name][rows], axis=0) for name in named}
        times = [f"{name} {text.seconds(own)} against {text.seconds(other)}" for name, (own, other) in medians.items()]
        yield f"median times: {'; '.join(times)}"


def nodes_and_cost(finding: Finding, rows: Indices) -> Iterator[str]:
    nodes, cost = finding.node_ratio, finding.node_cost_ratio
    if not nodes.size:
        return
    unsearched = (finding.comparison.nodes[rows][:, finding.pairing.pair] == 0).sum(axis=0)
    if (unsearched == len(rows)).all():
        yield "neither needs search"
        return
    counted = f"it visits {text.bounded_share(nodes, 'the nodes')}"
    if cost.size == nodes.size:
        yield f"{counted} at {text.bounded_share(cost, 'the cost of a node')}"
        return
    yield counted
    if (own := unsearched[0]) != (baseline := unsearched[1]):
        yield f"it needs no search on {own or 'none'}, and the baseline on {baseline or 'none'}"
    if cost.size:
        price = text.bounded_share(cost, "the cost of a node")
        yield f"on the {cost.size:,} of these where both search, it has {price}"


def early_stops(finding: Finding) -> Iterator[str]:
    """A run that hit its limit before search has not shown what its pruning is worth."""
    comparison, rows = finding.comparison, finding.evidence
    for column, who in zip(finding.pairing.pair, ("it", "the baseline"), strict=True):
        phases = comparison.last_phase[rows[comparison.stopped[rows, column]], column].tolist()
        early = [name for name in comparison.phases if name in phases and name != "search"]
        if stops := [f"in {name} on {phases.count(name):,}" for name in early]:
            yield f"{who} hit the limit {text.listed(stops)}"
