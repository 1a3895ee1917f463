"""What the rule `trials` is told of an algorithm before that is set up, or even imported.

The work of setting up includes the first propagation. It is rough; a unit takes about 4 ns.
"""

from collections.abc import Sequence

from cspbench.model.constraints import Constraint, Extension
from cspbench.model.graph import overlaps
from cspbench.solver.relations.adjacency import triangles
from cspbench.solver.relations.limits import most_tuples


def lmaxrpc_set_up(constraints: Sequence[Constraint], sizes: Sequence[float]) -> float:
    return lmaxrpc_work(triangles(constraints))


def lmaxrpc_work(triangle_counts: Sequence[int]) -> float:
    return 2500 * len(triangle_counts) + 25 * sum(triangle_counts)


def fpwc_set_up(constraints: Sequence[Constraint], sizes: Sequence[float]) -> float:
    links = [overlap.intersections for overlap in overlaps(constraints)]
    # A table that overlaps none may go to `ac`'s propagator of matrices, which cannot be added to later.
    return fpwc_work(constraints, links, sizes) if all(links) else 0


def fpwc_work(tables: Sequence[Constraint], links: Sequence[int], sizes: Sequence[float]) -> float:
    pairs = zip(tables, links, strict=True)
    return sum(12_000 + count * (2500 + most_tuples(table, sizes) / 8) for table, count in pairs)


def has_own_table(constraint: Constraint) -> bool:
    """There, the tables of `fpwc` do all that Compact-Table does."""
    return isinstance(constraint, Extension) and constraint.relation.positive and len(constraint.scope) > 2
