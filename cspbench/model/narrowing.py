"""Narrows the bounds of an expression's variables, in integers of any size (HC4, Benhamou et al. 1999).

It is for the arithmetic that the compiled solver cannot hold. An interval encloses the values that a node has where
it has one, and an end that would pass _FAR is infinite.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate
from math import inf
from typing import NamedTuple, TypeAlias

from cspbench.model.expressions import Call, Expression
from cspbench.model.variables import Variable

# An int, or an infinity.
End: TypeAlias = float
Range: TypeAlias = tuple[End, End]
Bounds: TypeAlias = dict[Variable, tuple[int, int]]

_FAR_BITS = 512
_FAR = 2**_FAR_BITS
_ANY: Range = (-inf, inf)


class _Node(NamedTuple):
    expression: Expression
    values: Range
    operands: list["_Node"]


def narrow(expression: Expression, bounds: Bounds) -> bool:
    """One pass, which keeps every assignment that makes the expression true. False if it finds that there is none."""
    return _require(_enclosed(Call("ne", (expression, 0)), bounds), (1, 1), bounds)


def _enclosed(expression: Expression, bounds: Bounds) -> _Node:
    if isinstance(expression, Variable):
        return _Node(expression, bounds[expression], [])
    if isinstance(expression, int):
        return _Node(expression, (expression, expression), [])
    assert isinstance(expression, Call)
    operands = [_enclosed(operand, bounds) for operand in expression.operands]
    return _Node(expression, _applied(expression.operator, [each.values for each in operands]), operands)


def _require(node: _Node, wanted: Range, bounds: Bounds) -> bool:
    """The node has a value within `wanted`."""
    expression = node.expression
    values = bounds[expression] if isinstance(expression, Variable) else node.values
    low, high = max(values[0], wanted[0]), min(values[1], wanted[1])
    if low > high or (low, high) == values:
        return low <= high
    if isinstance(expression, Variable):
        bounds[expression] = int(low), int(high)
        return True
    assert isinstance(expression, Call)
    if expression.operator == "or" and low > 0:
        return _require_one(node.operands, bounds)
    limits = _limits(expression.operator, [each.values for each in node.operands], (low, high))
    return all(_require(operand, limit, bounds) for operand, limit in zip(node.operands, limits, strict=True))


def _require_one(options: Sequence[_Node], bounds: Bounds) -> bool:
    """Each variable keeps what any true option leaves it."""
    outcomes = []
    for option in options:
        if _require(option, _true_part(option.values), narrowed := dict(bounds)):
            outcomes.append(narrowed)
    for x in bounds if outcomes else ():
        bounds[x] = min(each[x][0] for each in outcomes), max(each[x][1] for each in outcomes)
    return bool(outcomes)


# From the operands to the result


def _applied(name: str, operands: list[Range]) -> Range:
    return _capped(*_exactly_applied(name, operands))


def _capped(low: End, high: End) -> Range:
    return -inf if low < -_FAR else min(low, _FAR), inf if high > _FAR else max(high, -_FAR)


def _exactly_applied(name: str, operands: list[Range]) -> Range:
    match name, operands:
        case "add", _:
            return reduce(_sum, operands)
        case "mul", _:
            return reduce(_product, operands)
        case "sub", [first, (low, high)]:
            return _sum(first, (-high, -low))
        case "neg", [(low, high)]:
            return -high, -low
        case "abs", [only]:
            return _magnitude(only)
        case "dist", _:
            return _magnitude(_applied("sub", operands))
        case "sqr", [only]:
            return _product(_magnitude(only), _magnitude(only))
        case "min" | "max", _:
            pick = min if name == "min" else max
            return pick(low for low, _ in operands), pick(high for _, high in operands)
        case "div", [dividend, divisor]:
            return _quotient(dividend, divisor)
        case "mod", [dividend, divisor]:
            return _remainder(dividend, divisor)
        case "pow", [base, exponent]:
            return _power(base, exponent)
        case "if", [condition, one, other]:
            is_certain, is_possible = _truth(condition)
            return one if is_certain else _hull([one, other]) if is_possible else other
    is_certain, is_possible = _verdict(name, operands)
    return int(is_certain), int(is_possible)


def _verdict(name: str, operands: list[Range]) -> tuple[bool, bool]:
    """Whether it must be true, and whether it can be."""
    musts, cans = zip(*map(_truth, operands), strict=True)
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


def _truth(values: Range) -> tuple[bool, bool]:
    return not values[0] <= 0 <= values[1], values != (0, 0)


def _true_part(values: Range) -> Range:
    return values[0] or 1, values[1] or -1


def _hull(ranges: Sequence[Range]) -> Range:
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def _magnitude(values: Range) -> Range:
    return max(values[0], -values[1], 0), max(-values[0], values[1])


def _sum(one: Range, other: Range) -> Range:
    return one[0] + other[0], one[1] + other[1]


def _product(one: Range, other: Range) -> Range:
    corners = [a and b and (a * b if inf not in (abs(a), abs(b)) else _signed(inf, a, b)) for a in one for b in other]
    return _capped(min(corners), max(corners))


def _signed(magnitude: End, one: End, other: End) -> End:
    return magnitude if (one < 0) == (other < 0) else -magnitude


def _quotient(dividend: Range, divisor: Range) -> Range:
    """Truncated, by each divisor but 0."""
    ends = [each for each in (*divisor, -1, 1) if each and divisor[0] <= each <= divisor[1]] or [1]
    corners = [
        _signed(inf if abs(a) == inf else 0 if abs(b) == inf else abs(a) // abs(b), a, b)
        for a in dividend
        for b in ends
    ]
    return min(corners), max(corners)


def _remainder(dividend: Range, divisor: Range) -> Range:
    quotient = _quotient(dividend, divisor)
    if quotient[0] == quotient[1]:
        return _applied("sub", [dividend, _product(quotient, divisor)])
    largest = max(_magnitude(divisor)[1] - 1, 0)
    return max(min(dividend[0], 0), -largest), min(max(dividend[1], 0), largest)


def _power(base: Range, exponent: Range) -> Range:
    def power(base: End, exponent: End) -> End:
        if base <= 1 or exponent <= 0:
            return int(base > 0 or exponent == 0)
        if inf in (base, exponent) or (int(base).bit_length() - 1) * exponent > _FAR_BITS:
            return inf
        return int(int(base) ** int(exponent))

    least, most = _magnitude(base)
    largest = power(max(most, 1), max(exponent[1], 0))
    if base[0] < 0 and (exponent[0] < exponent[1] or exponent[0] % 2):
        return -largest, largest
    return power(least, max(exponent[0], 0)) if least or exponent[1] <= 0 else 0, largest


# From the result to the operands


def _limits(name: str, operands: list[Range], result: Range) -> list[Range]:
    """For each operand. The common operators have a rule, and the others are tried out."""
    low, high = result
    match name, operands:
        case "add", _:
            return [(low - most, high - least) for least, most in _of_the_others(_sum, operands, (0, 0))]
        case "mul", _:
            return [_factor(result, others) for others in _of_the_others(_product, operands, (1, 1))]
        case "eq", _ if low:
            return [(max(low for low, _ in operands), min(high for _, high in operands))] * len(operands)
        case "lt" | "le", [first, second] if low:
            return [(-inf, second[1] - (name == "lt")), (first[0] + (name == "lt"), inf)]
        case "gt" | "ge", _ if low:
            return _limits("lt" if name == "gt" else "le", operands[::-1], result)[::-1]
        case "and", _ if low:
            return list(map(_true_part, operands))
    return [_shaved(name, operands, place, result) for place in range(len(operands))]


def _of_the_others(combine: Callable[[Range, Range], Range], operands: list[Range], neutral: Range) -> list[Range]:
    before = accumulate(operands[:-1], combine, initial=neutral)
    after = list(accumulate(operands[:0:-1], combine, initial=neutral))
    return list(map(combine, before, reversed(after)))


def _factor(product: Range, others: Range) -> Range:
    return _ANY if not (_truth(product)[0] or _truth(others)[0]) else _quotient(product, others)


def _shaved(name: str, operands: list[Range], place: int, result: Range) -> Range:
    """Drops from each end the longest stretch that gives no result in the range, found by bisection."""

    def is_refuted(one: End, other: End) -> bool:
        low, high = _applied(name, [*operands[:place], (min(one, other), max(one, other)), *operands[place + 1 :]])
        return low > result[1] or high < result[0]

    def shaved(end: End, other_end: End, inward: int) -> End:
        refuted, kept = (int(max(min(each, _FAR), -_FAR)) for each in (end, other_end))
        if not is_refuted(end, refuted):
            return end
        while abs(kept - refuted) > 1:
            middle = (kept + refuted) // 2
            refuted, kept = (middle, kept) if is_refuted(end, middle) else (refuted, middle)
        return refuted + inward

    low, high = operands[place]
    return shaved(low, high, 1), shaved(high, low, -1)
