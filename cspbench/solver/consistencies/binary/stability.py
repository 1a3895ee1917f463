"""p-stability on binary constraints (Balafrej et al., CP 2013), for both kernels of Max-RPC on bit rows."""

from collections.abc import Sequence
from math import ceil

import cython
import numpy as np
from cython.cimports.cspbench.solver.consistencies.binary.rows import RowGroup
from cython.cimports.cspbench.solver.core.bits import product_less
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long, Longs
from numpy.typing import NDArray

from cspbench.model.variables import Domain
from cspbench.solver.network import Member, Network

ADAPTIVE = "adaptive"


@cython.cclass
class StableGroup(RowGroup):
    """A stable value needs no Max-RPC support. `p` is a number, ADAPTIVE, or None where no value is stable."""

    def __init__(self, network: Network, members: Sequence[Member], light: bool, p: float | str | None) -> None:
        RowGroup.__init__(self, network, members, not light and p != 0)
        self.find_triangles()
        self.is_parameterized, self.is_adaptive = p is not None, p == ADAPTIVE
        self.stable_below = self.store.new_longs(self.arc_count)
        if p is None:
            return
        from fractions import Fraction

        self.declared = self.store.longs_of([variable.domain.size for variable in self.variables])
        distances = [_distances(variable.domain, network.domain(variable)) for variable in self.variables]
        self.first_value = self.store.longs_of(np.cumsum([0, *map(len, distances)]))
        self.distances = self.store.longs_of(np.concatenate(distances))
        self.weights = self.store.new_longs(self.arc_count)
        self.lightest: Long = NONE
        self.heaviest: Long = NONE
        # As written in decimal: the float nearest to 0.1 is above a tenth.
        exact = Fraction(0 if self.is_adaptive else str(p))
        k: Int
        for k in range(self.arc_count):
            declared: Long = self.declared[self.arcs[k].target]
            self.set_p(k, ceil(exact * declared), declared)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enter(self) -> Bool:
        return self.adapt() if self.is_adaptive else True

    @cython.cfunc
    def adapt(self) -> Bool:
        """p(c) = (w(c) - min w) / (max w - min w + 1)."""
        weights: Longs = self.state.weights
        lightest: Long = weights[self.arcs[0].origin]
        heaviest: Long = lightest
        k: Int
        for k in range(self.arc_count):
            lightest = min(lightest, weights[self.arcs[k].origin])
            heaviest = max(heaviest, weights[self.arcs[k].origin])
        is_rescaled: Bool = lightest != self.lightest or heaviest != self.heaviest
        self.lightest, self.heaviest = lightest, heaviest
        for k in range(self.arc_count):
            if is_rescaled or self.weights[k] != weights[self.arcs[k].origin]:
                self.weights[k] = weights[self.arcs[k].origin]
                self.set_p(k, self.weights[k] - lightest, heaviest - lightest + 1)
        spend(self.state, self.arc_count)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def set_p(self, k: Int, numerator: Long, denominator: Long) -> cython.void:
        """Finds the first b for which (|D| - rank(b)) / |D| is below p."""
        y: Int = self.arcs[k].target
        distances: Longs = self.distances + self.first_value[y]
        start: Long = 0
        stop: Long = self.arcs[k].y.span
        while start < stop:
            middle: Long = (start + stop) >> 1
            if product_less(distances[middle], denominator, numerator, self.declared[y]):
                stop = middle
            else:
                start = middle + 1
        self.stable_below[k] = start


def _distances(declared: Domain, held: Domain) -> NDArray[np.int64]:
    """For each value that the store holds, how many declared values lie above it."""
    lows, highs = np.array(declared.ranges, np.int64).T
    values = held.to_array()
    runs = np.searchsorted(highs, values)
    return np.asarray(declared.size - np.cumsum(highs - lows + 1)[runs] + (highs[runs] - values))
