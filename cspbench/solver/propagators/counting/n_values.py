"""The number of distinct values, bounded from the values already taken and the terms that can add one."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.bits import bit, count
from cython.cimports.cspbench.solver.core.domains import (
    after,
    count_below,
    first,
    high,
    index_of,
    is_fixed,
    keep_word,
    low,
    lower_high,
    raise_low,
    rank,
    remove_between,
    remove_value,
    size,
    value_at,
)
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    LINEAR,
    NONE,
    ON_BOUNDS,
    Bool,
    Int,
    Long,
    Longs,
    Scope,
    VarPtr,
    Word,
)
from cython.cimports.libc.string import memcpy, memmove

from cspbench.model import counting
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.counting.not_all_equal import NotAllEqual
from cspbench.solver.propagators.terms import result_variable, variables_for

_FAR = cython.declare(Long, 1 << 62)


@cython.final
@cython.cclass
class DistinctValues(Propagator):
    scope: Scope
    count: Int
    result: VarPtr
    excepted: Longs
    excepted_count: Int
    free: Longs  # sorted: the values that add nothing, as they are excepted or taken
    free_count: Int
    # Variables of one word and one declared domain hold those values as a mask instead.
    aligned: Bool
    excepted_mask: Word
    free_mask: Word
    fresh: Scope  # the variables that have some other value

    def __init__(
        self, network: Network, variables: Sequence[Variable], excepted: Sequence[int], result: Variable, origin: int
    ) -> None:
        Propagator.__init__(self, network, origin, LINEAR, False)
        self.watch(variables)
        self.watch([result], ON_BOUNDS)
        self.scope, self.fresh = self.store.scope_of(variables), self.store.scope_of(variables)
        self.count, self.excepted_count = len(variables), len(excepted)
        self.result = self.store.var(result)
        self.excepted = self.store.longs_of(excepted)
        self.free = self.store.new_longs(self.count + self.excepted_count)
        self.aligned = self.scope[0].words == 1 and len(set(map(network.domain, variables))) == 1
        i: Int
        for i in range(self.excepted_count if self.aligned else 0):
            a: Long = index_of(self.scope[0], self.excepted[i])
            self.excepted_mask |= 0 if a == NONE else bit(a)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        taken: Int = self.collect_taken()
        fresh: Int = 0
        strangers: Int = 0  # variables with no free value, and ranges that do not meet
        reach: Long = 0
        smallest: Long = low(self.scope[0])
        largest: Long = smallest
        i: Int
        for i in range(self.count):
            x: VarPtr = self.scope[i]
            smallest, largest = min(smallest, low(x)), max(largest, high(x))
            if not is_fixed(x) and self.has_fresh(x):
                self.fresh[fresh] = x
                fresh += 1
                if (not strangers or low(x) > reach) and not self.has_free(x):
                    strangers += 1
                    reach = high(x)
        most: Long = min(taken + fresh, largest - smallest + 1)
        if not (raise_low(self.result, taken + strangers) and lower_high(self.result, most)):
            return False
        only_free: Bool = high(self.result) == taken
        if only_free or low(self.result) == taken + fresh:
            for i in range(fresh):
                spend(self.state, self.free_count if only_free else 4)
                if not (self.keep_free(self.fresh[i]) if only_free else self.remove_free(self.fresh[i])):
                    return False
            return True
        return not strangers or high(self.result) > taken + 1 or self.share_last_value(fresh)

    @cython.cfunc
    def share_last_value(self, fresh: Int) -> Bool:
        """One new value is allowed, so the variables that need one all take it."""
        spend(self.state, 4 * fresh)
        least: Long = -_FAR
        most: Long = _FAR
        needy: Int = 0
        i: Int
        for i in range(fresh):
            x: VarPtr = self.fresh[i]
            if not self.has_free(x):
                least, most = max(least, low(x)), min(most, high(x))
                self.fresh[needy] = x
                needy += 1
        for i in range(needy):
            if not (raise_low(self.fresh[i], least) and lower_high(self.fresh[i], most)):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Only for too many values: fixed variables take as many as the result allows, and another has none of them."""
        taken: Longs = cython.cast(Longs, why.scratch(self.excepted_count + self.count))
        memcpy(taken, self.excepted, 8 * self.excepted_count)
        length: Int = self.excepted_count
        wanted: Long = why.high(self.result) + self.excepted_count
        why.at_most(self.result, why.high(self.result))
        i: Int
        for i in range(self.count):
            x: VarPtr = self.scope[i]
            spend(self.state, 4 + length)
            if length < wanted and x != why.x and why.is_fixed(x) and not _has_any(why, x, taken, length):
                why.domain(x)
                taken[length] = why.low(x)
                length += 1
        k: Int
        for i in range(-1, self.count if length >= wanted else -1):
            x = self.scope[i] if i >= 0 else why.x
            if x and (i >= 0 or x != self.result) and not _has_any(why, x, taken, length):
                for k in range(length):
                    why.without(x, taken[k], taken[k])
                return True
        return False

    @cython.cfunc
    def collect_taken(self) -> Int:
        i: Int
        if self.aligned:
            spend(self.state, 2 * self.count)
            self.free_mask = self.excepted_mask
            for i in range(self.count):
                self.free_mask |= self.scope[i].word if is_fixed(self.scope[i]) else 0
            return count(self.free_mask & ~self.excepted_mask)
        memcpy(self.free, self.excepted, 8 * self.excepted_count)
        self.free_count = self.excepted_count
        for i in range(self.count):
            spend(self.state, 8 + self.free_count // 16)
            if is_fixed(self.scope[i]):
                value: Long = low(self.scope[i])
                place: Int = self.place_of(value)
                if place == self.free_count or self.free[place] != value:
                    memmove(self.free + place + 1, self.free + place, 8 * (self.free_count - place))
                    self.free[place] = value
                    self.free_count += 1
        return self.free_count - self.excepted_count

    @cython.cfunc
    @cython.exceptval(check=False)
    def place_of(self, value: Long) -> Int:
        return count_below(self.free, self.free_count, value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_fresh(self, x: VarPtr) -> Bool:
        if self.aligned:
            return x.word & ~self.free_mask != 0
        if size(x) > self.free_count:
            return True
        self.state.fuel -= size(x)
        a: Long = first(x)
        while a != NONE:
            place: Int = self.place_of(value_at(x, a))
            if place == self.free_count or self.free[place] != value_at(x, a):
                return True
            a = after(x, a)
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_free(self, x: VarPtr) -> Bool:
        if self.aligned:
            return x.word & self.free_mask != 0
        return self.next_free_of(x, 0) != NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_free_of(self, x: VarPtr, place: Int) -> Int:
        """The first free value from this place on that x has. It leaps over the stretches that either one lacks."""
        while place < self.free_count and self.free[place] <= high(x):
            self.state.fuel -= 8
            value: Long = value_at(x, after(x, rank(x, self.free[place]) - 1))
            if value == self.free[place]:
                return place
            place = self.place_of(value)
        return NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_free(self, x: VarPtr) -> Bool:
        if self.aligned:
            return keep_word(x, 0, self.free_mask)
        start: Long = low(x)
        i: Int
        for i in range(self.place_of(start), self.free_count):
            if not remove_between(x, start, self.free[i] - 1):
                return False
            start = self.free[i] + 1
        return lower_high(x, start - 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove_free(self, x: VarPtr) -> Bool:
        if self.aligned:
            return keep_word(x, 0, ~self.free_mask)
        place: Int = self.next_free_of(x, 0)
        while place != NONE:
            if not remove_value(x, self.free[place]):
                return False
            place = self.next_free_of(x, place + 1)
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _has_any(why: Explanation, x: VarPtr, values: Longs, length: Int) -> Bool:
    k: Int
    for k in range(length):
        if why.has_value(x, values[k]):
            return True
    return False


def post(network: Network, constraint: counting.NValues, origin: int) -> None:
    # By upper bound, the greedy choice of ranges that do not meet is the best one.
    highs = {x: network.domain(x).high for x in variables_for(network, constraint.terms or (0,), origin)}
    excepted = sorted(set(constraint.excepted if constraint.terms else (0,)))
    if constraint.condition in (("gt", 1), ("ge", 2), ("ne", 1)) and len(highs) > 1 and not excepted:
        NotAllEqual(network, list(highs), origin)
        return
    network.inexact()
    values = Domain.union(map(network.domain, highs))
    result = result_variable(network, constraint.condition, 0, min(len(highs), values.size), origin)
    DistinctValues(network, sorted(highs, key=highs.__getitem__), excepted, result, origin)
