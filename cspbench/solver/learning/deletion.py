"""Which nogoods to forget: by activity, but last those that span few levels (Audemard and Simon, IJCAI 2009)."""

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.facts import is_false
from cython.cimports.cspbench.solver.core.types import NONE, Bool, EventPtr, FactPtr, Int, Long, Longs, Real, Reals
from cython.cimports.cspbench.solver.learning.nogoods import LearntNogoods, NogoodPtr, cells_for, facts_of
from cython.cimports.libc.stdlib import realloc
from cython.cimports.libc.string import memmove

from cspbench.errors import LimitReached

_FIRST_LIMIT = 3000
_STEP = 200
_KEPT_GLUE = cython.declare(Int, 2)
_DECAY = cython.declare(Real, 0.999)
# The arena's cells, of 8 bytes, whatever the memory limit.
_MOST_CELLS = 2**27
# For a nogood's `moved_to`: it is the explanation for an event of the branch.
_IN_USE = cython.declare(Long, -2)


@cython.cclass
class Deletion:
    def __init__(self, nogoods: LearntNogoods) -> None:
        self.nogoods, self.limit, self.step, self.is_full = nogoods, _FIRST_LIMIT, _STEP, False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def make_room(self, length: Long) -> Bool:
        """For one more nogood, after the backjump."""
        nogoods: LearntNogoods = self.nogoods
        nogoods.bump /= _DECAY
        if nogoods.count >= self.limit or nogoods.bump > 1e30:
            self.limit += self.step
            self.delete()
        if nogoods.used + cells_for(length) > nogoods.capacity:
            self.call_python_to_grow(cells_for(length))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_to_grow(self, cells: Long) -> Bool:
        """Near the memory limit, nogoods go instead. The arena then grows only for those that are explanations."""
        nogoods: LearntNogoods = self.nogoods
        capacity: Long = max(3 * (nogoods.used + cells) // 2, 1 << 16)
        try:
            # As much again is left for the watches, the log and the trail.
            nogoods.store.reserve(2 * 8 * capacity, "the nogoods")
            self.is_full = capacity > _MOST_CELLS
        except LimitReached:
            self.is_full = True
        if self.is_full:
            self.delete()
            capacity = max(nogoods.capacity, 9 * (nogoods.used + cells) // 8)
        arena: Longs = cython.cast(Longs, realloc(nogoods.arena, 8 * capacity)) if capacity < 1 << 31 else cython.NULL
        if not arena:
            raise MemoryError
        nogoods.arena, nogoods.capacity = arena, capacity
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def delete(self) -> Bool:
        nogoods: LearntNogoods = self.nogoods
        e: Long
        for e in range(nogoods.log.count):
            event: EventPtr = nogoods.log.events + e
            if event.task == cython.address(nogoods.task) and event.level:
                nogoods.at(event.detail).moved_to = _IN_USE
        self.call_python_to_choose()
        for e in range(nogoods.log.count):
            event = nogoods.log.events + e
            if event.task == cython.address(nogoods.task) and event.level:
                event.detail = nogoods.at(event.detail).moved_to
        nogoods.watches.relocate(nogoods.arena)
        self.compact()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_to_choose(self) -> Bool:
        """Gives each nogood that stays its new offset. The less active half goes."""
        nogoods: LearntNogoods = self.nogoods
        activities = np.empty(nogoods.count)
        cells: Reals = cython.cast(Reals, nogoods.store.borrow(activities, np.float64))
        nogoods.store.give_back()
        count: Long = 0
        offset: Long = 0
        nogood: NogoodPtr
        while offset < nogoods.used:
            nogood = nogoods.at(offset)
            nogood.activity /= nogoods.bump
            cells[count] = nogood.activity
            count += nogood.glue > _KEPT_GLUE or self.is_full
            offset += cells_for(nogood.length)
        nogoods.bump = 1
        median: Real = np.median(activities[:count]) if count else 0
        self.limit = max(self.limit, 2 * (nogoods.count - count))
        used: Long = 0
        offset = 0
        while offset < nogoods.used:
            nogood = nogoods.at(offset)
            is_useful: Bool = nogood.activity > median or (nogood.glue <= _KEPT_GLUE and not self.is_full)
            stays: Bool = nogood.moved_to == _IN_USE or (is_useful and not _is_spent(nogoods, nogood))
            nogood.moved_to = used if stays else NONE
            used += stays * cells_for(nogood.length)
            offset += cells_for(nogood.length)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def compact(self) -> cython.void:
        nogoods: LearntNogoods = self.nogoods
        end: Long = nogoods.used
        nogoods.used = nogoods.count = 0
        nogoods.state.fuel -= end // 8
        offset: Long = 0
        while offset < end:
            nogood: NogoodPtr = nogoods.at(offset)
            cells: Long = cells_for(nogood.length)
            if nogood.moved_to != NONE:
                nogood.moved_to = NONE
                memmove(nogoods.arena + nogoods.used, nogood, 8 * cells)
                nogoods.used += cells
                nogoods.count += 1
            offset += cells


@cython.cfunc
@cython.exceptval(check=False)
def _is_spent(nogoods: LearntNogoods, nogood: NogoodPtr) -> Bool:
    """It has nothing to watch, or a fact that has been false since the root."""
    k: Int
    for k in range(nogood.length):
        fact: FactPtr = facts_of(nogood) + k
        if nogoods.log.pasts[fact.x.id].latest == NONE and is_false(fact):
            return True
    return nogood.length == 1
