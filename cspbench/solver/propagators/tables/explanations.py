"""Reasons from a relation's bit rows or its tuples' bitsets, for every algorithm that has those."""

import cython
from cython.cimports.cspbench.solver.core.bits import bit, count, fill_bits, lowest
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.facts import range_in_word
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import Bool, Int, Long, Longs, VarPtr, Word, Words
from cython.cimports.cspbench.solver.propagators.tables.explanations import Table
from cython.cimports.libc.string import memcpy, memset


@cython.cfunc
@cython.exceptval(-1, check=False)
def explain_rows(why: Explanation, x: VarPtr, y: VarPtr, by_x: Words, by_y: Words) -> Bool:
    """y lacks the supports of the values of x. Then x need lack only the values that have other supports."""
    if y == why.x or (x != why.x and _size(why, y) < _size(why, x)):
        x, y, by_x, by_y = y, x, by_y, by_x
    supports: Words = why.scratch(y.words)
    memset(supports, 0, 8 * y.words)
    w: Long
    v: Long
    values: Word
    for w in range(why.first(x) >> 6, (why.last(x) >> 6) + 1):
        values = why.word(x, w)
        spend(why.state, count(values) * y.words)
        while values:
            _unite(supports, by_x + (64 * w + lowest(values)) * y.words, y.words)
            values &= values - 1
    for v in range(y.words):
        if supports[v] and supports[v] & why.word(y, v):
            return False
    stated: Long = why.count
    why.without_set(y, supports)
    if x.words > 1 or y.words > 1:
        return _explain_larger(why, x, y, by_x, supports, stated)
    given: Word = why.given_word(y, 0)
    supported: Word = 0
    values = given & ~supports[0]
    while values:
        supported |= by_y[lowest(values)]
        values &= values - 1
    why.without_bits(y, 0, ~given)
    why.without_bits(x, 0, supported)
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def _explain_larger(why: Explanation, x: VarPtr, y: VarPtr, by_x: Words, supports: Words, stated: Long) -> Bool:
    """The same where reading all rows would cost too much: x's bounds move out while the facts on y cover them."""
    w: Long
    k: Long
    for k in range(stated, why.count):
        for w in range(y.words if why.facts[k].first >= 0 else 0):
            supports[w] |= range_in_word(why.facts[k].first, why.facts[k].last, w)
    first: Long = why.first(x)
    last: Long = why.last(x)
    for w in range(first >> 6, (last >> 6) + 1):
        holes: Word = range_in_word(first, last, w) & ~why.word(x, w)
        values: Word = holes
        while values:
            a: Long = 64 * w + lowest(values)
            values &= values - 1
            holes ^= bit(a) if _is_within(by_x + a * y.words, supports, y.words) else 0
        why.without_bits(x, w, holes)
    while first > 0 and _is_within(by_x + (first - 1) * y.words, supports, y.words):
        first -= 1
    while last < x.span - 1 and _is_within(by_x + (last + 1) * y.words, supports, y.words):
        last += 1
    spend(why.state, (last - first) * y.words)
    why.without_indices(x, 0, first - 1)
    why.without_indices(x, last + 1, x.span - 1)
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def explain_table(why: Explanation, table: Table, among: Words) -> Bool:
    """Each tuple, or each of those `among`, has lost a value.

    The variables are taken from the last changed to the first, and each must lack only the values of the tuples
    that neither the facts so far nor the remaining variables rule out. So no fact can be left out.
    """
    words: Long = table.words
    widest: Long = 0
    k: Int
    for k in range(table.arity):
        widest = max(widest, table.scope[k].words)
    alive: Words = why.scratch((table.arity + 3) * words + table.arity + widest)
    matching: Words = alive + words
    valid: Words = matching + words  # valid + k * words: on the variables from the k-th on
    order: Longs = cython.cast(Longs, valid + (table.arity + 1) * words)
    needed: Words = cython.cast(Words, order + table.arity)
    alive[words - 1] = 0
    fill_bits(alive, table.length)
    if among:
        memcpy(alive, among, 8 * words)
    _sort_by_change(why, table, order)
    memcpy(valid + table.arity * words, alive, 8 * words)
    w: Long
    for k in range(table.arity - 1, -1, -1):
        for w in range(table.scope[order[k]].words):
            needed[w] = why.word(table.scope[order[k]], w)
        _intersect(why, table, order[k], needed, valid + (k + 1) * words, valid + k * words, matching)
    if _meet(valid, valid, words):
        return False
    for k in range(table.arity):
        _use_given(why, table, k, alive, needed, matching)
    for k in range(table.arity):
        threats: Words = valid + (k + 1) * words
        for w in range(words):
            threats[w] &= alive[w]
        if _meet(threats, threats, words):
            _rule_out(why, table, order[k], threats, needed)
            _intersect(why, table, order[k], needed, alive, alive, matching)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def keep_valid(why: Explanation, table: Table, tuples: Words) -> cython.void:
    """The table has no stars."""
    i: Int
    a: Long
    w: Long
    for i in range(table.arity):
        why.state.fuel -= table.scope[i].span * table.words
        for a in range(table.scope[i].span):
            for w in range(0 if why.has(table.scope[i], a) else table.words):
                tuples[w] &= ~table.columns[i][a * table.words + w]


@cython.cfunc
@cython.exceptval(check=False)
def _sort_by_change(why: Explanation, table: Table, order: Longs) -> cython.void:
    i: Int
    for i in range(table.arity):
        k: Int = i
        while k and _changed_at(why, table.scope[order[k - 1]]) < _changed_at(why, table.scope[i]):
            order[k] = order[k - 1]
            k -= 1
        order[k] = i


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _changed_at(why: Explanation, x: VarPtr) -> Long:
    return -2 if x == why.x else why.log.pasts[x.id].latest


@cython.cfunc
@cython.exceptval(-1, check=False)
def _use_given(why: Explanation, table: Table, i: Int, alive: Words, values: Words, matching: Words) -> Bool:
    """Drops the tuples that cost the explanation nothing."""
    x: VarPtr = table.scope[i]
    size: Long = 0
    w: Long
    for w in range(x.words):
        values[w] = why.given_word(x, w)
        size += count(values[w])
    if size == x.span:
        return True
    if x.words == 1:
        why.without_bits(x, 0, ~values[0])
    elif x != why.x:
        why.without_indices(x, 0, min(why.given_first(x), why.first(x)) - 1)
        why.without_indices(x, max(why.given_last(x), why.last(x)) + 1, x.span - 1)
    return _intersect(why, table, i, values, alive, alive, matching)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _rule_out(why: Explanation, table: Table, i: Int, threats: Words, values: Words) -> Bool:
    """States that position i lacks these tuples' values, and leaves the others in `values`."""
    x: VarPtr = table.scope[i]
    w: Long
    for w in range(x.words):
        values[w] = 0
        lost: Word = why.given_word(x, w) & ~why.word(x, w)
        while lost:
            if _meet(table.columns[i] + (64 * w + lowest(lost)) * table.words, threats, table.words):
                values[w] |= bit(lowest(lost))
            lost &= lost - 1
    why.without_set(x, values)
    for w in range(x.words):
        values[w] = why.given_word(x, w) & ~values[w]
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def _intersect(
    why: Explanation, table: Table, i: Int, values: Words, tuples: Words, kept: Words, matching: Words
) -> Bool:
    """`kept` gets those of the tuples that match one of the values at position i."""
    w: Long
    for w in range(table.words):
        matching[w] = 0
    for w in range(table.scope[i].words):
        rest: Word = values[w]
        spend(why.state, count(rest) * table.words)
        while rest:
            _unite(matching, table.columns[i] + (64 * w + lowest(rest)) * table.words, table.words)
            rest &= rest - 1
    for w in range(table.words):
        kept[w] = tuples[w] & matching[w]
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _size(why: Explanation, x: VarPtr) -> Long:
    return count(why.word(x, 0)) if x.words == 1 else why.last(x) - why.first(x) + 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _unite(union: Words, row: Words, words: Long) -> cython.void:
    w: Long
    for w in range(words):
        union[w] |= row[w]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _meet(one: Words, other: Words, words: Long) -> Bool:
    w: Long
    for w in range(words):
        if one[w] & other[w]:
            return True
    return False


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_within(row: Words, others: Words, words: Long) -> Bool:
    w: Long
    for w in range(words):
        if row[w] & ~others[w]:
            return False
    return True
