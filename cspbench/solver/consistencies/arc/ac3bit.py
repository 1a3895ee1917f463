"""AC-3bit+rm (Lecoutre and Vion, Constraint Programming Letters 2008): a check tests a word of values at once."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.binary.rows import RowGroup
from cython.cimports.cspbench.solver.core.bits import bit, count, lowest
from cython.cimports.cspbench.solver.core.domains import keep_word
from cython.cimports.cspbench.solver.core.reviser import requeue
from cython.cimports.cspbench.solver.core.types import Bool, Int, Ints, Long, Word, Words
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, row_of

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class Ac3bit(RowGroup):
    """The queue and the treatment of fixed variables are those of the strong consistencies on bit rows."""

    residues: Ints  # per arc and value, the word of y that last held a support

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        RowGroup.__init__(self, network, members, False, False)
        self.residues = self.store.new_ints(self.arc_slots)

    @cython.cfunc
    def revise(self, arc: ArcPtr) -> Bool:
        w: Int
        for w in range(arc.x.words):
            lost: Word = self.unsupported(arc, w)
            if lost:
                if not keep_word(arc.x, w, ~lost):
                    return self.blame(arc.origin)
                requeue(self, arc.source)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def unsupported(self, arc: ArcPtr, w: Int) -> Word:
        """The values in word w of x that have no support."""
        values: Word = arc.x.bits[w]
        lost: Word = 0
        self.counts.word_checks += count(values)
        if arc.y.words == 1:
            while values:
                lost |= cython.cast(Word, not arc.rows[64 * w + lowest(values)] & arc.y.word) << lowest(values)
                values &= values - 1
        while values:
            a: Long = 64 * w + lowest(values)
            values &= values - 1
            residue: Int = self.residues[arc.slot + a]
            if not row_of(arc, a)[residue] & arc.y.bits[residue] and not self.seek_support(arc, a):
                lost |= bit(a)
        return lost

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def seek_support(self, arc: ArcPtr, a: Long) -> Bool:
        row: Words = row_of(arc, a)
        w: Int
        for w in range(arc.y.words):
            self.counts.word_checks += 1
            if row[w] & arc.y.bits[w]:
                self.residues[arc.slot + a] = w
                return True
        return False
