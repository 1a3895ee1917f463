"""Which way the objective pulls each variable."""

from collections.abc import Iterator

from cspbench.model.expressions import Call, Expression
from cspbench.model.objective import Objective
from cspbench.model.variables import Variable


def better_when_high(objective: Objective | None) -> set[Variable]:
    """The variables whose larger values plainly improve the objective."""
    if objective is None or objective.kind == "nValues":
        return set()
    sign = -1 if objective.minimize else 1
    return {variable for term in objective.terms for variable in _rising(term, sign)}


def _rising(term: Expression, sign: int) -> Iterator[Variable]:
    if isinstance(term, Variable) and sign > 0:
        yield term
    elif isinstance(term, Call) and term.operator in ("add", "sub", "neg", "mul", "min", "max"):
        if term.operator == "mul":
            sign *= (-1) ** sum(isinstance(factor, int) and factor < 0 for factor in term.operands)
        for position, operand in enumerate(term.operands):
            negated = term.operator == "neg" or (term.operator == "sub" and position == 1)
            yield from _rising(operand, -sign if negated else sign)
