"""Where a strong consistency worked: the constraints that it gained on, with those that it needed for that."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cspbench.model.constraints import Constraint
from cspbench.model.variables import Variable
from cspbench.profile.costliness import COSTLY_RATIO, COSTLY_SHARE
from cspbench.solver.profiling.levels import Partnership


@dataclass(frozen=True)
class Evidence:
    """Both have an entry for each constraint of one group, by its position in the instance."""

    gain: Mapping[int, int]
    work: Mapping[int, float]

    def gain_of(self, positions: Iterable[int]) -> int:
        return sum(self.gain.get(at, 0) for at in positions)

    def work_of(self, positions: Iterable[int]) -> float:
        return sum(self.work.get(at, 0) for at in positions)


class _Partners:
    """A group is a closed network, so a constraint gains only while its partners are in the group too."""

    def __init__(self, constraints: Sequence[Constraint], members: Collection[int], partnership: Partnership) -> None:
        self._constraints, self._partnership = constraints, partnership
        self._on: dict[Variable, list[int]] = defaultdict(list)
        self._between: dict[Variable, dict[Variable, list[int]]] = defaultdict(dict)
        for at in members:
            scope = constraints[at].scope
            for x in scope:
                self._on[x].append(at)
            for x, y in (scope, scope[::-1]) if partnership == "triangle" else ():
                self._between[x].setdefault(y, []).append(at)

    def of(self, at: int) -> set[int]:
        scope = self._constraints[at].scope
        if self._partnership == "triangle":
            from_x, from_y = (self._between[x] for x in scope)
            sides = (other for z in from_x.keys() & from_y.keys() for other in from_x[z] + from_y[z])
            return {*sides, *from_x[scope[1]]}
        shared = Counter(other for x in scope for other in self._on[x])
        return {other for other, count in shared.items() if count > (self._partnership == "intersection")}


def regions(constraints: Sequence[Constraint], evidence: Evidence, partnership: Partnership) -> list[set[int]]:
    """Constraints that gained are in one region if they are partners. Regions may share those that did not."""
    partners = _Partners(constraints, evidence.gain.keys(), partnership)
    unvisited = {at for at, gain in evidence.gain.items() if gain}
    found = []
    for start in sorted(unvisited):
        if start in unvisited:
            unvisited.remove(start)
            region, frontier = {start}, [start]
            while frontier:
                met = partners.of(frontier.pop())
                region |= met
                frontier += met & unvisited
                unvisited -= met
            found.append(region)
    return found


def without_costly(found: Sequence[set[int]], evidence: Evidence) -> list[set[int]]:
    """Small regions stay whatever their price, which says little and costs little."""
    sums = [(evidence.gain_of(region), evidence.work_of(region), region) for region in found]
    gain_left, work_left = sum(each[0] for each in sums), sum(each[1] for each in sums)
    large = COSTLY_SHARE * sum(evidence.work.values())
    kept = []
    for gain, work, region in sorted(sums, key=lambda each: each[0] / (each[1] + 1)):
        other_gain, other_work = gain_left - gain, work_left - work
        fair = gain * other_work / other_gain if other_gain else work
        if work > COSTLY_RATIO * fair and work - fair >= large:
            gain_left, work_left = other_gain, other_work
        else:
            kept.append(region)
    return kept
