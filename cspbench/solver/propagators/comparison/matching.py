"""Régin's arc consistency for allDifferent (AAAI 1994), on bitsets of values."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.bits import clear_bit, count, lowest, set_bit, test_bit, words_for
from cython.cimports.cspbench.solver.core.domains import has_value, is_fixed, keep_word, remove_value, size
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    COSTLY,
    NONE,
    Bool,
    Int,
    IntRows,
    Ints,
    Long,
    Longs,
    VarPtr,
    Word,
    Words,
)
from cython.cimports.libc.string import memset
from numpy.typing import ArrayLike, NDArray

from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network


@cython.cclass
class HallSets(Propagator):
    """Runs after value elimination, so it sees only unfixed variables.

    A variable with an excepted value, or with a large domain, is in no Hall set that matters.
    Only the others, the tight ones, are matched.
    """

    def __init__(self, network: Network, variables: Sequence[Variable], excepted: list[int], origin: int) -> None:
        Propagator.__init__(self, network, origin, COSTLY, True)
        self.watch(variables)
        self.scope, self.arity = self.store.scope_of(variables), len(variables)
        self.excepted, self.excepted_count = self.store.longs_of(excepted), len(excepted)
        self.by_size, self.candidates = self.store.new_ints(self.arity + 1), self.store.new_ints(self.arity)
        self.came_from, self.queue = self.store.new_ints(self.arity), self.store.new_ints(self.arity)
        self.unfixed: Int = 0
        self.queued: Int = 0

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def put_tight_first(self) -> Int:
        """A Hall set of k variables needs k domains of at most k values. No larger one counts."""
        unfixed: Int = 0
        k: Int
        for k in range(self.arity):
            self.candidates[unfixed] = k
            unfixed += not is_fixed(self.scope[k])
        self.unfixed = unfixed
        for k in range(unfixed + 1):
            self.by_size[k] = 0
        for k in range(unfixed):
            self.by_size[min(size(self.scope[self.candidates[k]]), unfixed)] += 1
        largest: Int = 0
        small: Int = 0
        for k in range(2, unfixed):
            small += self.by_size[k]
            largest = k if small >= k else largest
        tight: Int = 0
        for k in range(unfixed if largest else 0):
            i: Int = self.candidates[k]
            if size(self.scope[i]) <= largest and not self.has_excepted(self.scope[i]):
                self.candidates[k], self.candidates[tight] = self.candidates[tight], i
                tight += 1
        return tight

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def has_excepted(self, x: VarPtr) -> Bool:
        k: Int
        for k in range(self.excepted_count):
            if has_value(x, self.excepted[k]):
                return True
        return False

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def had_excepted(self, why: Explanation, x: VarPtr) -> Bool:
        k: Int
        for k in range(self.excepted_count):
            if why.has_value(x, self.excepted[k]):
                return True
        return False


@cython.final
@cython.cclass
class Matching(HallSets):
    """Each tight variable stands for its matched value, so the graph is one of values."""

    values: Longs  # the union of the domains; below, a value is its place here
    words: Int
    places: IntRows  # per variable and index
    shifts: Ints  # per variable: where its word lies in a bitset of one word, or NONE
    matched: Ints  # per variable; kept from run to run, and checked before use
    owner: Ints  # per value, where `taken` has it
    edges: Words  # per variable, its domain as a bitset of values
    taken: Words
    reached: Words
    component: Words

    def __init__(
        self, network: Network, variables: Sequence[Variable], values: Domain, excepted: list[int], origin: int
    ) -> None:
        HallSets.__init__(self, network, variables, excepted, origin)
        union = network.relations.shared(("array", values), values.to_array)
        self.values, self.words = self.store.longs_of(union), words_for(values.size)
        self.places = cython.cast(IntRows, self.store.allocate(self.arity, cython.sizeof(Ints)))
        self.shifts = self.store.filled_ints(self.arity, NONE)
        i: Int
        for i, variable in enumerate(variables):
            self.places[i] = self.store.ints_of(_places(network, network.domain(variable), values, union))
            span: Long = self.scope[i].span
            if self.words == 1 and self.places[i][span - 1] - self.places[i][0] == span - 1:
                self.shifts[i] = self.places[i][0]
        self.matched = self.store.filled_ints(self.arity, NONE)
        self.owner = self.store.new_ints(values.size)
        self.edges = self.store.new_words(self.arity * cython.cast(Long, self.words))
        self.taken = self.store.new_words(3 * self.words)
        self.reached, self.component = self.taken + self.words, self.taken + 2 * self.words

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        spend(self.state, 2 * self.arity)
        tight: Int = self.put_tight_first()
        i: Int
        if not tight:
            return True
        for i in range(tight):
            self.load_edges(self.candidates[i])
        if not self.match(tight):
            return False
        saturated: Int = self.put_saturated_first(tight)
        # `taken` now holds the values of Hall sets, which no other variable may have.
        for i in range(saturated, self.unfixed if saturated else 0):
            if not self.remove_values(self.candidates[i], self.taken, i < tight):
                return False
        while saturated:
            saturated = self.split_off_component(saturated)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The search for a free value that fails has visited more variables than they have values."""
        tight: Int = 0
        supposed: Int = NONE
        i: Int
        for i in range(self.arity):
            if self.scope[i] == why.x:
                supposed = i
            elif self.recall_edges(why, i):
                self.candidates[tight] = i
                tight += 1
        if supposed != NONE and self.recall_edges(why, supposed):
            self.candidates[tight], self.matched[supposed] = supposed, NONE
            tight += 1
        if self.match(tight):
            return False
        k: Int
        a: Long
        for k in range(self.queued):
            i = self.queue[k]
            x: VarPtr = self.scope[i]
            if self.shifts[i] != NONE:
                why.without_bits(x, 0, ~(self.reached[0] >> self.shifts[i]))
                continue
            spend(self.state, x.span)
            outside: Words = why.scratch(x.words)
            memset(outside, 0, 8 * x.words)
            for a in range(x.span):
                outside[a >> 6] |= cython.cast(Word, not test_bit(self.reached, self.places[i][a])) << (a & 63)
            why.without_set(x, outside)
        return True

    @cython.cfunc
    def recall_edges(self, why: Explanation, i: Int) -> Bool:
        """Loads them as they were. False for a variable that is in no Hall set, or is value elimination's."""
        x: VarPtr = self.scope[i]
        edges: Words = self.edges_of(i)
        spend(self.state, 4)
        if self.had_excepted(why, x):
            return False
        if self.shifts[i] != NONE:
            edges[0] = why.word(x, 0) << self.shifts[i]
            return x == why.x or edges[0] & (edges[0] - 1) != 0
        memset(edges, 0, 8 * self.words)
        values: Int = 0
        k: Int
        for k in range(why.first(x) >> 6, (why.last(x) >> 6) + 1):
            rest: Word = why.word(x, k)
            values += count(rest)
            if values >= self.arity and x != why.x:
                return False
            while rest:
                set_bit(edges, self.places[i][64 * k + lowest(rest)])
                rest &= rest - 1
        self.state.fuel -= values
        return x == why.x or values > 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def load_edges(self, i: Int) -> Words:
        x: VarPtr = self.scope[i]
        edges: Words = self.edges_of(i)
        if self.shifts[i] != NONE:
            edges[0] = x.word << self.shifts[i]
            return edges
        w: Int
        for w in range(self.words):
            edges[w] = 0
        for w in range(x.words):
            rest: Word = x.bits[w]
            places: Ints = self.places[i] + 64 * w
            length: Long = min(x.span - 64 * w, 64)
            if places[length - 1] - places[0] == length - 1:  # so the word moves as a whole
                edges[places[0] >> 6] |= rest << (places[0] & 63)
                edges[places[length - 1] >> 6] |= rest >> 1 >> (63 - (places[0] & 63))
                continue
            while rest:
                set_bit(edges, places[lowest(rest)])
                rest &= rest - 1
        self.state.fuel -= min(size(x), 128 + 2 * self.words)  # most words of a large domain move as a whole
        return edges

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def edges_of(self, i: Long) -> Words:
        return self.edges + i * self.words

    @cython.cfunc
    def match(self, tight: Int) -> Bool:
        k: Int
        for k in range(self.words):
            self.taken[k] = 0
        for k in range(tight):
            i: Int = self.candidates[k]
            edges: Words = self.edges_of(i)
            value: Int = self.matched[i]
            if value != NONE and test_bit(edges, value) and not test_bit(self.taken, value):
                set_bit(self.taken, value)
                self.owner[value] = i
            else:
                self.matched[i] = NONE
        for k in range(tight):
            if self.matched[self.candidates[k]] == NONE and not self.augment(self.candidates[k]):
                return False
        return True

    @cython.cfunc
    def augment(self, start: Int) -> Bool:
        """A breadth-first search for a free value, then a shift of the matching along the path."""
        w: Int
        for w in range(self.words):
            self.reached[w] = 0
        self.queue[0], self.came_from[start] = start, NONE
        head: Int = 0
        tail: Int = 1
        while head < tail:
            i: Int = self.queue[head]
            head += 1
            spend(self.state, self.words)
            for w in range(self.words):
                fresh: Word = self.edges_of(i)[w] & ~self.reached[w]
                if fresh & ~self.taken[w]:
                    value: Int = 64 * w + lowest(fresh & ~self.taken[w])
                    set_bit(self.taken, value)
                    while i != NONE:
                        self.owner[value] = i
                        self.matched[i], value = value, self.matched[i]
                        i = self.came_from[i]
                    return True
                self.reached[w] |= fresh
                while fresh:
                    self.queue[tail] = self.owner[64 * w + lowest(fresh)]
                    self.came_from[self.queue[tail]] = i
                    tail += 1
                    fresh &= fresh - 1
        self.queued = tail
        return False

    @cython.cfunc
    def put_saturated_first(self, tight: Int) -> Int:
        """Frees the value of each variable that can reach a free value. The rest make up the Hall sets."""
        before: Int = NONE
        k: Int
        w: Int
        while tight != before:
            before = tight
            spend(self.state, tight * self.words)
            for k in range(tight - 1, -1, -1):
                i: Int = self.candidates[k]
                outside: Word = 0
                for w in range(self.words):
                    outside |= self.edges_of(i)[w] & ~self.taken[w]
                if outside:
                    clear_bit(self.taken, self.matched[i])
                    tight -= 1
                    self.candidates[k], self.candidates[tight] = self.candidates[tight], i
        return tight

    @cython.cfunc
    def split_off_component(self, left: Int) -> Int:
        """Finds one strongly connected component: what a value reaches, and what reaches it. Its edges stay within."""
        pivot: Int = self.matched[self.candidates[left - 1]]
        w: Int
        k: Int
        for w in range(self.words):
            self.reached[w] = self.component[w] = 0
        set_bit(self.reached, pivot)
        set_bit(self.component, pivot)
        self.queue[0] = self.owner[pivot]
        found: Int = 1
        k = 0
        while k < found:
            for w in range(self.words):
                fresh: Word = self.edges_of(self.queue[k])[w] & self.taken[w] & ~self.reached[w]
                self.reached[w] |= fresh
                while fresh:
                    self.queue[found] = self.owner[64 * w + lowest(fresh)]
                    found += 1
                    fresh &= fresh - 1
            k += 1
        before: Int = NONE
        while found != before:
            before = found
            spend(self.state, found * self.words + left)
            for k in range(found - 1, 0, -1):
                inside: Word = 0
                for w in range(self.words):
                    inside |= self.edges_of(self.queue[k])[w] & self.component[w]
                if inside:
                    set_bit(self.component, self.matched[self.queue[k]])
                    found -= 1
                    self.queue[k] = self.queue[found]
        for w in range(self.words):
            self.taken[w] &= ~self.component[w]
            self.reached[w] = ~self.component[w]
        for k in range(left - 1, -1, -1):
            i: Int = self.candidates[k]
            if test_bit(self.component, self.matched[i]):
                self.remove_values(i, self.reached, True)
                left -= 1
                self.candidates[k] = self.candidates[left]
        return left

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove_values(self, i: Int, doomed: Words, is_loaded: Bool) -> Bool:
        x: VarPtr = self.scope[i]
        if self.shifts[i] != NONE:
            return keep_word(x, 0, ~(doomed[0] >> self.shifts[i]))
        w: Int
        for w in range(self.words):
            lost: Word = doomed[w] & self.edges_of(i)[w] if is_loaded else doomed[w]
            while lost:
                if not remove_value(x, self.values[64 * w + lowest(lost)]):
                    return False
                lost &= lost - 1
        return True


def _places(network: Network, domain: Domain, values: Domain, union: NDArray[np.int64]) -> ArrayLike:
    key = "places", domain, values
    return network.relations.shared(key, lambda: union.searchsorted(domain.to_array()).astype("int32"))
