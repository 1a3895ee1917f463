"""cardinality: a count per value, and sums of the counts, which are set against the variables that can supply them."""

from collections.abc import Sequence

from cspbench.model.conditions import Condition, meets
from cspbench.model.counting import Cardinality, Count, Sum
from cspbench.model.expressions import Call
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.counting.occurrences import Occurrences
from cspbench.solver.propagators.terms import post_expression, restrict, result_variable, variables_for


def post(network: Network, constraint: Cardinality, origin: int) -> None:
    network.inexact()
    variables = variables_for(network, constraint.terms, origin)
    constants = [value for value in constraint.values if isinstance(value, int)]
    if len(constants) < len(constraint.values):
        values = variables_for(network, constraint.values, origin)
        for value, occurs in zip(values, constraint.occurs, strict=True):
            network.post_ac(Count(variables, [value], occurs), origin)
        for variable in variables if constraint.closed else ():
            post_expression(network, Call("or", (0, *[Call("eq", (variable, value)) for value in values])), origin)
        return
    for variable in variables if constraint.closed else ():
        restrict(network, variable, Domain.of(constants), origin)
    loads = [result_variable(network, occurs, 0, len(variables), origin) for occurs in constraint.occurs]
    post_loads(network, variables, [1] * len(variables), constants, loads, constraint.closed, origin)


def post_loads(
    network: Network,
    variables: list[Variable],
    weights: Sequence[int],
    values: list[int],
    loads: list[Variable],
    closed: bool,
    origin: int,
) -> None:
    """`loads[j]` is the total weight, none negative, of the variables that take `values[j]`."""
    Occurrences(network, variables, weights, values, loads, origin)
    by_value = dict(zip(values, loads, strict=True))
    counted = Domain.of(values)
    if closed or not any((domain - counted).size for domain in set(map(network.domain, variables))):
        if len(by_value) > 1:
            network.post_ac(Sum(list(by_value.values()), [1] * len(by_value), Condition("eq", sum(weights))), origin)
    else:
        _post_supply(network, variables, weights, by_value, origin)
    needed = {value: load for value, load in by_value.items() if network.domain(load).low > 0}
    if len(needed) < len(by_value):
        _post_supply(network, variables, weights, needed, origin)


def _post_supply(
    network: Network, variables: list[Variable], weights: Sequence[int], loads: dict[int, Variable], origin: int
) -> None:
    """The loads of these values add up to the weight of the variables that take any of them."""
    if len(loads) < 2:
        return
    supply = Condition("eq", network.new_variable(Domain([(0, sum(weights))])))
    network.post_ac(Sum(list(loads.values()), [1] * len(loads), supply), origin)
    if set(weights) == {1}:
        network.post_ac(Count(variables, list(loads), supply), origin)
    else:
        is_among = Condition("in", Domain.of(loads))
        network.post_ac(Sum([meets(x, is_among) for x in variables], weights, supply), origin)
