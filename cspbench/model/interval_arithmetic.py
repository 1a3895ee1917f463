"""The range of an operator's result, from those of its operands, in integers of any size.

A range encloses the values that an expression has where it has one. An end that would pass FAR is infinite.
"""

from collections.abc import Sequence
from functools import reduce
from math import inf
from typing import TypeAlias

# An int, or an infinity.
End: TypeAlias = float
Range: TypeAlias = tuple[End, End]

_FAR_BITS = 512
FAR = 2**_FAR_BITS
ANY: Range = (-inf, inf)


def applied(name: str, operands: list[Range]) -> Range:
    return _capped(*_exactly_applied(name, operands))


def _capped(low: End, high: End) -> Range:
    return -inf if low < -FAR else min(low, FAR), inf if high > FAR else max(high, -FAR)


def _exactly_applied(name: str, operands: list[Range]) -> Range:
    match name, operands:
        case "add", _:
            return reduce(range_of_sum, operands)
        case "mul", _:
            return reduce(range_of_product, operands)
        case "sub", [first, (low, high)]:
            return range_of_sum(first, (-high, -low))
        case "neg", [(low, high)]:
            return -high, -low
        case "abs", [only]:
            return magnitude(only)
        case "dist", _:
            return magnitude(applied("sub", operands))
        case "sqr", [only]:
            return range_of_product(magnitude(only), magnitude(only))
        case "min" | "max", _:
            pick = min if name == "min" else max
            return pick(low for low, _ in operands), pick(high for _, high in operands)
        case "div", [dividend, divisor]:
            return range_of_quotient(dividend, divisor)
        case "mod", [dividend, divisor]:
            return _remainder(dividend, divisor)
        case "pow", [base, exponent]:
            return _power(base, exponent)
        case "if", [condition, one, other]:
            is_certain, is_possible = truth(condition)
            return one if is_certain else _hull([one, other]) if is_possible else other
    is_certain, is_possible = _verdict(name, operands)
    return int(is_certain), int(is_possible)


def _verdict(name: str, operands: list[Range]) -> tuple[bool, bool]:
    """Whether it must be true, and whether it can be."""
    musts, cans = zip(*map(truth, operands), strict=True)
    match name, operands:
        case "lt" | "le", [(a, b), (c, d)]:
            return (b < c, a < d) if name == "lt" else (b <= c, a <= d)
        case "gt" | "ge", _:
            return _verdict("lt" if name == "gt" else "le", operands[::-1])
        case "eq", _:
            low, high = _hull(operands)
            return low == high, max(low for low, _ in operands) <= min(high for _, high in operands)
        case "in", [tested, *members]:
            verdicts = [_verdict("eq", [tested, member]) for member in members]
            return any(must for must, _ in verdicts), any(can for _, can in verdicts)
        case ("ne", [_, _]) | ("notin", _):
            must, can = _verdict("in", operands)
            return not can, not must
        case "and" | "or", _:
            combine = all if name == "and" else any
            return combine(musts), combine(cans)
        case "not", _:
            return not cans[0], not musts[0]
        case "imp", _:
            return not cans[0] or musts[1], not musts[0] or cans[1]
        case "iff", _:
            return all(musts) or not any(cans), all(cans) or not any(musts)
    return False, True


def truth(values: Range) -> tuple[bool, bool]:
    return not values[0] <= 0 <= values[1], values != (0, 0)


def _hull(ranges: Sequence[Range]) -> Range:
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def magnitude(values: Range) -> Range:
    return max(values[0], -values[1], 0), max(-values[0], values[1])


def range_of_sum(one: Range, other: Range) -> Range:
    return one[0] + other[0], one[1] + other[1]


def range_of_product(one: Range, other: Range) -> Range:
    corners = [a and b and (a * b if inf not in (abs(a), abs(b)) else _signed(inf, a, b)) for a in one for b in other]
    return _capped(min(corners), max(corners))


def _signed(size: End, one: End, other: End) -> End:
    return size if (one < 0) == (other < 0) else -size


def range_of_quotient(dividend: Range, divisor: Range) -> Range:
    """Truncated, by each divisor but 0."""
    ends = [each for each in (*divisor, -1, 1) if each and divisor[0] <= each <= divisor[1]] or [1]
    corners = [
        _signed(inf if abs(a) == inf else 0 if abs(b) == inf else abs(a) // abs(b), a, b)
        for a in dividend
        for b in ends
    ]
    return min(corners), max(corners)


def _remainder(dividend: Range, divisor: Range) -> Range:
    quotient = range_of_quotient(dividend, divisor)
    if quotient[0] == quotient[1]:
        return applied("sub", [dividend, range_of_product(quotient, divisor)])
    largest = max(magnitude(divisor)[1] - 1, 0)
    return max(min(dividend[0], 0), -largest), min(max(dividend[1], 0), largest)


def _power(base: Range, exponent: Range) -> Range:
    def power(base: End, exponent: End) -> End:
        if base <= 1 or exponent <= 0:
            return int(base > 0 or exponent == 0)
        if inf in (base, exponent) or (int(base).bit_length() - 1) * exponent > _FAR_BITS:
            return inf
        return int(int(base) ** int(exponent))

    least, most = magnitude(base)
    largest = power(max(most, 1), max(exponent[1], 0))
    if base[0] < 0 and (exponent[0] < exponent[1] or exponent[0] % 2):
        return -largest, largest
    return power(least, max(exponent[0], 0)) if least or exponent[1] <= 0 else 0, largest
