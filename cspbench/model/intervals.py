"""Bounds on the values of an expression over the declared domains."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TypeAlias

from cspbench.errors import UnsupportedError
from cspbench.model.expressions import Argument, Expression, Parameter
from cspbench.model.variables import MAX_VALUE, Domain, Variable

Interval: TypeAlias = tuple[int, int]


def interval(expression: Expression, arguments: Sequence[Argument] = ()) -> Interval:
    """Encloses every value of the expression, perhaps loosely.

    Raises UnsupportedError if any step of its evaluation could pass ±MAX_VALUE.
    """
    if isinstance(expression, Parameter):
        expression = arguments[expression.position]
    if isinstance(expression, Variable):
        ranges = expression.domain.ranges
        return ranges[0][0], ranges[-1][1]
    if isinstance(expression, int):
        return _checked(expression, expression)
    return _checked(*_apply(expression.operator, [interval(operand, arguments) for operand in expression.operands]))


def fits(expression: Expression, arguments: Sequence[Argument] = ()) -> bool:
    """Does every step of its evaluation stay within ±MAX_VALUE?"""
    try:
        interval(expression, arguments)
    except UnsupportedError:
        return False
    return True


def fits_within(template: Expression, count: int, largest: int) -> bool:
    """The same for any `count` arguments of at most this magnitude."""
    return fits(template, [Variable(0, "", Domain([(-largest, largest)]))] * count)


def union_of_domains(terms: Iterable[Expression]) -> Domain:
    """Every value that some term can take: exact for variables and constants, and perhaps more for expressions."""
    return Domain.union(term.domain if isinstance(term, Variable) else Domain([interval(term)]) for term in terms)


def sum_interval(intervals: Iterable[Interval]) -> Interval:
    """Also requires that every partial sum fits, in any order."""
    lows = highs = negative = positive = 0
    for low, high in intervals:
        lows += low
        highs += high
        negative += min(low, 0)
        positive += max(high, 0)
    _checked(negative, positive)
    return lows, highs


def product_interval(first: Interval, second: Interval) -> Interval:
    corners = [a * b for a in first for b in second]
    return _checked(min(corners), max(corners))


def _checked(low: int, high: int) -> Interval:
    if low < -MAX_VALUE or high > MAX_VALUE:
        raise UnsupportedError(f"arithmetic that could overflow: a value may pass ±{MAX_VALUE}")
    return low, high


def _absolute(low: int, high: int) -> Interval:
    return max(low, -high, 0), max(-low, high)


def _power(base: Interval, exponent: Interval) -> Interval:
    # Any base but -1, 0 and 1 overflows by the 64th power, so a larger one is never computed.
    largest = max(_absolute(*base)[1], 1) ** min(max(exponent[1], 0), 64)
    return (0 if base[0] >= 0 else -largest), largest


def _apply(name: str, operands: list[Interval]) -> Interval:
    match name, operands:
        case "add", _:
            return sum_interval(operands)
        case "mul", _:
            return reduce(product_interval, operands)
        case "sub", [(a, b), (c, d)]:
            return a - d, b - c
        case "dist", [(a, b), (c, d)]:
            return _absolute(a - d, b - c)
        case "neg", [(low, high)]:
            return -high, -low
        case "abs", [only]:
            return _absolute(*only)
        case "sqr", [only]:
            low, high = _absolute(*only)
            return low * low, high * high
        case "min" | "max", _:
            pick = min if name == "min" else max
            return pick(low for low, _ in operands), pick(high for _, high in operands)
        case "div", [(a, b), (c, d)]:
            divisors = [each for each in (c, d, -1, 1) if each and c <= each <= d] or [1]
            quotients = [abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1) for x in (a, b) for y in divisors]
            return min(quotients), max(quotients)
        case "mod", [(low, high), divisor]:
            largest = max(_absolute(*divisor)[1] - 1, 0)
            return max(min(low, 0), -largest), min(max(high, 0), largest)
        case "pow", [base, exponent]:
            return _power(base, exponent)
        case "if", [_, (a, b), (c, d)]:
            return min(a, c), max(b, d)
    return 0, 1
