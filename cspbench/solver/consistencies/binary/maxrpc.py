"""Max-RPC-rm and L-Max-RPC-rm (Vion and Debruyne), as Vion, Petit and Jussien print them in Algorithms 1 to 4."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.binary.checks import CheckingGroup
from cython.cimports.cspbench.solver.core.bits import test_bit
from cython.cimports.cspbench.solver.core.domains import after, first, size
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, TrianglePtr, next_support

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class MaxRpc(CheckingGroup):
    """Algorithm 1 is the base class. The light variant keeps no witnesses, so it cannot notice the loss of one."""

    residues: Ints  # res
    witnesses: Ints  # pcRes
    current: Ints  # currentPcRes

    def __init__(self, network: Network, members: Sequence[Member], light: bool) -> None:
        CheckingGroup.__init__(self, network, members, light)
        self.residues = self.store.filled_ints(self.arc_slots, NONE)
        self.witnesses = self.store.new_ints(0 if light else self.triangle_slots)
        self.current = self.store.new_ints(self.variable_count)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_triangle(self, arc: ArcPtr, triangle: TrianglePtr) -> Bool:
        """Algorithm 2, revisePC, for each value: witnesses in the triangle's third variable may have been lost."""
        revising_arc(self.state, arc.origin, arc.x)
        self.counts.revisions += 1
        spend(self.state, size(arc.x))
        a: Long = first(arc.x)
        while a != NONE:
            b: Long = self.residues[arc.slot + a]
            # A value without a residue has yet to be revised.
            if b != NONE and not test_bit(triangle.xz.y.bits, self.witnesses[triangle.slot + a]):
                c: Long = self.find_pc_support(triangle, a, b)
                if c != NONE:
                    self.witnesses[triangle.slot + a] = c
                elif not self.seek_support(arc, a) and not self.prune(arc, a):
                    return False
            a = after(arc.x, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise(self, arc: ArcPtr) -> Bool:
        """Algorithm 3, for each value: supports may have been lost."""
        revising_arc(self.state, arc.origin, arc.x)
        self.counts.revisions += 1
        spend(self.state, size(arc.x))
        a: Long = first(arc.x)
        while a != NONE:
            b: Long = self.residues[arc.slot + a]
            if (b == NONE or not test_bit(arc.y.bits, b)) and not self.seek_support(arc, a) and not self.prune(arc, a):
                return False
            a = after(arc.x, a)
        return True

    @cython.cfunc
    def seek_support(self, arc: ArcPtr, a: Long) -> Bool:
        """Algorithm 3, lines 2 to 13."""
        t: Int
        b: Long = next_support(arc, a, NONE, self.counts)
        while b != NONE:
            spend(self.state, 1)
            for t in range(arc.triangle_count):
                self.current[t] = self.find_pc_support(arc.triangles + t, a, b)
                if self.current[t] == NONE:
                    break
            else:
                self.residues[arc.slot + a] = b
                self.residues[arc.reverse.slot + b] = a
                for t in range(0 if self.light else arc.triangle_count):
                    self.witnesses[arc.triangles[t].slot + a] = self.current[t]
                    self.witnesses[arc.reverse.triangles[t].slot + b] = self.current[t]
                return True
            b = next_support(arc, a, b, self.counts)
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_pc_support(self, triangle: TrianglePtr, a: Long, b: Long) -> Long:
        """Algorithm 4: the two support iterators leapfrog until they meet."""
        c1: Long = next_support(triangle.xz, a, NONE, self.counts)
        c2: Long = next_support(triangle.yz, b, NONE, self.counts)
        while c1 != NONE and c2 != NONE and c1 != c2:
            if c1 < c2:
                c1 = next_support(triangle.xz, a, c2 - 1, self.counts)
            else:
                c2 = next_support(triangle.yz, b, c1 - 1, self.counts)
        return c1 if c1 == c2 else NONE


def post_full(network: Network, members: Sequence[Member]) -> None:
    MaxRpc(network, members, False)


def post_light(network: Network, members: Sequence[Member]) -> None:
    MaxRpc(network, members, True)
