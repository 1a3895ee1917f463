"""Where a sum holds all the terms of the objective, a copy with the cost in their place passes the bound on.

To maximise the sum of b with sum(b) = sum(w), say, it adds cost <= sum(w). Bounds on the single b would not show that.
"""

from collections.abc import Iterable

from cspbench.model.conditions import Condition
from cspbench.model.consequences import sum_as_expression
from cspbench.model.constraints import Constraint
from cspbench.model.counting import Sum
from cspbench.model.intervals import fits
from cspbench.model.objective import Objective
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.arithmetic.objective import NO_ORIGIN, summands_of
from cspbench.solver.propagators.arithmetic.sum import linear_form


def post(network: Network, objective: Objective, cost: Variable, constraints: Iterable[Constraint]) -> None:
    """`cost` is no better than the objective's value."""
    scope = set(objective.scope)
    sums = [each for each in constraints if isinstance(each, Sum) and scope.issubset(each.scope)]
    if not sums or len(scope) < 2 or not summands_of(objective):
        return
    weights, constant = linear_form(network, [(term, 1) for term in objective.terms], NO_ORIGIN)
    weights = {x: weight for x, weight in weights.items() if weight}
    for each in sums:
        name, limit = each.condition
        if not weights or isinstance(limit, Domain):
            continue
        own, rest = linear_form(network, [*zip(each.terms, each.coefficients, strict=True), (limit, -1)], NO_ORIGIN)
        factor = next(own.get(x, 0) // weight for x, weight in weights.items())
        if not factor or any(own.pop(x, 0) != factor * weight for x, weight in weights.items()):
            continue
        sides = ("ge", "gt") if (factor > 0) == objective.minimize else ("le", "lt")
        if name in ("eq", *sides):
            condition = Condition(sides[0] if name == "eq" else name, factor * constant - rest)
            implied = Sum([*own, cost], [*own.values(), factor], condition)
            if fits(sum_as_expression(implied)):
                network.post_ac(implied, NO_ORIGIN)
