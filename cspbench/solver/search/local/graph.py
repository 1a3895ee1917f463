"""A graph of integer functions, as plain data. `invariants.py` keeps their values up to date."""

from collections.abc import Callable, Hashable, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.model.variables import Variable
from cspbench.solver.relaxation.program import ONE, Linear, TooLargeError, total

# Far enough below 2^63 for a sum of differences, and small enough for a float to hold exactly.
_LARGEST = 2**52
# Those of the constraints' scopes and of repeated nodes count too, since they take as long.
_MOST_EDGES = 600_000
# In all tables and histograms.
_MOST_CELLS = 2**22
# The work of building them in plain Python.
_WORK_FOR_A_NODE, _WORK_FOR_AN_EDGE = 4000, 400


class Kind(IntEnum):
    """invariants.pxd has the same numbers."""

    VARIABLE = 0
    # Functions of s, the weighted sum of the inputs and a constant:
    CLAMP = 1  # s, or the nearer of the node's bounds
    DISTANCE = 2  # |s|
    IS_ZERO = 3
    QUOTIENT = 4  # s / data, towards zero
    LOOKUP = 5  # data[s]
    # Functions of the inputs' values:
    LEAST = 6  # each times its weight
    PRODUCT = 7  # of two
    SELECT = 8  # the first input says which of the others, from 0
    DUPLICATES = 9  # the inputs that repeat an earlier one. Those with an excepted value never do


class Node(NamedTuple):
    kind: Kind
    inputs: Sequence[tuple[int, int]]  # earlier nodes, each with its weight
    constant: int
    low: int
    high: int
    data: Variable | int | NDArray[np.bool_] | None = None
    excepted: Sequence[int] = ()


class Graph:
    """Each method returns its result as a linear form over nodes. Equal functions share a node."""

    def __init__(self, spend: Callable[[int], None]) -> None:
        self.nodes: list[Node] = []
        self._spend = spend
        self._known: dict[Hashable, int] = {}
        self._edges = self._cells = 0

    def bounds(self, form: Linear) -> tuple[int, int]:
        low = high = form.get(ONE, 0)
        for node, weight in form.items():
            if node != ONE:
                ends = weight * self.nodes[node].low, weight * self.nodes[node].high
                low, high = low + min(ends), high + max(ends)
                if max(-low, high, abs(weight)) > _LARGEST:
                    raise TooLargeError
        return low, high

    def node(self, form: Linear) -> int:
        """One whose value is the form's."""
        if len(form) == 1 and ONE not in form and 1 in form.values():
            return next(iter(form))
        return self._of_sum(Kind.CLAMP, form, *self.bounds(form))

    def variable(self, variable: Variable, low: int, high: int) -> Linear:
        return {self._add(Node(Kind.VARIABLE, (), 0, low, high, variable), variable): 1}

    def clamp(self, form: Linear, low: int, high: int) -> Linear:
        least, most = self.bounds(form)
        if low <= least and most <= high:
            return form
        least, most = (min(max(end, low), high) for end in (least, most))
        return {ONE: least} if least == most else {self._of_sum(Kind.CLAMP, form, least, most): 1}

    def excess(self, form: Linear) -> Linear:
        """By how much it is above 0."""
        return self.clamp(form, 0, _LARGEST)

    def is_positive(self, form: Linear) -> Linear:
        return self.clamp(form, 0, 1)

    def distance(self, form: Linear) -> Linear:
        low, high = self.bounds(form)
        if low >= 0 or high <= 0:
            return total([(1 if low >= 0 else -1, form)])
        return {self._of_sum(Kind.DISTANCE, form, 0, max(-low, high)): 1}

    def is_zero(self, form: Linear) -> Linear:
        low, high = self.bounds(form)
        if low == high or not low <= 0 <= high:
            return {ONE: int(low == 0)}
        if high - low == 1:
            return total([(1, {ONE: 1}), (-1, self.distance(form))])
        return {self._of_sum(Kind.IS_ZERO, form, 0, 1): 1}

    def quotient(self, form: Linear, divisor: int) -> Linear:
        low, high = (abs(end) // divisor * (1 if end > 0 else -1) for end in self.bounds(form))
        return {ONE: low} if low == high else {self._of_sum(Kind.QUOTIENT, form, low, high, divisor): 1}

    def lookup(self, place: Linear, table: NDArray[np.bool_]) -> Linear:
        """The place must lie in the table, for which the caller has made room."""
        low, high = self.bounds(place)
        if low == high:
            return {ONE: int(table[low])}
        node = Node(Kind.LOOKUP, _inputs_of(place), place.get(ONE, 0), 0, 1, table)
        return {self._add(node, len(self.nodes)): 1}

    def least(self, forms: Sequence[Linear], sign: int = 1) -> Linear:
        """With the sign -1, the greatest."""
        ends = [sorted(sign * end for end in self.bounds(form)) for form in forms]
        low, high = map(min, zip(*ends, strict=True))
        if low == high:
            return {ONE: sign * low}
        forms = [form for form, (least, most) in zip(forms, ends, strict=True) if least < high or most == high]
        if len(forms) == 1:
            return forms[0]
        return {self._of_inputs(Kind.LEAST, forms, low, high, sign): sign}

    def product(self, left: Linear, right: Linear) -> Linear:
        for one, other in ((left, right), (right, left)):
            if one.keys() <= {ONE}:
                return total([(one.get(ONE, 0), other)])
        corners = [a * b for a in self.bounds(left) for b in self.bounds(right)]
        return {self._of_inputs(Kind.PRODUCT, [left, right], min(corners), max(corners)): 1}

    def select(self, place: Linear, forms: Sequence[Linear]) -> Linear:
        """The place must be that of one of the forms."""
        first, last = self.bounds(place)
        if first == last:
            return forms[first]
        lows, highs = zip(*map(self.bounds, forms), strict=True)
        return {self._of_inputs(Kind.SELECT, [place, *forms], min(lows), max(highs)): 1}

    def duplicates(self, forms: Sequence[Linear], excepted: Sequence[int]) -> Linear:
        lows, highs = zip(*map(self.bounds, forms), strict=True)
        self.make_room(cells=max(highs) - min(lows) + 1)
        inputs = [(self.node(form), 1) for form in forms]
        return {self._add(Node(Kind.DUPLICATES, inputs, 0, 0, len(forms) - 1, None, excepted), len(self.nodes)): 1}

    def make_room(self, edges: int = 0, cells: int = 0) -> None:
        """Cells are those of a table or a histogram."""
        self._edges, self._cells = self._edges + edges, self._cells + cells
        if self._edges > _MOST_EDGES or self._cells > _MOST_CELLS:
            raise TooLargeError
        self._spend(_WORK_FOR_A_NODE + _WORK_FOR_AN_EDGE * edges)

    def _of_sum(self, kind: Kind, form: Linear, low: int, high: int, divisor: int | None = None) -> int:
        parts = kind, _inputs_of(form), form.get(ONE, 0), low, high, divisor
        return self._add(Node(*parts), parts)

    def _of_inputs(self, kind: Kind, forms: Sequence[Linear], low: int, high: int, weight: int = 1) -> int:
        parts = kind, tuple([(self.node(form), weight) for form in forms]), 0, low, high
        return self._add(Node(*parts), parts)

    def _add(self, node: Node, key: Hashable) -> int:
        self.make_room(edges=max(len(node.inputs), 1))
        if key not in self._known:
            if max(-node.low, node.high, abs(node.constant)) > _LARGEST:
                raise TooLargeError
            self._known[key] = len(self.nodes)
            self.nodes.append(node)
        return self._known[key]


def _inputs_of(form: Linear) -> tuple[tuple[int, int], ...]:
    return tuple(sorted([pair for pair in form.items() if pair[0] != ONE]))
