"""What the global constraints share: the condition on a computed value, and lists of terms."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from cspbench.model.constraints import Constraint, Label
from cspbench.model.expressions import Assignment, Call, Expression, evaluate, variables_of
from cspbench.model.variables import Domain, Variable

# Integers, variables and calls. A variable may occur in several terms.
# A term that divides by zero violates its constraint.
Terms: TypeAlias = tuple[Expression, ...]
Rows: TypeAlias = tuple[Terms, ...]

COMPARISONS: dict[str, Callable[..., bool]] = {
    name: getattr(operator, name) for name in ("lt", "le", "ge", "gt", "eq", "ne")
}


class Condition(NamedTuple):
    """A comparison with a term, or `in` or `notin` with a Domain (an interval or a set)."""

    operator: str
    operand: Expression | Domain

    @property
    def terms(self) -> Terms:
        return () if isinstance(self.operand, Domain) else (self.operand,)

    def accepts(self, value: int, values: Assignment) -> bool:
        if isinstance(self.operand, Domain):
            return (value in self.operand) == (self.operator == "in")
        return COMPARISONS[self.operator](value, evaluate(self.operand, values))


class Global(Constraint):
    """`parts` holds every term of the constraint, those of its conditions too."""

    __slots__ = ("parts",)

    def __init__(self, label: Label, *parts: Iterable[Expression]) -> None:
        self.label = label
        self.parts = tuple([term for part in parts for term in part])
        self.scope = variables_of(self.parts)

    def holds(self, values: Assignment) -> bool:
        try:
            for term in self.parts:
                if isinstance(term, tuple):
                    evaluate(term, values)
            return self._holds(values)
        except ZeroDivisionError:
            return False


def meets(term: Expression, condition: Condition) -> Expression:
    """The condition on this term, as an expression."""
    operator, operand = condition
    if not isinstance(operand, Domain):
        return Call(operator, (term, operand))
    runs = [Call("and", (Call("le", (low, term)), Call("le", (term, high)))) for low, high in operand.ranges]
    inside = Call("or", (0, 0, *runs))
    return inside if operator == "in" else Call("not", (inside,))


def rows_of(rows: Iterable[Sequence[Expression]]) -> Rows:
    return tuple(map(tuple, rows))


def values_of(terms: Iterable[Expression], values: Assignment) -> list[int]:
    return [values[term.index] if isinstance(term, Variable) else evaluate(term, values) for term in terms]
