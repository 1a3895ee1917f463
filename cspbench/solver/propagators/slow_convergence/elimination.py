"""Shows that choices between linear conditions have no integer solution, in steps that no domain's size affects.

Conjunctions go to Fourier-Motzkin elimination, with the rounding of Pugh's Omega test. It may miss a refutation.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import gcd

from cspbench.model.variables import Domain
from cspbench.solver.propagators.expressions.pieces import Case, Form
from cspbench.solver.propagators.terms import INFINITE

# A form is at most a number.
Row = tuple[Form, int]
# One of these conjunctions holds.
Choice = list[list[Row]]


class _TooLongError(Exception):
    pass


def choices_of(cases: Sequence[Case]) -> Iterator[Choice]:
    """Of the gaps among a form's values, only those of a lone case are kept."""
    if len(cases) == 1:
        for form, values in cases[0].items():
            yield [_between(form, *ends) for ends in values.ranges]
    else:
        yield [rows for case in cases for rows in _conjunctions(case)]


def _conjunctions(case: Case) -> list[list[Row]]:
    gapped = max(case, key=lambda form: len(case[form].ranges))
    hull = [row for form, values in case.items() if form != gapped for row in _between(form, values.low, values.high)]
    return [hull + _between(gapped, *ends) for ends in case[gapped].ranges]


def within(position: int, values: Domain) -> Choice:
    return [_between(((position, 1),), values.low, values.high)]


def _between(form: Form, low: int, high: int) -> list[Row]:
    negated = tuple([(position, -weight) for position, weight in form])
    return [(side, limit) for side, limit in ((form, high), (negated, -low)) if limit != INFINITE]


class Elimination:
    """Gives up after this many steps, each of about a microsecond."""

    def __init__(self, steps: int) -> None:
        self._steps = steps

    def refutes(self, choices: Sequence[Choice]) -> bool:
        try:
            return self._refutes([], choices)
        except (_TooLongError, RecursionError):
            return False

    def _refutes(self, rows: list[Row], choices: Sequence[Choice]) -> bool:
        """Drops the options that contradict what is certain, until nothing more is; then splits on a choice."""
        while True:
            rows = rows + [row for choice in choices if len(choice) == 1 for row in choice[0]]
            if not all(choices) or self._contradict(rows):
                return True
            choices = [choice for choice in choices if len(choice) > 1]
            choices = [[option for option in choice if not self._contradict(rows + option)] for choice in choices]
            if all(len(choice) > 1 for choice in choices):
                break
        if not choices:
            return False
        first, *rest = sorted(choices, key=len)
        return all(self._refutes(rows + option, rest) for option in first)

    def _contradict(self, rows: Sequence[Row]) -> bool:
        limits: dict[Form, int] = {}
        # For each position, the forms in which its weight is negative, and those in which it is positive.
        sides: dict[int, tuple[set[Form], set[Form]]] = defaultdict(lambda: (set(), set()))
        scaled: set[int] = set()  # positions that have had a weight other than ±1
        while True:
            for form, limit in rows:
                self._spend(2 + len(form))
                if not form and limit < 0:
                    return True
                limits[form] = min(limit, limits.get(form, limit))
                for position, weight in form:
                    sides[position][weight > 0].add(form)
                    if abs(weight) > 1:
                        scaled.add(position)
            if not sides:
                return False
            self._spend(len(sides) // 2)
            # A fixed variable goes first, since rounding gains most once its value is part of the limits.
            fixed = (
                each for each in sides if limits.get(((each, 1),), INFINITE) == -limits.get(((each, -1),), INFINITE)
            )
            # Then those whose elimination is exact in whole numbers.
            candidates = list(fixed) or [each for each in sides if each not in scaled] or sides
            position = min(candidates, key=lambda each: len(sides[each][0]) * len(sides[each][1]))
            below, above = ([(form, limits.pop(form)) for form in sorted(side)] for side in sides.pop(position))
            for form, _ in below + above:
                for other, weight in form:
                    if other != position:
                        sides[other][weight > 0].discard(form)
            self._spend(4 * len(below) * len(above))
            rows = [_combined(one, other, position) for one in below for other in above]

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise _TooLongError


def _combined(below: Row, above: Row, position: int) -> Row:
    """The sum of multiples of the two in which the position cancels, divided by its weights' common factor."""
    factors = dict(above[0])[position], -dict(below[0])[position]
    weights: dict[int, int] = defaultdict(int)
    for factor, (form, _) in zip(factors, (below, above), strict=True):
        for each, weight in form:
            weights[each] += factor * weight
    divisor = gcd(*weights.values()) or 1
    form = tuple(sorted((each, weight // divisor) for each, weight in weights.items() if weight))
    return form, (factors[0] * below[1] + factors[1] * above[1]) // divisor
