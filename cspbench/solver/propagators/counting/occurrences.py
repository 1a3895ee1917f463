"""The total weight of the variables that take each value: cardinality with weights of 1, and bin packing."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.bits import bit, count, fill_bits, lowest, test_bit, words_for
from cython.cimports.cspbench.solver.core.domains import (
    assign_value,
    has_value,
    high,
    is_fixed,
    low,
    lower_high,
    raise_low,
    remove_value,
)
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend, store, store_long
from cython.cimports.cspbench.solver.core.types import (
    LINEAR,
    NONE,
    ON_BOUNDS,
    Bool,
    Flags,
    Int,
    Long,
    Longs,
    Scope,
    VarPtr,
    Word,
    Words,
)
from cython.cimports.cspbench.solver.core.windows import values_from

from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class Occurrences(Propagator):
    """Shaw's load, elimination and commitment rules (CP 2004), on sums that are kept up to date."""

    scope: Scope
    arity: Int
    weights: Longs
    heaviest: Long
    values: Longs
    loads: Scope
    value_count: Int
    words: Int
    undecided: Words  # per variable, the values that it may or may not take
    is_aligned: Flags  # per variable: its indices number the values, so its domain tells which it has lost
    is_range: Flags  # per word: its values are consecutive, so a window on any domain tells the same
    required: Longs  # per value
    possible: Longs

    def __init__(
        self,
        network: Network,
        variables: list[Variable],
        weights: Sequence[int],
        values: list[int],
        loads: list[Variable],
        origin: int,
    ) -> None:
        Propagator.__init__(self, network, origin, LINEAR, False)
        self.track(variables)
        self.watch(loads, ON_BOUNDS)
        self.scope, self.arity = self.store.scope_of(variables), len(variables)
        self.weights, self.heaviest = self.store.longs_of(weights), max(weights, default=0)
        self.values, self.loads, self.value_count = self.store.longs_of(values), self.store.scope_of(loads), len(values)
        self.words = words_for(self.value_count)
        self.undecided = self.store.new_words(self.arity * cython.cast(Long, self.words))
        self.is_aligned = self.store.new_flags(self.arity)
        counted = Domain.of(values) if values == sorted(set(values)) else None
        i: Long
        for i in range(self.arity):
            fill_bits(self.undecided + i * self.words, self.value_count)
            self.is_aligned[i] = self.scope[i].words > 0 and network.domain(variables[i]) == counted
        self.is_range = self.store.new_flags(self.words)
        for i in range(self.words):
            stretch = values[64 * i : 64 * i + 64]
            self.is_range[i] = stretch == list(range(stretch[0], stretch[0] + len(stretch)))
        self.required = self.store.new_longs(self.value_count)
        self.possible = self.store.longs_of([sum(weights)] * len(values))

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        while self.changed.count:
            self.update(pop(self.changed))
        spend(self.state, self.value_count)
        j: Int
        for j in range(self.value_count):
            load: VarPtr = self.loads[j]
            because_of_part(self.state, j, 0)
            if not raise_low(load, self.required[j]) or not lower_high(load, self.possible[j]):
                return False
            room: Long = high(load) - self.required[j]
            spare: Long = self.possible[j] - low(load)
            if (
                self.required[j] < self.possible[j]
                and min(room, spare) < self.heaviest
                and not self.decide(j, room, spare)
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """One value's load is below what its variables require, or above what they can give."""
        spend(self.state, 6 * self.arity)
        value: Long = self.values[why.part]
        load: VarPtr = self.loads[why.part]
        required: Long = 0
        possible: Long = 0
        i: Int
        for i in range(self.arity):
            if why.has_value(self.scope[i], value):
                possible += self.weights[i]
                required += self.weights[i] if why.is_fixed(self.scope[i]) else 0
        is_over: Bool = required > why.high(load)
        slack: Long = (required - why.high(load) if is_over else why.low(load) - possible) - 1
        if slack < 0:
            return False
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            if why.has_value(x, value) != is_over or (is_over and not why.is_fixed(x)):
                continue
            if self.weights[i] <= slack and x != why.x and why.log.pasts[x.id].latest != NONE:
                slack -= self.weights[i]
            elif is_over:
                why.domain(x)
            else:
                why.without(x, value, value)
        if is_over:
            why.at_most(load, why.high(load) + slack)
        else:
            why.at_least(load, why.low(load) - slack)
        return True

    @cython.cfunc
    def update(self, i: Long) -> Bool:
        x: VarPtr = self.scope[i]
        w: Int
        for w in range(self.words):
            cell: Words = self.undecided + i * self.words + w
            kept: Word = cell[0]
            rest: Word = kept
            if kept and not is_fixed(x) and (self.is_aligned[i] or self.is_range[w]):
                rest &= ~(x.bits[w] if self.is_aligned[i] else values_from(x, self.values[64 * w]))
            spend(self.state, count(rest))
            while rest:
                j: Int = 64 * w + lowest(rest)
                rest &= rest - 1
                if not has_value(x, self.values[j]):
                    store_long(self.state, self.possible + j, self.possible[j] - self.weights[i])
                    kept ^= bit(j)
                elif is_fixed(x):
                    store_long(self.state, self.required + j, self.required[j] + self.weights[i])
                    kept ^= bit(j)
            if kept != cell[0]:
                store(self.state, cell, kept)
        return True

    @cython.cfunc
    def decide(self, j: Int, room: Long, spare: Long) -> Bool:
        """A variable too heavy for the room left stays out; one that the load cannot spare goes in."""
        spend(self.state, self.arity)
        i: Long
        for i in range(self.arity):
            if test_bit(self.undecided + i * self.words, j):
                if self.weights[i] > room and not remove_value(self.scope[i], self.values[j]):
                    return False
                if self.weights[i] > spare and not assign_value(self.scope[i], self.values[j]):
                    return False
        return True
