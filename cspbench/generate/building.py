"""What the generators share: arrays of variables, tables from numbered tuples, and limits."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cspbench.errors import ConfigError
from cspbench.model.constraints import Label
from cspbench.model.expressions import Call, Expression
from cspbench.model.instance import Instance
from cspbench.model.sampling import Stream
from cspbench.model.variables import Domain, Variable

# A generator checks its parameters and returns one of these, so a bad range fails before any file is written.
Draw: TypeAlias = Callable[[Stream], Instance]

MAX_CONSTRAINTS = 1_000_000
MAX_CELLS = 100_000_000


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise ConfigError(cause)


def require_room(constraints: int, cells: int = 0) -> None:
    require(constraints <= MAX_CONSTRAINTS, f"that is {constraints:,} constraints; the limit is {MAX_CONSTRAINTS:,}")
    require(cells <= MAX_CELLS, f"the tables would hold {cells:,} values; the limit is {MAX_CELLS:,}")


def add_array(instance: Instance, name: str, size: int, values: Iterable[int]) -> list[Variable]:
    domain = Domain.of(values)
    return [instance.add_variable(f"{name}[{index}]", domain) for index in range(size)]


def add_part(instance: Instance, drawn: Instance, part: str, renamed: Callable[[str], str]) -> list[Variable]:
    """Copies another instance in, and returns its variables. Each constraint's id starts with `part`."""
    own = {each: instance.add_variable(renamed(each.name), each.domain) for each in drawn.variables}
    for number, constraint in enumerate(drawn.constraints):
        instance.constraints.append(constraint.mapped(own.__getitem__))
        name = constraint.label.ids[0] if constraint.label.ids else number
        instance.constraints[-1].label = Label((f"{part}_{name}",), constraint.label.classes)
    return list(own.values())


def numbered_tuples(numbers: NDArray[np.int64], arity: int, values: int) -> NDArray[np.signedinteger[Any]]:
    """Each number's digits in base `values`, so increasing numbers give tuples in lexicographic order."""
    rows = np.empty((len(numbers), arity), np.int8 if values <= 128 else np.int32)
    for column in reversed(range(arity)):
        numbers, rows[:, column] = np.divmod(numbers, values)
    return rows


def call(operator: str, *operands: Expression) -> Call:
    return Call(operator, operands)
