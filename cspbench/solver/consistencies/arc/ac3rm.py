"""AC-3rm (Lecoutre and Hemery, IJCAI 2007): a support found for one value is a residue for all that it holds."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.arc.coarse import CoarseGrained
from cython.cimports.cspbench.solver.consistencies.arc.links import LinkPtr
from cython.cimports.cspbench.solver.core.bits import lowest, test_bit
from cython.cimports.cspbench.solver.core.domains import after, first, remove, size
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.reviser import requeue
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, VarPtr, Word
from cython.cimports.cspbench.solver.relations.pairs import next_compatible
from cython.cimports.cspbench.solver.relations.supports import Supports, is_valid

from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class Ac3rm(CoarseGrained):
    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        CoarseGrained.__init__(self, network, members)
        self.set_up_rows(1)
        self.shares_queue = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_and_queue(self, link: LinkPtr) -> Bool:
        return self.revise_pairs(link) if link.matrix else CoarseGrained.revise_and_queue(self, link)

    @cython.cfunc
    def revise(self, link: LinkPtr) -> Bool:
        w: Int
        for w in range(link.x.words):
            values: Word = link.x.bits[w]
            while values:
                a: Long = 64 * w + lowest(values)
                values &= values - 1
                if not _has_residue(link, a) and not self.seek_support(link, a) and not remove(link.x, a):
                    return False
        return True

    @cython.cfunc
    @cython.inline
    def revise_pairs(self, link: LinkPtr) -> Bool:
        """The loop of Max-RPC-rm, without the witnesses. A residue is just the other variable's index."""
        x: VarPtr = link.x
        y: VarPtr = link.y
        residues: Ints = link.rows
        revising_arc(self.state, link.origin, x)
        self.counts.revisions += 1
        spend(self.state, 2 * size(x))
        a: Long = first(x)
        while a != NONE:
            b: Long = residues[a]
            if b == NONE or not test_bit(y.bits, b):
                b = next_compatible(link.matrix + a * y.words, y, NONE, self.counts)
                if b != NONE:
                    residues[a], (link + 1 - 2 * link.position).rows[b] = b, a
                elif remove(x, a):
                    requeue(self, link.variable)
                else:
                    return self.blame(link.origin)
            a = after(x, a)
        return True

    @cython.cfunc
    def seek_support(self, link: LinkPtr, a: Long) -> Bool:
        row: Ints = self.row
        if not cython.cast(Supports, link.supports).first_support(link.position, a, row):
            return False
        i: Int
        j: Int
        for i in range(link.arity):
            residue: Ints = (link - link.position + i).rows + cython.cast(Long, row[i]) * link.arity
            for j in range(link.arity):
                residue[j] = row[j]
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _has_residue(link: LinkPtr, a: Long) -> Bool:
    residue: Ints = link.rows + a * link.arity
    return residue[0] != NONE and is_valid(link.scope, link.arity, residue)


def post(network: Network, members: Sequence[Member]) -> None:
    Ac3rm(network, members)
