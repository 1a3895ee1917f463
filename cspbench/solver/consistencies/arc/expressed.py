"""Constraints rewritten as expressions, which are checked in compiled code and can be tested on intervals."""

from cspbench.model.comparison import AllDifferent
from cspbench.model.constraints import Constraint, Intension, Membership
from cspbench.model.counting import Sum
from cspbench.model.expressions import Call, Expression
from cspbench.model.intervals import fits
from cspbench.model.variables import Domain


def expressed(constraint: Constraint, is_wide: bool) -> Constraint:
    """The same relation on the same scope: an Intension where there is a simple one, or else the constraint itself."""
    expression: Expression
    if isinstance(constraint, Sum):
        products = [Call("mul", each) for each in zip(constraint.coefficients, constraint.terms, strict=True)]
        total, (operator, operand) = Call("add", (0, *products)), constraint.condition
        if isinstance(operand, Domain):
            expression = _among(total, operand, operator == "in")
        else:
            expression = Call(operator, (total, operand))
    elif isinstance(constraint, AllDifferent) and not constraint.excepted and len(constraint.terms) > 1:
        expression = Call("ne", constraint.terms)
    elif isinstance(constraint, Membership) and is_wide:
        expression = _among(constraint.scope[0], constraint.members, constraint.positive)
    else:
        return constraint
    rewritten = Intension.of(expression)
    return rewritten if rewritten.scope == constraint.scope and fits(expression) else constraint


def _among(term: Expression, members: Domain, positive: bool) -> Expression:
    inside = [Call("and", (Call("ge", (term, low)), Call("le", (term, high)))) for low, high in members.ranges]
    return Call("or", (0, *inside)) if positive else Call("not", (Call("or", (0, *inside)),))
