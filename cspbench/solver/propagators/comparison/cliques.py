"""The setting `cliques`: variables that must differ pairwise get a redundant allDifferent, which sees Hall sets."""

import numpy as np

from cspbench.model.batches import Batch, Constraints, Numbers, Pairs
from cspbench.model.comparison import AllDifferent
from cspbench.model.constraints import Constraint, Extension, Intension
from cspbench.model.instance import Instance
from cspbench.model.tabulation import holds_on, shape_of
from cspbench.model.variables import Domain
from cspbench.solver.network import Network
from cspbench.solver.relations.adjacency import Adjacency
from cspbench.solver.relations.limits import applies

_SMALLEST_CLIQUE = 4
# With this many values for each variable, matching seldom finds more than the pairs do.
_SPARE = 1.25


def post_cliques(network: Network, instance: Instance) -> None:
    sizes = np.array([network.domain(x).size for x in instance.variables])
    positions, scopes = _must_differ(network, instance.stored(), sizes)
    if not len(positions):
        return
    fewest = np.maximum(np.minimum(sizes // _SPARE, len(sizes)) + 1, _SMALLEST_CLIQUE).astype(np.int32)
    cliques = Adjacency(len(sizes), scopes).cliques(fewest)
    origins = dict(zip(map(frozenset, scopes.tolist()), positions.tolist(), strict=True)) if cliques else {}
    for indices in cliques:
        clique = [instance.variables[index] for index in indices]
        values = Domain.union(map(network.domain, clique))
        if values.size < _SPARE * len(clique):
            network.inexact()
            network.post_ac(AllDifferent(clique), origins[frozenset(indices[:2])])


def _must_differ(network: Network, constraints: Constraints, sizes: Numbers) -> Pairs:
    positions, scopes = constraints.pairs((Extension, Intension))
    degrees = np.bincount(scopes.ravel(), minlength=len(sizes))
    differs = np.zeros(len(constraints), np.bool_)
    differs[positions] = (sizes <= 2 * degrees)[scopes].all(axis=1)
    for start, item in constraints.placed() if differs.any() else ():
        if not isinstance(item, Batch):
            differs[start] = differs[start] and _forbids_equal_values(network, item)
        elif (flags := differs[start : start + len(item)]).any():
            firsts, kinds = network.relations.kinds(item)
            asked = np.unique(kinds[flags]).tolist()
            flags &= np.isin(kinds, [kind for kind in asked if _forbids_equal_values(network, item[firsts[kind]])])
    return Pairs(positions[differs[positions]], scopes[differs[positions]])


def _forbids_equal_values(network: Network, constraint: Constraint) -> bool:
    def test() -> bool:
        first, second = (network.domain(x).to_array() for x in constraint.scope)
        common, rows, columns = np.intersect1d(first, second, assume_unique=True, return_indices=True)
        if isinstance(constraint, Intension):
            allowed = holds_on(shape_of(constraint), [common, common])
        elif applies("binary", constraint, network.relations.sizes):
            allowed = network.relations.truth(constraint)[rows * len(second) + columns]
        else:
            return False
        return len(common) > 0 and not allowed.any()

    return network.relations.shared(("differ", network.relations.key(constraint)), test)
