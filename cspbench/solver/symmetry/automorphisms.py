"""Finds automorphisms of a graph by individualisation and refinement (McKay 1981), without backtracking.

So it can miss some. Colours are hashes, but each permutation is checked against the edges before it is given out.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.solver.symmetry.graph import Graph, Vertices

Colours = NDArray[np.uint64]
# The work of a round of refinement.
_WORK_FOR_A_ROUND, _WORK_FOR_AN_ARC, _WORK_FOR_A_VERTEX = 10_000, 1, 5


class Level(NamedTuple):
    """A vertex is given a colour of its own, and the others are refined to suit."""

    before: Colours
    vertex: int
    after: Colours


class Automorphisms:
    """Only what they do to the first `count` vertices matters. `spend` is told of the work, and may raise to end it."""

    def __init__(self, graph: Graph, count: int, spend: Callable[[int], None]) -> None:
        self._count, self._spend = count, spend
        self._colours, self._edges = np.array(graph.colours, np.uint64), graph.edges()
        sources, targets, labels = self._edges
        # Each edge is an arc in both directions, and each vertex has one to itself.
        loops = np.arange(len(self._colours))
        tails = np.concatenate([sources, targets, loops])
        order = np.argsort(tails, kind="stable")
        self._heads = np.concatenate([targets, sources, loops])[order]
        kinds = np.concatenate([2 * labels + 4, 2 * labels + 5, np.zeros_like(loops)])[order]
        self._factors = _mixed(kinds.astype(np.uint64)) | np.uint64(1)
        self._starts = np.searchsorted(tails[order], loops)
        self._path: list[Level] = []

    def generators(self) -> Iterator[Vertices]:
        """Those that fix the most of the first path come first, so that their orbits spare later searches."""
        colours = self._refined(self._colours)
        while (vertex := self._first_with_a_twin(colours)) is not None:
            self._path.append(Level(colours, vertex, self._individualised(colours, vertex)))
            colours = self._path[-1].after
        orbits = np.arange(self._count)
        for depth, (before, vertex, after) in reversed(list(enumerate(self._path))):
            # Such a vertex is only one of some values of a variable that no constraint tells apart.
            if _classes(after[: self._count]) == _classes(before[: self._count]) + 1:
                continue
            for other in np.flatnonzero(before[: self._count] == before[vertex]).tolist():
                if orbits[other] != orbits[vertex] and (found := self._mapping(depth, other)) is not None:
                    yield found[: self._count]
                    orbits = joined(orbits, found[: self._count])

    def _mapping(self, depth: int, image: int) -> Vertices | None:
        """One that maps this level's vertex to `image`, by a path beside the first."""
        colours = self._path[depth].before
        for level in self._path[depth:]:
            if level is not self._path[depth]:
                cell = np.flatnonzero(colours == level.before[level.vertex])
                if not len(cell):
                    return None
                image = level.vertex if level.vertex in cell else int(cell[0])
            colours = self._individualised(colours, image)
            if colours.sum() != level.after.sum():
                return None
        mapping = np.empty(len(colours), np.int64)
        mapping[np.argsort(self._path[-1].after, kind="stable")] = np.argsort(colours, kind="stable")
        return mapping if self._is_automorphism(mapping) else None

    def _is_automorphism(self, mapping: Vertices) -> bool:
        sources, targets, labels = self._edges
        self._spend(100 * len(sources))
        images = np.array([mapping[sources], mapping[targets], labels])
        keeps_edges = np.array_equal(images[:, np.lexsort(images)], self._edges[:, np.lexsort(self._edges)])
        return keeps_edges and np.array_equal(self._colours[mapping], self._colours)

    def _first_with_a_twin(self, colours: Colours) -> int | None:
        _, firsts, sizes = np.unique(colours[: self._count], return_index=True, return_counts=True)
        return int(firsts[sizes > 1].min()) if (sizes > 1).any() else None

    def _individualised(self, colours: Colours, vertex: int) -> Colours:
        colours = colours.copy()
        colours[vertex] = ~colours[vertex]
        return self._refined(colours)

    def _refined(self, colours: Colours) -> Colours:
        """Vertices keep one colour only while their neighbours have the same colours, over the same labels."""
        classes = 0
        while classes < (classes := _classes(colours)):
            self._spend(_WORK_FOR_A_ROUND + _WORK_FOR_AN_ARC * len(self._heads) + _WORK_FOR_A_VERTEX * len(colours))
            colours = np.add.reduceat(_mixed(colours)[self._heads] * self._factors, self._starts)
        return colours


def joined(orbits: Vertices, permutation: Vertices) -> Vertices:
    """Each vertex is named by the least of its orbit. The result has the orbits under this permutation too."""
    while not np.array_equal(orbits, orbits[permutation]):
        least = orbits.copy()
        np.minimum.at(least, orbits, orbits[permutation])
        np.minimum.at(least, orbits[permutation], orbits)
        orbits = least[least[orbits]]
    return orbits


def _classes(colours: Colours) -> int:
    return int(np.count_nonzero(np.diff(np.sort(colours)))) + 1


def _mixed(numbers: Colours) -> Colours:
    """SplitMix64's output function."""
    numbers = numbers + np.uint64(0x9E3779B97F4A7C15)
    numbers = (numbers ^ (numbers >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    numbers = (numbers ^ (numbers >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return numbers ^ (numbers >> np.uint64(31))
