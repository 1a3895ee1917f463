"""STRbit (Wang, Xia, Yap and Li 2016): STR3's lists of tuples for each value, with 64 tuples to an entry."""

from collections.abc import Sequence
from functools import partial

import cython
from cython.cimports.cspbench.solver.consistencies.tables.fine_grained import FineGrained
from cython.cimports.cspbench.solver.consistencies.tables.view import ViewPtr, tuple_at
from cython.cimports.cspbench.solver.consistencies.tables.views import Views
from cython.cimports.cspbench.solver.core.bits import bit, fill_bits, lowest, words_for
from cython.cimports.cspbench.solver.core.domains import is_fixed, keep_word
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import grow_trail, spend, store
from cython.cimports.cspbench.solver.core.types import (
    NONE,
    Bool,
    EntryPtr,
    Int,
    Ints,
    Long,
    Longs,
    StatePtr,
    VarPtr,
    Word,
    Words,
)

from cspbench.solver.network import Member, Network

_SEVERAL = cython.declare(Int, -2)


@cython.final
@cython.cclass
class BitSupports:
    """BIT_SUP. From starts[value] to starts[value + 1]: each word of tuples in which the value occurs, and where.

    Read-only, so tables share it.
    """

    starts: Longs
    words: Ints
    masks: Words

    def __init__(self, memory: Store, views: Views, c: Int) -> None:
        """A counting sort of each column."""
        view: ViewPtr = views.views + c
        values: Long = view.first_value[view.arity]
        self.starts = memory.new_longs(values + 2)
        latest: Ints = memory.filled_ints(values, NONE)
        t: Long
        i: Int
        value: Long
        for t in range(view.length):
            spend(cython.address(memory.state), view.arity)
            for i in range(view.arity):
                value = view.first_value[i] + tuple_at(view, t)[i]
                self.starts[value + 2] += latest[value] != t >> 6
                latest[value] = t >> 6
        for value in range(values):
            self.starts[value + 2] += self.starts[value + 1]
            latest[value] = NONE
        entries: Long = self.starts[values + 1]
        memory.reserve(12 * entries, "strbit's lists of words")
        self.words, self.masks = memory.new_ints(entries), memory.new_words(entries)
        for t in range(view.length):
            spend(cython.address(memory.state), view.arity)
            for i in range(view.arity):
                value = view.first_value[i] + tuple_at(view, t)[i]
                self.starts[value + 1] += latest[value] != t >> 6
                place: Long = self.starts[value + 1] - 1
                latest[value] = self.words[place] = t >> 6
                self.masks[place] |= bit(t)


@cython.final
@cython.cclass
class StrBit(FineGrained):
    """DEL is what each domain has lost since the last run: the base class passes each such value to `lose`."""

    words: Ints
    masks: Words
    valid: Words  # VAL: a bit per tuple
    last: Longs  # LAST, per value: the entries after this place in its list have no valid tuple
    cause: Int  # the position whose DEL has deleted tuples in this run, or NONE or _SEVERAL

    def __init__(self, network: Network, views: Views, c: Int, supports: BitSupports) -> None:
        FineGrained.__init__(self, network, views, c)
        self.task.is_prompt = not network.learns
        self.view.starts, self.words, self.masks = supports.starts, supports.words, supports.masks
        self.valid = self.store.new_words(words_for(self.view.length))
        fill_bits(self.valid, self.view.length)
        self.cause = NONE
        self.last = self.store.new_longs(self.values)
        value: Long
        for value in range(self.values):
            self.last[value] = supports.starts[value + 1] - 1

    @cython.cfunc
    def lose(self, value: Long) -> Bool:
        """deleteInvalidTuple, for one value of DEL."""
        state: StatePtr = self.state
        words: Ints = self.words
        masks: Words = self.masks
        valid: Words = self.valid
        start: Long = self.view.starts[value]
        stop: Long = self.last[value] + 1
        if state.end - state.top <= stop - start:
            grow_trail(state, 1 + stop - start)
        spend(state, 1 + stop - start)
        entry: EntryPtr = state.top
        place: Long
        # Whether a word changes is a coin toss, so the trail's next entry is always written, and kept if it does.
        for place in range(start, stop):
            cell: Words = valid + words[place]
            old: Word = cell[0]
            kept: Word = old & ~masks[place]
            entry.cell, entry.old = cell, old
            entry += kept != old
            cell[0] = kept
        if entry != state.top:
            state.top = entry
            i: Int = self.position_of[value]
            self.cause = i if self.cause in (NONE, i) else _SEVERAL
        return True

    @cython.cfunc
    def finish(self) -> Bool:
        """searchSupport. Any valid tuple supports all the fixed variables, so they need no search of their own."""
        cause: Int = self.cause
        if cause == NONE:
            return True
        self.cause = NONE
        # If one variable has caused all the losses, the values that it has left keep their tuples.
        has_tuple: Bool = cause != _SEVERAL
        i: Int
        for i in range(self.view.arity):
            if i != cause and not is_fixed(self.view.scope[i]):
                if not self.search_supports(i):
                    return False
                has_tuple = True
        return has_tuple or self.search_supports(0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def search_supports(self, i: Int) -> Bool:
        """Moves each value's LAST down to an entry with a valid tuple, and removes the values that have none."""
        x: VarPtr = self.view.scope[i]
        starts: Longs = self.view.starts + self.view.first_value[i]
        last: Longs = self.last + self.view.first_value[i]
        words: Ints = self.words
        masks: Words = self.masks
        valid: Words = self.valid
        work: Long = x.words
        w: Int
        for w in range(x.words):
            unsupported: Word = 0
            values: Word = x.bits[w]
            while values:
                a: Long = 64 * w + lowest(values)
                values &= values - 1
                work += 1
                place: Long = last[a]
                if valid[words[place]] & masks[place]:
                    continue
                start: Long = starts[a]
                place -= 1
                while place >= start and not valid[words[place]] & masks[place]:
                    place -= 1
                work += last[a] - place
                if place < start:
                    unsupported |= bit(a)
                else:
                    store(self.state, cython.cast(Words, last + a), place)
            if not keep_word(x, w, ~unsupported):
                return False
        spend(self.state, work)
        return True


def post(network: Network, members: Sequence[Member]) -> None:
    views = Views(network, members, "strbit", lambda shape: shape.tuples // 8 + 24 * shape.values, "tuples")
    for c, member in enumerate(members):
        key = "bit supports", network.relations.key(member.constraint)
        StrBit(network, views, c, network.relations.shared(key, partial(BitSupports, network.store, views, c)))
