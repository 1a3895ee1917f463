"""GAC on a disjunction of cases, as for smart tables (Mairy, Deville and Lecoutre, CPAIOR 2015), on any domains.

A case puts conditions on variables and on differences of two, and names no variable twice. So a value has a support
exactly if some case is possible and either leaves its variable free or has a condition that supports it.
"""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.bits import bit, bits_from, highest, lowest
from cython.cimports.cspbench.solver.core.domains import (
    after,
    high,
    is_fixed,
    keep_word,
    last,
    low,
    rank,
    remove_between,
    value_at,
)
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.facts import range_in_word
from cython.cimports.cspbench.solver.core.large import run_end
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    NONE,
    ON_BOUNDS,
    ON_DOMAIN,
    ON_FIXED,
    Bool,
    Int,
    Long,
    Longs,
    Scope,
    VarPtr,
    Word,
)
from cython.cimports.cspbench.solver.propagators.apart import explain_apart
from cython.cimports.cspbench.solver.propagators.expressions.cases import Link, LinkPtr, Row, RowPtr

from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import variable_for

Spans = Sequence[Sequence[int]]

# The end of a range that has none, and a value past every stretch.
_OPEN = cython.declare(Long, 1 << 61)
_BEYOND = cython.declare(Long, 1 << 62)
_IMPOSSIBLE = cython.declare(Int, 0)
_POSSIBLE = cython.declare(Int, 1)
_CERTAIN = cython.declare(Int, 2)


@cython.final
@cython.cclass
class CaseTable:
    """Read-only, so constraints share it. A condition is (x, y, the ranges of x - y, the ranges of y - x)."""

    rows: RowPtr
    count: Int
    events: list[int]

    def __init__(self, store: Store, cases: Sequence[Sequence[tuple[int, int, Spans, Spans]]], arity: Int) -> None:
        self.count = len(cases)
        self.rows = cython.cast(RowPtr, store.allocate(self.count, cython.sizeof(Row)))
        self.events = [ON_FIXED] * (arity + 1)
        row: RowPtr = self.rows
        x: Int
        y: Int
        for conditions in cases:
            row.links = cython.cast(LinkPtr, store.allocate(len(conditions), cython.sizeof(Link)))
            row.of_position = cython.cast(LinkPtr, store.allocate(arity + 1, cython.sizeof(Link)))
            for x, y, forward, backward in conditions:
                _set_up_link(row.of_position + x, store, x, y, forward)
                _set_up_link(row.of_position + y, store, y, x, backward)
                row.links[row.count] = row.of_position[x]
                row.positions |= bit(x) | (bit(y) if y < arity else 0)
                event: Int = _event(row.links + row.count)
                self.events[x], self.events[y] = min(self.events[x], event), min(self.events[y], event)
                row.count += 1
            row += 1


@cython.cfunc
def _set_up_link(link: LinkPtr, store: Store, x: Int, y: Int, ranges: Spans) -> Bool:
    link.x, link.y, link.count = x, y, len(ranges)
    link.ranges = store.longs_of([end for pair in ranges for end in pair])
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _event(link: LinkPtr) -> Int:
    """The least change that can take a support away."""
    ends: Longs = link.ranges
    if link.count == 2 and ends[0] == -_OPEN and ends[3] == _OPEN:
        return ON_FIXED if ends[2] == ends[1] + 2 else ON_BOUNDS
    return ON_BOUNDS if link.count == 1 and (ends[0] == -_OPEN or ends[1] == _OPEN) else ON_DOMAIN


@cython.cclass
class Cases(Propagator):
    table: CaseTable
    scope: Scope
    # The stretch of supported values that `extend` is looking for.
    start: Long
    end: Long

    def __init__(self, network: Network, scope: Sequence[Variable], table: CaseTable, origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        self.table = table
        self.scope = self.store.scope_of([*scope, variable_for(network, 0, origin)])
        i: Int
        for i in range(len(scope)):
            self.subscriptions.append((scope[i].index, table.events[i], NONE))

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        live: Word = 0
        shared: Word = ~live  # the positions that every live case restricts
        r: Int
        for r in range(self.table.count):
            status: Int = self.status_of(self.table.rows + r)
            if status == _CERTAIN:
                return self.retire()
            if status == _POSSIBLE:
                live |= bit(r)
                shared &= self.table.rows[r].positions
                if not shared:
                    return True
        if not live:
            return False
        while shared:
            if not self.revise(lowest(shared), live):
                return False
            shared &= shared - 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Each case has a condition that cannot hold. One on the supposed variable alone costs nothing."""
        r: Int
        for r in range(self.table.count):
            row: RowPtr = self.table.rows + r
            spend(self.state, 8 * row.count)
            if not (self.explain_row(why, row, 0) or self.explain_row(why, row, 1) or self.explain_row(why, row, 2)):
                return False
        return True

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def explain_row(self, why: Explanation, row: RowPtr, cost: Int) -> Bool:
        """By a condition on so many variables besides the supposed one."""
        stated: Long = why.count
        k: Int
        i: Int
        for k in range(row.count):
            link: LinkPtr = row.links + k
            x: VarPtr = self.scope[link.x]
            y: VarPtr = self.scope[link.y]
            if (x != why.x and x.span > 1) + (y != why.x and y.span > 1) != cost:
                continue
            for i in range(link.count):
                if not explain_apart(why, x, y, link.ranges[2 * i], link.ranges[2 * i + 1]):
                    why.count = stated
                    break
            else:
                return True
        return False

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.exceptval(-1, check=False)
    def status_of(self, row: RowPtr) -> Int:
        status: Int = _CERTAIN
        i: Int
        for i in range(row.count):
            status = min(status, self.test(row.links + i))
            if status == _IMPOSSIBLE:
                break
        return status

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.exceptval(-1, check=False)
    def test(self, link: LinkPtr) -> Int:
        x: VarPtr = self.scope[link.x]
        y: VarPtr = self.scope[link.y]
        least: Long = low(x) - high(y)
        most: Long = high(x) - low(y)
        meets: Bool = False
        i: Int
        self.state.fuel -= 4
        for i in range(link.count):
            if link.ranges[2 * i] <= most and least <= link.ranges[2 * i + 1]:
                reaches_least: Bool = link.ranges[2 * i] <= least
                reaches_most: Bool = most <= link.ranges[2 * i + 1]
                if reaches_least or reaches_most:
                    return _CERTAIN if reaches_least and reaches_most else _POSSIBLE
                meets = True
        value: Long = low(x) if meets else _BEYOND
        while value != _BEYOND:
            spend(self.state, 8)
            self.start = _BEYOND
            self.extend(link, value)
            value = _next_value(x, self.start)
            if value <= self.end and value != _BEYOND:
                return _POSSIBLE
        return _IMPOSSIBLE

    @cython.cfunc
    @cython.final
    @cython.exceptval(-1, check=False)
    def revise(self, position: Int, live: Word) -> Bool:
        """Sweeps the domain upward, a stretch of supported values at a time."""
        x: VarPtr = self.scope[position]
        value: Long = _BEYOND if is_fixed(x) else low(x)
        while value != _BEYOND:
            self.start = _BEYOND
            rows: Word = live
            while rows:
                spend(self.state, 8)
                self.extend(self.table.rows[lowest(rows)].of_position + position, value)
                rows &= rows - 1
            if self.start > value and not remove_between(x, value, self.start - 1):
                return False
            value = _BEYOND if self.start == _BEYOND else _next_value(x, self.end + 1)
        return True

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def extend(self, link: LinkPtr, value: Long) -> cython.void:
        """Takes the link's first supported stretch from `value` on, if it starts earlier or ends later."""
        y: VarPtr = self.scope[link.y]
        i: Int
        for i in range(link.count):
            least: Long = link.ranges[2 * i]
            most: Long = link.ranges[2 * i + 1]
            if high(y) + most >= value:
                b: Long = last(y) if least == -_OPEN else after(y, rank(y, value - most) - 1)
                start: Long = max(value_at(y, b) + least, value)
                end: Long = value_at(y, _unbroken_until(y, b)) + most
                if start < self.start or (start == self.start and end > self.end):
                    self.start, self.end = start, end


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _next_value(x: VarPtr, value: Long) -> Long:
    return _BEYOND if value > high(x) else value_at(x, after(x, rank(x, value) - 1))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _unbroken_until(x: VarPtr, a: Long) -> Long:
    """An index up to which x has every value from index `a` on; not always the last such."""
    if x.values:
        return a
    if not x.words:
        return run_end(x, a)
    missing: Word = ~x.bits[a >> 6] & bits_from(a)
    return (a & ~63) + lowest(missing) - 1 if missing else a | 63


@cython.final
@cython.cclass
class WordCases(Cases):
    """The same closure on ranges of at most 64 values, where shifts find all of a condition's supports at once."""

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        live: Word = 0
        shared: Word = ~live
        r: Int
        i: Int
        for r in range(self.table.count):
            row: RowPtr = self.table.rows + r
            self.state.fuel -= 2 * row.count
            is_certain: Bool = True
            for i in range(row.count):
                x: VarPtr = self.scope[row.links[i].x]
                y: VarPtr = self.scope[row.links[i].y]
                kept: Word = x.word & _supported(row.links + i, x, y)
                if not kept:
                    break
                is_certain &= kept == x.word and not y.word & (y.word - 1)
            else:
                if is_certain:
                    return self.retire()
                live |= bit(r)
                shared &= row.positions
                if not shared:
                    return True
        while shared and live:
            x = self.scope[lowest(shared)]
            kept = 0
            rows: Word = 0 if is_fixed(x) else live
            while rows:
                link: LinkPtr = self.table.rows[lowest(rows)].of_position + lowest(shared)
                kept |= _supported(link, x, self.scope[link.y])
                rows &= rows - 1
            if kept:
                keep_word(x, 0, kept)
            shared &= shared - 1
        return live != 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _supported(link: LinkPtr, x: VarPtr, y: VarPtr) -> Word:
    """The indices of x that some value of y puts within the link's ranges."""
    supported: Word = 0
    i: Int
    for i in range(link.count):
        # From an index of y to one of x.
        least: Long = link.ranges[2 * i] + y.offset - x.offset
        most: Long = link.ranges[2 * i + 1] + y.offset - x.offset
        if most - least >= highest(y.word) - lowest(y.word):
            supported |= range_in_word(lowest(y.word) + least, highest(y.word) + most, 0)
            continue
        shift: Long
        for shift in range(max(least, -63), min(most, 63) + 1):
            supported |= y.word << shift if shift >= 0 else y.word >> -shift
    return supported
