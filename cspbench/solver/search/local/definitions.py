"""Which variables are functions of others. Local search computes those, and moves only the rest."""

from collections.abc import Collection
from operator import attrgetter

from cspbench.model.conditions import Condition
from cspbench.model.connection import Element, ElementMatrix, Extremum
from cspbench.model.constraints import Constraint, Intension
from cspbench.model.counting import Count, Sum
from cspbench.model.decomposition import decomposition
from cspbench.model.expressions import Call, Expression, is_defined, variables_of
from cspbench.model.variables import Variable


def defined_by(constraint: Constraint, open_ones: Collection[Variable]) -> Variable | None:
    """Only the last of its open variables to be declared can be, so that definitions form no cycle."""
    last = max((x for x in constraint.scope if x in open_ones), key=attrgetter("index"))
    return last if _defines(constraint, last) else None


def _defines(constraint: Constraint, x: Variable) -> bool:
    match constraint:
        case Element(index=None) | Element(rank="first" | "last"):
            return False
        case Element() | ElementMatrix():
            others = constraint.parts[:-1]
            is_result = constraint.condition == Condition("eq", x)
            return is_result and x not in variables_of(others) and all(map(is_defined, others))
        case Intension() | Sum() | Count() | Extremum():
            match list(decomposition(constraint) or ()):
                case [Call("eq", (_, _) as sides)]:
                    return _slope(Call("sub", sides), x) in (1, -1)
    return False


def _slope(expression: Expression, x: Variable) -> int | None:
    """None unless it is a multiple of x plus something without x."""
    match expression:
        case Call("add" | "sub" as name, operands):
            slopes = [slope for each in operands if (slope := _slope(each, x)) is not None]
            if len(slopes) < len(operands):
                return None
            return sum(slopes) if name == "add" else slopes[0] - slopes[1]
        case Call("mul", (int(factor), operand)):
            slope = _slope(operand, x)
            return None if slope is None else factor * slope
        case Call():
            return None if x in variables_of([expression]) else 0
    return int(expression is x)
