"""A graph with coloured vertices and labelled edges, while it is being built."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

Vertices = NDArray[np.int64]
_WORK_FOR_A_CALL, _WORK_FOR_AN_EDGE = 1500, 200


class Graph:
    def __init__(self, spend: Callable[[int], None]) -> None:
        self.colours: list[int] = []
        self._spend = spend
        self._numbers: dict[Hashable, int] = {}
        self._edges: list[tuple[Vertices, Vertices, Vertices]] = []

    def add(self, colour: Hashable, count: int) -> Vertices:
        self._spend(_WORK_FOR_A_CALL + count)
        self.colours += [self._number(colour)] * count
        return np.arange(len(self.colours) - count, len(self.colours))

    def single_out(self, vertices: Vertices) -> None:
        """Gives each a colour of its own."""
        for vertex in vertices.tolist():
            self.colours[vertex] = self._number(("vertex", vertex))

    def join(self, sources: Vertices, targets: Vertices, labels: Sequence[Hashable] = ()) -> None:
        """Each source to the target in its place."""
        self._spend(_WORK_FOR_A_CALL + _WORK_FOR_AN_EDGE * len(sources))
        numbers = np.array([self._number(each) for each in labels] or [-1] * len(sources), np.int64)
        self._edges.append((sources, targets, numbers))

    def edges(self) -> NDArray[np.int64]:
        """Three rows: the sources, the targets and the labels."""
        return np.array([np.concatenate(part) for part in zip(*self._edges, strict=True)], np.int64).reshape(3, -1)

    def _number(self, name: Hashable) -> int:
        return self._numbers.setdefault(name, len(self._numbers))
