"""Conditions, for constraints that apply one to a chosen term or to many values."""

from collections.abc import Sequence

from cspbench.model.conditions import Condition
from cspbench.model.expressions import Call, Expression
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import accepted, post_expression, variable_for


def spells(terms: Sequence[Expression], values: Sequence[int]) -> Expression:
    """Each term takes its value."""
    return Call("and", (1, *[Call("eq", pair) for pair in zip(terms, values, strict=True)]))


def result_among(network: Network, terms: Sequence[Expression], condition: Condition, origin: int) -> Variable:
    """A variable for the value of one of the terms, already bound by the condition."""
    operator, operand = condition
    if operator == "eq" and not isinstance(operand, Domain):
        return variable_for(network, operand, origin)
    domains = {network.domain(variable_for(network, term, origin)) for term in terms if not isinstance(term, int)}
    constants = [(term, term) for term in terms if isinstance(term, int)]
    values = Domain(constants + [pair for domain in domains for pair in domain.ranges])
    if not isinstance(operand, int | Domain):
        result = network.new_variable(values)
        post_expression(network, Call(operator, (result, variable_for(network, operand, origin))), origin)
        return result
    kept = values & accepted(operator, operand)
    if not kept.size:
        post_expression(network, 0, origin)
    return network.new_variable(kept if kept.size else values)
