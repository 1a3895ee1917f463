"""The propagation loop of the consistencies that check one pair at a time and look for witnesses."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.binary.graph import BinaryGroup
from cython.cimports.cspbench.solver.core.bits import test_bit
from cython.cimports.cspbench.solver.core.types import NONE, STRONG, Bool, CountsPtr, Int, Long, VarPtr, Words
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, TrianglePtr, row_of
from cython.cimports.cspbench.solver.relations.pairs import next_compatible

from cspbench.solver.network import Member, Network


@cython.cclass
class CheckingGroup(BinaryGroup):
    """A subclass defines `revise` and `revise_triangle`. In a light one, the loss of a witness wakes nothing."""

    def __init__(self, network: Network, members: Sequence[Member], light: bool) -> None:
        BinaryGroup.__init__(self, network, members, STRONG, True)
        self.find_triangles()
        self.light = light
        self.shares_queue = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        """The body of Algorithm 1 of Vion, Petit and Jussien. Without triangles, it is that of ac3rm."""
        k: Int
        t: Int
        for k in range(self.first_arc[y], self.first_arc[y + 1]):
            if not self.revise(self.arcs[k].reverse):
                return False
        if self.light:
            return True
        for k in range(self.first_arc[y], self.first_arc[y + 1]):
            for t in range(self.arcs[k].triangle_count):
                if not self.revise_triangle(self.arcs[k].triangles[t].yz, self.arcs[k].triangles[t].turned):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise(self, arc: ArcPtr) -> Bool:
        """The arc's y has lost values."""
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_triangle(self, arc: ArcPtr, triangle: TrianglePtr) -> Bool:
        """The triangle's third variable has lost values. The arc's y may have too, and is then still queued."""
        raise NotImplementedError


@cython.cfunc
@cython.exceptval(check=False)
def first_witness(triangle: TrianglePtr, a: Long, b: Long, counts: CountsPtr) -> Long:
    """The first value of the third variable that goes with a, and then also with b; or NONE."""
    z: VarPtr = triangle.xz.y
    with_a: Words = row_of(triangle.xz, a)
    with_b: Words = row_of(triangle.yz, b)
    c: Long = next_compatible(with_a, z, NONE, counts)
    while c != NONE:
        counts.checks += 1
        if test_bit(with_b, c):
            break
        c = next_compatible(with_a, z, c, counts)
    return c
