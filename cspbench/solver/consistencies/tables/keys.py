"""Keys: numbers for the projections of tuples on shared variables, equal in all the tables that share them."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.solver.relations.tuples import Tuples

Keys = NDArray[np.int32]


class Coding(NamedTuple):
    """How to read a tuple's key: `codes[t]`, or else `head[codes[t] >> 16] + tail[codes[t] & 0xFFFF]`.

    In the second form the codes number the two halves of each tuple, so one array serves all of a table's overlaps.
    """

    codes: Keys
    head: Keys | None = None
    tail: Keys | None = None


def most_dense_keys(tuples: int) -> int:
    """Up to so many combinations, beside the tuples of all the tables, each can have a key."""
    # The cap lets eSTR2's two counters for each key be numbered in 32 bits. No min or max: each overlap asks.
    return 64 if tuples < 16 else 4 * tuples if tuples < 2**27 else 2**29


def is_dense(spans: Sequence[int], tuples: int) -> bool:
    return prod(spans) <= most_dense_keys(tuples)


def most_keys(spans: Sequence[int], tuples: int) -> int:
    return prod(spans) if is_dense(spans, tuples) else tuples


def dense_keys(cells: Tuples, positions: Sequence[int], spans: Sequence[int]) -> Keys:
    """Each projection's rank among all combinations. `spans` are those of the positions."""
    keys = np.zeros(len(cells), np.int32)
    for position, span in zip(positions, spans, strict=True):
        keys *= span
        keys += cells[:, position]
    return keys


def sparse_keys(projections: Sequence[Tuples], spans: Sequence[int]) -> tuple[Tuples, list[Keys]]:
    """Numbers only the projections that occur. Returns them in that order, and each table's keys."""
    rows = np.concatenate(projections)
    codes, bound = np.zeros(len(rows), np.int64), 1
    for column, span in enumerate(spans):
        if bound * span >= 2**63:
            codes, bound = np.unique(codes, return_inverse=True)[1], len(rows)
        codes, bound = codes * span + rows[:, column], bound * span
    _, firsts, keys = np.unique(codes, return_index=True, return_inverse=True)
    return rows[firsts], np.split(keys.astype(np.int32), np.cumsum([len(each) for each in projections[:-1]]))
