"""Compact-Table on conflicts (Verhaeghe, Lecoutre and Schaus, AAAI 2017): the live tuples are the valid conflicts."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.bits import count
from cython.cimports.cspbench.solver.core.domains import after, first, is_fixed, remove, size
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Flags, Int, Long, Real, VarPtr, Word, Words
from cython.cimports.cspbench.solver.propagators.tables.compact_table import Bitsets, CompactTable
from cython.cimports.libc.string import memcpy, memset

from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.relations.cache import packed
from cspbench.solver.relations.tuples import Tuples


@cython.final
@cython.cclass
class ConflictTable(CompactTable):
    """A value stays while its conflicts do not cover all its combinations.

    Distinct tuples can be counted. Starred ones overlap, so there a search looks for an uncovered combination.
    """

    has_stars: Bool
    specific: Words  # per position, the tuples with no star there
    open_from: Words  # per position, the tuples with only stars from there on
    stack: Words
    is_relied_on: Flags  # per position: the last search for an uncovered combination had to choose its value

    def __init__(
        self, network: Network, scope: Sequence[Variable], bitsets: Bitsets, cells: Tuples, origin: int
    ) -> None:
        CompactTable.__init__(self, network, scope, bitsets, origin)
        self.has_stars = bool((cells < 0).any())
        if self.has_stars:
            self.open_from = self.store.words_of(packed(np.logical_and.accumulate(cells.T[::-1] < 0)[::-1]))
            self.stack = self.store.new_words((self.arity + 1) * self.words)
            self.specific = self.store.words_of(packed(cells.T >= 0))
            self.is_relied_on = self.store.new_flags(2 * self.arity)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        self.update_table()
        if not self.limit:
            return self.retire()
        if not (self.filter_by_search() if self.has_stars else self.filter_by_counts()):
            return False
        return self.limit > 0 or self.retire()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The base class would take the conflicts for supports."""
        return False

    @cython.cfunc
    def filter_by_counts(self) -> Bool:
        total: Real = self.combinations()
        i: Int
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            before: Long = size(x)
            others: Real = total / before
            a: Long = first(x) if others <= 64 * self.limit else NONE
            while a != NONE:
                spend(self.state, self.limit)
                if self.conflicts(self.columns[i] + a * self.words) == others and not remove(x, a):
                    return False
                a = after(x, a)
            if size(x) < before:
                # The count for the next position must not include conflicts of the values just removed.
                self.update_table()
                total = others * size(x)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def combinations(self) -> Real:
        """Exact wherever a count of tuples could equal its share."""
        spend(self.state, 4 * self.arity)
        total: Real = 1
        i: Int
        for i in range(self.arity):
            total *= size(self.scope[i])
        return total

    @cython.cfunc
    def conflicts(self, row: Words) -> Long:
        total: Long = 0
        k: Long
        for k in range(self.limit):
            total += count(self.live[self.order[k]] & row[self.order[k]])
        return total

    @cython.cfunc
    def filter_by_search(self) -> Bool:
        """An uncovered combination supports every value of the positions that it does not rely on."""
        spend(self.state, 4 * self.arity)
        memset(self.is_relied_on, 0, self.arity)
        if self.covers(self.live, NONE):
            return False
        is_doubtful: Flags = self.is_relied_on + self.arity
        memcpy(is_doubtful, self.is_relied_on, self.arity)
        i: Int
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            before: Long = size(x)
            a: Long = first(x) if is_doubtful[i] and self.covers(self.live, i) else NONE
            while a != NONE:
                if self.covers(self.columns[i] + a * self.words, i):
                    remove(x, a)
                a = after(x, a)
            if size(x) < before:
                self.update_table()
        return True

    @cython.cfunc
    def covers(self, row: Words, position: Int) -> Bool:
        """Do the live tuples of the row match every combination of the other positions?"""
        k: Long
        for k in range(self.limit):
            self.stack[k] = self.live[self.order[k]] & row[self.order[k]]
        return self.covers_from(0, position, self.stack)

    @cython.cfunc
    def covers_from(self, i: Int, position: Int, matching: Words) -> Bool:
        """The same for the tuples that match so far, and the positions from i on."""
        some: Word = 0
        k: Long
        for k in range(self.limit):
            some |= matching[k]
        if not some:
            return False
        while i < self.arity and (
            i == position or is_fixed(self.scope[i]) or not self.meet(matching, self.specific, i)
        ):
            i += 1
        spend(self.state, 2 * self.limit)
        if i == self.arity or self.meet(matching, self.open_from, i):
            return True
        a: Long = first(self.scope[i])
        narrowed: Words = matching + self.words
        while a != NONE:
            row: Words = self.columns[i] + a * self.words
            dropped: Word = 0
            for k in range(self.limit):
                narrowed[k] = matching[k] & row[self.order[k]]
                dropped |= matching[k] ^ narrowed[k]
            # A value that every tuple matches escapes no more of them than any other does.
            if dropped and not self.covers_from(i + 1, position, narrowed):
                self.is_relied_on[i] = True
                return False
            a = after(self.scope[i], a)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def meet(self, matching: Words, rows: Words, i: Int) -> Bool:
        self.state.fuel -= self.limit
        k: Long
        for k in range(self.limit):
            if matching[k] & rows[i * self.words + self.order[k]]:
                return True
        return False
