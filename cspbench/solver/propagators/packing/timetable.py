"""Time-tabling for cumulative, on a profile of compulsory parts whose size does not depend on the horizon."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import count_below, high, is_fixed, low, lower_high, raise_low
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    LINEAR,
    NONE,
    ON_BOUNDS,
    Bool,
    Int,
    Ints,
    Long,
    Longs,
    Scope,
    VarPtr,
)

from cspbench.model.variables import Variable
from cspbench.solver.network import Network

_FAR = cython.declare(Long, 1 << 62)


@cython.final
@cython.cclass
class Timetable(Propagator):
    """`tasks` are (origin, length, height). It waits until no height can be negative.

    The capacity is `limit`, or else the extent that `sides`, boxes' (origin, length) on the other axis, can cover.
    """

    parts: Scope
    task_count: Int
    limit: VarPtr
    sides: Scope
    capacity: Long
    floor: Long  # where the extent starts
    events: Ints  # 2 * task for a latest start, + 1 for an earliest end; kept nearly sorted from run to run
    moments: Longs  # per event
    heights: Longs  # per task, as counted in the profile
    times: Longs  # segment k runs from times[k] to times[k + 1]
    loads: Longs
    segments: Int
    peak: Long
    peak_time: Long
    may_be_negative: Bool  # a height

    def __init__(
        self,
        network: Network,
        tasks: Sequence[Sequence[Variable]],
        limit: Variable | None,
        sides: Sequence[Sequence[Variable]],
        origin: int,
    ) -> None:
        Propagator.__init__(self, network, origin, LINEAR, False)
        parts = [x for task in tasks for x in task]
        bounding = [limit] if limit else [x for side in sides for x in side]
        self.watch([x for x in dict.fromkeys(parts + bounding) if network.domain(x).size > 1], ON_BOUNDS)
        self.parts, self.task_count = self.store.scope_of(parts), len(tasks)
        self.may_be_negative = any(network.domain(task[2]).low < 0 for task in tasks)
        self.sides = self.store.scope_of(bounding)
        self.limit = cython.NULL if sides else self.sides[0]
        self.events = self.store.ints_of(range(2 * self.task_count))
        self.moments, self.heights = self.store.new_longs(2 * self.task_count), self.store.new_longs(self.task_count)
        self.times, self.loads = self.store.new_longs(2 * self.task_count), self.store.new_longs(2 * self.task_count)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        i: Int
        for i in range(self.task_count):
            if low(self.parts[3 * i + 2]) < 0:
                return True
        self.build_profile()
        because_of_part(self.state, NONE, self.peak_time)
        if self.limit and not raise_low(self.limit, self.peak):
            return False
        self.capacity = high(self.limit) if self.limit else self.extent(None)
        if self.peak > self.capacity:
            return False
        for i in range(self.task_count):
            if self.peak + high(self.parts[3 * i + 2]) > self.capacity and not self.filter_task(i):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def extent(self, why: Explanation | None) -> Long:
        """Now, or in the domains that an explanation is sought in. Also sets `floor`."""
        start: Long = _FAR
        end: Long = -_FAR
        i: Int
        for i in range(self.task_count):
            x: VarPtr = self.sides[2 * i]
            length: VarPtr = self.sides[2 * i + 1]
            start = min(start, low(x) if why is None else why.low(x))
            end = max(end, high(x) + high(length) if why is None else why.high(x) + why.high(length))
        self.floor = start
        return end - start

    @cython.cfunc
    def build_profile(self) -> Bool:
        spend(self.state, 8 * self.task_count)
        k: Int
        for k in range(self.task_count):
            self.moments[2 * k] = high(self.parts[3 * k])
            self.moments[2 * k + 1] = low(self.parts[3 * k]) + low(self.parts[3 * k + 1])
            self.heights[k] = low(self.parts[3 * k + 2]) if self.moments[2 * k] < self.moments[2 * k + 1] else 0
        for k in range(2 * self.task_count):
            event: Int = self.events[k]
            j: Int = k
            while j and self.moments[self.events[j - 1]] > self.moments[event]:
                self.events[j] = self.events[j - 1]
                j -= 1
            self.events[j] = event
            spend(self.state, k - j)
        points: Int = 0
        load: Long = 0
        for k in range(2 * self.task_count):
            event = self.events[k]
            if self.heights[event >> 1]:
                load += -self.heights[event >> 1] if event & 1 else self.heights[event >> 1]
                points += not points or self.times[points - 1] != self.moments[event]
                self.times[points - 1], self.loads[points - 1] = self.moments[event], load
        self.segments, self.peak = max(points - 1, 0), 0
        for k in range(self.segments):
            if self.loads[k] > self.peak:
                self.peak, self.peak_time = self.loads[k], self.times[k]
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def room(self, i: Int, k: Int) -> Long:
        """What the other tasks leave in segment k."""
        own: Bool = self.moments[2 * i] <= self.times[k] < self.moments[2 * i + 1]
        return self.capacity - self.loads[k] + (self.heights[i] if own else 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_ending_after(self, time: Long) -> Int:
        """A segment, or their number if none does."""
        return count_below(self.times + 1, self.segments, time + 1)

    @cython.cfunc
    def filter_task(self, i: Int) -> Bool:
        x: VarPtr = self.parts[3 * i]
        length: VarPtr = self.parts[3 * i + 1]
        height: VarPtr = self.parts[3 * i + 2]
        because_of_part(self.state, i, 0)
        if low(height) > self.capacity:
            return lower_high(length, 0)
        if is_fixed(x) and is_fixed(length) and is_fixed(height):
            return True
        spend(self.state, 2 * min(self.segments, 64))  # of many, it meets only those at its ends
        k: Int
        if low(length) > 0:
            if not lower_high(height, self.capacity):
                return False
            for k in range(self.first_ending_after(low(x)), self.segments):
                if self.times[k] >= low(x) + low(length):
                    break
                if self.times[k + 1] > low(x):
                    because_of_part(self.state, i, self.times[k])
                    if self.room(i, k) < low(height) and not raise_low(x, self.times[k + 1]):
                        return False
                    if self.times[k + 1] > high(x) and not lower_high(height, self.room(i, k)):
                        return False
            for k in range(min(self.first_ending_after(high(x) + low(length)), self.segments - 1), -1, -1):
                if self.times[k + 1] <= high(x):
                    break
                blocked: Bool = self.times[k] < high(x) + low(length) and self.room(i, k) < low(height)
                because_of_part(self.state, i, self.times[k])
                if blocked and not lower_high(x, self.times[k] - low(length)):
                    return False
        # It must end before the first segment that it cannot share and cannot start after.
        for k in range(self.segments if is_fixed(length) else self.first_ending_after(high(x)), self.segments):
            if self.times[k] >= low(x) + high(length):
                break
            if self.room(i, k) < low(height):
                because_of_part(self.state, i, self.times[k])
                return lower_high(length, max(self.times[k] - low(x), 0))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Tasks that must run throughout a window overload it with task `part`, if any, which must meet it.

        The window is a single moment where that will do (Schutt, Feydy, Stuckey and Wallace, Constraints 2011).
        """
        spend(self.state, 12 * self.task_count)
        i: Int = why.part
        k: Int
        for k in range(self.task_count if self.may_be_negative else 0):
            why.at_least(self.parts[3 * k + 2], 0)
        self.capacity = why.high(self.limit) if self.limit else self.extent(why)
        load: Long = 0
        if i != NONE:
            load = why.low(self.parts[3 * i + 2])
            if why.low(self.parts[3 * i + 1]) <= 0:
                return False
            if load > self.capacity:
                why.at_least(self.parts[3 * i + 1], 1)
                self.explain_height(why, i)
                return self.explain_capacity(why, load)
        # The tasks that run at the moment that the event names, and the stretch that they all cover.
        running: Longs = cython.cast(Longs, why.scratch(self.task_count))
        count: Int = 0
        start: Long = -_FAR
        end: Long = _FAR
        for k in range(self.task_count):
            task: Scope = self.parts + 3 * k
            latest_start: Long = why.high(task[0])
            if k == i or latest_start > why.detail:
                continue
            earliest_end: Long = why.low(task[0]) + why.low(task[1])
            if earliest_end > why.detail and why.low(task[2]) > 0:
                running[count] = k
                count += 1
                load += why.low(task[2])
                start, end = max(start, latest_start), min(end, earliest_end - 1)
        if load <= self.capacity:
            return False
        if i == NONE:
            start = end = start + (end - start) // 2 if count else 0
        else:
            task = self.parts + 3 * i
            last_met: Long = why.low(task[0]) + why.low(task[1]) - 1
            if why.high(task[0]) > end or last_met < start:
                return False
            end = max(start, why.high(task[0]))
            start = min(end, last_met)
            self.explain_meeting(why, i, start, end)
        for k in range(count):
            height: Long = why.low(self.parts[3 * running[k] + 2])
            if load - height > self.capacity:
                load -= height
            else:
                self.explain_meeting(why, running[k], end, start)
        return self.explain_capacity(why, load)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_meeting(self, why: Explanation, i: Int, ends_after: Long, starts_by: Long) -> cython.void:
        length: Long = why.low(self.parts[3 * i + 1])
        why.at_most(self.parts[3 * i], starts_by)
        why.at_least(self.parts[3 * i], ends_after + 1 - length)
        why.at_least(self.parts[3 * i + 1], length)
        self.explain_height(why, i)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_height(self, why: Explanation, i: Int) -> cython.void:
        """Without a limit, also that the box lies within the extent."""
        why.at_least(self.parts[3 * i + 2], why.low(self.parts[3 * i + 2]))
        if not self.limit:
            side: Scope = self.sides + 2 * i
            why.at_least(side[0], self.floor)
            why.at_most(side[0], self.floor + self.capacity - why.high(side[1]))
            why.at_most(side[1], why.high(side[1]))

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_capacity(self, why: Explanation, load: Long) -> Bool:
        if self.limit:
            why.at_most(self.limit, load - 1)
        return True
