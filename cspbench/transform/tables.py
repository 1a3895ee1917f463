"""The allowed tuples of an instance's constraints, within a budget that the encodings share."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cspbench.errors import LimitReached
from cspbench.model.constraints import Constraint, Extension, Intension, Relation
from cspbench.model.instance import Instance
from cspbench.model.listing import Rows, allows, combinations_of, every_row, listed_rows, shape

# docs/reference/encodings.md quotes these limits.
MAX_CELLS = 100_000_000
MAX_CONSTRAINTS = 1_000_000
_MAX_LISTED = 2**20
# Global constraints and functions are tested one tuple at a time.
_MAX_CHECKED = 100_000


class Tables:
    """`rows` maps a constraint's position to its allowed tuples, in lexicographic order, unless they are too many."""

    def __init__(self, encoding: str, instance: Instance, positions: Iterable[int]) -> None:
        self.encoding = encoding
        self.rows: dict[int, Rows] = {}
        self.too_large: list[int] = []
        by_shape: dict[Hashable, Rows | None] = {}
        cells = 0
        for position in positions:
            key = shape(instance.constraints[position])
            if key not in by_shape:
                by_shape[key] = listed = _allowed_rows(instance.constraints[position])
                cells += 0 if listed is None else listed.size
                self.require_cells(cells)
            if (rows := by_shape[key]) is None:
                self.too_large.append(position)
            else:
                self.rows[position] = rows

    def require_cells(self, cells: int) -> None:
        self._require(cells, MAX_CELLS, f"values in its tables ({cells * 8 / 2**20:,.0f} MiB)")

    def require_constraints(self, count: int) -> None:
        self._require(count, MAX_CONSTRAINTS, "constraints")

    def _require(self, needed: int, limit: int, what: str) -> None:
        if needed > limit:
            cause = f"the {self.encoding} encoding needs at least {needed:,} {what}; the limit is {limit:,}"
            raise LimitReached("MEMOUT", cause)


def _allowed_rows(constraint: Constraint) -> Rows | None:
    if isinstance(constraint, Extension) and constraint.relation.positive:
        return listed_rows(constraint, _MAX_LISTED)
    limit = _MAX_LISTED if isinstance(constraint, Extension | Intension) else _MAX_CHECKED
    if combinations_of(constraint.scope) > limit:
        return None
    rows = every_row([variable.domain for variable in constraint.scope])
    return rows[allows(constraint, rows)]


def supports(*columns: NDArray[np.integer[Any]]) -> Relation:
    """A positive relation from columns or blocks of columns, in 32 bits where they suffice."""
    narrow = all(each.size == 0 or (each.min() >= -(2**31) and each.max() < 2**31) for each in columns)
    return Relation(np.column_stack([each.astype(np.int32 if narrow else np.int64) for each in columns]), True)
