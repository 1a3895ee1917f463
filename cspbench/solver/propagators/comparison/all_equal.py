"""allEqual, as a star of binary constraints. It has no cycle, so their arc consistency is that of the whole."""

from collections.abc import Sequence

from cspbench.model.comparison import AllEqual
from cspbench.model.expressions import Call, Expression
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import post_expression, variables_for


def post(network: Network, constraint: AllEqual, origin: int) -> None:
    variables = list(dict.fromkeys(variables_for(network, constraint.terms, origin)))
    if not constraint.excepted:
        for variable in variables[1:]:
            post_expression(network, Call("eq", (variable, variables[0])), origin)
    elif variables:
        post_equal_unless(network, variables, [Call("in", (x, *constraint.excepted)) for x in variables], origin)


def post_equal_unless(
    network: Network, variables: Sequence[Variable], excuses: Sequence[Expression], origin: int
) -> None:
    """The variables whose excuse is false take one value."""
    # If every variable is excused this stays unfixed, which is harmless: any of its values will do.
    common = network.new_variable(Domain.union(map(network.domain, variables)))
    for variable, excuse in zip(variables, excuses, strict=True):
        post_expression(network, Call("or", (excuse, Call("eq", (variable, common)))), origin)
