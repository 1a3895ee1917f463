"""Domains of more than one word: bitsets, and wide ranges with gaps. Propagators use them through domains.pxd."""

import cython
from cython.cimports.cspbench.solver.core.bits import bits_from, bits_upto, count, highest, lowest
from cython.cimports.cspbench.solver.core.events import log_bits
from cython.cimports.cspbench.solver.core.trail import store, store_long, store_pointer
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Gap, GapLink, GapPtr, Long, StatePtr, VarPtr, Word
from cython.cimports.libc.stdlib import calloc

# A sweep across a domain would walk its gaps from the start for each of them, so a few variables keep a finger on the
# last gap passed. It holds until any gap is made, which `_gaps_made` tells, or undone, which the pool's top tells.
_finger_variables = cython.declare(VarPtr[8])
_finger_gaps = cython.declare(GapPtr[8])
_finger_pool_tops = cython.declare(GapPtr[8])
_finger_times = cython.declare(Long[8])
_gaps_made = cython.declare(Long, 0)


@cython.cfunc
@cython.exceptval(check=False)
def _gap_from(x: VarPtr, start: Long) -> GapPtr:
    """The first that ends at `start` or later."""
    if not x.gaps or x.gaps.last >= start:
        return x.gaps
    k: Long = x.id & 7
    holds: Bool = _finger_variables[k] == x and _finger_times[k] == _gaps_made
    holds = holds and _finger_pool_tops[k] == x.state.last_gap and _finger_gaps[k].last < start
    gap: GapPtr = _finger_gaps[k] if holds else x.gaps
    while gap.following and gap.following.last < start:
        gap = gap.following
        x.state.fuel -= 1
    _finger_variables[k], _finger_gaps[k] = x, gap
    _finger_pool_tops[k], _finger_times[k] = x.state.last_gap, _gaps_made
    return gap.following


@cython.cfunc
@cython.exceptval(check=False)
def next_index(x: VarPtr, start: Long) -> Long:
    """The smallest index from `start` on, or NONE."""
    if start > x.last:
        return NONE
    if start <= x.first:
        return x.first
    if x.words:
        w: Long = start >> 6
        word: Word = x.bits[w] & bits_from(start)
        while not word:
            w += 1
            word = x.bits[w]
        return (w << 6) + lowest(word)
    gap: GapPtr = _gap_from(x, start)
    return gap.last + 1 if gap and gap.first <= start else start


@cython.cfunc
@cython.exceptval(check=False)
def previous_index(x: VarPtr, start: Long) -> Long:
    """The largest index up to `start`, or NONE."""
    if start < x.first:
        return NONE
    if start >= x.last:
        return x.last
    if x.words:
        w: Long = start >> 6
        word: Word = x.bits[w] & bits_upto(start)
        while not word:
            w -= 1
            word = x.bits[w]
        return (w << 6) + highest(word)
    gap: GapPtr = _gap_from(x, start)
    return gap.first - 1 if gap and gap.first <= start else start


@cython.cfunc
@cython.exceptval(check=False)
def run_end(x: VarPtr, start: Long) -> Long:
    """In a wide domain, the last index of the unbroken run that holds `start`."""
    gap: GapPtr = _gap_from(x, start)
    return min(gap.first - 1, x.last) if gap else x.last


@cython.cfunc
@cython.exceptval(check=False)
def drop_indices(x: VarPtr, first: Long, last: Long) -> Bool:
    """Removes first..last, both of which are in the domain. False, and no change, if nothing would be left."""
    if first == x.first and last == x.last:
        return False
    new_first: Long = next_index(x, last + 1) if first == x.first else x.first
    new_last: Long = previous_index(x, first - 1) if last == x.last else x.last
    lost: Long = _clear_bits(x, first, last) if x.words else _count_present(x, first, last)
    if not x.words and x.state.log:
        _log_runs(x, first, last)
    if not x.words and first != x.first and last != x.last:
        _insert_gap(x, first, last)
    store_long(x.state, cython.address(x.size), x.size - lost)
    store_long(x.state, cython.address(x.first), new_first)
    store_long(x.state, cython.address(x.last), new_last)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def drop_bits(x: VarPtr, w: Long, lost: Word) -> Bool:
    """Removes some present indices of word `w`. False, and no change, if nothing would be left."""
    if count(lost) == x.size:
        return False
    log_bits(x, w, lost)
    store(x.state, x.bits + w, x.bits[w] & ~lost)
    store_long(x.state, cython.address(x.size), x.size - count(lost))
    end: Long = x.first >> 6
    while not x.bits[end]:
        end += 1
    store_long(x.state, cython.address(x.first), (end << 6) + lowest(x.bits[end]))
    end = x.last >> 6
    while not x.bits[end]:
        end -= 1
    store_long(x.state, cython.address(x.last), (end << 6) + highest(x.bits[end]))
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _clear_bits(x: VarPtr, first: Long, last: Long) -> Long:
    lost: Long = 0
    w: Long
    for w in range(first >> 6, (last >> 6) + 1):
        doomed: Word = x.bits[w]
        if w == first >> 6:
            doomed &= bits_from(first)
        if w == last >> 6:
            doomed &= bits_upto(last)
        if doomed:
            lost += count(doomed)
            log_bits(x, w, doomed)
            store(x.state, x.bits + w, x.bits[w] & ~doomed)
    return lost


@cython.cfunc
@cython.exceptval(check=False)
def _log_runs(x: VarPtr, first: Long, last: Long) -> cython.void:
    """An event for each unbroken run of first..last, so that none names an index that had gone before."""
    gap: GapPtr = _gap_from(x, first)
    while gap and gap.first < last:
        if gap.first > first:
            x.state.log.append(x.state, x, first, gap.first - 1, 0)
            first = gap.last + 1
        gap = gap.following
    x.state.log.append(x.state, x, first, last, 0)


@cython.cfunc
@cython.exceptval(check=False)
def _count_present(x: VarPtr, first: Long, last: Long) -> Long:
    present: Long = last - first + 1
    gap: GapPtr = _gap_from(x, first)
    while gap and gap.first < last:
        if gap.first > first:
            present -= gap.last - gap.first + 1
        gap = gap.following
    return present


@cython.cfunc
@cython.exceptval(check=False)
def _insert_gap(x: VarPtr, first: Long, last: Long) -> cython.void:
    """The new gap replaces those that it covers or touches, so gaps never meet."""
    global _gaps_made
    _gaps_made += 1
    link: GapLink = cython.address(x.gaps)
    while link[0] and link[0].last < first - 1:
        link = cython.address(link[0].following)
        x.state.fuel -= 1
    following: GapPtr = link[0]
    while following and following.first <= last + 1:
        first = min(first, following.first)
        last = max(last, following.last)
        following = following.following
    gap: GapPtr = _take_gap(x.state)
    if gap:
        gap.first, gap.last, gap.following = first, last, following
        store_pointer(x.state, link, gap)


@cython.cfunc
@cython.exceptval(check=False)
def _take_gap(state: StatePtr) -> GapPtr:
    """Backtracking returns the node to the pool."""
    if not state.last_gap.spare:
        state.last_gap.spare = cython.cast(GapPtr, calloc(1, cython.sizeof(Gap)))
    gap: GapPtr = state.last_gap.spare
    if gap:
        store_pointer(state, cython.address(state.last_gap), gap)
    else:
        state.out_of_memory = True
        state.fuel = -1
    return gap
