"""`ac` on a batch. It posts what its members would, one after another, but chooses once for each kind of row."""

import numpy as np

from cspbench.model.batches import Batch
from cspbench.model.constraints import Constraint, Extension, Intension
from cspbench.solver.network import Network
from cspbench.solver.propagators.expressions import intension
from cspbench.solver.propagators.tables import extension
from cspbench.solver.propagators.terms import Recipe
from cspbench.solver.relations.matrices import Edges


def post(network: Network, batch: Batch, origin: int) -> None:
    firsts, kinds = network.relations.kinds(batch)
    samples: list[Constraint] = []
    for row in firsts if batch.scopes.shape[1] == 2 else ():
        if not _takes_matrix(network, sample := batch[row]):
            break
        samples.append(sample)
    in_bulk = firsts[len(samples)] if len(samples) < len(firsts) else len(batch)
    if in_bulk:
        origins = np.arange(origin, origin + in_bulk, dtype=np.int32)
        network.matrices.add_bulk(Edges(batch.scopes[:in_bulk], origins, kinds[:in_bulk]), samples)
    if in_bulk == len(batch):
        return
    recipes: dict[int, Recipe | None] = {}
    for row, (kind, scope) in enumerate(zip(kinds.tolist(), batch.variables_by_row(), strict=True)):
        if row < in_bulk:
            continue
        if recipe := recipes.get(kind):
            recipe.post(network, scope, origin + row)
            continue
        network.post_ac(member := batch[row], origin + row)
        if kind not in recipes:
            recipes[kind] = intension.chosen(network, member) if isinstance(member, Intension) else None


def _takes_matrix(network: Network, constraint: Constraint) -> bool:
    if isinstance(constraint, Intension):
        return intension.is_tabulated(network, constraint)
    return isinstance(constraint, Extension) and extension.takes_matrix(network, constraint)
