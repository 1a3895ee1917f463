"""What a constraint says about the order of its variables, as expressions that all its solutions satisfy."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from cspbench.model.comparison import AllDifferent, AllEqual, Lex, Ordered
from cspbench.model.conditions import Condition, meets
from cspbench.model.connection import Element, Extremum
from cspbench.model.constraints import Constraint, Intension, Oversized
from cspbench.model.counting import Count, Sum
from cspbench.model.expressions import Call, Expression
from cspbench.model.packing import Cumulative, NoOverlap


def consequences(constraint: Constraint) -> Iterator[Expression]:
    """Nothing, for the other kinds."""
    match constraint:
        case Intension() | Oversized():
            yield from _conjuncts(constraint.expression)
        case Sum():
            yield sum_as_expression(constraint)
        case Count():
            tests = [Call("in", (term, *constraint.values)) for term in constraint.terms]
            yield meets(Call("add", (0, 0, *tests)), constraint.condition)
        case Extremum():
            yield from extremum(constraint.terms, constraint.condition, constraint.largest)
        case Element():
            yield _one_of(list(_choices(constraint)))
        case Ordered():
            for (first, second), length in zip(pairwise(constraint.terms), constraint.lengths, strict=True):
                yield Call(constraint.operator, (Call("add", (first, length)), second))
        case Lex():
            yield from (_in_order(*rows, constraint.operator) for rows in pairwise(constraint.rows))
        case AllDifferent() if not constraint.excepted:
            yield from (Call("ne", pair) for pair in combinations(constraint.terms, 2))
        case AllEqual() if not constraint.excepted:
            yield from (Call("eq", pair) for pair in pairwise(constraint.terms))
        case NoOverlap():
            yield from _boxes_apart(constraint)
        case Cumulative():
            yield from _tasks_apart(constraint)


def sum_as_expression(total: Sum) -> Expression:
    pairs = zip(total.coefficients, total.terms, strict=True)
    products = [term if weight == 1 else Call("mul", (weight, term)) for weight, term in pairs]
    return meets(Call("add", (0, 0, *products)), total.condition)


def extremum(terms: Sequence[Expression], condition: Condition, largest: bool) -> Iterator[Expression]:
    """One term meets the condition, and none lies beyond it."""
    yield _one_of([meets(term, condition) for term in terms])
    within = {"eq": "le", "le": "le", "lt": "lt"} if largest else {"eq": "ge", "ge": "ge", "gt": "gt"}
    if condition.operator in within:
        yield from (meets(term, Condition(within[condition.operator], condition.operand)) for term in terms)


def _conjuncts(expression: Expression) -> Iterator[Expression]:
    if isinstance(expression, Call) and expression.operator == "and":
        for operand in expression.operands:
            yield from _conjuncts(operand)
    else:
        yield expression


def _one_of(options: Sequence[Expression]) -> Expression:
    return Call("or", (0, 0, *options))


def _choices(element: Element) -> Iterator[Expression]:
    for position, term in enumerate(element.terms, element.start):
        is_chosen = 1 if element.index is None else Call("eq", (element.index, position))
        yield Call("and", (is_chosen, meets(term, element.condition)))


def _in_order(first: Sequence[Expression], second: Sequence[Expression], operator: str) -> Expression:
    pairs = list(zip(first, second, strict=True))
    ties = [Call("eq", pair) for pair in pairs]
    strict = {"le": "lt", "ge": "gt"}.get(operator, operator)
    leads = [Call("and", (1, *ties[:k], Call(strict, pair))) for k, pair in enumerate(pairs)]
    return _one_of([*leads, Call("and", (int(strict != operator), *ties))])


def _either_first(x: Expression, x_length: Expression, y: Expression, y_length: Expression) -> list[Expression]:
    return [Call("le", (Call("add", (x, x_length)), y)), Call("le", (Call("add", (y, y_length)), x))]


def _boxes_apart(constraint: NoOverlap) -> Iterator[Expression]:
    for one, other in combinations(zip(constraint.origins, constraint.lengths, strict=True), 2):
        sides = [side for axis in zip(*one, *other, strict=True) for side in _either_first(*axis)]
        empty = [Call("eq", (length, 0)) for length in (*one[1], *other[1]) if constraint.zero_ignored]
        yield _one_of([*sides, *empty])


def _tasks_apart(constraint: Cumulative) -> Iterator[Expression]:
    """Two tasks that are too high to run together do not, unless some height is negative."""
    for end, *span in zip(constraint.ends, constraint.origins, constraint.lengths, strict=False):
        yield Call("eq", (end, Call("add", tuple(span))))
    if constraint.condition.operator not in ("le", "lt"):
        return
    negative = [Call("lt", (height, 0)) for height in constraint.heights if not isinstance(height, int) or height < 0]
    for one, other in combinations(zip(constraint.origins, constraint.lengths, constraint.heights, strict=True), 2):
        excuses = [Call("le", (one[1], 0)), Call("le", (other[1], 0)), *negative]
        fits = meets(Call("add", (one[2], other[2])), constraint.condition)
        yield _one_of([*_either_first(*one[:2], *other[:2]), fits, *excuses])
