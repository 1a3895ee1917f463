"""Global constraints of packing and scheduling."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from cspbench.model.conditions import Condition, Global, rows_of, values_of
from cspbench.model.constraints import NO_LABEL, Label
from cspbench.model.expressions import Assignment, Expression


class NoOverlap(Global):
    """Any two boxes lie apart in some dimension: `origin + length <=` the other's origin, one way or the other.

    A row is a box and a column a dimension, so tasks are rows of one term.
    With `zero_ignored`, a box with a length of 0 in any dimension may lie anywhere.
    """

    __slots__ = ("lengths", "origins", "zero_ignored")
    kind = "noOverlap"

    def __init__(
        self,
        origins: Sequence[Sequence[Expression]],
        lengths: Sequence[Sequence[Expression]],
        zero_ignored: bool = True,
        label: Label = NO_LABEL,
    ) -> None:
        super().__init__(label, *origins, *lengths)
        self.origins = rows_of(origins)
        self.lengths = rows_of(lengths)
        self.zero_ignored = zero_ignored

    def _holds(self, values: Assignment) -> bool:
        boxes = []
        for origins, lengths in zip(self.origins, self.lengths, strict=True):
            starts, sizes = values_of(origins, values), values_of(lengths, values)
            if not (self.zero_ignored and 0 in sizes):
                boxes.append([(start, start + size) for start, size in zip(starts, sizes, strict=True)])
        if not boxes:
            return True
        # Along the axis with the most distinct starts, a box is compared only with those that start before it ends.
        axis = max(range(len(boxes[0])), key=lambda axis: len({box[axis][0] for box in boxes}))
        boxes.sort(key=lambda box: box[axis])
        starts = [box[axis][0] for box in boxes]
        return all(
            any(a[1] <= b[0] or b[1] <= a[0] for a, b in zip(first, second, strict=True))
            for place, first in enumerate(boxes)
            for second in boxes[place + 1 : bisect_left(starts, first[axis][1])]
        )


class Cumulative(Global):
    """At every time t, the heights of the tasks with `origin <= t < origin + length` add up to meet the condition.

    That includes times when no task runs, so 0 must meet it. `ends`, unless empty, equal `origin + length`.
    """

    __slots__ = ("condition", "ends", "heights", "lengths", "origins")
    kind = "cumulative"

    def __init__(
        self,
        origins: Sequence[Expression],
        lengths: Sequence[Expression],
        heights: Sequence[Expression],
        condition: Condition,
        ends: Sequence[Expression] = (),
        label: Label = NO_LABEL,
    ) -> None:
        super().__init__(label, origins, lengths, ends, heights, condition.terms)
        self.origins = tuple(origins)
        self.lengths = tuple(lengths)
        self.heights = tuple(heights)
        self.condition = condition
        self.ends = tuple(ends)

    def _holds(self, values: Assignment) -> bool:
        origins = values_of(self.origins, values)
        ends = [origin + length for origin, length in zip(origins, values_of(self.lengths, values), strict=True)]
        if self.ends and ends != values_of(self.ends, values):
            return False
        changes: Counter[int] = Counter()
        for origin, end, height in zip(origins, ends, values_of(self.heights, values), strict=True):
            if origin < end:
                changes[origin] += height
                changes[end] -= height
        loads = accumulate((changes[time] for time in sorted(changes)), initial=0)
        return all(self.condition.accepts(load, values) for load in loads)


class BinPacking(Global):
    """Item i goes into the bin numbered `terms[i]`; a bin's load is the sum of its items' sizes.

    With `per_bin`, the load of bin `start + j`, empty or not, meets `conditions[j]`, and other bins are free.
    Otherwise there is one condition, met by each bin that holds an item.
    """

    __slots__ = ("conditions", "per_bin", "sizes", "start", "terms")
    kind = "binPacking"

    def __init__(
        self,
        terms: Sequence[Expression],
        sizes: Sequence[int],
        conditions: Sequence[Condition],
        per_bin: bool,
        start: int = 0,
        label: Label = NO_LABEL,
    ) -> None:
        super().__init__(label, terms, *(each.terms for each in conditions))
        self.terms = tuple(terms)
        self.sizes = tuple(sizes)
        self.conditions = tuple(conditions)
        self.per_bin = per_bin
        self.start = start

    def _holds(self, values: Assignment) -> bool:
        loads: Counter[int] = Counter()
        for number, size in zip(values_of(self.terms, values), self.sizes, strict=True):
            loads[number] += size
        if self.per_bin:
            return all(each.accepts(loads[number], values) for number, each in enumerate(self.conditions, self.start))
        return all(self.conditions[0].accepts(load, values) for load in loads.values())
