"""The triangles and cliques of a large graph of variables."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.bits import count, fill_bits, highest, set_bit, words_for
from cython.cimports.cspbench.solver.core.memory import Memory
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Flags, Int, Ints, Long, Longs, Word, Words
from numpy.typing import NDArray

from cspbench.model.batches import Constraints
from cspbench.model.constraints import Constraint

# No clique is grown from a variable with more neighbours; it can still join those of others.
_MOST_NEIGHBOURS = cython.declare(Long, 4096)


def triangles(constraints: Sequence[Constraint]) -> list[int]:
    """Per binary constraint, the variables that binary constraints link to both of its own; 0 for other arities."""
    positions, edges = Constraints(constraints).pairs((Constraint,))
    counts = np.zeros(len(constraints), np.int64)
    if len(edges):
        counts[positions] = Adjacency(int(edges.max()) + 1, edges).triangles()
    found: list[int] = counts.tolist()
    return found


@cython.final
@cython.cclass
class Adjacency:
    """`edges` has a row for each, and may repeat one."""

    memory: Memory
    edges: Any
    vertex_count: Int
    starts: Longs
    neighbours: Ints  # each vertex's, in increasing order
    marks: Ints  # per vertex

    def __init__(self, vertex_count: int, edges: NDArray[np.int32]) -> None:
        self.memory, self.edges, self.vertex_count = Memory(lambda size, what: None), edges, vertex_count
        keys = (edges.astype(np.int64) * vertex_count + edges[:, ::-1]).ravel()
        keys.sort()
        keys = keys[np.concatenate([[True], keys[1:] != keys[:-1]])]
        self.starts = self.memory.longs_of(np.searchsorted(keys, np.arange(vertex_count + 1) * vertex_count))
        self.neighbours = self.memory.ints_of(keys % vertex_count)
        self.marks = self.memory.filled_ints(vertex_count, NONE)

    def triangles(self) -> NDArray[np.int64]:
        """For each edge, the common neighbours of its ends. The end with more is marked, and the other's are read."""
        found = np.zeros(len(self.edges), np.int64)
        counts: Longs = self.memory.longs_of(found)
        ends: Ints = self.memory.ints_of(self.edges)
        larger = np.empty(len(found), np.int32)
        hubs: Ints = self.memory.ints_of(larger)
        e: Long
        for e in range(len(found)):
            hubs[e] = ends[2 * e + (self.degree(ends[2 * e]) < self.degree(ends[2 * e + 1]))]
        order: Longs = self.memory.longs_of(np.argsort(larger))
        i: Long
        k: Long
        for i in range(len(found)):
            e = order[i]
            x: Int = hubs[e]
            y: Int = ends[2 * e] + ends[2 * e + 1] - x
            for k in range(self.starts[x], self.starts[x + 1] if i == 0 or hubs[order[i - 1]] != x else 0):
                self.marks[self.neighbours[k]] = x
            for k in range(self.starts[y], self.starts[y + 1]):
                counts[e] += self.marks[self.neighbours[k]] == x
        return found

    def cliques(self, fewest: NDArray[np.int32]) -> list[list[int]]:
        """Grows a clique from each edge that is in none so far, taking the best linked candidate first.

        One is returned only if it has as many vertices as `fewest` asks for each of them.
        """
        needed: Ints = self.memory.ints_of(fewest)
        is_covered: Flags = self.memory.new_flags(self.starts[self.vertex_count])
        most: Long = 0
        x: Int
        for x in range(self.vertex_count):
            self.marks[x], most = NONE, max(most, min(self.degree(x), _MOST_NEIGHBOURS))
        links: Words = self.memory.new_words((most + 1) * words_for(most))
        clique: Ints = self.memory.new_ints(most + 1)
        found = []
        k: Long
        i: Int
        for x in range(self.vertex_count):
            has_links: Bool = False
            for k in range(self.starts[x + 1] - 1, self.starts[x] - 1, -1):
                if is_covered[k] or self.degree(x) > _MOST_NEIGHBOURS:
                    continue
                has_links = has_links or self.link_neighbours(x, links)
                size: Int = self.grow(x, k - self.starts[x], links, clique)
                if size > 2:
                    self.cover(clique, size, is_covered)
                i = 0
                while i < size and needed[clique[i]] <= size:
                    i += 1
                if i == size:
                    found.append([clique[i] for i in range(size)])
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def degree(self, x: Int) -> Long:
        return self.starts[x + 1] - self.starts[x]

    @cython.cfunc
    @cython.exceptval(check=False)
    def link_neighbours(self, x: Int, links: Words) -> Bool:
        """The graph among x's neighbours, as a row of bits for each."""
        around: Ints = self.neighbours + self.starts[x]
        words: Long = words_for(self.degree(x))
        i: Long
        k: Long
        for i in range(self.degree(x)):
            self.marks[around[i]] = i
        for k in range(self.degree(x) * words):
            links[k] = 0
        for i in range(self.degree(x)):
            if self.degree(around[i]) <= _MOST_NEIGHBOURS:
                for k in range(self.starts[around[i]], self.starts[around[i] + 1]):
                    j: Int = self.marks[self.neighbours[k]]
                    if j != NONE:
                        set_bit(links + i * words, j)
                        set_bit(links + j * words, i)
        for i in range(self.degree(x)):
            self.marks[around[i]] = NONE
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def grow(self, x: Int, joining: Long, links: Words, clique: Ints) -> Int:
        """From x and its neighbour at this place. Returns the clique's size."""
        words: Long = words_for(self.degree(x))
        candidates: Words = links + self.degree(x) * words
        fill_bits(candidates, self.degree(x))
        clique[0] = x
        size: Int = 1
        w: Long
        v: Long
        while joining != NONE:
            clique[size] = self.neighbours[self.starts[x] + joining]
            size += 1
            for w in range(words):
                candidates[w] &= links[joining * words + w]
            joining = NONE
            most: Long = NONE
            for w in range(words - 1, -1, -1):
                rest: Word = candidates[w]
                while rest:
                    k: Long = 64 * w + highest(rest)
                    rest ^= cython.cast(Word, 1) << highest(rest)
                    linked: Long = 0
                    for v in range(words):
                        linked += count(links[k * words + v] & candidates[v])
                    if linked > most:
                        joining, most = k, linked
        return size

    @cython.cfunc
    @cython.exceptval(check=False)
    def cover(self, clique: Ints, size: Int, is_covered: Flags) -> cython.void:
        i: Int
        k: Long
        for i in range(size):
            self.marks[clique[i]] = i
        for i in range(size):
            if self.degree(clique[i]) <= _MOST_NEIGHBOURS:
                for k in range(self.starts[clique[i]], self.starts[clique[i] + 1]):
                    is_covered[k] |= self.marks[self.neighbours[k]] != NONE
        for i in range(size):
            self.marks[clique[i]] = NONE
