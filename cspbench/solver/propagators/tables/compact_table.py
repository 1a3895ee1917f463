"""Compact-Table (Demeulenaere et al., CP 2016), with stars as in Verhaeghe, Lecoutre and Schaus (AAAI 2017)."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.bits import bit, count, fill_bits, lowest, set_bit, words_for
from cython.cimports.cspbench.solver.core.domains import is_fixed, keep_word, narrow
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import grow_trail, spend, store, store_long
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    LINEAR,
    NONE,
    Bool,
    EntryPtr,
    Int,
    Ints,
    Long,
    Scope,
    VarPtr,
    Word,
    WordRows,
    Words,
)
from cython.cimports.cspbench.solver.core.vector import choose_vector_code, having, missing, unite
from cython.cimports.cspbench.solver.propagators.tables.explanations import explain_table

from cspbench.model.constraints import Constraint, Extension
from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.relations.tuples import Tuples

USES_AVX2 = bool(choose_vector_code())
# A table with so few values also has its bitsets word by word, and reads those while it has few live words.
_MOST_BY_WORD = 256
_FEW_WORDS = cython.declare(Long, 48)


@cython.cclass
class Bitsets:
    """The paper's `supports`: for each value, the tuples that have it or a star. Read-only, so tables share it."""

    if TYPE_CHECKING:
        on: Any

    def __init__(self, memory: Store, cells: Tuples, spans: Sequence[int]) -> None:
        arity: Int = len(spans)
        self.arity = arity
        self.length = len(cells)
        self.words = max(words_for(self.length), 1)
        memory.reserve(8 * sum(spans) * int(self.words), "Compact-Table's bitsets")
        self.columns = cython.cast(WordRows, memory.allocate(arity, cython.sizeof(Words)))
        self.first_value = memory.new_longs(arity)
        self.starred = memory.new_flags(arity)
        self.values: Long = 0
        stars: Words = memory.new_words(self.words)
        rows: Ints = memory.ints_of(cells)
        i: Int
        t: Long
        a: Long
        for i in range(arity):
            span: Long = spans[i]
            spend(cython.address(memory.state), self.length)
            self.columns[i] = memory.new_words(span * self.words)
            self.first_value[i] = self.values
            self.values += span
            for t in range(self.length):
                if rows[t * arity + i] >= 0:
                    set_bit(self.columns[i] + rows[t * arity + i] * self.words, t)
                else:
                    self.starred[i] = True
                    set_bit(stars, t)
            for a in range(span if self.starred[i] else 0):
                spend(cython.address(memory.state), self.words)
                for t in range(self.words):
                    self.columns[i][a * self.words + t] |= stars[t]
            for t in range(self.words):
                stars[t] = 0
        memory.give_back()
        if self.values <= _MOST_BY_WORD and max(spans) <= 64:
            memory.reserve(8 * self.values * self.words, "Compact-Table's bitsets")
            self.by_word = memory.new_words(self.values * self.words + 3)
            for i in range(arity):
                for a in range(spans[i]):
                    for t in range(self.words):
                        self.by_word[t * self.values + self.first_value[i] + a] = self.columns[i][a * self.words + t]

    @property
    def is_by_word(self) -> bool:
        return bool(self.by_word != cython.NULL)


def bitsets_of(network: Network, constraint: Constraint, listed: bool = False) -> Bitsets:
    """Of the constraint's allowed tuples in their order, or else of those that its table lists."""
    relations = network.relations
    table = constraint if listed and isinstance(constraint, Extension) else None
    if table and table.relation.positive and table.relation.stars is None:
        table = None

    def build() -> Bitsets:
        cells = relations.listed(table) if table else relations.allowed(constraint)
        return Bitsets(network.store, cells, relations.spans(constraint))

    return relations.shared(("bitsets", relations.key(constraint), bool(table)), build)


@cython.cclass
class CompactTable(Propagator):
    def __init__(
        self, network: Network, scope: Sequence[Variable], bitsets: Bitsets, origin: int, priority: Int = LINEAR
    ) -> None:
        Propagator.__init__(self, network, origin, priority, True)
        self.watch(scope)
        self.task.is_prompt = not network.learns
        self.bitsets = bitsets
        self.arity = len(scope)
        self.scope = self.store.scope_of(scope)
        self.words, self.columns = bitsets.words, bitsets.columns
        self.live = self.store.new_words(self.words)
        fill_bits(self.live, bitsets.length)
        self.limit = words_for(bitsets.length)
        self.order = self.store.new_ints(self.words)
        # Its second half is indexed by word.
        self.mask = self.store.new_words(2 * self.words)
        self.residues = self.store.new_ints(bitsets.values)
        self.seen = cython.cast(WordRows, self.store.allocate(self.arity, cython.sizeof(Words)))
        self.filtered: Long = False
        i: Int
        for i in range(self.words):
            self.order[i] = i
        for i in range(self.arity):
            self.seen[i] = self.store.new_words(self.scope[i].words)
            fill_bits(self.seen[i], self.scope[i].span)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        shrunk: Bool = self.update_table()
        if not self.limit:
            return False
        return self.filter_domains() if shrunk or not self.filtered else True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        return explain_table(why, self.bitsets.on(self.scope), cython.NULL)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def update_table(self) -> Bool:
        """Drops the tuples that have lost a value. True if there were any."""
        changes: Int = 0
        shrunk: Bool = False
        i: Int
        w: Int
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            seen: Words = self.seen[i]
            lost: Long = 0
            left: Long = 0
            for w in range(x.words):
                lost += count(seen[w] & ~x.bits[w])
                left += count(x.bits[w])
            if not lost or not self.limit:
                continue
            changes += 1
            self.only_change = i
            by_loss: Bool = lost < left and not self.bitsets.starred[i]
            spend(self.state, self.limit * (1 + (lost if by_loss else left)))
            if self.bitsets.by_word != cython.NULL and self.limit <= _FEW_WORDS:
                _fill_mask_by_word(self, i, by_loss)
            else:
                dense: Bool = self.limit >= 8 and 4 * self.limit >= self.words and (lost if by_loss else left) > 4
                _fill_mask(self, i, by_loss, dense)
            shrunk |= self.intersect_mask(by_loss)
        if changes != 1 or not self.filtered:
            self.only_change = NONE
        return shrunk

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def intersect_mask(self, inverted: Bool) -> Bool:
        """Keeps the live tuples that are in the mask, or those that are not. True if any went."""
        limit: Long = self.limit
        if self.state.end - self.state.top <= limit:
            grow_trail(self.state, limit + 1)
            spend(self.state, 0)
        flip: Word = -cython.cast(Word, inverted)
        live: Words = self.live
        order: Ints = self.order
        mask: Words = self.mask
        entry: EntryPtr = self.state.top
        k: Long
        # Whether a word changes or empties is a coin toss, so this loop has no branch on either.
        for k in range(limit - 1, -1, -1):
            w: Int = order[k]
            kept: Word = live[w] & (mask[k] ^ flip)
            entry.cell, entry.old = live + w, live[w]
            entry += kept != live[w]
            live[w] = kept
            limit -= kept == 0
            other: Long = k if kept else limit
            order[k] = order[other]
            order[other] = w
        shrunk: Bool = entry != self.state.top
        self.state.top = entry
        store_long(self.state, cython.address(self.limit), limit)
        return shrunk

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter_domains(self) -> Bool:
        """Removes the values that no live tuple has. The table is not empty, so no domain empties."""
        store_long(self.state, cython.address(self.filtered), True)
        is_by_word: Bool = self.bitsets.by_word != cython.NULL and self.limit <= _FEW_WORDS
        i: Int
        w: Int
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            if i == self.only_change or is_fixed(x):
                continue
            for w in range(x.words):
                unsupported: Word = _unsupported_by_word(self, i) if is_by_word else _unsupported(self, i, w)
                if unsupported:
                    keep_word(x, w, ~unsupported)
                    store(self.state, self.seen[i] + w, x.bits[w])
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _fill_mask(table: CompactTable, i: Int, by_loss: Bool, dense: Bool) -> cython.void:
    """The union of the rows of the values that position i has lost, or of those that it has left.

    While the table is dense, whole rows are united faster than their live words can be picked out.
    """
    x: VarPtr = table.scope[i]
    limit: Long = table.limit
    order: Ints = table.order
    mask: Words = table.mask
    so_far: Word = 0
    w: Int
    k: Long
    for w in range(x.words):
        lost: Word = table.seen[i][w] & ~x.bits[w]
        if lost:
            store(table.state, table.seen[i] + w, x.bits[w])
        values: Word = lost if by_loss else x.bits[w]
        rows: Words = table.columns[i] + 64 * w * table.words
        while values:
            # Two or four rows a pass. Where fewer are left, the first is taken again.
            row: Words = rows + lowest(values) * table.words
            values &= values - 1
            second: Words = rows + lowest(values) * table.words if values else row
            values &= values - 1
            if values:
                third: Words = rows + lowest(values) * table.words
                values &= values - 1
                fourth: Words = rows + lowest(values) * table.words if values else row
                values &= values - 1
                if dense:
                    unite(mask + table.words, so_far, row, second, third, fourth, table.words)
                else:
                    for k in range(limit):
                        at: Int = order[k]
                        mask[k] = (mask[k] & so_far) | row[at] | second[at] | third[at] | fourth[at]
            elif dense:
                unite(mask + table.words, so_far, row, second, row, second, table.words)
            else:
                for k in range(limit):
                    mask[k] = (mask[k] & so_far) | row[order[k]] | second[order[k]]
            so_far = ~cython.cast(Word, 0)
    for k in range(limit if dense else 0):
        mask[k] = mask[table.words + order[k]]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _fill_mask_by_word(table: CompactTable, i: Int, by_loss: Bool) -> cython.void:
    """It reads the cells that filtering will read next, and has no branch on the number of values."""
    x: VarPtr = table.scope[i]
    values: Word = table.seen[i][0] & ~x.word if by_loss else x.word
    store(table.state, table.seen[i], x.word)
    cells: Words = table.bitsets.by_word + table.bitsets.first_value[i]
    having(values, x.span, cells, table.bitsets.values, table.mask, table.order, table.limit)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _unsupported_by_word(table: CompactTable, i: Int) -> Word:
    """Among few live words, a residue seldom holds, and testing all values at once costs less than branching."""
    x: VarPtr = table.scope[i]
    cells: Words = table.bitsets.by_word + table.bitsets.first_value[i]
    table.state.fuel -= count(x.word) + table.limit
    return missing(x.word, x.span, cells, table.bitsets.values, table.live, table.order, table.limit)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _unsupported(table: CompactTable, i: Int, w: Int) -> Word:
    """The values in word w of position i whose row meets no live tuple."""
    live: Words = table.live
    order: Ints = table.order
    limit: Long = table.limit
    words: Long = table.words
    rows: Words = table.columns[i] + 64 * w * words
    residues: Ints = table.residues + table.bitsets.first_value[i] + 64 * w
    doubtful: Word = 0
    values: Word = table.scope[i].bits[w]
    table.state.fuel -= count(values)
    while values:
        a: Int = lowest(values)
        values &= values - 1
        doubtful |= cython.cast(Word, not rows[a * words + residues[a]] & live[residues[a]]) << a
    values = doubtful
    while values:
        a = lowest(values)
        values &= values - 1
        row: Words = rows + a * words
        k: Long = 0
        while k < limit and not row[order[k]] & live[order[k]]:
            k += 1
        table.state.fuel -= k
        if k < limit:
            residues[a] = order[k]
            doubtful ^= bit(a)
    return doubtful


@cython.cclass
class SmallTable(Propagator):
    """At most 64 tuples on domains of one word. Working out the live tuples afresh costs less than trailing them."""

    bitsets: Bitsets
    arity: Int
    scope: Scope

    def __init__(self, network: Network, scope: Sequence[Variable], bitsets: Bitsets, origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        self.watch(scope)
        self.bitsets = bitsets
        self.arity = len(scope)
        self.scope = self.store.scope_of(scope)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        self.state.fuel -= 4 * self.arity
        columns: WordRows = self.bitsets.columns
        live: Word = ~cython.cast(Word, 0)
        i: Int
        for i in range(self.arity):
            matching: Word = 0
            values: Word = self.scope[i].word
            while values:
                matching |= columns[i][lowest(values)]
                values &= values - 1
            live &= matching
        if not live:
            return False
        for i in range(self.arity):
            kept: Word = 0
            values = self.scope[i].word
            while values:
                kept |= cython.cast(Word, columns[i][lowest(values)] & live != 0) << lowest(values)
                values &= values - 1
            if kept != self.scope[i].word:
                narrow(self.scope[i], kept)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        return explain_table(why, self.bitsets.on(self.scope), cython.NULL)


@cython.final
@cython.cclass
class BooleanTable(SmallTable):
    """On domains of two values, as in the series that come from SAT. No loop has a branch on a domain."""

    rows: Words

    def __init__(self, network: Network, scope: Sequence[Variable], bitsets: Bitsets, origin: int) -> None:
        SmallTable.__init__(self, network, scope, bitsets, origin)
        self.rows = bitsets.by_word

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        self.state.fuel -= 4 * self.arity
        scope: Scope = self.scope
        rows: Words = self.rows
        live: Word = ~cython.cast(Word, 0)
        i: Int
        for i in range(self.arity):
            live &= (rows[2 * i] & -(scope[i].word & 1)) | (rows[2 * i + 1] & -(scope[i].word >> 1))
        if not live:
            return False
        for i in range(self.arity):
            kept: Word = scope[i].word & ((rows[2 * i] & live != 0) | (rows[2 * i + 1] & live != 0) << 1)
            if kept != scope[i].word:
                narrow(scope[i], kept)
        return True
