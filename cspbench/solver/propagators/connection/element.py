"""element: a table where the list is constant, and a propagator of its own where it has variables."""

from collections.abc import Sequence

import numpy as np

from cspbench.model.conditions import Condition, meets
from cspbench.model.connection import Element, ElementMatrix
from cspbench.model.constraints import Extension, Relation
from cspbench.model.expressions import Call, Expression
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.conditions import result_among
from cspbench.solver.propagators.connection.selection import Selection
from cspbench.solver.propagators.terms import post_expression, variable_for, variables_for


def post(network: Network, constraint: Element, origin: int) -> None:
    if constraint.index is not None:
        index = variable_for(network, constraint.index, origin)
        post_selection(network, [index], positions_of(constraint), constraint.terms, constraint.condition, origin)
        for fault in rank_faults(network, constraint, origin):
            post_expression(network, Call("not", (fault,)), origin)
        return
    variables_for(network, constraint.condition.terms, origin)
    options = [meets(x, constraint.condition) for x in variables_for(network, constraint.terms, origin)]
    post_expression(network, Call("or", (0, 0, *options)), origin)


def positions_of(constraint: Element | ElementMatrix) -> list[tuple[int, ...]]:
    """For each term, row by row, the values of the indexes that pick it."""
    if isinstance(constraint, Element):
        return [(constraint.start + k,) for k in range(len(constraint.terms))]
    return [
        (i, j)
        for i, row in enumerate(constraint.rows, constraint.row_start)
        for j in range(constraint.column_start, constraint.column_start + len(row))
    ]


def tests_of(network: Network, terms: Sequence[Expression], condition: Condition, origin: int) -> list[Expression]:
    """Whether each term meets the condition. No test can divide by zero."""
    if condition.terms and isinstance(condition.terms[0], Call):
        condition = Condition(condition.operator, variable_for(network, condition.terms[0], origin))
    return [meets(variable_for(network, x, origin) if isinstance(x, Call) else x, condition) for x in terms]


def rank_faults(network: Network, constraint: Element, origin: int) -> list[Expression]:
    """For each term: it meets the condition, and the index lies on the side of it that the rank forbids."""
    if constraint.rank == "any" or constraint.index is None:
        return []
    network.inexact()
    index, past = variable_for(network, constraint.index, origin), "gt" if constraint.rank == "first" else "lt"
    tests = enumerate(tests_of(network, constraint.terms, constraint.condition, origin), constraint.start)
    return [Call("and", (Call(past, (index, position)), test)) for position, test in tests]


def post_selection(
    network: Network,
    indexes: Sequence[Variable],
    positions: Sequence[tuple[int, ...]],
    terms: Sequence[Expression],
    condition: Condition,
    origin: int,
) -> None:
    """The term whose position the indexes give meets the condition. With one index, positions are consecutive."""
    if not terms:
        post_expression(network, 0, origin)
        return
    result = result_among(network, terms, condition, origin)
    if condition.operator != "eq" and any(not isinstance(term, int) for term in condition.terms):
        network.inexact()
    if all(isinstance(term, int) for term in terms) and all(map(network.store.is_listed, [*indexes, result])):
        _post_table(network, [*indexes, result], tuple(positions), tuple(terms), origin)
        return
    index, start = indexes[0], positions[0][0]
    if len(indexes) > 1:
        index, start = network.new_variable(Domain([(0, len(terms) - 1)]), listed=True), 0
        _post_table(network, [*indexes, index], tuple(positions), tuple(range(len(terms))), origin)
    variables = variables_for(network, terms, origin)
    involved = [*indexes, result, *dict.fromkeys(x for x in variables if network.domain(x).size > 1)]
    repeats = len(set(involved)) < len(involved) or len(set(variables)) < len(variables)
    if repeats or not all(map(network.store.is_listed, involved)):
        network.inexact()
    Selection(network, variables, index, start, result, origin)


def _post_table(
    network: Network,
    columns: Sequence[Variable],
    positions: tuple[tuple[int, ...], ...],
    values: tuple[Expression, ...],
    origin: int,
) -> None:
    def build() -> Relation:
        return Relation(np.column_stack([np.array(positions, np.int64), np.array(values, np.int64)]), positive=True)

    network.post_ac(Extension(columns, network.relations.shared(("element", positions, values), build)), origin)


def post_matrix(network: Network, constraint: ElementMatrix, origin: int) -> None:
    """The same as on a list, with positions of two numbers."""
    indexes = variables_for(network, (constraint.row, constraint.column), origin)
    terms = [term for row in constraint.rows for term in row]
    post_selection(network, indexes, positions_of(constraint), terms, constraint.condition, origin)
