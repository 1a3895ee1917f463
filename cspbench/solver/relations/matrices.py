"""The binary constraints that one propagator serves on bit matrices, gathered as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.model.batches import Numbers
from cspbench.model.constraints import Constraint
from cspbench.solver.relations.cache import Matrix, Relations


class Edges(NamedTuple):
    """For each constraint: its two variables, its origin, and the number of its matrix."""

    scopes: Numbers
    origins: Numbers
    kinds: Numbers


class _Bulk(NamedTuple):
    after: int  # single constraints
    edges: Edges
    samples: Sequence[Constraint]  # one of each kind


class Matrices:
    def __init__(self) -> None:
        self._singles: list[tuple[Constraint, int]] = []
        self._bulks: list[_Bulk] = []

    def __len__(self) -> int:
        return len(self._singles) + sum(len(bulk.edges.kinds) for bulk in self._bulks)

    def append(self, member: tuple[Constraint, int]) -> None:
        self._singles.append(member)

    def add_bulk(self, edges: Edges, samples: Sequence[Constraint]) -> None:
        self._bulks.append(_Bulk(len(self._singles), edges, samples))

    def add_missing(self, other: "Matrices") -> None:
        """The other's single constraints, unless they are here already."""
        known = set(self._singles)
        in_bulk = {origin for bulk in self._bulks for origin in bulk.edges.origins.tolist()}
        self._singles += [(c, at) for c, at in other._singles if (c, at) not in known and at not in in_bulk]

    def gathered(self, relations: Relations) -> tuple[Edges, list[Matrix]]:
        """All in the order of their posting, and their distinct matrices."""
        matrices: dict[int, tuple[int, Matrix]] = {}

        def kind_of(constraint: Constraint) -> int:
            matrix = relations.matrix(constraint)
            return matrices.setdefault(id(matrix), (len(matrices), matrix))[0]

        rows = [(c.scope[0].index, c.scope[1].index, origin, kind_of(c)) for c, origin in self._singles]
        singles, parts, start = np.array(rows, np.int32).reshape(-1, 4), [], 0
        for after, (scopes, origins, kinds), samples in self._bulks:
            numbers = np.array([kind_of(sample) for sample in samples], np.int32)
            parts += [singles[start:after], np.column_stack([scopes, origins, numbers[kinds]])]
            start = after
        table = np.concatenate([*parts, singles[start:]])
        return Edges(table[:, :2], table[:, 2], table[:, 3]), [matrix for _, matrix in matrices.values()]
