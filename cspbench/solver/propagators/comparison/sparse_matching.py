"""Régin's arc consistency for allDifferent on domains of any size, in time that follows the tight variables' values."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import after, first, has, remove, remove_value, size, value_at
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, Longs, VarPtr, Word
from cython.cimports.cspbench.solver.propagators.comparison.matching import HallSets

from cspbench.model.variables import Variable
from cspbench.solver.network import Network

# In place of a component.
_OPEN = cython.declare(Int, -1)
_REACHES_FREE_VALUE = cython.declare(Int, -2)
_GOLDEN_RATIO = cython.declare(Word, 0x9E3779B97F4A7C15)


@cython.final
@cython.cclass
class SparseMatching(HallSets):
    """Each tight variable stands for its matched value, so the graph is one of variables."""

    matched: Longs  # per variable, an index; kept from run to run, and checked before use
    # A hash table from each matched value to its variable. A slot is in use if it has this run's stamp.
    slot_bits: Int
    keys: Longs
    owners: Ints
    slot_stamps: Longs
    run: Long
    visited: Longs  # per variable, the clock when a search last came to it
    clock: Long
    # Tarjan's search, per variable
    lowest_reached: Longs
    next_index: Longs
    component: Ints
    hall_values: Longs
    hall_count: Int

    def __init__(self, network: Network, variables: Sequence[Variable], excepted: list[int], origin: int) -> None:
        HallSets.__init__(self, network, variables, excepted, origin)
        self.matched = self.store.longs_of([NONE] * self.arity)
        self.slot_bits = (2 * len(variables)).bit_length()
        slots: Long = 1 << self.slot_bits
        self.keys, self.slot_stamps = self.store.new_longs(slots), self.store.new_longs(slots)
        self.owners, self.component = self.store.new_ints(slots), self.store.new_ints(self.arity)
        self.visited, self.lowest_reached = self.store.new_longs(self.arity), self.store.new_longs(self.arity)
        self.next_index, self.hall_values = self.store.new_longs(self.arity), self.store.new_longs(self.arity)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        spend(self.state, 2 * self.arity)
        tight: Int = self.put_tight_first()
        if not self.match(tight, None):
            return False
        start: Long = self.clock
        self.hall_count = 0
        k: Int
        for k in range(tight):
            if self.visited[self.candidates[k]] <= start:
                self.find_components(self.candidates[k], start)
        for k in range(self.unfixed if self.hall_count else 0):
            i: Int = self.candidates[k]
            if not self.remove_hall_values(self.scope[i], self.component[i] if k < tight else _REACHES_FREE_VALUE):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The search for a free value that fails has visited more variables than they have values."""
        spend(self.state, 4 * self.arity)
        count: Int = 0
        i: Int
        for i in range(self.arity):
            self.candidates[count] = i
            count += not self.had_excepted(why, self.scope[i])
        if self.match(count, why):
            return False
        least: Long = why.low(self.scope[self.queue[0]])
        most: Long = least
        for i in range(self.queued):
            x: VarPtr = self.scope[self.queue[i]]
            least, most = min(least, why.low(x)), max(most, why.high(x))
        for i in range(self.queued):
            x = self.scope[self.queue[i]]
            if most - least + 1 < self.queued:  # a Hall interval, for which bounds will do
                why.at_least(x, least)
                why.at_most(x, most)
            else:
                why.domain(x)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def slot_of(self, value: Long) -> Long:
        slot: Long = cython.cast(Word, value) * _GOLDEN_RATIO >> (64 - self.slot_bits)
        while self.slot_stamps[slot] == self.run and self.keys[slot] != value:
            slot = (slot + 1) & ((1 << self.slot_bits) - 1)
        return slot

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def owner_of(self, value: Long) -> Int:
        slot: Long = self.slot_of(value)
        return self.owners[slot] if self.slot_stamps[slot] == self.run else NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def give(self, i: Int, a: Long) -> cython.void:
        value: Long = value_at(self.scope[i], a)
        slot: Long = self.slot_of(value)
        self.matched[i] = a
        self.slot_stamps[slot], self.keys[slot], self.owners[slot] = self.run, value, i

    @cython.cfunc
    def match(self, count: Int, why: Explanation | None) -> Bool:
        """The first so many candidates: in the current domains, or in those that an explanation is sought in."""
        self.run += 1
        spend(self.state, 4 * count)
        k: Int
        for k in range(count):
            i: Int = self.candidates[k]
            x: VarPtr = self.scope[i]
            a: Long = self.matched[i]
            is_there: Bool = a != NONE and (has(x, a) if why is None else why.has(x, a))
            if is_there and self.owner_of(value_at(x, a)) == NONE:
                self.give(i, a)
            else:
                self.matched[i] = NONE
        for k in range(count):
            if self.matched[self.candidates[k]] == NONE and not self.augment(self.candidates[k], why):
                return False
        return True

    @cython.cfunc
    def augment(self, start: Int, why: Explanation | None) -> Bool:
        """A breadth-first search for a free value, then a shift of the matching along the path."""
        self.clock += 1
        self.queue[0], self.came_from[start], self.visited[start] = start, NONE, self.clock
        head: Int = 0
        self.queued = 1
        while head < self.queued:
            i: Int = self.queue[head]
            head += 1
            x: VarPtr = self.scope[i]
            a: Long = first(x) if why is None else why.first(x)
            while a != NONE:
                spend(self.state, 4)
                owner: Int = self.owner_of(value_at(x, a))
                if owner == NONE:
                    self.give(i, a)
                    while self.came_from[i] != NONE:
                        self.give(self.came_from[i], self.next_index[i])
                        i = self.came_from[i]
                    return True
                if self.visited[owner] != self.clock:
                    # The index, in the domain of i, of the value that the owner would hand over.
                    self.came_from[owner], self.next_index[owner], self.visited[owner] = i, a, self.clock
                    self.queue[self.queued] = owner
                    self.queued += 1
                a = after(x, a) if why is None else why.next_index(x, a + 1)
        return False

    @cython.cfunc
    def find_components(self, root: Int, start: Long) -> Bool:
        """Tarjan's search, with `queue` as its stack. A component that reaches no free value lies in a Hall set."""
        self.queued = 0
        i: Int = self.enter(root, NONE)
        while i != NONE:
            spend(self.state, 4)
            a: Long = self.next_index[i]
            if a == NONE:
                i = self.leave(i)
                continue
            self.next_index[i] = after(self.scope[i], a)
            owner: Int = self.owner_of(value_at(self.scope[i], a))
            if owner != NONE and self.visited[owner] <= start:
                i = self.enter(owner, i)
            elif owner == NONE or self.component[owner] == _REACHES_FREE_VALUE:
                # Everything on the stack reaches i.
                for i in range(self.queued):
                    self.component[self.queue[i]] = _REACHES_FREE_VALUE
                break
            elif self.component[owner] == _OPEN:
                self.lowest_reached[i] = min(self.lowest_reached[i], self.visited[owner])
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def enter(self, i: Int, parent: Int) -> Int:
        self.clock += 1
        self.visited[i] = self.lowest_reached[i] = self.clock
        self.came_from[i], self.next_index[i], self.component[i] = parent, first(self.scope[i]), _OPEN
        self.queue[self.queued] = i
        self.queued += 1
        return i

    @cython.cfunc
    @cython.exceptval(check=False)
    def leave(self, i: Int) -> Int:
        """Returns the parent."""
        parent: Int = self.came_from[i]
        if self.lowest_reached[i] < self.visited[i]:
            self.lowest_reached[parent] = min(self.lowest_reached[parent], self.lowest_reached[i])
            return parent
        while self.component[i] == _OPEN:
            self.queued -= 1
            member: Int = self.queue[self.queued]
            self.component[member] = i
            self.hall_values[self.hall_count] = value_at(self.scope[member], self.matched[member])
            self.hall_count += 1
        return parent

    @cython.cfunc
    def remove_hall_values(self, x: VarPtr, own: Int) -> Bool:
        """Those of any component but x's own. It goes through x's values or the Hall sets', whichever are fewer."""
        spend(self.state, 4 * min(size(x), self.hall_count))
        k: Int
        if size(x) > self.hall_count:
            for k in range(self.hall_count):
                remove_value(x, self.hall_values[k])
            return True
        a: Long = first(x)
        while a != NONE:
            owner: Int = self.owner_of(value_at(x, a))
            if owner != NONE and self.component[owner] not in (own, _REACHES_FREE_VALUE) and not remove(x, a):
                return False
            a = after(x, a)
        return True
