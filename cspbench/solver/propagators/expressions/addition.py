"""GAC on z = y ± x + k and on x = |y - z|: each value of x shifts y's bitset over z's."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.bits import bit, lowest
from cython.cimports.cspbench.solver.core.domains import first, keep_bits, keep_word, last, raise_low, size, value_at
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import LINEAR, NONE, Bool, Long, VarPtr, Word, Words
from cython.cimports.cspbench.solver.propagators.apart import explain_apart, explain_late

from cspbench.model.variables import Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class Addition(Propagator):
    """y and z are declared without holes. `signs` is x's sign twice, or (-1, 1) for a distance."""

    x: VarPtr
    y: VarPtr
    z: VarPtr
    sign: Long
    is_distance: Bool
    offset: Long  # from an index of y to one of z, when x is 0
    y_supported: Words
    z_supported: Words  # with a spare word at each end

    def __init__(
        self, network: Network, scope: Sequence[Variable], signs: tuple[int, int], constant: Long, origin: int
    ) -> None:
        Propagator.__init__(self, network, origin, LINEAR, True)
        self.watch(scope)
        self.x, self.y, self.z = self.store.var(scope[0]), self.store.var(scope[1]), self.store.var(scope[2])
        self.sign, self.is_distance = signs[0], signs[0] != signs[1]
        self.offset = self.y.offset + constant - self.z.offset
        self.y_supported = self.store.new_words(self.y.words)
        self.z_supported = self.store.new_words(self.z.words + 2) + 1

    @cython.cfunc
    def propagate(self) -> Bool:
        x: VarPtr = self.x
        self.counts.revisions += 1
        if self.is_distance and not raise_low(x, 0):
            return False
        spend(self.state, size(x) * self.y.words)
        w: Long
        for w in range(self.y.words):
            self.y_supported[w] = 0
        for w in range(self.z.words):
            self.z_supported[w] = 0
        for w in range(x.words):
            kept: Word = 0
            values: Word = x.bits[w]
            while values:
                a: Long = 64 * w + lowest(values)
                values &= values - 1
                shift: Long = self.sign * value_at(x, a)
                if self.match(self.offset + shift) | (self.is_distance and self.match(self.offset - shift)):
                    kept |= bit(a)
            if not keep_word(x, w, kept):
                return False
        return keep_bits(self.y, self.y_supported) and keep_bits(self.z, self.z_supported)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """For each value of x, y and z are not that far apart. Bounds are tried first, as the weaker facts."""
        x: VarPtr = self.x
        constant: Long = self.offset + self.z.offset - self.y.offset
        if not self.is_distance and self.explain_by_bounds(why, constant):
            return True
        spend(self.state, 8 * (why.last(x) - why.first(x) + 1))
        a: Long = why.first(x)
        while a != NONE:
            b: Long = why.run_end(x, a)
            least: Long = max(value_at(x, a), 0) if self.is_distance else value_at(x, a)
            most: Long = value_at(x, b)
            rises: Bool = self.is_distance or self.sign > 0
            falls: Bool = self.is_distance or self.sign < 0
            if least <= most and rises and not explain_apart(why, self.z, self.y, constant + least, constant + most):
                return False
            if least <= most and falls and not explain_apart(why, self.z, self.y, constant - most, constant - least):
                return False
            a = why.next_index(x, b + 1)
        why.domain(x)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_by_bounds(self, why: Explanation, constant: Long) -> Bool:
        if self.sign > 0:
            if explain_late(why, self.y, self.x, constant, self.z):
                return True
        elif explain_late(why, self.z, self.x, -constant, self.y):
            return True
        most: Long = why.high(self.x)
        earlier: VarPtr = self.z if self.sign > 0 else self.y
        later: VarPtr = self.y if self.sign > 0 else self.z
        # x's bound is the least that will do.
        most = (
            most
            if self.x == why.x
            else min(why.given_high(self.x), why.low(earlier) - why.high(later) - self.sign * constant - 1)
        )
        if most < why.high(self.x) or not explain_late(why, earlier, cython.NULL, -self.sign * constant - most, later):
            return False
        why.at_most(self.x, most)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def match(self, shift: Long) -> Bool:
        """Marks the pairs of indices of y and z that lie `shift` apart. Is there one?"""
        y: VarPtr = self.y
        z: VarPtr = self.z
        pairs: Word
        if y.words == 1 and z.words == 1:
            if not -64 < shift < 64:
                return False
            pairs = y.word & (z.word >> shift if shift >= 0 else z.word << -shift)
            self.y_supported[0] |= pairs
            self.z_supported[0] |= pairs << shift if shift >= 0 else pairs >> -shift
            return pairs != 0
        found: Word = 0
        within: Long = shift & 63
        start: Long = max(first(y), first(z) - shift)
        end: Long = min(last(y), last(z) - shift)
        w: Long
        for w in range(start >> 6, (end >> 6) + 1 if start <= end else 0):
            v: Long = w + (shift >> 6)
            below: Word = z.bits[v] if v >= 0 else 0
            above: Word = z.bits[v + 1] if v + 1 < z.words else 0
            # Two steps, since a shift by 64 is undefined.
            pairs = y.bits[w] & (below >> within | above << 1 << (63 - within))
            self.y_supported[w] |= pairs
            self.z_supported[v] |= pairs << within
            self.z_supported[v + 1] |= pairs >> 1 >> (63 - within)
            found |= pairs
        return found != 0
