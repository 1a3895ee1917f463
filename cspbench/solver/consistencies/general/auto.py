"""`auto`: the structure names the subsets where a stronger consistency might pay, and `when: trials` finds out."""

from collections.abc import Sequence

import numpy as np

from cspbench.model.batches import Constraints
from cspbench.model.constraints import Constraint, Extension, Function, Intension
from cspbench.model.graph import overlaps
from cspbench.solver.consistencies import estimates, switching
from cspbench.solver.network import Member, Network
from cspbench.solver.registry import Candidate, choose
from cspbench.solver.relations.adjacency import Adjacency
from cspbench.solver.relations.limits import applies, combinations
from cspbench.solver.when import TRIALS

# Beyond these, setting a candidate up would cost more than most searches do.
_MOST_TRIANGLE_VALUES = 2**24
_MOST_TABULATED = 2**12
_MOST_PAIRWISE_BYTES = 2**29
_MOST_OVERLAPS = 2**16
_TABULAR = (Extension, Intension, Function)


def post(network: Network, members: Sequence[Member]) -> None:
    switching.post(network, choose("auto"), members, TRIALS, network.counters)


def candidates(constraints: Sequence[Constraint], sizes: Sequence[float]) -> list[Candidate]:
    """`sizes` has each domain's size."""
    stored = constraints if isinstance(constraints, Constraints) else Constraints(constraints)
    return [each for each in (_in_triangles(stored, sizes), _overlapping(stored, sizes)) if each.positions]


def _in_triangles(constraints: Constraints, sizes: Sequence[float]) -> Candidate:
    positions, scopes = constraints.pairs(_TABULAR)
    is_small = (np.array(sizes)[scopes] <= 64).all(axis=1)
    if is_small.sum() < 3:
        return _candidate("lmaxrpc-bit", [], 0)
    counts = Adjacency(len(sizes), scopes[is_small]).triangles()
    is_chosen = (counts > 0) & (64 * counts.sum() <= _MOST_TRIANGLE_VALUES)
    work = estimates.lmaxrpc_work(counts[is_chosen].tolist())
    return _candidate("lmaxrpc-bit", positions[is_small][is_chosen].tolist(), work)


def _overlapping(constraints: Constraints, sizes: Sequence[float]) -> Candidate:
    if not any(_is_small_table(each, sizes) for each in constraints.like(lambda each: len(each.scope) > 2)):
        return _candidate("fpwc", [], 0)
    tables = {k: each for k, each in enumerate(constraints) if len(each.scope) > 1 and _is_small_table(each, sizes)}
    found = overlaps(list(tables.values()))
    links = {k: overlap.intersections for k, overlap in zip(tables, found, strict=True) if overlap.intersections}
    work = estimates.fpwc_work([tables[k] for k in links], list(links.values()), sizes)
    positions = list(links) if sum(links.values()) <= 2 * _MOST_OVERLAPS else []
    return _candidate("fpwc", positions, work)._replace(most_bytes=_MOST_PAIRWISE_BYTES)


def _candidate(consistency: str, positions: list[int], set_up_work: float) -> Candidate:
    return Candidate(choose(consistency), positions, "auto", set_up_work)


def _is_small_table(constraint: Constraint, sizes: Sequence[float]) -> bool:
    if isinstance(constraint, Extension) and constraint.relation.positive and constraint.relation.stars is None:
        return applies("table", constraint, sizes)
    return isinstance(constraint, _TABULAR) and combinations(constraint, sizes) <= _MOST_TABULATED
