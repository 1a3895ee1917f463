"""A linear program in whole numbers. Its columns stand for variables, for their values, and for tuples of values."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import prod

from cspbench.model.variables import Domain, Variable

# A weight for each column, and the constant under ONE.
Linear = dict[int, int]
ONE = -1
Values = tuple[int, ...]
# A program is full with so many rows, or entries of its matrix. Few such take a second to solve.
_MOST_ROWS, _MOST_ENTRIES = 4000, 100_000


class TooLargeError(Exception):
    """One constraint, or the objective, has filled the program twice over."""


def total(parts: Iterable[tuple[int, Linear]]) -> Linear:
    """The sum of these multiples."""
    found: Linear = {}
    for factor, part in parts:
        for column, weight in part.items():
            found[column] = found.get(column, 0) + factor * weight
    return {column: weight for column, weight in found.items() if weight}


class Program:
    """Each row is at least 0, or equal to 0. `domain` gives a variable's values at the root."""

    def __init__(self, domain: Callable[[Variable], Domain]) -> None:
        self.domain = domain
        self.bounds: list[tuple[int, int]] = []
        self.rows: list[tuple[Linear, bool]] = []
        self._entries = 0
        self.columns: dict[Variable, int] = {}
        # For each value, the column that is 1 if the variable takes it.
        self.indicators: dict[Variable, dict[int, int]] = {}
        self._joints: dict[tuple[Variable, ...], dict[Values, Linear]] = {}

    @property
    def load(self) -> float:
        """1 when it is full."""
        return max(len(self.rows) / _MOST_ROWS, self._entries / _MOST_ENTRIES)

    def new_column(self, low: int, high: int) -> int:
        self.bounds.append((low, high))
        return len(self.bounds) - 1

    def at_least(self, larger: Linear, smaller: Linear, *, is_equal: bool = False) -> None:
        row = total([(1, larger), (-1, smaller)])
        if row.keys() - {ONE}:
            self.rows.append((row, is_equal))
            self._entries += len(row)
            if self.load > 2:
                raise TooLargeError

    def value(self, variable: Variable) -> Linear:
        domain = self.domain(variable)
        if domain.size == 1:
            return {ONE: domain.low}
        if variable not in self.columns:
            self.columns[variable] = self.new_column(domain.low, domain.high)
        return {self.columns[variable]: 1}

    def takes(self, variable: Variable, value: int) -> Linear:
        """1 if the variable takes the value, and else 0."""
        domain = self.domain(variable)
        if value not in domain or domain.size == 1:
            return {ONE: int(value in domain)}
        if domain.high - domain.low == 1:
            sign = 1 if value == domain.high else -1
            return total([(sign, self.value(variable)), (1, {ONE: 1 - sign * value})])
        if variable not in self.indicators:
            self.indicators[variable] = columns = {each: self.new_column(0, 1) for each in domain}
            self.at_least(dict.fromkeys(columns.values(), 1), {ONE: 1}, is_equal=True)
            self.at_least({column: each for each, column in columns.items()}, self.value(variable), is_equal=True)
        return {self.indicators[variable][value]: 1}

    def combinations(self, scope: Sequence[Variable]) -> int:
        return prod(self.domain(variable).size for variable in scope)

    def one_of(self, scope: Sequence[Variable], tuples: Iterable[Values]) -> dict[Values, Linear]:
        """The scope takes one of these tuples, whose values must be in the domains. Returns each one's indicator."""
        columns = {values: self.new_column(0, 1) for values in tuples}
        for place, variable in enumerate(scope):
            having: dict[int, Linear] = {value: {} for value in self.domain(variable)}
            for values, column in columns.items():
                having[values[place]][column] = 1
            for value, linear in having.items():
                self.at_least(linear, self.takes(variable, value), is_equal=True)
        return {values: {column: 1} for values, column in columns.items()}

    def function(self, scope: Sequence[Variable], result: Callable[[dict[int, int]], int]) -> Linear:
        """Any function of a few values, which it gets by the variables' indices."""
        fixed = {x.index: self.domain(x).low for x in scope if self.domain(x).size == 1}
        scope = tuple(sorted((x for x in scope if x.index not in fixed), key=lambda x: x.index))
        if not scope:
            return {ONE: result(fixed)}
        if scope not in self._joints:
            tuples = product(*map(self.domain, scope))
            is_joint = len(scope) > 1
            self._joints[scope] = (
                self.one_of(scope, tuples) if is_joint else {t: self.takes(scope[0], *t) for t in tuples}
            )
        indices = [x.index for x in scope]
        joint = self._joints[scope].items()
        return total((result(fixed | dict(zip(indices, values, strict=True))), taken) for values, taken in joint)
