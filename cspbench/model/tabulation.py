"""Tabulates an expression with NumPy. Each operand costs only the combinations of its own variables."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from itertools import combinations, pairwise
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cspbench.model.constraints import Intension
from cspbench.model.expressions import Call, Expression, Parameter, substitute
from cspbench.model.intervals import interval
from cspbench.model.variables import Domain, Variable

_MOST_IMAGES = 1024

_FOLDED: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "min": np.minimum,
    "max": np.maximum,
    "dist": lambda a, b: abs(a - b),
}
_OTHERS: dict[str, Callable[..., Any]] = {
    "neg": np.negative,
    "abs": np.abs,
    "sqr": np.square,
    "not": np.logical_not,
    "lt": np.less,
    "le": np.less_equal,
    "gt": np.greater,
    "ge": np.greater_equal,
    "eq": lambda *values: reduce(np.logical_and, [a == b for a, b in pairwise(values)]),
    "ne": lambda *values: reduce(np.logical_and, [a != b for a, b in combinations(values, 2)]),
    "iff": lambda *values: reduce(np.logical_and, [(a != 0) == (b != 0) for a, b in pairwise(values)]),
    "xor": lambda *values: reduce(np.logical_xor, values, np.False_),
    "in": lambda value, *members: reduce(np.logical_or, (value == member for member in members), np.False_),
    "notin": lambda value, *members: reduce(np.logical_and, (value != member for member in members), np.True_),
}


def shape_of(constraint: Intension) -> Expression:
    """The expression, with its constants, over the positions of its scope."""
    positions = {variable: Parameter(i) for i, variable in enumerate(constraint.scope)}
    arguments = [positions[each] if isinstance(each, Variable) else each for each in constraint.arguments]
    return substitute(constraint.template, arguments)


def truth_table(shape: Expression, columns: Sequence[NDArray[np.int64]]) -> NDArray[np.bool_]:
    """A flag for each combination, with an axis for each parameter."""
    return np.broadcast_to(holds_on(shape, np.ix_(*columns)), [len(column) for column in columns])


@lru_cache(maxsize=256)
def sparse_image(shape: Expression, domains: tuple[Domain, ...]) -> Domain | None:
    """The values of an expression that has few, and spreads them over a range too large to list. Else None."""
    if prod(domain.size for domain in domains) > _MOST_IMAGES:
        return None
    low, high = interval(shape, [Variable(k, "", domain) for k, domain in enumerate(domains)])
    if high - low < 4 * _MOST_IMAGES:
        return None
    varying = iter(np.ix_(*[domain.to_array() for domain in domains if domain.size > 1]))
    columns = [next(varying) if domain.size > 1 else domain.to_array() for domain in domains]
    values, defined = np.broadcast_arrays(*_evaluate(shape, columns))
    return Domain.of(set(values[defined].tolist()))


def holds_on(shape: Expression, arrays: Sequence[NDArray[np.int64]]) -> Any:
    """Where the expression is true, with one array for each parameter. The arrays are broadcast together."""
    values, defined = _evaluate(shape, arrays)
    return (values != 0) & defined


def _evaluate(node: Expression, axes: Sequence[Any]) -> tuple[Any, Any]:
    """The values, and where the expression has one."""
    if not isinstance(node, Call):
        return axes[node.position] if isinstance(node, Parameter) else np.array(node, np.int64), np.True_
    name, (first, *rest) = node
    a, defined = _evaluate(first, axes)
    if name in ("and", "or", "imp"):
        truth = a == 0 if name == "imp" else a != 0
        for operand in rest:
            b, b_defined = _evaluate(operand, axes)
            defined = defined & (b_defined | (truth != (name == "and")))
            truth = truth & (b != 0) if name == "and" else truth | (b != 0)
        return truth.astype(np.int64), defined
    if name in _FOLDED:
        for operand in rest:
            b, b_defined = _evaluate(operand, axes)
            a, defined = _FOLDED[name](a, b), defined & b_defined
        return a, defined
    others = [_evaluate(operand, axes) for operand in rest]
    if name == "if":
        (b, b_defined), (c, c_defined) = others
        return np.where(a != 0, b, c), defined & np.where(a != 0, b_defined, c_defined)
    defined = reduce(np.logical_and, [each for _, each in others], defined)
    if name in _OTHERS:
        return _OTHERS[name](a, *[values for values, _ in others]).astype(np.int64, copy=False), defined
    b = others[0][0]
    if name == "pow":
        allowed = (b >= 0) | (abs(a) == 1)
        return np.power(a, np.where(allowed, abs(b), 1)), defined & allowed
    divisor = np.where(b == 0, 1, b)
    remainder = np.fmod(a, divisor)
    return remainder if name == "mod" else (a - remainder) // divisor, defined & (b != 0)
