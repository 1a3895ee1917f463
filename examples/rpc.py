"""Restricted path consistency (Berlandier 1995) as a compiled plugin. It searches the same tree as `rpc`.

cspbench verify my-rpc --plugin examples/rpc.py --level rpc
"""

import cython
from cython.cimports.cspbench.plugin import (
    NONE,
    Bool,
    Consistency,
    Long,
    Word,
    defer,
    lowest_bit,
    next_deferred,
    share_queue,
)

import cspbench


@cython.final
@cython.cclass
class Rpc(Consistency):
    """A value's only support in a neighbour needs a witness in every triangle."""

    def setup(self):
        share_queue(self)

    @cython.cfunc
    def propagate(self) -> Bool:
        """Lost witnesses cost the most to look for, so they wait until every value has its supports."""
        while True:
            y = self.next_changed()
            if y != NONE:
                if not self.revise_supports(y):
                    return False
                continue
            z = next_deferred(self)
            if z == NONE:
                return True
            if not self.revise_witnesses(z):
                return False

    @cython.cfunc
    def revise_supports(self, y: Long) -> Bool:
        """Revises the arcs into y."""
        for k in range(self.arc_count(y)):
            outward = self.arc(y, k)
            x = self.target(outward)
            # Once a fixed variable has filtered its neighbours, it is a support and a witness for all that is left.
            if self.is_fixed(x) and not self.is_fixed(y):
                continue
            self.revising(self.constraint_of(outward))
            if not self.keep_supported(outward):
                return False
            if not self.is_fixed(y) and self.triangle_count(outward):
                defer(self, y)
                if not self.revise(self.reverse(outward), NONE, NONE):
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def keep_supported(self, arc: Long) -> Bool:
        """The target keeps the union of the rows of the source's values."""
        x, y = self.source(arc), self.target(arc)
        for w in range(self.words(y)):
            supported: Word = 0
            for v in range(self.words(x)):
                values = self.word(x, v)
                while values:
                    supported |= self.row(arc, 64 * v + lowest_bit(values), w)
                    values &= values - 1
            if not self.keep_word(y, w, supported):
                return False
        return True

    @cython.cfunc
    def revise_witnesses(self, z: Long) -> Bool:
        """Revises each arc from an x to a y that faces z in a triangle."""
        for k in range(0 if self.is_fixed(z) else self.arc_count(z)):
            zx = self.arc(z, k)
            for t in range(0 if self.is_fixed(self.target(zx)) else self.triangle_count(zx)):
                xy = self.from_target(zx, t)
                if not self.is_fixed(self.target(xy)):
                    self.revising(self.constraint_of(xy))
                    if not self.revise(xy, self.reverse(zx), self.reverse(self.from_source(zx, t))):
                        return False
        return True

    @cython.cfunc
    def revise(self, arc: Long, xz: Long, yz: Long) -> Bool:
        """Tests the single supports, in the triangle that has these two other sides, or with NONE in all."""
        x = self.source(arc)
        for w in range(self.words(x)):
            doubtful = self.doubtful(arc, w)
            while doubtful:
                a = 64 * w + lowest_bit(doubtful)
                doubtful &= doubtful - 1
                b = self.support_after(arc, a, NONE)
                if b != NONE and self.support_after(arc, a, b) != NONE:
                    continue
                stays = b != NONE and (
                    self.has_all_witnesses(arc, a, b) if xz == NONE else self.has_witness(xz, a, yz, b)
                )
                if not stays and not self.remove(x, a):
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def doubtful(self, arc: Long, w: Long) -> Word:
        """The values in word w of the source, less those that have two supports in the target's first word."""
        values, domain = self.word(self.source(arc), w), self.word(self.target(arc), 0)
        found: Word = 0
        while values:
            supports = self.row(arc, 64 * w + lowest_bit(values), 0) & domain
            found |= cython.cast(Word, supports & (supports - 1) == 0) << lowest_bit(values)
            values &= values - 1
        return found

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_all_witnesses(self, arc: Long, a: Long, b: Long) -> Bool:
        for t in range(self.triangle_count(arc)):
            if not self.has_witness(self.from_source(arc, t), a, self.from_target(arc, t), b):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_witness(self, xz: Long, a: Long, yz: Long, b: Long) -> Bool:
        z = self.target(xz)
        for w in range(self.words(z)):
            if self.row(xz, a, w) & self.row(yz, b, w) & self.word(z, w):
                return True
        return False


cspbench.register_consistency("my-rpc", Rpc, takes="binary", baseline="ac3bit")
