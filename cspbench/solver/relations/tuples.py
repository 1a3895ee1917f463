"""Tables as NumPy arrays of value indices, one row a tuple."""

from collections.abc import Collection, Sequence
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cspbench.model.constraints import Extension
from cspbench.model.variables import Domain

Tuples = NDArray[np.int32]
STAR = -1
_ABSENT = -2
_FEW = 8  # tuples, for which a call of NumPy costs more than its work


def indices(values: NDArray[Any], domain: Domain) -> NDArray[np.int32]:
    """Each value's index in the domain; negative where it has none."""
    values = values.astype(np.int64)
    if len(domain.ranges) == 1:
        return np.where((values >= domain.low) & (values <= domain.high), values - domain.low, _ABSENT).astype(np.int32)
    declared = domain.to_array()
    found = np.minimum(np.searchsorted(declared, values), len(declared) - 1)
    return np.where(declared[found] == values, found, _ABSENT).astype(np.int32)


def indexed(constraint: Extension, domains: Sequence[Domain]) -> Tuples:
    """The listed tuples over the scope, without those that leave a domain or give one variable two values."""
    values, stars = constraint.relation.tuples, constraint.relation.stars
    if not len(values):
        return np.empty((0, len(constraint.scope)), np.int32)
    column_domains = [domains[variable.index] for variable in constraint.columns]
    distinct = set(column_domains)
    if _are_indices(values, distinct):
        cells = values.astype(np.int32)
        if stars is None and len(constraint.scope) == len(constraint.columns):
            return cells
    elif len(distinct) == 1 and values.size < 2**16:
        cells = indices(values, column_domains[0])
    else:
        cells = np.empty(values.shape, np.int32)
        for column, domain in enumerate(column_domains):
            cells[:, column] = indices(values[:, column], domain)
    if stars is not None:
        cells[stars] = STAR
    if len(constraint.scope) < len(constraint.columns):
        cells = _collapsed(cells, [constraint.scope.index(variable) for variable in constraint.columns])
    return cells[(cells != _ABSENT).all(axis=1)] if cells.min() == _ABSENT else cells


def _are_indices(values: NDArray[Any], domains: Collection[Domain]) -> bool:
    if any(len(domain.ranges) > 1 or domain.low for domain in domains):
        return False
    extremes = values.ravel().tolist() if len(values) <= _FEW else [values.min(), values.max()]
    return bool(min(extremes) >= 0 and max(extremes) <= min(domain.high for domain in domains))


def _collapsed(cells: Tuples, positions: list[int]) -> Tuples:
    merged = np.full((len(cells), max(positions) + 1), STAR, np.int32)
    for column, position in enumerate(positions):
        old, new = merged[:, position], cells[:, column]
        merged[:, position] = np.where(old == STAR, new, np.where((new == STAR) | (new == old), old, _ABSENT))
    return merged


def without_stars(cells: Tuples, sizes: Sequence[int]) -> Tuples:
    if not len(cells) or cells.min() != STAR:
        return cells
    for column, size in enumerate(sizes):
        starred = cells[:, column] == STAR
        written = np.repeat(cells[starred], size, axis=0)
        written[:, column] = np.tile(np.arange(size, dtype=np.int32), int(starred.sum()))
        cells = np.concatenate([cells[~starred], written])
    return cells


def ranks(cells: Tuples, sizes: Sequence[int]) -> NDArray[np.int64]:
    """Each tuple's place among all combinations, in lexicographic order. Their number must fit in 63 bits."""
    if len(cells) <= _FEW:
        strides = np.array(list(accumulate(sizes[:0:-1], mul, initial=1))[::-1], np.int64)
        return cells.astype(np.int64) @ strides
    found = np.zeros(len(cells), np.int64)
    for column, size in enumerate(sizes):
        found *= size
        found += cells[:, column]
    return found


def from_ranks(found: NDArray[np.int64], sizes: Sequence[int]) -> Tuples:
    cells = np.empty((len(found), len(sizes)), np.int32)
    for column in reversed(range(len(sizes))):
        found, cells[:, column] = np.divmod(found, sizes[column])
    return cells


def sorted_unique(cells: Tuples, sizes: Sequence[int]) -> Tuples:
    if len(cells) < 2:
        return cells
    if prod(sizes) < 2**63:
        keys = ranks(cells, sizes)
        return cells if (keys[1:] > keys[:-1]).all() else cells[np.unique(keys, return_index=True)[1]]
    cells = cells[np.lexsort(cells.T[::-1])]
    distinct: Tuples = cells[np.concatenate([[True], (cells[1:] != cells[:-1]).any(axis=1)])]
    return distinct
