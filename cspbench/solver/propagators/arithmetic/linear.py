"""Bounds on a weighted sum of distinct variables.

Sums are measured from the least that they can be, in unsigned arithmetic that wraps. The model's limits keep every
such distance below 2^64, even where a single product is larger.
"""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import (
    high,
    is_fixed,
    low,
    lower_high,
    notify,
    raise_low,
    remove_value,
)
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend, store, store_long
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    LINEAR,
    NONE,
    ON_BOUNDS,
    ON_FIXED,
    Bool,
    Int,
    Long,
    Longs,
    Scope,
    VarPtr,
    Word,
    Words,
)

from cspbench.model.variables import Variable
from cspbench.solver.network import Network

# Bounds that still move after so many rounds of one run may converge slowly, which only another propagator can stop.
_MOST_ROUNDS = cython.declare(Int, 1000)


@cython.cclass
class WeightedSum(Propagator):
    """The sum, less `base`, is compared with `least` and `most`."""

    scope: Scope
    weights: Longs
    count: Int
    base: Word
    least: Word
    most: Word
    may_converge_slowly: Bool  # it has two limits, a wide variable, and a weight other than ±1

    def __init__(
        self,
        network: Network,
        variables: Sequence[Variable],
        weights: Sequence[int],
        limits: Sequence[int],
        origin: int,
    ) -> None:
        Propagator.__init__(self, network, origin, CHEAP if len(variables) < 4 else LINEAR, True)
        self.scope = self.store.scope_of(variables)
        self.weights = self.store.longs_of(weights)
        self.count = len(variables)
        self.base, self.least, self.most = limits
        spread: Word = 0
        is_wide: Bool = False
        is_scaled: Bool = False
        i: Int
        for i in range(self.count):
            spread += _width(self.scope[i], self.weights[i])
            is_wide |= not self.scope[i].words
            is_scaled |= not -1 <= self.weights[i] <= 1
        self.may_converge_slowly = is_wide and is_scaled and self.least > 0 and self.most < spread
        self.subscribe(variables)

    def subscribe(self, variables: Sequence[Variable]) -> None:
        self.watch(variables, ON_BOUNDS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def meets_a_multiple(self) -> Bool:
        """The sum moves in steps of the unfixed weights' common divisor. Can one of those end within the limits?"""
        bottom: Word = -self.base
        step: Word = 0
        i: Int
        for i in range(self.count):
            bottom += _smallest(self.scope[i], self.weights[i])
            rest: Word = 0 if is_fixed(self.scope[i]) else max(self.weights[i], -self.weights[i])
            while rest:
                step, rest = rest, step % rest
            if step == 1:
                return True
        self.state.fuel -= 4 * self.count
        return not step or bottom >= self.least or (self.most - bottom) % step <= self.most - self.least

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The bounds overshoot a limit. What they have to spare drops the narrowest terms from the explanation."""
        spend(self.state, 4 * self.count)
        bounds: Longs = cython.cast(Longs, why.scratch(2 * self.count))
        bottom: Word = -self.base
        top: Word = -self.base
        i: Int
        for i in range(self.count):
            is_negative: Bool = self.weights[i] < 0
            bounds[2 * i], bounds[2 * i + 1] = why.low(self.scope[i]), why.high(self.scope[i])
            bottom += cython.cast(Word, self.weights[i]) * cython.cast(Word, bounds[2 * i + is_negative])
            top += cython.cast(Word, self.weights[i]) * cython.cast(Word, bounds[2 * i + 1 - is_negative])
        if bottom <= self.most and top >= self.least:
            return False
        is_above: Bool = bottom > self.most
        slack: Word = (bottom - self.most if is_above else self.least - top) - 1
        for i in range(self.count - 1, -1, -1):
            x: VarPtr = self.scope[i]
            step: Word = max(self.weights[i], -self.weights[i])
            by_low: Bool = is_above == (self.weights[i] > 0)
            spare: Word = 0
            if step <= slack:
                spare = bounds[2 * i] - why.given_low(x) if by_low else why.given_high(x) - bounds[2 * i + 1]
                spare = spare if spare * step <= slack else slack // step
                slack -= spare * step
            if by_low:
                why.at_least(x, bounds[2 * i] - cython.cast(Long, spare))
            else:
                why.at_most(x, bounds[2 * i + 1] + cython.cast(Long, spare))
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _smallest(x: VarPtr, weight: Long) -> Word:
    return cython.cast(Word, weight) * cython.cast(Word, low(x) if weight > 0 else high(x))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _width(x: VarPtr, weight: Long) -> Word:
    return cython.cast(Word, max(weight, -weight)) * cython.cast(Word, high(x) - low(x))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _tighten(x: VarPtr, weight: Long, rise: Word, fall: Word) -> Bool:
    """The term may be `rise` above its smallest value, and `fall` below its largest."""
    smallest: Long = low(x)
    largest: Long = high(x)
    width: Word = largest - smallest
    if weight < 0:
        rise, fall, weight = fall, rise, -weight
    step: Word = weight
    if width * step > rise and not lower_high(x, smallest + cython.cast(Long, rise if step == 1 else rise // step)):
        return False
    return width * step <= fall or raise_low(x, largest - cython.cast(Long, fall if step == 1 else fall // step))


@cython.cfunc
@cython.exceptval(check=False)
def _run_again(x: VarPtr) -> Bool:
    """Puts the running propagator, which watches x, at the back of the queue."""
    x.state.cause = cython.NULL
    notify(x, True)
    return True


@cython.final
@cython.cclass
class ShortSum(WeightedSum):
    """Adds up afresh on each call, which for a few terms costs less than trailing."""

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        if self.may_converge_slowly and not self.meets_a_multiple():
            return False
        i: Int
        _: Int
        for _ in range(_MOST_ROUNDS):
            spend(self.state, 2 * self.count)
            bottom: Word = -self.base
            spread: Word = 0
            widest: Word = 0
            for i in range(self.count):
                width: Word = _width(self.scope[i], self.weights[i])
                bottom += _smallest(self.scope[i], self.weights[i])
                spread += width
                widest = max(widest, width)
            top: Word = bottom + spread
            if bottom > self.most or top < self.least:
                return False
            if bottom >= self.least and top <= self.most:
                return self.retire()
            if widest <= min(self.most - bottom, top - self.least):
                return True
            for i in range(self.count):
                if not _tighten(self.scope[i], self.weights[i], self.most - bottom, top - self.least):
                    return False
        return _run_again(self.scope[0])


@cython.final
@cython.cclass
class LongSum(WeightedSum):
    """Updates its bounds from the changed terms alone. Terms come widest first, so a scan stops at the first that
    fits the slack: with Booleans of equal weight there is no scan until all are forced.
    """

    declared_widths: Words
    smallest: Words
    widths: Words
    bottom: Word
    spread: Word
    first_open: Long

    def subscribe(self, variables: Sequence[Variable]) -> None:
        self.track(variables, ON_BOUNDS)
        self.declared_widths = self.store.new_words(self.count)
        self.smallest = self.store.new_words(self.count)
        self.widths = self.store.new_words(self.count)
        self.bottom = -self.base
        i: Int
        for i in range(self.count):
            self.smallest[i] = _smallest(self.scope[i], self.weights[i])
            self.declared_widths[i] = self.widths[i] = _width(self.scope[i], self.weights[i])
            self.bottom += self.smallest[i]
            self.spread += self.widths[i]

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        store(self.state, cython.address(self.bottom), self.bottom)
        store(self.state, cython.address(self.spread), self.spread)
        spend(self.state, 4 * self.changed.count)
        while self.changed.count:
            self.update(pop(self.changed))
        if self.bottom > self.most or self.bottom + self.spread < self.least:
            return False
        if self.may_converge_slowly and not self.meets_a_multiple():
            return False
        _: Int
        for _ in range(_MOST_ROUNDS):
            if self.bottom >= self.least and self.bottom + self.spread <= self.most:
                return self.retire()
            spread: Word = self.spread
            if not self.scan():
                return False
            if spread == self.spread:
                return True
        return _run_again(self.scope[0])

    @cython.cfunc
    @cython.inline
    def scan(self) -> Bool:
        i: Long = self.first_open
        while not self.widths[i]:
            i += 1
        store_long(self.state, cython.address(self.first_open), i)
        slack: Word = min(self.most - self.bottom, self.bottom + self.spread - self.least)
        while i < self.count and self.declared_widths[i] > slack:
            if self.widths[i] > slack:
                fall: Word = self.bottom + self.spread - self.least
                if not _tighten(self.scope[i], self.weights[i], self.most - self.bottom, fall):
                    return False
                self.update(i)
            i += 1
        spend(self.state, 1 + i - self.first_open)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def update(self, i: Int) -> cython.void:
        smallest: Word = _smallest(self.scope[i], self.weights[i])
        width: Word = _width(self.scope[i], self.weights[i])
        self.bottom += smallest - self.smallest[i]
        self.spread += width - self.widths[i]
        store(self.state, self.widths + i, width)
        if smallest != self.smallest[i]:
            store(self.state, self.smallest + i, smallest)


@cython.final
@cython.cclass
class UnequalSum(WeightedSum):
    """The sum differs from `least`."""

    def subscribe(self, variables: Sequence[Variable]) -> None:
        self.watch(variables, ON_FIXED)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        spend(self.state, self.count)
        bottom: Word = -self.base
        unfixed: Int = NONE
        i: Int
        for i in range(self.count):
            if not is_fixed(self.scope[i]):
                if unfixed != NONE:
                    return True
                unfixed = i
            bottom += _smallest(self.scope[i], self.weights[i])
        if unfixed == NONE:
            return bottom != self.least
        x: VarPtr = self.scope[unfixed]
        weight: Long = self.weights[unfixed]
        step: Word = max(weight, -weight)
        if bottom <= self.least <= bottom + _width(x, weight) and (self.least - bottom) % step == 0:
            steps: Long = (self.least - bottom) // step
            remove_value(x, low(x) + steps if weight > 0 else high(x) - steps)
        return self.retire()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """All are fixed."""
        i: Int
        for i in range(self.count):
            why.domain(self.scope[i])
        return True
