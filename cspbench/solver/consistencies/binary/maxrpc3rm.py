"""maxRPC3rm (Balafoutis, Paparrizou, Stergiou and Walsh 2011): the residues of supports stand in for witnesses."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.binary.checks import (
    CheckingGroup,
    first_witness,
    is_present,
    is_shared,
)
from cython.cimports.cspbench.solver.core.domains import after, first, size
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, TrianglePtr, next_support

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class MaxRpc3rm(CheckingGroup):
    """A PC-support is a support with a witness in every triangle."""

    last_pc: Ints  # LastPC: per arc and value, the PC-support found last
    last_ac: Ints  # LastAC: the support found last, as a PC-support or as a witness

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        CheckingGroup.__init__(self, network, members, False)
        self.store.reserve(8 * self.arc_slots, "the residues of maxrpc3rm")
        self.last_pc = self.store.filled_ints(self.arc_slots, NONE)
        self.last_ac = self.store.filled_ints(self.arc_slots, NONE)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise(self, arc: ArcPtr) -> Bool:
        """For each value: its PC-support may have been lost."""
        revising_arc(self.state, arc.origin, arc.x)
        self.counts.revisions += 1
        spend(self.state, size(arc.x))
        last_pc: Ints = self.last_pc + arc.slot
        a: Long = first(arc.x)
        while a != NONE:
            if not is_present(arc.y, last_pc[a]) and not self.search_pc_support(arc, a) and not self.prune(arc, a):
                return False
            a = after(arc.x, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_triangle(self, arc: ArcPtr, triangle: TrianglePtr) -> Bool:
        """checkPCwit, for each value. One whose PC-support is gone waits for `revise`, since y is still queued."""
        revising_arc(self.state, arc.origin, arc.x)
        self.counts.revisions += 1
        spend(self.state, size(arc.x))
        last_pc: Ints = self.last_pc + arc.slot
        a: Long = first(arc.x)
        while a != NONE:
            b: Long = last_pc[a]
            is_lost: Bool = is_present(arc.y, b) and not self.has_witness(triangle, a, b)
            if is_lost and not self.search_pc_support(arc, a) and not self.prune(arc, a):
                return False
            a = after(arc.x, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def search_pc_support(self, arc: ArcPtr, a: Long) -> Bool:
        """searchPCsup, from the first value of y."""
        b: Long = next_support(arc, a, NONE, self.counts)
        while b != NONE:
            spend(self.state, 1 + arc.triangle_count)
            if self.search_pc_witnesses(arc, a, b):
                self.last_pc[arc.slot + a] = self.last_ac[arc.slot + a] = b
                self.last_pc[arc.reverse.slot + b] = a
                return True
            b = next_support(arc, a, b, self.counts)
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def search_pc_witnesses(self, arc: ArcPtr, a: Long, b: Long) -> Bool:
        """searchPCwit: has the pair a witness in every triangle?"""
        t: Int = 0
        while t < arc.triangle_count and self.has_witness(arc.triangles + t, a, b):
            t += 1
        return t == arc.triangle_count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_witness(self, triangle: TrianglePtr, a: Long, b: Long) -> Bool:
        """Each value's LastAC in the third variable is tried first. A witness found by search becomes that of both."""
        of_a: Ints = self.last_ac + triangle.xz.slot + a
        if is_shared(triangle.yz, b, of_a[0], self.counts):
            return True
        of_b: Ints = self.last_ac + triangle.yz.slot + b
        if is_shared(triangle.xz, a, of_b[0], self.counts):
            return True
        c: Long = first_witness(triangle, a, b, self.counts)
        if c != NONE:
            of_a[0] = of_b[0] = c
        return c != NONE
