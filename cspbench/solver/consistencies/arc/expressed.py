"""Constraints rewritten as expressions, which are checked in compiled code and can be tested on intervals."""

from cspbench.model.comparison import AllDifferent
from cspbench.model.conditions import Condition, meets
from cspbench.model.consequences import sum_as_expression
from cspbench.model.constraints import Constraint, Intension, Membership
from cspbench.model.counting import Sum
from cspbench.model.expressions import Call, Expression
from cspbench.model.intervals import fits


def expressed(constraint: Constraint, is_wide: bool) -> Constraint:
    """The same relation on the same scope: an Intension where there is a simple one, or else the constraint itself."""
    expression: Expression
    if isinstance(constraint, Sum):
        expression = sum_as_expression(constraint)
    elif isinstance(constraint, AllDifferent) and not constraint.excepted and len(constraint.terms) > 1:
        expression = Call("ne", constraint.terms)
    elif isinstance(constraint, Membership) and is_wide:
        expression = meets(constraint.scope[0], Condition("in" if constraint.positive else "notin", constraint.members))
    else:
        return constraint
    rewritten = Intension.of(expression)
    return rewritten if rewritten.scope == constraint.scope and fits(expression) else constraint
