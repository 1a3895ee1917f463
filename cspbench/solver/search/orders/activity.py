"""The variable order `activity`: VSIDS (Moskewicz et al., DAC 2001), on the bounds and the variables of conflicts."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.domains import first, is_fixed, last
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import NONE, Bool, FactPtr, Int, Long, Real, VarPtr
from cython.cimports.cspbench.solver.search.orders.activity import SPLITS, Scores, ScoresPtr, Split, SplitPtr

_DECAY = cython.declare(Real, 0.95)
_LARGEST = cython.declare(Real, 1e100)


@cython.cclass
class Activity:
    """It knows only what has been in a conflict. A key that is out of date is put right when it comes to the top."""

    if TYPE_CHECKING:
        release: Any
        split: Any

    def __init__(self, store: Store, eligible: Iterable[int]) -> None:
        self.store, self.step = store, 1.0
        self.scores = cython.cast(ScoresPtr, store.allocate(store.count, cython.sizeof(Scores)))
        self.heap = store.new_ints(store.count)
        self.count: Int = 0
        self.conflicts: Long = 0
        x: Int
        for x in range(store.count):
            self.scores[x].place = NONE
        for x in eligible:
            self.scores[x].is_eligible = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def bump(self, facts: FactPtr, count: Long) -> Bool:
        """After a conflict, for the facts that its analysis has met."""
        self.conflicts += 1
        k: Long
        for k in range(count):
            x: VarPtr = facts[k].x
            scores: ScoresPtr = self.scores + x.id
            if not scores.is_eligible:
                continue
            index: Long = _split_of(facts + k) if x.span > 64 else NONE
            if index != NONE:
                scores.best = max(scores.best, self.bump_split(scores, index))
            elif scores.bumped != self.conflicts:
                scores.whole, scores.bumped = scores.whole + self.step, self.conflicts
                scores.best = max(scores.best, scores.whole)
            self.release(x.id)
        self.step /= _DECAY
        if self.step > _LARGEST:
            _rescale(self)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def bump_split(self, scores: ScoresPtr, index: Long) -> Real:
        """A new one takes the place of the least active."""
        if not scores.splits:
            scores.splits = cython.cast(SplitPtr, self.store.allocate(SPLITS, cython.sizeof(Split)))
        least: SplitPtr = scores.splits
        k: Int
        for k in range(SPLITS):
            split: SplitPtr = scores.splits + k
            if split.index == index:
                split.score += self.step
                return split.score
            least = split if split.score < least.score else least
        least[0] = Split(index, self.step)
        return self.step

    @cython.cfunc
    @cython.exceptval(check=False)
    def restore(self, x: Int) -> cython.void:
        scores: ScoresPtr = self.scores + x
        scores.key = scores.best
        place: Int = scores.place
        if place == NONE:
            place = self.count
            self.count += 1
        while place and self.scores[self.heap[(place - 1) >> 1]].key < scores.key:
            _put(self, self.heap[(place - 1) >> 1], place)
            place = (place - 1) >> 1
        _put(self, x, place)

    @cython.cfunc
    @cython.exceptval(check=False)
    def select(self) -> VarPtr:
        """Null when no question that it knows is open."""
        while self.count:
            x: VarPtr = self.store.variables[self.heap[0]]
            scores: ScoresPtr = self.scores + x.id
            score: Real = 0 if is_fixed(x) else _best_open(self, x, scores)
            if score >= scores.key and score:
                return x
            scores.key = score
            if not score:
                scores.place = NONE
                self.count -= 1
            if self.count:
                _sink(self, x.id if score else self.heap[self.count])
        return cython.NULL


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _split_of(fact: FactPtr) -> Long:
    """The index at which a bound cuts its domain. NONE for any other fact."""
    if not 0 <= fact.first <= fact.last:
        return NONE
    return fact.last if not fact.first else fact.first - 1 if fact.last == fact.x.span - 1 else NONE


@cython.cfunc
@cython.exceptval(check=False)
def _best_open(order: Activity, x: VarPtr, scores: ScoresPtr) -> Real:
    best: Real = scores.whole
    order.split = NONE
    k: Int
    for k in range(SPLITS if scores.splits else 0):
        if scores.splits[k].score > best and first(x) <= scores.splits[k].index < last(x):
            best, order.split = scores.splits[k].score, scores.splits[k].index
    return best


@cython.cfunc
@cython.exceptval(check=False)
def _rescale(order: Activity) -> cython.void:
    order.step /= _LARGEST
    x: Long
    k: Int
    for x in range(order.store.count):
        scores: ScoresPtr = order.scores + x
        scores.key, scores.best, scores.whole = scores.key / _LARGEST, scores.best / _LARGEST, scores.whole / _LARGEST
        for k in range(SPLITS if scores.splits else 0):
            scores.splits[k].score /= _LARGEST


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _put(order: Activity, x: Int, place: Int) -> cython.void:
    order.heap[place], order.scores[x].place = x, place


@cython.cfunc
@cython.exceptval(check=False)
def _sink(order: Activity, x: Int) -> cython.void:
    """From the top."""
    place: Int = 0
    while 2 * place + 1 < order.count:
        child: Int = 2 * place + 1
        if child + 1 < order.count:
            child += order.scores[order.heap[child + 1]].key > order.scores[order.heap[child]].key
        if order.scores[order.heap[child]].key <= order.scores[x].key:
            break
        _put(order, order.heap[child], place)
        place = child
    _put(order, x, place)
    order.store.state.fuel -= 8
