"""Max-RPC-rm, its light variant and its parameterized ones on bit rows, where every domain is one word."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.binary.maxrpc_word import Corner, CornerPtr
from cython.cimports.cspbench.solver.consistencies.binary.rows import keep_target, union_of_rows
from cython.cimports.cspbench.solver.consistencies.binary.stability import StableGroup
from cython.cimports.cspbench.solver.core.bits import bit, bits_upto, count, lowest
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import Bool, Flags, Int, Long, Word, Words
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, TrianglePtr

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class MaxRpcWord(StableGroup):
    """Residues are also held backwards, so the union of a few words tells which values still have theirs."""

    residues: Flags  # per arc and value of x, a value of y
    dependents: Words  # per arc and value of x, the values of y whose residue it is
    unwatched: Words  # per arc, the values of x that do without a residue, being stable
    corners: CornerPtr
    triangles: TrianglePtr  # of all arcs

    def __init__(self, network: Network, members: Sequence[Member], light: bool, p: float | str | None) -> None:
        StableGroup.__init__(self, network, members, light, p)
        self.unwatched = self.store.new_words(self.arc_count)
        self.residues = self.store.new_flags(self.arc_slots)
        self.dependents = self.store.new_words(self.arc_slots)
        self.set_up_corners()
        k: Int
        for k in range(self.arc_count if self.is_parameterized else 0):
            self.unwatched[k] = ~cython.cast(Word, 0)

    @cython.cfunc
    def set_up_corners(self) -> Bool:
        """They lie in the order of the triangles."""
        last: ArcPtr = self.arcs + self.arc_count - 1
        self.triangles = self.arcs[0].triangles
        total: Long = last.triangles + last.triangle_count - self.triangles
        self.corners = cython.cast(CornerPtr, self.store.allocate(total, cython.sizeof(Corner)))
        t: Long
        for t in range(total):
            self.corners[t].from_x = self.triangles[t].xz.rows
            self.corners[t].from_y = self.triangles[t].yz.rows
            self.corners[t].domain = self.triangles[t].xz.y.bits
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_supports(self, y: Int) -> Bool:
        domain: Word = self.scope[y].word
        spend(self.state, (self.first_arc[y + 1] - self.first_arc[y]) * count(domain))
        k: Int
        for k in range(self.first_arc[y], self.first_arc[y + 1]):
            outward: ArcPtr = self.arcs + k
            kept: Word = outward.y.word
            if not kept & (kept - 1):
                continue
            revising_arc(self.state, outward.origin, outward.y)
            self.counts.revisions += 1
            dependents: Words = self.dependents + outward.slot
            stable: Word = domain & self.stable_supports(outward.reverse) if outward.triangle_count else domain
            values: Word = domain ^ stable
            supported: Word = union_of_rows(outward, stable)
            settled: Word = supported
            while values:
                supported |= outward.rows[lowest(values)]
                settled |= dependents[lowest(values)]
                values &= values - 1
            if kept & ~settled:
                kept &= supported
                if not keep_target(self, outward, kept ^ self.seek_supports(outward.reverse, kept & ~settled)):
                    return False
        return True

    @cython.cfunc
    def revise_triangle(self, arc: ArcPtr, triangle: TrianglePtr) -> Bool:
        corner: CornerPtr = self.corners + (triangle - self.triangles)
        residues: Flags = self.residues + arc.slot
        doubtful: Word = 0
        values: Word = arc.x.word & ~self.unwatched[arc - self.arcs]
        while values:
            a: Int = lowest(values)
            values &= values - 1
            doubtful |= cython.cast(Word, corner.from_x[a] & corner.from_y[residues[a]] & corner.domain[0] == 0) << a
        if doubtful and self.is_parameterized:
            doubtful = self.release_stable(arc, doubtful)
        return not doubtful or keep_target(self, arc.reverse, arc.x.word ^ self.seek_supports(arc, doubtful))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def stable_supports(self, arc: ArcPtr) -> Word:
        """The values of y that make a value of x stable."""
        limit: Long = self.stable_below[arc - self.arcs] if self.is_parameterized else 0
        return bits_upto(limit - 1) if limit else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def release_stable(self, arc: ArcPtr, values: Word) -> Word:
        """Those of these values that are stable give their residues up. Returns the others."""
        stable: Word = arc.y.word & self.stable_supports(arc)
        others: Word = values
        while values and stable:
            a: Int = lowest(values)
            values &= values - 1
            if arc.rows[a] & stable:
                self.dependents[arc.reverse.slot + self.residues[arc.slot + a]] &= ~bit(a)
                self.unwatched[arc - self.arcs] |= bit(a)
                others ^= bit(a)
        return others

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def seek_supports(self, arc: ArcPtr, values: Word) -> Word:
        """Gives these values of x new residues, and returns those that can have none."""
        corners: CornerPtr = self.corners + (arc.triangles - self.triangles)
        end: CornerPtr = corners + arc.triangle_count
        failed: Word = 0
        tried: Long = 0
        self.counts.strong_calls += count(values)
        while values:
            a: Int = lowest(values)
            values &= values - 1
            supports: Word = arc.rows[a] & arc.y.word
            while supports:
                b: Int = lowest(supports)
                tried += 1
                corner: CornerPtr = corners
                while corner < end and corner.from_x[a] & corner.from_y[b] & corner.domain[0]:
                    corner += 1
                if corner == end:
                    self.set_residue(arc.slot, a, arc.reverse.slot, b)
                    self.set_residue(arc.reverse.slot, b, arc.slot, a)
                    if self.is_parameterized:
                        self.unwatched[arc - self.arcs] &= ~bit(a)
                        self.unwatched[arc.reverse - self.arcs] &= ~bit(b)
                    break
                supports &= supports - 1
            else:
                failed |= bit(a)
        self.state.fuel -= tried * (1 + arc.triangle_count)
        return failed

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def set_residue(self, slot: Long, a: Int, reverse_slot: Long, b: Int) -> cython.void:
        self.dependents[reverse_slot + self.residues[slot + a]] &= ~bit(a)
        self.dependents[reverse_slot + b] |= bit(a)
        self.residues[slot + a] = b
