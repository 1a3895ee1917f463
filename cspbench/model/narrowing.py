"""Narrows the bounds of an expression's variables, in integers of any size (HC4, Benhamou et al. 1999).

It is for the arithmetic that the compiled solver cannot hold.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import inf
from typing import NamedTuple, TypeAlias

from cspbench.model.expressions import Call, Expression
from cspbench.model.interval_arithmetic import (
    ANY,
    FAR,
    End,
    Range,
    applied,
    range_of_product,
    range_of_quotient,
    range_of_sum,
    truth,
)
from cspbench.model.variables import Variable

Bounds: TypeAlias = dict[Variable, tuple[int, int]]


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
    return _Node(expression, applied(expression.operator, [each.values for each in operands]), operands)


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


def _true_part(values: Range) -> Range:
    return values[0] or 1, values[1] or -1


def _limits(name: str, operands: list[Range], result: Range) -> list[Range]:
    """For each operand. The common operators have a rule, and the others are tried out."""
    low, high = result
    match name, operands:
        case "add", _:
            return [(low - most, high - least) for least, most in _of_the_others(range_of_sum, operands, (0, 0))]
        case "mul", _:
            return [_factor(result, others) for others in _of_the_others(range_of_product, operands, (1, 1))]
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
    return ANY if not (truth(product)[0] or truth(others)[0]) else range_of_quotient(product, others)


def _shaved(name: str, operands: list[Range], place: int, result: Range) -> Range:
    """Drops from each end the longest stretch that gives no result in the range, found by bisection."""

    def is_refuted(one: End, other: End) -> bool:
        low, high = applied(name, [*operands[:place], (min(one, other), max(one, other)), *operands[place + 1 :]])
        return low > result[1] or high < result[0]

    def shaved(end: End, other_end: End, inward: int) -> End:
        refuted, kept = (int(max(min(each, FAR), -FAR)) for each in (end, other_end))
        if not is_refuted(end, refuted):
            return end
        while abs(kept - refuted) > 1:
            middle = (kept + refuted) // 2
            refuted, kept = (middle, kept) if is_refuted(end, middle) else (refuted, middle)
        return refuted + inward

    low, high = operands[place]
    return shaved(low, high, 1), shaved(high, low, -1)
