"""Keeps tables' projections on their separators equal, which with GAC is full pairwise consistency.

Each separator has a table of its own, whose tuples are the keys still in use. When a table loses tuples, the keys that
it no longer has leave the separator, and the other tables there drop the tuples with those keys.
"""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.projections import Loss, LossPtr, Side, SidePtr
from cython.cimports.cspbench.solver.core.bits import bit, count, fill_bits, lowest, test_bit
from cython.cimports.cspbench.solver.core.domains import is_fixed
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.events import because_of_part, revising
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.facts import range_in_word
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop, push
from cython.cimports.cspbench.solver.core.trail import mark, spend, store_long
from cython.cimports.cspbench.solver.core.types import (
    NONE,
    STRONG,
    Bool,
    Handle,
    Int,
    Ints,
    Long,
    Longs,
    Word,
    WordRows,
    Words,
)
from cython.cimports.cspbench.solver.propagators.tables.compact_table import Bitsets, CompactTable
from cython.cimports.cspbench.solver.propagators.tables.explanations import explain_table, keep_valid
from cython.cimports.libc.string import memset

from cspbench.model.variables import Variable
from cspbench.solver.consistencies.tables.keys import Coding
from cspbench.solver.network import Network
from cspbench.solver.relations.tuples import Tuples

# Up to this many keys, intersecting their values' bitsets costs less than reading the live tuples.
_FEW = cython.declare(Int, 4)
# An explanation that needs more lost keys than this costs more than it is worth.
_MOST_KEYS = cython.declare(Long, 4096)


@cython.final
@cython.cclass
class KeyTable(CompactTable):
    """Nothing wakes it: it is brought up to date with the domains only when one of its sides is revised."""

    rows: Ints
    side: SidePtr
    losses: LossPtr  # per key, under learning

    def __init__(self, network: Network, scope: Sequence[Variable], bitsets: Bitsets, rows: Tuples) -> None:
        CompactTable.__init__(self, network, scope, bitsets, NONE)
        self.subscriptions: list[Sequence[int]] = []
        self.rows = self.store.ints_of(rows)
        if network.learns:
            self.losses = cython.cast(LossPtr, self.store.allocate(len(rows), cython.sizeof(Loss)))

    @cython.cfunc
    def propagate(self) -> Bool:
        return True


@cython.final
@cython.cclass
class LinkedTable(CompactTable):
    pairwise: Propagator
    engine: Engine
    side: SidePtr
    # While an explanation is sought: the tuples that it must rule out, those that are valid, and the next table in it.
    doomed: Words
    valid: Words
    visit: Long
    following: Handle

    def __init__(
        self, network: Network, scope: Sequence[Variable], bitsets: Bitsets, origin: int, pairwise: Propagator
    ) -> None:
        CompactTable.__init__(self, network, scope, bitsets, origin)
        self.pairwise, self.engine = pairwise, network.engine
        if network.learns:
            self.doomed, self.valid = self.store.new_words(self.words), self.store.new_words(self.words)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        shrunk: Bool = self.update_table()
        if not self.limit:
            return False
        if shrunk:
            # A value lost inside a separator costs all its tables the same keys.
            self.queue_sides(cython.NULL, bit(self.only_change) if 0 <= self.only_change < 64 else 0)
        return self.filter_domains() if shrunk or not self.filtered else True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        return cython.cast(Pairwise, self.pairwise).explain_emptied(why, self)

    @cython.cfunc
    @cython.exceptval(check=False)
    def queue_sides(self, spared: SidePtr, spared_position: Word) -> cython.void:
        side: SidePtr = self.side
        while side:
            if side != spared and not side.covered & spared_position:
                push(self.pairwise.changed, side.number)
            side = side.next_of_table
        if self.pairwise.changed.count and not self.pairwise.task.queued:
            self.engine.schedule(cython.address(self.pairwise.task))


@cython.final
@cython.cclass
class Pairwise(Propagator):
    """`changed` holds the sides to revise. It runs only when every table is GAC, and yields at each domain change."""

    engine: Engine
    sides: SidePtr
    side_count: Int
    doubtful: Ints  # the keys of the side under revision that have no live tuple yet
    spare_residues: Ints
    unfixed: Ints  # of the separator under revision
    unfixed_count: Int
    key_rows: WordRows  # the bitsets of one key's values
    # While an explanation is sought: its number, the tables in it, and the keys still to account for.
    visit: Long
    visited: Handle
    pending: Longs  # pairs of a side and a key
    pending_count: Long

    def __init__(self, network: Network, sides: int, most_keys: int) -> None:
        Propagator.__init__(self, network, NONE, STRONG, False)
        self.engine = network.engine
        self.sides = cython.cast(SidePtr, self.store.allocate(sides, cython.sizeof(Side)))
        self.store.init_queue(self.changed, sides)
        self.doubtful, self.spare_residues = self.store.new_ints(most_keys + 1), self.store.new_ints(most_keys)
        self.unfixed = self.store.new_ints(self.store.count)
        self.pending = self.store.new_longs(2 * _MOST_KEYS if network.learns else 0)
        self.key_rows = cython.cast(WordRows, self.store.allocate(self.store.count, cython.sizeof(Words)))

    def add_side(
        self, keys: KeyTable, table: LinkedTable, positions: Sequence[int], coding: Coding, has_residues: bool
    ) -> None:
        side: SidePtr = self.sides + self.side_count
        side.number = self.side_count
        self.side_count += 1
        side.table, side.keys = cython.cast(Handle, table), cython.cast(Handle, keys)
        side.next_of_table, table.side = table.side, side
        if not keys.side:
            keys.side = side.next_of_keys = side
        side.next_of_keys = keys.side.next_of_keys
        keys.side.next_of_keys = side
        side.positions = self.store.ints_of(positions)
        j: Int
        for j in range(keys.arity):
            side.covered |= bit(side.positions[j]) if side.positions[j] < 64 else 0
        side.codes = self.store.ints_of(coding.codes)
        if coding.head is not None:
            side.head, side.tail = self.store.ints_of(coding.head), self.store.ints_of(coding.tail)
        if has_residues:
            side.residues = self.store.filled_ints(keys.bitsets.length, NONE)

    @cython.cfunc
    def propagate(self) -> Bool:
        while self.changed.count and self.state.head == self.state.tail:
            side: SidePtr = self.sides + pop(self.changed)
            if self.find_unfixed(cython.cast(KeyTable, side.keys)) > 1 and not self.revise(side):
                return False
        if self.changed.count:
            self.engine.schedule(cython.address(self.task))
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def find_unfixed(self, keys: KeyTable) -> Int:
        """With fewer than two, GAC alone keeps the projections equal."""
        found: Int = 0
        j: Int
        for j in range(keys.arity):
            self.unfixed[found] = j
            found += not is_fixed(keys.scope[j])
        self.unfixed_count = found
        return found

    @cython.cfunc
    def revise(self, side: SidePtr) -> Bool:
        keys: KeyTable = cython.cast(KeyTable, side.keys)
        revising(self.state, cython.cast(LinkedTable, side.table).task.constraint)
        self.counts.revisions += 1
        keys.update_table()
        lost: Long = self.find_lost_keys(side, cython.cast(LinkedTable, side.table), keys)
        if not lost:
            return True
        if keys.losses:
            self.note_losses(side, keys, lost)
        self.remove_keys(keys, lost)
        other: SidePtr = side.next_of_keys
        while other != side:
            if not self.drop_tuples(other, cython.cast(LinkedTable, other.table), keys, lost):
                return False
            other = other.next_of_keys
        return True

    @cython.cfunc
    def find_lost_keys(self, side: SidePtr, table: LinkedTable, keys: KeyTable) -> Long:
        """Leaves in `doubtful` the separator's keys that no live tuple of this table has, and counts them."""
        residues: Ints = side.residues if side.residues else self.spare_residues
        doubtful: Ints = self.doubtful
        left: Long = 0
        k: Long
        for k in range(keys.limit):
            base: Int = 64 * keys.order[k]
            word: Word = keys.live[keys.order[k]]
            while word:
                key: Int = base + lowest(word)
                word &= word - 1
                doubtful[left] = key
                if not side.residues:
                    residues[key] = NONE
                left += not _is_live(table.live, residues[key])
        spend(self.state, 4 * keys.limit + left)
        # Neighbouring tuples are alike, so a sample spread over the table finds the most keys.
        stride: Long = min(1 + table.limit // (8 + left), 16)
        start: Long = 0
        while start < stride and left > _FEW:
            spend(self.state, left + _note_residues(side, table, residues, start, stride))
            start += 1
            kept: Long = 0
            for k in range(left):
                doubtful[kept] = doubtful[k]
                kept += not _is_live(table.live, residues[doubtful[k]])
            left = kept
        if start == stride:
            return left
        kept = 0
        for k in range(left):
            doubtful[kept] = doubtful[k]
            kept += not self.seek_key(side, table, keys, doubtful[k], residues)
        return kept

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def seek_key(self, side: SidePtr, table: LinkedTable, keys: KeyTable, key: Int, residues: Ints) -> Bool:
        self.select_key(side, table, keys, key)
        k: Long
        for k in range(table.limit):
            word: Word = self.with_key(table.live, table.order[k])
            if word:
                residues[key] = 64 * table.order[k] + lowest(word)
                self.state.fuel -= k
                return True
        self.state.fuel -= table.limit
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def select_key(self, side: SidePtr, table: LinkedTable, keys: KeyTable, key: Long) -> cython.void:
        n: Int
        for n in range(self.unfixed_count):
            j: Int = self.unfixed[n]
            self.key_rows[n] = table.columns[side.positions[j]] + keys.rows[key * keys.arity + j] * table.words

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def with_key(self, live: Words, w: Int) -> Word:
        """The live tuples in word w that have the selected key."""
        word: Word = live[w] & self.key_rows[0][w] & self.key_rows[1][w]
        n: Int
        for n in range(2, self.unfixed_count):
            word &= self.key_rows[n][w]
        return word

    @cython.cfunc
    def remove_keys(self, keys: KeyTable, lost: Long) -> Bool:
        """`doubtful` is still in the order of the separator's words."""
        n: Long = 0
        k: Long
        for k in range(keys.limit):
            word: Word = 0
            while n < lost and self.doubtful[n] >> 6 == keys.order[k]:
                word |= bit(self.doubtful[n])
                n += 1
            keys.mask[k] = word
        return keys.intersect_mask(True)

    @cython.cfunc
    def drop_tuples(self, side: SidePtr, table: LinkedTable, keys: KeyTable, lost: Long) -> Bool:
        """Drops the tuples whose keys were lost. False if none is left."""
        n: Long
        k: Long
        revising(self.state, table.task.constraint)
        because_of_part(self.state, side.number, 0)
        if lost > _FEW:
            spend(self.state, _mask_lost(side, table, keys.live))
        else:
            spend(self.state, lost * table.limit)
            for n in range(lost):
                self.select_key(side, table, keys, self.doubtful[n])
                for k in range(table.limit):
                    table.mask[k] = (table.mask[k] if n else 0) | self.with_key(table.live, table.order[k])
        if not table.intersect_mask(True):
            return True
        if not table.limit:
            return self.blame(table.task.constraint)
        table.queue_sides(side, 0)
        table.only_change = NONE
        return table.filter_domains()

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_losses(self, side: SidePtr, keys: KeyTable, lost: Long) -> cython.void:
        order: Long = mark(self.state)
        time: Long = self.state.log.count if self.state.log and self.state.log.level else NONE
        n: Long
        for n in range(lost):
            loss: LossPtr = keys.losses + self.doubtful[n]
            store_long(self.state, cython.address(loss.time), time)
            loss.order, loss.side = order, side

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        return self.explain_emptied(why, cython.cast(LinkedTable, self.sides[why.part].table))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain_emptied(self, why: Explanation, table: LinkedTable) -> Bool:
        """Each tuple is invalid, or has a lost key. A key was lost for the same reasons, earlier, in another table."""
        if explain_table(why, table.bitsets.on(table.scope), cython.NULL):
            return True
        why.constraint = NONE
        self.visit += 1
        self.visited, self.pending_count = cython.NULL, 0
        self.unfixed_count = 0
        if not self.doom(why, table, mark(self.state)):
            return False
        done: Long = 0
        while done < self.pending_count:
            side: SidePtr = self.sides + self.pending[2 * done]
            keys: KeyTable = cython.cast(KeyTable, side.keys)
            key: Long = self.pending[2 * done + 1]
            done += 1
            self.select_whole_key(side, cython.cast(LinkedTable, side.table), keys, key)
            if not self.doom(why, cython.cast(LinkedTable, side.table), keys.losses[key].order):
                return False
        while self.visited:
            table = cython.cast(LinkedTable, self.visited)
            self.visited = table.following
            if not explain_table(why, table.bitsets.on(table.scope), table.doomed):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def select_whole_key(self, side: SidePtr, table: LinkedTable, keys: KeyTable, key: Long) -> cython.void:
        j: Int
        for j in range(keys.arity):
            self.unfixed[j] = j
        self.unfixed_count = keys.arity
        self.select_key(side, table, keys, key)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def doom(self, why: Explanation, table: LinkedTable, before: Long) -> Bool:
        """Accounts for the tuples with the selected key, or with none selected for all."""
        if table.visit != self.visit:
            table.visit, table.following = self.visit, self.visited
            self.visited = cython.cast(Handle, table)
            memset(table.doomed, 0, 8 * table.words)
            fill_bits(table.valid, table.bitsets.length)
            keep_valid(why, table.bitsets.on(table.scope), table.valid)
        spend(self.state, table.words * (2 + self.unfixed_count))
        w: Long
        n: Int
        for w in range(table.words):
            tuples: Word = range_in_word(0, table.bitsets.length - 1, w) if table.bitsets.length else 0
            for n in range(self.unfixed_count):
                tuples &= self.key_rows[n][w]
            table.doomed[w] |= tuples & ~table.valid[w]
            tuples &= table.valid[w]
            while tuples:
                if not self.need_lost_key(why, table, 64 * w + lowest(tuples), before):
                    return False
                tuples &= tuples - 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def need_lost_key(self, why: Explanation, table: LinkedTable, t: Long, before: Long) -> Bool:
        """Takes the first of the tuple's keys to have been lost."""
        first: LossPtr = cython.NULL
        first_key: Long = NONE
        side: SidePtr = table.side
        while side:
            key: Long = _key(side.codes[t], side.head, side.tail)
            loss: LossPtr = cython.cast(KeyTable, side.keys).losses + key
            if loss.time == NONE:
                return True
            if 0 < loss.time <= why.time and loss.order < before:
                first, first_key, before = loss, key, loss.order
            side = side.next_of_table
            self.state.fuel -= 2
        if not first or (first.visit != self.visit and self.pending_count == _MOST_KEYS):
            return False
        if first.visit != self.visit:
            first.visit = self.visit
            self.pending[2 * self.pending_count], self.pending[2 * self.pending_count + 1] = (
                first.side.number,
                first_key,
            )
            self.pending_count += 1
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_live(live: Words, t: Int) -> Bool:
    return test_bit(live, max(t, 0)) & (t >= 0)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _key(code: Int, head: Ints, tail: Ints) -> Int:
    return head[code >> 16] + tail[code & 0xFFFF] if head else code


@cython.cfunc
@cython.exceptval(check=False)
def _note_residues(side: SidePtr, table: LinkedTable, residues: Ints, k: Long, stride: Long) -> Long:
    """Makes each live tuple in every `stride`-th word the residue of its key. Returns the work done."""
    codes: Ints = side.codes
    head: Ints = side.head
    tail: Ints = side.tail
    work: Long = 0
    while k < table.limit:
        base: Int = 64 * table.order[k]
        word: Word = table.live[table.order[k]]
        work += count(word)
        while word:
            t: Int = base + lowest(word)
            word &= word - 1
            residues[_key(codes[t], head, tail)] = t
        k += stride
    return work


@cython.cfunc
@cython.exceptval(check=False)
def _mask_lost(side: SidePtr, table: LinkedTable, live_keys: Words) -> Long:
    """Sets the table's mask to its live tuples whose keys are not live. Returns the work done."""
    codes: Ints = side.codes
    head: Ints = side.head
    tail: Ints = side.tail
    work: Long = 0
    k: Long
    for k in range(table.limit):
        base: Int = 64 * table.order[k]
        word: Word = table.live[table.order[k]]
        work += count(word)
        lost: Word = 0
        while word:
            lost |= cython.cast(Word, not test_bit(live_keys, _key(codes[base + lowest(word)], head, tail))) << lowest(
                word
            )
            word &= word - 1
        table.mask[k] = lost
    return work
