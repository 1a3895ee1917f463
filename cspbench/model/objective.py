"""What an optimisation instance minimises or maximises."""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import prod

from cspbench.model.expressions import Assignment, Call, Expression, evaluate, renamed, variables_of
from cspbench.model.intervals import fits
from cspbench.model.variables import Variable

# A list for a lexicographic objective.
Cost = int | list[int]

_COMBINE: dict[str, Callable[[list[int]], int | list[int]]] = {
    "expression": lambda terms: terms[0],
    "sum": sum,
    "product": prod,
    "minimum": min,
    "maximum": max,
    "nValues": lambda terms: len(set(terms)),
    "lex": list,
}
_OPERATORS = {"expression": "add", "sum": "add", "product": "mul", "minimum": "min", "maximum": "max"}
OBJECTIVE_KINDS = tuple(_COMBINE)


class Objective:
    """Coefficients are folded into the terms, as `mul(coefficient, term)`. nValues does not count `excepted`."""

    def __init__(
        self,
        minimize: bool,
        kind: str,
        terms: Sequence[Expression],
        line: int | None = None,
        excepted: Sequence[int] = (),
    ) -> None:
        self.minimize = minimize
        self.kind = kind
        self.terms = tuple(terms)
        self.scope = variables_of(terms)
        self.line = line
        self.excepted = tuple(excepted)

    @property
    def expression(self) -> Call | None:
        """The cost as one expression, for the kinds that are one."""
        return Call(_OPERATORS[self.kind], self.terms) if self.kind in _OPERATORS and self.terms else None

    @cached_property
    def is_oversized(self) -> bool:
        """Some step of `expression` may pass ±MAX_VALUE. Ask only once the domains are final."""
        return self.expression is not None and not fits(self.expression)

    def cost(self, values: Assignment) -> Cost:
        taken = [evaluate(term, values) for term in self.terms]
        return _COMBINE[self.kind]([value for value in taken if value not in self.excepted])

    def mapped(self, rename: Callable[[Variable], Variable]) -> "Objective":
        """The same objective over other variables."""
        return Objective(self.minimize, self.kind, renamed(self.terms, rename), self.line, self.excepted)
