"""binPacking: a load per bin."""

from cspbench.model.conditions import meets
from cspbench.model.counting import Sum
from cspbench.model.expressions import Call
from cspbench.model.packing import BinPacking
from cspbench.model.variables import Domain
from cspbench.solver.network import Network
from cspbench.solver.propagators.counting.cardinality import post_loads
from cspbench.solver.propagators.terms import post_expression, result_variable, variables_for
from cspbench.solver.relations.limits import ALWAYS_LISTED


def post(network: Network, constraint: BinPacking, origin: int) -> None:
    network.inexact()
    variables, sizes = variables_for(network, constraint.terms, origin), constraint.sizes
    variables_for(network, [term for each in constraint.conditions for term in each.terms], origin)
    bins = Domain.union(map(network.domain, variables))
    if constraint.per_bin and min(sizes, default=0) >= 0:
        loads = [result_variable(network, each, 0, sum(sizes), origin) for each in constraint.conditions]
        numbers = list(range(constraint.start, constraint.start + len(loads)))
        post_loads(network, variables, sizes, numbers, loads, False, origin)
    elif constraint.per_bin:
        for number, condition in enumerate(constraint.conditions, constraint.start):
            network.post_ac(Sum([Call("eq", (x, number)) for x in variables], sizes, condition), origin)
    elif min(sizes, default=1) > 0 and bins.size <= max(ALWAYS_LISTED, len(variables) ** 2):
        loads = [network.new_variable(Domain([(0, sum(sizes))])) for _ in bins]
        for load in loads:
            post_expression(network, Call("or", (Call("eq", (load, 0)), meets(load, constraint.conditions[0]))), origin)
        post_loads(network, variables, sizes, list(bins), loads, True, origin)
    else:
        # The bins are too many, or a load does not tell whether its bin is used: constrain the bin of each item.
        for item in dict.fromkeys(variables):
            together = [1 if x is item else Call("eq", (x, item)) for x in variables]
            network.post_ac(Sum(together, sizes, constraint.conditions[0]), origin)
