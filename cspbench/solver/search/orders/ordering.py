"""Variable orderings. A few variables are scanned; many play a tournament, replayed only where one has changed."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.adviser import Adviser
from cython.cimports.cspbench.solver.core.bits import clear_bit, lowest, product_less, set_bit, test_bit, words_for
from cython.cimports.cspbench.solver.core.domains import first, is_fixed, size
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.queues import clear, pop, push
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import mark, store_long
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, Real, Var, VarPtr, Word
from cython.cimports.cspbench.solver.search.orders.degrees import Degrees
from cython.cimports.cspbench.solver.search.orders.ordering import (
    BY_DECLARATION,
    BY_DEGREE,
    BY_FAILURE_RATE,
    BY_PICKS,
    BY_RATIO,
    BY_SIZE,
    BY_SIZE_THEN_DEGREE,
)
from cython.cimports.libc.stdlib import free, realloc

from cspbench.model.instance import Instance

TOURNAMENT_FROM = 512
_RULES = {
    "dom/ddeg": BY_RATIO,
    "dom/wdeg": BY_RATIO,
    "dom/cacd": BY_RATIO,
    "pick/dom": BY_PICKS,
    "frba/dom": BY_FAILURE_RATE,
    "dom": BY_SIZE,
    "brelaz": BY_SIZE_THEN_DEGREE,
    "deg": BY_DEGREE,
    "lex": BY_DECLARATION,
}
_ROTATION = ("pick/dom", "dom/wdeg", "frba/dom", "dom/cacd")
# frba/dom may have to look at all variables after a failure, so above this many a rotation gives its turn to dom/wdeg.
_MOST_FOR_SCANNING = 5000


@cython.cclass
class Ordering:
    if TYPE_CHECKING:
        moved: Any
        adviser: Any

    def __init__(self, store: Store, engine: Engine, instance: Instance, name: str) -> None:
        self.state, self.variables, self.engine = cython.address(store.state), store.declared, engine
        count: Int = len(instance.variables)
        self.variable_count = count
        # Under a user's order, ours only notices which variables are fixed.
        name = name if name == "rotate" or name in _RULES else "lex"
        names = _ROTATION if name == "rotate" else (name,)
        scans = name != "rotate" or count <= _MOST_FOR_SCANNING
        self.rotation = [each if scans or each != "frba/dom" else "dom/wdeg" for each in names]
        self.learns = name in ("rotate", *_ROTATION)
        self.counts_degrees = name not in ("dom", "deg", "lex", "pick/dom", "frba/dom")
        self.degrees = Degrees(store, instance, "dom/cacd" in names)
        self.open = store.new_words(words_for(count))
        for variable in instance.constrained():
            set_bit(self.open, variable.index)
        self.fixed = store.new_ints(count)
        self.phases = store.longs_of([NONE] * count)
        self.picks = store.longs_of([1] * count)
        self.last_failure = store.new_longs(count)
        self.tries, self.failed_tries = store.new_reals(count), store.new_reals(count)
        self.fixed_count: Int = 0
        self.failures: Long = 0
        self.touched_count: Long = 0
        self.touched_capacity: Long = 0
        self.touched: Ints = cython.NULL
        self.still_fixed: Long = 0
        self.still_touched: Long = 0
        self.scanned: Long = 0
        x: Int
        if instance.decision:
            self.deferred = store.new_flags(count)
            for x in range(count):
                self.deferred[x] = True
            for variable in instance.decision:
                self.deferred[variable.index] = False
        if "pick/dom" in names:
            self.engine.pick_capacity = 4 * count + 1024
            self.engine.picks = store.new_ints(self.engine.pick_capacity)
        if count >= TOURNAMENT_FROM:
            self.leaves = 1 << (len(instance.variables) - 1).bit_length()
            self.winners = store.filled_ints(2 * self.leaves, NONE)
            self.rates = store.new_reals(count)
            store.init_queue(cython.address(self.moved), count)
            self.degrees.moved = cython.address(self.moved)
        self.start_run(0)

    def __dealloc__(self) -> None:
        free(self.touched)

    def follow(self, adviser: Adviser) -> None:
        self.adviser, self.learns = adviser, True

    def start_run(self, number: int) -> None:
        """A rotation changes the heuristic at each restart. All of them learn all the time."""
        if number and len(self.rotation) == 1:
            return
        name = self.rotation[number % len(self.rotation)]
        self.rule = _RULES[name]
        if name == "dom/wdeg":
            self.degrees.use(self.degrees.failures)
        elif name == "dom/cacd":
            self.degrees.use(self.degrees.shares)
        self.scores = self.picks if self.rule == BY_PICKS else self.degrees.degree
        x: Int
        for x in range(self.variable_count if self.winners else 0):
            _renew(self, x)

    @cython.cfunc
    def select(self) -> VarPtr:
        """Null when all variables are fixed."""
        while self.fixed_count > self.still_fixed:
            self.fixed_count -= 1
            x: Int = self.fixed[self.fixed_count]
            set_bit(self.open, x)
            if self.counts_degrees:
                self.degrees.count_unfixed(x)
        if self.winners:
            _notice_changes(self)
        else:
            _notice_fixed(self)
        store_long(self.state, cython.address(self.still_fixed), self.fixed_count)
        best: Int = _replay(self) if self.winners else _scan(self)
        if self.winners and self.rule == BY_FAILURE_RATE:
            best = _renew_winners(self, best)
        if best == NONE:
            return cython.NULL
        return self.variables + best if self.adviser is None else self.adviser.variable()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def tried(self, x: VarPtr, consistent: Bool) -> Bool:
        """After x = a has been propagated."""
        self.tries[x.id] += 1
        if not consistent:
            self.failures += 1
            self.failed_tries[x.id] += 1
            self.last_failure[x.id] = self.failures
        if self.winners and self.rule == BY_FAILURE_RATE:
            _renew(self, x.id)
        return self.adviser is None or self.adviser.tried(x, consistent)

    @cython.cfunc
    @cython.exceptval(check=False)
    def learn(self) -> Bool:
        """After a failure, before backtracking."""
        culprit: Int = self.state.culprit
        if culprit != NONE:
            self.state.weights[culprit] += 1
            if self.learns:
                self.degrees.add_failure(culprit)
        k: Int
        for k in range(self.engine.pick_count):
            x: Int = self.engine.picks[k]
            if 0 <= x < self.variable_count:
                self.picks[x] += 1
                if self.winners and self.rule == BY_PICKS:
                    push(cython.address(self.moved), x)
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _better(ordering: Ordering, x: Int, y: Int) -> Bool:
    """Is x strictly better than y? Cross-multiplying makes a score of 0 an infinite ratio."""
    if ordering.deferred and ordering.deferred[x] != ordering.deferred[y]:
        return ordering.deferred[y]
    x_size: Long = size(ordering.variables + x)
    y_size: Long = size(ordering.variables + y)
    if ordering.rule <= BY_PICKS:
        return product_less(x_size, ordering.scores[y], y_size, ordering.scores[x])
    if ordering.rule == BY_FAILURE_RATE and ordering.winners:
        return ordering.rates[x] * y_size > ordering.rates[y] * x_size
    if ordering.rule == BY_FAILURE_RATE:
        return _failure_rate(ordering, x) * y_size > _failure_rate(ordering, y) * x_size
    if ordering.rule == BY_SIZE or (ordering.rule == BY_SIZE_THEN_DEGREE and x_size != y_size):
        return x_size < y_size
    return ordering.rule != BY_DECLARATION and ordering.scores[x] > ordering.scores[y]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _failure_rate(ordering: Ordering, x: Int) -> Real:
    """FRBA (Li, Yin and Li, CP 2021): the share of x's assignments that failed, plus a bonus for a recent one."""
    age: Real = ordering.failures - ordering.last_failure[x] + 1
    return (ordering.failed_tries[x] + 0.5) / (ordering.tries[x] + 1) + 1 / age


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _close(ordering: Ordering, x: Int) -> cython.void:
    clear_bit(ordering.open, x)
    ordering.fixed[ordering.fixed_count] = x
    ordering.fixed_count += 1
    ordering.phases[x] = first(ordering.variables + x)
    if ordering.counts_degrees:
        ordering.degrees.count_fixed(x)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _notice_fixed(ordering: Ordering) -> cython.void:
    w: Int
    for w in range(words_for(ordering.variable_count)):
        fixed: Word = 0
        rest: Word = ordering.open[w]
        while rest:
            fixed |= cython.cast(Word, is_fixed(ordering.variables + 64 * w + lowest(rest))) << lowest(rest)
            rest &= rest - 1
        while fixed:
            _close(ordering, 64 * w + lowest(fixed))
            fixed &= fixed - 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scan(ordering: Ordering) -> Int:
    best: Int = NONE
    w: Int
    for w in range(words_for(ordering.variable_count)):
        rest: Word = ordering.open[w]
        ordering.state.fuel -= 8
        while rest:
            x: Int = 64 * w + lowest(rest)
            rest &= rest - 1
            if best == NONE or _better(ordering, x, best):
                best = x
    return best


@cython.cfunc
def _notice_changes(ordering: Ordering) -> Bool:
    """Every change of a domain trails a cell of its Var, so the trail tells what changed at no cost to propagation."""
    while ordering.touched_count > ordering.still_touched:
        ordering.touched_count -= 1
        push(cython.address(ordering.moved), ordering.touched[ordering.touched_count])
    end: Long = mark(ordering.state)
    if ordering.touched_count + end - ordering.scanned > ordering.touched_capacity:
        ordering.touched_capacity = 2 * (ordering.touched_count + end - ordering.scanned)
        grown: Ints = cython.cast(Ints, realloc(ordering.touched, 4 * ordering.touched_capacity))
        if not grown:
            raise MemoryError
        ordering.touched = grown
    x: Int
    if not ordering.scanned:
        # A domain that was declared with one value has no entry.
        for x in range(ordering.variable_count):
            if test_bit(ordering.open, x) and is_fixed(ordering.variables + x):
                _close(ordering, x)
    k: Long
    for k in range(ordering.scanned, end):
        offset: Word = cython.cast(Word, ordering.state.trail[k].cell) - cython.cast(Word, ordering.variables)
        if offset < ordering.variable_count * cython.sizeof(Var):
            x = offset // cython.sizeof(Var)
            ordering.touched[ordering.touched_count] = x
            ordering.touched_count += 1
            push(cython.address(ordering.moved), x)
            if test_bit(ordering.open, x) and is_fixed(ordering.variables + x):
                _close(ordering, x)
    store_long(ordering.state, cython.address(ordering.still_touched), ordering.touched_count)
    store_long(ordering.state, cython.address(ordering.scanned), mark(ordering.state) + 1)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _replay(ordering: Ordering) -> Int:
    winners: Ints = ordering.winners
    node: Int
    x: Int
    if ordering.moved.count > ordering.leaves // 8:
        clear(cython.address(ordering.moved))
        for x in range(ordering.variable_count):
            winners[ordering.leaves + x] = x if test_bit(ordering.open, x) else NONE
        for node in range(ordering.leaves - 1, 0, -1):
            winners[node] = _winner(ordering, node)
    while ordering.moved.count:
        x = pop(cython.address(ordering.moved))
        node = ordering.leaves + x
        winners[node] = x if test_bit(ordering.open, x) else NONE
        while node > 1:
            node >>= 1
            winner: Int = _winner(ordering, node)
            # If the winner has moved too, its own turn replays the matches above.
            if winner == winners[node] and winner != x:
                break
            winners[node] = winner
    return winners[1]


@cython.cfunc
@cython.exceptval(check=False)
def _renew_winners(ordering: Ordering, best: Int) -> Int:
    """Each failure lowers all other failure rates, so a winner whose own is up to date is the true one."""
    renewals: Int = 0
    x: Int
    while best != NONE and ordering.rates[best] != _failure_rate(ordering, best):
        renewals += 1
        _renew(ordering, best)
        for x in range(ordering.variable_count if renewals > ordering.leaves // 64 else 0):
            _renew(ordering, x)
        best = _replay(ordering)
    return best


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _renew(ordering: Ordering, x: Int) -> cython.void:
    ordering.state.fuel -= 2
    ordering.rates[x] = _failure_rate(ordering, x)
    push(cython.address(ordering.moved), x)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _winner(ordering: Ordering, node: Int) -> Int:
    left: Int = ordering.winners[2 * node]
    right: Int = ordering.winners[2 * node + 1]
    return right if left == NONE or (right != NONE and _better(ordering, right, left)) else left
