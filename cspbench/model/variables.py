"""Variables and their declared domains."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

# One bit short of 64-bit arithmetic, so that the difference of any two values still fits.
MAX_VALUE = 2**62 - 1


class Domain:
    """An immutable set of integers, held as sorted inclusive ranges so that its size costs no memory."""

    __slots__ = ("_hash", "ranges", "size")

    def __init__(self, ranges: Iterable[tuple[int, int]]) -> None:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if low > high:
                continue
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        self.ranges = tuple(merged)
        self.size = sum(high - low + 1 for low, high in merged)
        self._hash = hash(self.ranges)

    @classmethod
    def of(cls, values: Iterable[int]) -> "Domain":
        if isinstance(values, range) and values.step == 1:
            return cls([(values.start, values.stop - 1)])
        return cls((value, value) for value in values)

    @classmethod
    def union(cls, domains: Iterable["Domain"]) -> "Domain":
        return cls(pair for domain in set(domains) for pair in domain.ranges)

    @property
    def low(self) -> int:
        return self.ranges[0][0]

    @property
    def high(self) -> int:
        return self.ranges[-1][1]

    def to_array(self) -> NDArray[np.int64]:
        runs = [np.arange(low, high + 1, dtype=np.int64) for low, high in self.ranges]
        return np.concatenate(runs) if runs else np.empty(0, np.int64)

    def __and__(self, other: "Domain") -> "Domain":
        return self - (self - other)

    def __sub__(self, other: "Domain") -> "Domain":
        kept = []
        for low, high in self.ranges:
            position = max(bisect_right(other.ranges, (low, inf)) - 1, 0)
            while position < len(other.ranges) and other.ranges[position][0] <= high:
                kept.append((low, other.ranges[position][0] - 1))
                low = max(low, other.ranges[position][1] + 1)
                position += 1
            kept.append((low, high))
        return Domain(kept)

    def __contains__(self, value: int) -> bool:
        position = bisect_right(self.ranges, (value, inf))
        return position > 0 and value <= self.ranges[position - 1][1]

    def __iter__(self) -> Iterator[int]:
        for low, high in self.ranges:
            yield from range(low, high + 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return " ".join(str(low) if low == high else f"{low}..{high}" for low, high in self.ranges)

    def __repr__(self) -> str:
        return f"Domain({self})"


class Variable:
    """`index` is the place in declaration order. A symbolic variable's values index `Instance.symbols`."""

    __slots__ = ("domain", "index", "name", "symbolic")

    def __init__(self, index: int, name: str, domain: Domain, symbolic: bool = False) -> None:
        self.index = index
        self.name = name
        self.domain = domain
        self.symbolic = symbolic

    def __repr__(self) -> str:
        return self.name


def first_names(variables: Sequence[Variable], most: int = 8) -> str:
    """For a message."""
    return " ".join(variable.name for variable in variables[:most]) + (" ..." if len(variables) > most else "")
