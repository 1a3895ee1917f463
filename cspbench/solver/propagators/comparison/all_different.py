"""allDifferent: value elimination at once, then Régin's matching, on bitsets where the domains overlap enough."""

from collections import Counter

from cspbench.model.comparison import AllDifferent, AllDifferentMatrix
from cspbench.model.expressions import Call
from cspbench.model.variables import Domain
from cspbench.solver.network import Network
from cspbench.solver.propagators.comparison.matching import Matching
from cspbench.solver.propagators.comparison.value_elimination import ValueElimination
from cspbench.solver.propagators.terms import post_expression, restrict, variables_for

# A bitset of all the values may have so many words, and one more for each value of an average domain.
_SPARE_WORDS = 4
_MOST_VALUES_IN_BITSETS = 2**14


def post(network: Network, constraint: AllDifferent, origin: int) -> None:
    occurrences = Counter(variables_for(network, constraint.terms, origin))
    variables, excepted = list(occurrences), Domain.of(constraint.excepted)
    for variable, times in occurrences.items():
        if times > 1:
            restrict(network, variable, excepted, origin)
    if len(variables) < 2:
        return
    if len(variables) == 2 and not excepted.size:
        post_expression(network, Call("ne", tuple(variables)), origin)
        return
    ValueElimination(network, variables, list(excepted), origin)
    values = Domain.union(map(network.domain, variables))
    mean_size = sum(network.domain(x).size for x in variables) // len(variables)
    is_dense = values.size <= min(64 * (_SPARE_WORDS + mean_size), _MOST_VALUES_IN_BITSETS)
    if is_dense and all(map(network.store.is_listed, variables)):
        Matching(network, variables, values, list(excepted), origin)
    else:
        from cspbench.solver.propagators.comparison.sparse_matching import SparseMatching

        SparseMatching(network, variables, list(excepted), origin)


def post_matrix(network: Network, constraint: AllDifferentMatrix, origin: int) -> None:
    network.inexact()
    for line in (*constraint.rows, *zip(*constraint.rows, strict=True)):
        network.post_ac(AllDifferent(line, constraint.excepted), origin)
