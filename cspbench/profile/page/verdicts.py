"""Whether a gain earned its keep, for a constraint and for a depth."""

from typing import Any

from cspbench.profile.costliness import COSTLY_RATIO, COSTLY_SHARE

Entry = dict[str, Any]
# From the graph's bottom layer to its top one. Only a depth can be mixed.
LABELS = {
    "plain": "no strong consistency",
    "idle": "no gain",
    "kept": "no gain, but kept with the others",
    "costly": "gain, at too much work",
    "mixed": "gain of both kinds",
    "earned": "earned its keep",
}
# A few lucky nodes must not set the price for the whole tree.
_LEAST_YARDSTICK = 0.05
_MIXED_SHARE = 0.25


def gain(measures: Entry) -> int:
    return int((measures["removed_beyond_ac"] or 0) + (measures["wipeouts_beyond_ac"] or 0))


def of_constraint(constraint: Entry) -> str:
    verdict: str = constraint["verdict"] or "plain"
    # A gain that the verdict knows nothing of is that of `preprocess`, which then stays.
    return "earned" if gain(constraint) and verdict != "costly" else verdict


def of_depths(solver: Entry) -> list[str]:
    depths = solver["depths"]
    costly = _costly(depths)
    others = sum(gain(row) for depth, row in enumerate(depths) if depth not in costly)
    # What the costly constraints gained, and the costly depths cannot hold, lies at the other depths.
    spilled = sum(gain(each) for each in solver["constraints"] if each["verdict"] == "costly")
    spilled -= sum(gain(depths[depth]) for depth in costly)
    rest = "mixed" if spilled >= _MIXED_SHARE * others else "earned"
    return ["costly" if depth in costly else rest if gain(row) else "idle" for depth, row in enumerate(depths)]


def _costly(depths: list[Entry]) -> set[int]:
    """The dear depths count as one region, since in a deep tree none has a large share of the work on its own."""
    by_price = sorted((row["work"] / gain(row), depth) for depth, row in enumerate(depths) if gain(row))
    all_gain, large = sum(map(gain, depths)), COSTLY_SHARE * sum(row["work"] for row in depths)
    work_left = sum(depths[depth]["work"] for _, depth in by_price)
    cheap_gain = cheap_work = 0
    for rank, (price, depth) in enumerate(by_price):
        if cheap_gain >= _LEAST_YARDSTICK * all_gain:
            fair = cheap_work / cheap_gain
            if price > COSTLY_RATIO * fair and work_left - fair * (all_gain - cheap_gain) >= large:
                return {depth for _, depth in by_price[rank:]}
        cheap_gain += gain(depths[depth])
        cheap_work += depths[depth]["work"]
        work_left -= depths[depth]["work"]
    return set()
