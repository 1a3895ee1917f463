"""The unfixed variables in the order of dom/wdeg, on the group's constraints. It sorts only as far as it is read."""

import cython
from cython.cimports.cspbench.plugin import Bool, Consistency, Long, Longs, Real

_INFINITE = cython.declare(Real, float("inf"))


@cython.cclass
class Ranking:
    def __init__(self, plugin: Consistency) -> None:
        self.plugin = plugin
        count: Long = plugin.variable_count
        self.is_unfixed, self.ratios = plugin.new_longs(count, False), plugin.new_reals(count, 0)
        self.heap, self.ranked = plugin.new_longs(count, 0), plugin.new_longs(count, 0)
        self.starts, self.binary_ends = plugin.new_longs(count + 1, 0), plugin.new_longs(count, 0)
        slots: Long = sum([plugin.degree(y) for y in range(count)])
        self.constraints, self.partners = plugin.new_longs(slots, 0), plugin.new_longs(slots, 0)
        x: Long
        for x in range(count):
            self.binary_ends[x] = _list_constraints(self, x, self.starts[x], True)
            self.starts[x + 1] = _list_constraints(self, x, self.binary_ends[x], False)
        self.heap_size: Long = 0
        self.ranked_count: Long = 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def renew(self) -> Long:
        """Returns how many variables are unfixed."""
        self.heap_size = self.ranked_count = 0
        work: Long = self.plugin.variable_count
        x: Long
        for x in range(self.plugin.variable_count):
            self.is_unfixed[x] = not self.plugin.is_fixed(x)
            self.heap[self.heap_size] = x
            self.heap_size += self.is_unfixed[x]
        i: Long
        for i in range(self.heap_size):
            x = self.heap[i]
            degree: Real = _weighted_degree(self, self.plugin, x)
            self.ratios[x] = self.plugin.size(x) / degree if degree else _INFINITE
            work += self.plugin.degree(x)
        for i in range(self.heap_size // 2 - 1, -1, -1):
            _sift_down(self, i, self.heap[i])
        self.plugin.spend(work)
        return self.heap_size

    @cython.cfunc
    @cython.exceptval(check=False)
    def variable_at(self, rank: Long) -> Long:
        while self.ranked_count <= rank:
            self.ranked[self.ranked_count] = self.heap[0]
            self.ranked_count += 1
            self.heap_size -= 1
            _sift_down(self, 0, self.heap[self.heap_size])
        return self.ranked[rank]


@cython.cfunc
@cython.exceptval(check=False)
def _list_constraints(ranking: Ranking, x: Long, slot: Long, binary: Bool) -> Long:
    """Returns the next free slot."""
    plugin: Consistency = ranking.plugin
    k: Long
    for k in range(plugin.degree(x)):
        c: Long = plugin.constraint(x, k)
        if plugin.arity(c) == 2 if binary else plugin.arity(c) > 2:
            ranking.constraints[slot] = c
            ranking.partners[slot] = plugin.variable(c, plugin.variable(c, 0) == x)
            slot += 1
    return slot


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _weighted_degree(ranking: Ranking, plugin: Consistency, x: Long) -> Long:
    is_unfixed: Longs = ranking.is_unfixed
    partners: Longs = ranking.partners
    total: Long = 0
    slot: Long
    i: Long
    # Whether a neighbour is fixed is a coin toss, so this loop has no branch on it.
    for slot in range(ranking.starts[x], ranking.binary_ends[x]):
        total += plugin.weight(ranking.constraints[slot]) * is_unfixed[partners[slot]]
    for slot in range(ranking.binary_ends[x], ranking.starts[x + 1]):
        c: Long = ranking.constraints[slot]
        for i in range(0 if is_unfixed[partners[slot]] else plugin.arity(c)):
            y: Long = plugin.variable(c, i)
            if y != x and is_unfixed[y]:
                partners[slot] = y
                break
        total += plugin.weight(c) * is_unfixed[partners[slot]]
    return total


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _precedes(ranking: Ranking, x: Long, y: Long) -> Bool:
    return (ranking.ratios[x] < ranking.ratios[y]) | ((ranking.ratios[x] == ranking.ratios[y]) & (x < y))


@cython.cfunc
@cython.exceptval(check=False)
def _sift_down(ranking: Ranking, slot: Long, x: Long) -> cython.void:
    heap: Longs = ranking.heap
    while 2 * slot + 1 < ranking.heap_size:
        child: Long = 2 * slot + 1
        child += child + 1 < ranking.heap_size and _precedes(ranking, heap[child + 1], heap[child])
        if not _precedes(ranking, heap[child], x):
            break
        heap[slot] = heap[child]
        slot = child
    heap[slot] = x
