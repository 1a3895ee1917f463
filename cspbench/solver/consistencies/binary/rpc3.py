"""RPC3 and its light form rRPC3 (Stergiou 2015): a value whose two residues are both present needs no test."""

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
from cython.cimports.cspbench.solver.core.types import NONE, Bool, CountsPtr, Int, Ints, Long
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, TrianglePtr, next_support

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class Rpc3(CheckingGroup):
    residues: Ints  # R1 and R2, side by side: two different supports, or NONE

    def __init__(self, network: Network, members: Sequence[Member], light: bool) -> None:
        CheckingGroup.__init__(self, network, members, light)
        self.store.reserve(8 * self.arc_slots, "the residues of rpc3")
        self.residues = self.store.filled_ints(2 * self.arc_slots, NONE)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise(self, arc: ArcPtr) -> Bool:
        revising_arc(self.state, arc.origin, arc.x)
        self.counts.revisions += 1
        spend(self.state, size(arc.x))
        a: Long = first(arc.x)
        while a != NONE:
            pair: Ints = self.residues_of(arc, a)
            has_two: Bool = is_present(arc.y, pair[0]) and is_present(arc.y, pair[1])
            if not has_two and not self.find_two_supports(arc, a) and not self.prune(arc, a):
                return False
            a = after(arc.x, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_triangle(self, arc: ArcPtr, triangle: TrianglePtr) -> Bool:
        """A value with no residue left waits for `revise`, since y is still queued."""
        revising_arc(self.state, arc.origin, arc.x)
        self.counts.revisions += 1
        spend(self.state, size(arc.x))
        a: Long = first(arc.x)
        while a != NONE:
            pair: Ints = self.residues_of(arc, a)
            has_second: Bool = is_present(arc.y, pair[1])
            has_one: Bool = is_present(arc.y, pair[0]) != has_second
            is_doubtful: Bool = has_one and not self.has_witness(triangle, a, pair[has_second])
            if is_doubtful and not self.find_two_supports(arc, a) and not self.prune(arc, a):
                return False
            a = after(arc.x, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def find_two_supports(self, arc: ArcPtr, a: Long) -> Bool:
        """For a value with at most one residue left: has it two supports, or one that is path consistent?"""
        pair: Ints = self.residues_of(arc, a)
        b: Long = next_support(arc, a, NONE, self.counts)
        if b == NONE:
            return False
        # An absent residue is replaced but never erased, since backtracking may bring it back.
        if is_present(arc.y, pair[1]):
            pair[0], pair[1] = pair[1], pair[0]
        elif not is_present(arc.y, pair[0]):
            pair[0] = b
        other: Long = next_support(arc, a, b, self.counts) if b == pair[0] else b
        if other != NONE:
            pair[1] = other
            return True
        spend(self.state, arc.triangle_count)
        t: Int = 0
        while t < arc.triangle_count and self.has_witness(arc.triangles + t, a, b):
            t += 1
        return t == arc.triangle_count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_witness(self, triangle: TrianglePtr, a: Long, b: Long) -> Bool:
        """The four residues that a and b have in the third variable are tried before its domain."""
        counts: CountsPtr = self.counts
        of_a: Ints = self.residues_of(triangle.xz, a)
        if is_shared(triangle.yz, b, of_a[0], counts) or is_shared(triangle.yz, b, of_a[1], counts):
            return True
        of_b: Ints = self.residues_of(triangle.yz, b)
        if is_shared(triangle.xz, a, of_b[0], counts) or is_shared(triangle.xz, a, of_b[1], counts):
            return True
        return first_witness(triangle, a, b, counts) != NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def residues_of(self, arc: ArcPtr, a: Long) -> Ints:
        return self.residues + 2 * (arc.slot + a)


def post_full(network: Network, members: Sequence[Member]) -> None:
    Rpc3(network, members, False)


def post_light(network: Network, members: Sequence[Member]) -> None:
    Rpc3(network, members, True)
