"""noOverlap on each pair of boxes: where one way to keep them apart is left, it is enforced on the bounds."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import assign_value, has_value, high, low, lower_high, raise_low
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    LINEAR,
    ON_BOUNDS,
    ON_DOMAIN,
    Bool,
    Int,
    Ints,
    Long,
    Scope,
    VarPtr,
)
from cython.cimports.cspbench.solver.propagators.apart import explain_late

from cspbench.model.variables import Variable
from cspbench.solver.network import Network

# More changed boxes than this are taken as a group, which spares each of them the pairs that the group has room for.
_FEW = cython.declare(Int, 16)
_FAR = cython.declare(Long, 1 << 62)


@cython.final
@cython.cclass
class Boxes(Propagator):
    parts: Scope  # per box: its origins, then its lengths
    box_count: Int
    dimensions: Int
    zero_ignored: Bool
    moved: Ints  # the boxes that this run takes up
    partners: Ints  # all the boxes, then a shorter list for each halving of a group

    def __init__(
        self,
        network: Network,
        origins: Sequence[Sequence[Variable]],
        lengths: Sequence[Sequence[Variable]],
        ignored: bool,
        origin: int,
    ) -> None:
        Propagator.__init__(self, network, origin, LINEAR, False)
        parts = [x for box in zip(origins, lengths, strict=True) for row in box for x in row]
        may_vanish = ignored and any(network.domain(x).low < 0 for row in lengths for x in row)
        self.track(parts, ON_DOMAIN if may_vanish else ON_BOUNDS)
        self.parts, self.box_count, self.dimensions = self.store.scope_of(parts), len(origins), len(origins[0])
        self.zero_ignored = ignored and any(0 in network.domain(x) for row in lengths for x in row)
        self.moved = self.store.new_ints(len(parts))
        self.partners = self.store.new_ints(len(origins) * (len(parts).bit_length() + 1))
        i: Int
        for i in range(self.box_count):
            self.partners[i] = i

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        count: Int = 0
        while self.changed.count:
            self.moved[count] = pop(self.changed) // (2 * self.dimensions)
            count += not count or self.moved[count] != self.moved[count - 1]
        return self.separate_all(self.moved, count, self.partners, self.box_count)

    @cython.cfunc
    def separate_all(self, group: Ints, count: Int, partners: Ints, partner_count: Int) -> Bool:
        width: Int = 2 * self.dimensions
        if count > _FEW:
            close: Ints = partners + partner_count
            close_count: Int = self.close_partners(group, count, partners, partner_count)
            half: Int = count // 2
            if not close_count:
                return True
            return self.separate_all(group, half, close, close_count) and self.separate_all(
                group + half, count - half, close, close_count
            )
        i: Int
        k: Int
        for i in range(count):
            spend(self.state, partner_count * width)
            one: Scope = self.parts + group[i] * width
            for k in range(partner_count):
                if partners[k] != group[i] and not self.separate(one, self.parts + partners[k] * width):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def close_partners(self, group: Ints, count: Int, partners: Ints, partner_count: Int) -> Int:
        """Lists them behind the partners. On some axis, any other is clear of the group, or can go on either side."""
        n: Int = self.dimensions
        close: Ints = partners + partner_count
        d: Int
        k: Int
        for d in range(n):
            spend(self.state, 4 * (count + partner_count))
            first_start: Long = _FAR
            first_latest_start: Long = _FAR
            last_earliest_end: Long = -_FAR
            last_end: Long = -_FAR
            for k in range(count):
                side: Scope = self.parts + group[k] * 2 * n + d
                first_start, first_latest_start = min(first_start, low(side[0])), min(first_latest_start, high(side[0]))
                last_earliest_end = max(last_earliest_end, low(side[0]) + low(side[n]))
                last_end = max(last_end, high(side[0]) + high(side[n]))
            kept: Int = 0
            for k in range(partner_count):
                side = self.parts + partners[k] * 2 * n + d
                is_clear: Bool = high(side[0]) + high(side[n]) <= first_start or last_end <= low(side[0])
                can_lead: Bool = low(side[0]) + low(side[n]) <= first_latest_start
                close[kept] = partners[k]
                kept += not (is_clear or (can_lead and last_earliest_end <= high(side[0])))
            partners, partner_count = close, kept
        return partner_count

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Two boxes have no way left to keep apart."""
        n: Int = self.dimensions
        side: Int
        d: Int
        for side in range(2):
            one: Scope = self.parts + (why.detail if side else why.part)
            other: Scope = self.parts + (why.part if side else why.detail)
            for d in range(n):
                if not explain_late(why, one[d], one[n + d], 0, other[d]):
                    return False
                if self.zero_ignored:
                    if why.has_value(one[n + d], 0):
                        return False
                    why.without(one[n + d], 0, 0)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def separate(self, one: Scope, other: Scope) -> Bool:
        n: Int = self.dimensions
        ways: Int = 0
        earlier: Scope = cython.NULL
        later: Scope = cython.NULL
        vanishing: VarPtr = cython.NULL
        d: Int
        for d in range(n):
            if low(one[d]) + low(one[n + d]) <= high(other[d]):
                ways, earlier, later = ways + 1, one + d, other + d
            if low(other[d]) + low(other[n + d]) <= high(one[d]):
                ways, earlier, later = ways + 1, other + d, one + d
            if self.zero_ignored and has_value(one[n + d], 0):
                ways, vanishing = ways + 1, one[n + d]
            if self.zero_ignored and has_value(other[n + d], 0):
                ways, vanishing = ways + 1, other[n + d]
            if ways > 1:
                return True
        because_of_part(self.state, one - self.parts, other - self.parts)
        if vanishing:
            return assign_value(vanishing, 0)
        return (
            ways == 1
            and raise_low(later[0], low(earlier[0]) + low(earlier[n]))
            and lower_high(earlier[0], high(later[0]) - low(earlier[n]))
            and lower_high(earlier[n], high(later[0]) - low(earlier[0]))
        )
