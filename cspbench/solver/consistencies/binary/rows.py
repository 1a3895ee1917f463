"""The propagation loop of the consistencies that read bit rows and remove only values."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.cspbench.solver.consistencies.binary.graph import BinaryGroup
from cython.cimports.cspbench.solver.consistencies.binary.rows import keep_target, union_of_rows
from cython.cimports.cspbench.solver.core.bits import count
from cython.cimports.cspbench.solver.core.domains import first, is_fixed, keep_bits, size
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.reviser import defer, requeue
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import COSTLY, STRONG, Bool, Int, Long, VarPtr, Word
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, TrianglePtr, row_of

from cspbench.solver.network import Member, Network


@cython.cclass
class RowGroup(BinaryGroup):
    """A subclass defines `revise`, and `revise_triangle` if it watches witnesses.

    Once a fixed variable has filtered its neighbours, its value goes with all that they have left. It is then a
    support and a witness for everything, and arc consistency implies every test on a triangle that holds it.
    """

    if TYPE_CHECKING:
        revises_fixed: bool

    def __init__(
        self, network: Network, members: Sequence[Member], watches_witnesses: bool, strong: bool = True
    ) -> None:
        BinaryGroup.__init__(self, network, members, STRONG if strong else COSTLY, strong)
        self.watches_witnesses = watches_witnesses
        self.shares_queue = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        """Lost witnesses cost the most to look for, so they wait until every value has its supports."""
        if self.watches_witnesses:
            defer(self, y)
        return self.follow_fixed(y) if is_fixed(self.scope[y]) else self.revise_supports(y)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_deferred(self, y: Int) -> Bool:
        return self.revise_witnesses(y) if self.watches_witnesses and not is_fixed(self.scope[y]) else True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def follow_fixed(self, y: Int) -> Bool:
        b: Long = first(self.scope[y])
        k: Int
        spend(self.state, self.first_arc[y + 1] - self.first_arc[y])
        for k in range(self.first_arc[y], self.first_arc[y + 1]):
            arc: ArcPtr = self.arcs + k
            revising_arc(self.state, arc.origin, arc.y)
            self.counts.revisions += 1
            self.counts.word_checks += arc.y.words
            if arc.y.words == 1:
                if not keep_target(self, arc, arc.y.word & arc.rows[b]):
                    return False
                continue
            before: Long = arc.y.size
            if not keep_bits(arc.y, row_of(arc, b)):
                return self.blame(arc.origin)
            if arc.y.size != before:
                requeue(self, arc.target)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_supports(self, y: Int) -> Bool:
        """Revises the arcs into y. Between two domains of one word, the union of y's rows is all that it supports."""
        domain: Word = self.scope[y].word if self.scope[y].words == 1 else 0
        k: Int
        for k in range(self.first_arc[y], self.first_arc[y + 1]):
            outward: ArcPtr = self.arcs + k
            x: VarPtr = outward.y
            if is_fixed(x) and not self.revises_fixed:
                continue
            revising_arc(self.state, outward.origin, x)
            self.counts.revisions += 1
            if domain and x.words == 1:
                self.counts.word_checks += count(domain)
                if not keep_target(self, outward, x.word & union_of_rows(outward, domain)):
                    return False
                if not outward.triangle_count:
                    continue
            spend(self.state, size(x) * outward.x.words)
            if not self.revise(outward.reverse):
                return False
        spend(self.state, (self.first_arc[y + 1] - self.first_arc[y]) * count(domain))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_witnesses(self, z: Int) -> Bool:
        """Revises the arcs that face z in a triangle."""
        k: Int
        t: Int
        for k in range(self.first_arc[z], self.first_arc[z + 1]):
            if is_fixed(self.arcs[k].y):
                continue
            spend(self.state, self.arcs[k].triangle_count * size(self.arcs[k].y))
            for t in range(self.arcs[k].triangle_count):
                triangle: TrianglePtr = self.arcs[k].triangles + t
                if not is_fixed(triangle.yz.y):
                    revising_arc(self.state, triangle.yz.origin, triangle.yz.x)
                    self.counts.revisions += 1
                    if not self.revise_triangle(triangle.yz, triangle.turned):
                        return False
        return True

    @cython.cfunc
    def revise(self, arc: ArcPtr) -> Bool:
        """The arc's y has lost values."""
        raise NotImplementedError

    @cython.cfunc
    def revise_triangle(self, arc: ArcPtr, triangle: TrianglePtr) -> Bool:
        """The triangle's third variable has lost values. `revise` has seen the arc before."""
        raise NotImplementedError
