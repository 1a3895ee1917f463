"""cardinality: a count per value, and sums of the counts, which are set against the variables that can supply them."""

from collections.abc import Iterable, Sequence

from cspbench.model.conditions import Condition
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
    counts = dict(zip(constants, loads, strict=True))
    needed = {value: count for value, count in counts.items() if network.domain(count).low > 0}
    if len(counts) < len(loads) or not (constraint.closed or _cover(network, counts, variables)):
        _post_supply(network, variables, counts, origin)
    if len(needed) < len(counts):
        _post_supply(network, variables, needed, origin)


def _cover(network: Network, values: Iterable[int], variables: list[Variable]) -> bool:
    covered = Domain.of(values)
    return not any((domain - covered).size for domain in set(map(network.domain, variables)))


def _post_supply(network: Network, variables: list[Variable], counts: dict[int, Variable], origin: int) -> None:
    """The counts of these values add up to the number of variables that take any of them."""
    if len(counts) > 1:
        supply = Condition("eq", network.new_variable(Domain([(0, len(variables))])))
        network.post_ac(Count(variables, list(counts), supply), origin)
        network.post_ac(Sum(list(counts.values()), [1] * len(counts), supply), origin)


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
    counted = Domain.of(values)
    if counted.size == len(values) > 1:
        inside = {domain for domain in set(map(network.domain, variables)) if closed or not (domain - counted).size}
        certain = sum(weight for x, weight in zip(variables, weights, strict=True) if network.domain(x) in inside)
        total = sum(weights)
        condition = Condition("eq", total) if certain == total else Condition("in", Domain([(certain, total)]))
        network.post_ac(Sum(loads, [1] * len(loads), condition), origin)
