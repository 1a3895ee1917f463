"""Integer expressions and their meaning. True is 1, false is 0, and any value but 0 counts as true."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple, TypeAlias

from cspbench.errors import UnsupportedError
from cspbench.model.variables import Variable

_MOST_BITS = 2**20


class Parameter(NamedTuple):
    """The place of an argument in a template that many constraints share."""

    position: int


class Call(NamedTuple):
    """`in` and `notin` take the tested expression first and the members of the set after it."""

    operator: str
    operands: tuple["Expression", ...]


Expression: TypeAlias = int | Variable | Parameter | Call
Argument: TypeAlias = int | Variable
# A value for each variable, by its index.
Assignment: TypeAlias = Sequence[int] | Mapping[int, int]


def _divide(dividend: int, divisor: int) -> int:
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def _power(base: int, exponent: int) -> int:
    if exponent < 0 and abs(base) != 1:
        raise ZeroDivisionError("the power is no integer")
    if (abs(base).bit_length() - 1) * exponent > _MOST_BITS:
        raise UnsupportedError(f"arithmetic that overflows: a power has over {_MOST_BITS} bits")
    return int(base ** abs(exponent))


# The operators that evaluate all their operands.
_STRICT: dict[str, Callable[..., int]] = {
    "neg": operator.neg,
    "abs": abs,
    "sqr": lambda a: a * a,
    "not": operator.not_,
    "sub": operator.sub,
    "div": _divide,
    "mod": lambda a, b: a - b * _divide(a, b),
    "pow": _power,
    "dist": lambda a, b: abs(a - b),
    "lt": operator.lt,
    "le": operator.le,
    "gt": operator.gt,
    "ge": operator.ge,
    "add": lambda *values: sum(values),
    "mul": lambda *values: prod(values),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "eq": lambda *values: len(set(values)) == 1,
    "ne": lambda *values: len(set(values)) == len(values),
    "iff": lambda *values: len(set(map(bool, values))) == 1,
    "xor": lambda *values: sum(map(bool, values)) % 2,
    "in": lambda value, *members: value in members,
    "notin": lambda value, *members: value not in members,
}
OPERATORS = (*_STRICT, "if", "and", "or", "imp")


def evaluate(expression: Expression, values: Assignment, arguments: Sequence[Argument] = ()) -> int:
    """Raises ZeroDivisionError where the expression has no value."""
    if isinstance(expression, Parameter):
        expression = arguments[expression.position]
    if isinstance(expression, Variable):
        return values[expression.index]
    if isinstance(expression, int):
        return expression
    name, operands = expression
    if name in _STRICT:
        return int(_STRICT[name](*[evaluate(operand, values, arguments) for operand in operands]))
    if name == "and":
        return int(all(evaluate(operand, values, arguments) for operand in operands))
    if name == "or":
        return int(any(evaluate(operand, values, arguments) for operand in operands))
    condition = evaluate(operands[0], values, arguments)
    if name == "imp":
        return int(not condition or evaluate(operands[1], values, arguments) != 0)
    return evaluate(operands[1] if condition else operands[2], values, arguments)


def is_defined(expression: Expression) -> bool:
    """Plainly, for all values."""
    if not isinstance(expression, Call):
        return True
    name, operands = expression
    is_safe = name not in ("div", "mod", "pow") or (isinstance(operands[1], int) and operands[1] > 0)
    return is_safe and all(map(is_defined, operands))


def leaves(expression: Expression) -> Iterator[int | Variable | Parameter]:
    if isinstance(expression, Call):
        for operand in expression.operands:
            yield from leaves(operand)
    else:
        yield expression


def variables_of(expressions: Iterable[Expression]) -> tuple[Variable, ...]:
    """Each variable once, in order of first occurrence."""
    found: dict[Variable, None] = {}
    for each in expressions:
        if isinstance(each, Variable):
            found[each] = None
        elif isinstance(each, Call):
            found.update(dict.fromkeys(variables_of(each.operands)))
    return tuple(found)


def renamed(value: Any, rename: Callable[[Variable], Variable]) -> Any:
    """A copy of an expression, a condition or nested tuples of them, with each variable replaced."""
    if isinstance(value, Variable):
        return rename(value)
    if isinstance(value, Call):
        return Call(value.operator, tuple([renamed(operand, rename) for operand in value.operands]))
    if isinstance(value, tuple):
        return tuple.__new__(type(value), [renamed(each, rename) for each in value])
    return value


def substitute(template: Expression, arguments: Sequence[Expression]) -> Expression:
    if isinstance(template, Parameter):
        return arguments[template.position]
    if isinstance(template, Call):
        return Call(template.operator, tuple([substitute(operand, arguments) for operand in template.operands]))
    return template


def abstract(expression: Expression) -> tuple[Expression, tuple[Argument, ...]]:
    """The inverse of `substitute`: a template without variables, and its arguments."""
    positions: dict[Variable, int] = {}

    def replace(node: Expression) -> Expression:
        if isinstance(node, Variable):
            return Parameter(positions.setdefault(node, len(positions)))
        if isinstance(node, Call):
            return Call(node.operator, tuple([replace(operand) for operand in node.operands]))
        return node

    return replace(expression), tuple(positions)
