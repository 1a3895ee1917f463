"""The base of the consistencies on binary constraints."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.group import GroupPropagator
from cython.cimports.cspbench.solver.core.bits import lowest
from cython.cimports.cspbench.solver.core.domains import remove
from cython.cimports.cspbench.solver.core.events import because_of
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.reviser import requeue
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long, VarPtr, Word
from cython.cimports.cspbench.solver.propagators.tables.explanations import explain_rows
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, TrianglePtr, row_of
from cython.cimports.cspbench.solver.relations.graph import Graph

from cspbench.solver.network import Member, Network


@cython.cclass
class BinaryGroup(GroupPropagator):
    """With `merged`, the constraints on one pair act as their conjunction, whose weight goes to the first."""

    def __init__(self, network: Network, members: Sequence[Member], priority: int, merged: bool) -> None:
        GroupPropagator.__init__(self, network, members, priority)
        self.graph = Graph(network.relations, self.variables, members, merged)
        # Copies, which save the inner loops a step.
        self.arcs, self.first_arc = self.graph.arcs, self.graph.first_arc
        self.arc_count, self.arc_slots = self.graph.arc_count, self.graph.arc_slots
        k: Int
        if network.learns:
            self.origin_count = max([member.origin for member in members]) + 1
            self.arc_of_origin = self.store.filled_ints(self.origin_count, NONE)
            for k in range(self.arc_count):
                self.arc_of_origin[self.arcs[k].origin] = k

    @cython.cfunc
    def find_triangles(self) -> Bool:
        self.graph.find_triangles()
        self.triangle_slots = self.graph.triangle_slots
        return True

    @cython.cfunc
    def prune(self, arc: ArcPtr, a: Long) -> Bool:
        """Removes a value of the arc's x, and queues x. False on a wipe-out, which the arc's constraint takes."""
        because_of(self.state, arc.origin)
        if not remove(arc.x, a):
            return self.blame(arc.origin)
        requeue(self, arc.source)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """That of Max-RPC, which serves every weaker level too: on one arc, no value has a path consistent support."""
        if not 0 <= why.constraint < self.origin_count or self.arc_of_origin[why.constraint] == NONE:
            return False
        arc: ArcPtr = self.arcs + self.arc_of_origin[why.constraint]
        arc = arc.reverse if arc.y == why.x else arc
        if explain_rows(why, arc.x, arc.y, arc.rows, arc.reverse.rows):
            return True
        why.constraint = NONE
        why.domain(arc.x)
        a: Long = why.first(arc.x)
        while a != NONE:
            w: Long
            for w in range(arc.y.words):
                supports: Word = row_of(arc, a)[w] & why.word(arc.y, w)
                why.without_bits(arc.y, w, row_of(arc, a)[w] ^ supports)
                while supports:
                    spend(self.state, 4 * arc.triangle_count)
                    if not _explain_no_witness(why, arc, a, 64 * w + lowest(supports)):
                        return False
                    supports &= supports - 1
            a = why.next_index(arc.x, a + 1)
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _explain_no_witness(why: Explanation, arc: ArcPtr, a: Long, b: Long) -> Bool:
    """Of the third variables that have none, it takes the one that changed first."""
    best: TrianglePtr = cython.NULL
    t: Int
    w: Long
    for t in range(arc.triangle_count):
        triangle: TrianglePtr = arc.triangles + t
        z: VarPtr = triangle.xz.y
        if best and why.log.pasts[z.id].latest >= why.log.pasts[best.xz.y.id].latest:
            continue
        for w in range(z.words):
            if row_of(triangle.xz, a)[w] & row_of(triangle.yz, b)[w] & why.word(z, w):
                break
        else:
            best = triangle
    for w in range(best.xz.y.words if best else 0):
        why.without_bits(best.xz.y, w, row_of(best.xz, a)[w] & row_of(best.yz, b)[w])
    return best != cython.NULL
