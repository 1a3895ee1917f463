"""Reasons on two variables that many propagators share. Each states nothing unless it returns True."""

import cython
from cython.cimports.cspbench.solver.core.domains import value_at
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Long, VarPtr


@cython.cfunc
@cython.exceptval(check=False)
def explain_late(why: Explanation, x: VarPtr, length: VarPtr, delay: Long, y: VarPtr) -> Bool:
    """x + length + delay exceeds y, by their bounds. The length may be NULL."""
    start: Long = why.low(x)
    duration: Long = why.low(length) if length else 0
    end: Long = why.high(y)
    if start + duration + delay <= end:
        return False
    slack: Long = start + duration + delay - end - 1
    spare_start: Long = start - why.given_low(x)
    spare_end: Long = why.given_high(y) - end
    # The bound that moved last is weakened first, which takes the explanation further back.
    if why.log.pasts[x.id].latest > why.log.pasts[y.id].latest:
        spare_start = min(spare_start, slack)
        spare_end = min(spare_end, slack - spare_start)
    else:
        spare_end = min(spare_end, slack)
        spare_start = min(spare_start, slack - spare_end)
    why.at_least(x, start - spare_start)
    why.at_most(y, end + spare_end)
    if length:
        why.at_least(length, duration - min(slack - spare_start - spare_end, duration - why.given_low(length)))
    return True


@cython.cfunc
@cython.exceptval(check=False)
def explain_apart(why: Explanation, x: VarPtr, y: VarPtr, least: Long, most: Long) -> Bool:
    """x - y is not in least..most. Unless bounds show that, y lacks all that would go with the values of x."""
    if x.span > 1 and (y.span == 1 or y == why.x or (x != why.x and _width(why, y) < _width(why, x))):
        x, y, least, most = y, x, -most, -least
    # On one word, a few missing values are a weaker fact than a bound, and take no more room.
    by_values: Bool = x.span == 1 or (y.words == 1 and most - least < 64)
    if not by_values and (explain_late(why, x, cython.NULL, -most, y) or explain_late(why, y, cython.NULL, least, x)):
        return True
    stated: Long = why.count
    a: Long = why.first(x)
    while a != NONE:
        b: Long = why.run_end(x, a)
        why.state.fuel -= 4
        if why.has_between(y, value_at(x, a) - most, value_at(x, b) - least):
            why.count = stated
            return False
        why.without(y, value_at(x, a) - most, value_at(x, b) - least)
        a = why.next_index(x, b + 1)
    why.domain(x)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _width(why: Explanation, x: VarPtr) -> Long:
    return why.last(x) - why.first(x)
