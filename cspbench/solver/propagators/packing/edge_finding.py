"""Tasks on one machine: overload checking and edge finding in O(n^2) (Baptiste, Le Pape and Nuijten 2001), and
detectable precedences (Vilím, CPAIOR 2004).

Each rule is a pass over all tasks. One schedule of the tasks bounds when each set of them can end, which shows most
passes to be needless: where there is slack, a run takes O(n log n).
"""

import cython
from cython.cimports.cspbench.solver.core.domains import count_below, high, low, lower_high, raise_low
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    COSTLY,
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

_NEVER = cython.declare(Long, -(1 << 62))


@cython.final
@cython.cclass
class EdgeFinding(Propagator):
    """Raises earliest starts; on mirrored time the same rules lower latest ends. Lengths count at their minimum."""

    origins: Scope
    lengths: Scope
    task_count: Int
    active: Int
    # Per direction, the tasks by earliest start, by latest end and by latest start. They are kept from run to run,
    # since they are then nearly sorted.
    orders: Ints
    keys: Longs  # of the order last sorted
    places: Ints  # per task, in the arrays below, or NONE
    sequence: Ints  # of places, in another order than theirs
    # Per step of that sequence:
    end_bounds: Longs  # by which the tasks before it can end
    ends: Longs  # the earliest such time, once it has been worked out
    longest_later: Longs
    earliest_later: Longs
    # Of the tasks with a positive length, by earliest start:
    tasks: Ints
    earliest: Longs
    latest_end: Longs
    duration: Longs
    raised: Longs
    completion: Longs

    def __init__(self, network: Network, origins: list[Variable], lengths: list[Variable], origin: int) -> None:
        Propagator.__init__(self, network, origin, COSTLY, False)
        self.watch(origins + lengths, ON_BOUNDS)
        self.origins, self.lengths = self.store.scope_of(origins), self.store.scope_of(lengths)
        self.task_count = len(origins)
        self.orders = self.store.ints_of([*range(self.task_count)] * 6)
        self.places, self.sequence = self.store.new_ints(self.task_count), self.store.new_ints(self.task_count)
        self.keys, self.ends = self.store.new_longs(self.task_count), self.store.new_longs(self.task_count + 1)
        self.end_bounds = self.store.new_longs(self.task_count + 1)
        self.longest_later = self.store.new_longs(self.task_count + 1)
        self.earliest_later = self.store.new_longs(self.task_count + 1)
        self.tasks = self.store.new_ints(self.task_count)
        self.earliest = self.store.new_longs(5 * self.task_count)
        self.latest_end, self.duration = self.earliest + self.task_count, self.earliest + 2 * self.task_count
        self.raised, self.completion = self.earliest + 3 * self.task_count, self.earliest + 4 * self.task_count

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        mirrored: Int
        k: Int
        for mirrored in range(2):
            self.load(mirrored, None)
            because_of_part(self.state, NONE, mirrored)
            if not self.find_all_edges(mirrored):
                return False
            self.follow_detectable(mirrored)
            for k in range(self.active):
                x: VarPtr = self.origins[self.tasks[k]]
                because_of_part(self.state, self.tasks[k], mirrored)
                if not (
                    lower_high(x, -self.raised[k] - self.duration[k]) if mirrored else raise_low(x, self.raised[k])
                ):
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def start_of(self, task: Int, mirrored: Bool, why: Explanation | None) -> Long:
        x: VarPtr = self.origins[task]
        if mirrored:
            return -(high(x) if why is None else why.high(x)) - self.length_of(task, why)
        return low(x) if why is None else why.low(x)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def length_of(self, task: Int, why: Explanation | None) -> Long:
        return low(self.lengths[task]) if why is None else why.low(self.lengths[task])

    @cython.cfunc
    @cython.exceptval(check=False)
    def load(self, mirrored: Int, why: Explanation | None) -> Bool:
        """From the current domains, or from those that an explanation is sought in."""
        order: Ints = self.orders + mirrored * self.task_count
        k: Int
        for k in range(self.task_count):
            self.keys[k] = self.start_of(order[k], mirrored, why)
        self.state.fuel -= _sort(order, self.keys, self.task_count)
        self.active = 0
        for k in range(self.task_count):
            self.places[order[k]] = NONE
            if self.length_of(order[k], why) > 0:
                j: Int = self.active
                self.active += 1
                self.places[order[k]], self.tasks[j], self.duration[j] = j, order[k], self.length_of(order[k], why)
                self.earliest[j] = self.raised[j] = self.keys[k]
                self.latest_end[j] = -self.start_of(order[k], not mirrored, why)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def sort_sequence(self, mirrored: Int, by_latest_start: Bool) -> cython.void:
        """Or else by latest end. `keys` follows it."""
        order: Ints = self.orders + (2 + 2 * by_latest_start + mirrored) * self.task_count
        k: Int
        for k in range(self.task_count):
            i: Int = self.places[order[k]]
            self.keys[k] = -_NEVER if i == NONE else self.latest_end[i] - by_latest_start * self.duration[i]
        self.state.fuel -= _sort(order, self.keys, self.task_count)
        for k in range(self.active):
            self.sequence[k] = self.places[order[k]]

    @cython.cfunc
    def find_all_edges(self, mirrored: Int) -> Bool:
        """A deadline matters only if a task with a later one can start before the others end, and does not fit."""
        self.sort_sequence(mirrored, False)
        self.longest_later[self.active], self.earliest_later[self.active] = 0, -_NEVER
        k: Int
        for k in range(self.active - 1, -1, -1):
            i: Int = self.sequence[k]
            self.longest_later[k] = max(self.longest_later[k + 1], self.duration[i])
            self.earliest_later[k] = min(self.earliest_later[k + 1], self.earliest[i])
        end: Long = _NEVER  # by which the tasks so far can end
        for k in range(self.active):
            i = self.sequence[k]
            deadline: Long = self.latest_end[i]
            end = max(end, self.earliest[i]) + self.duration[i]
            if k + 1 < self.active and self.keys[k + 1] == deadline and end <= deadline:
                continue
            if end > deadline or (end > deadline - self.longest_later[k + 1] and end > self.earliest_later[k + 1]):
                spend(self.state, 2 * self.active)
                if not self.find_edges(deadline):
                    return False
                end = self.completion[0]
        return True

    @cython.cfunc
    def follow_detectable(self, mirrored: Int) -> Bool:
        """A task follows every task that must start before it can end."""
        self.sort_sequence(mirrored, True)
        self.end_bounds[0] = _NEVER
        k: Int
        for k in range(self.active):
            i: Int = self.sequence[k]
            self.end_bounds[k + 1] = min(max(self.end_bounds[k], self.earliest[i]) + self.duration[i], -_NEVER)
            self.ends[k + 1] = _NEVER
        spend(self.state, 16 * self.active)
        for i in range(self.active):
            ahead: Int = count_below(self.keys, self.active, self.earliest[i] + self.duration[i])
            is_among: Bool = self.latest_end[i] - self.duration[i] < self.earliest[i] + self.duration[i]
            if is_among and self.sequence[ahead - 1] == i:
                ahead, is_among = ahead - 1, False
            if self.end_bounds[ahead] > self.raised[i]:
                end: Long = self.end_of_detectable(i) if is_among or self.ends[ahead] == _NEVER else self.ends[ahead]
                self.raised[i] = max(self.raised[i], end)
                if not is_among:
                    self.ends[ahead] = end
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_edges(self, deadline: Long) -> Bool:
        """A task that cannot end by the deadline together with tasks that must, follows them."""
        work: Long = 0
        finish: Long = _NEVER
        i: Int
        for i in range(self.active - 1, -1, -1):
            if self.latest_end[i] <= deadline:
                work += self.duration[i]
                finish = max(finish, self.earliest[i] + work)
            self.completion[i] = finish
        if finish > deadline:
            return False
        busiest: Long = _NEVER
        for i in range(self.active):
            if self.latest_end[i] <= deadline:
                busiest = max(busiest, self.earliest[i] + work)
                work -= self.duration[i]
                continue
            if self.earliest[i] + work + self.duration[i] > deadline:
                self.raised[i] = max(self.raised[i], self.completion[i])
            if busiest + self.duration[i] > deadline:
                self.raised[i] = max(self.raised[i], finish)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def end_of_detectable(self, k: Int) -> Long:
        """Of all the other tasks that must start before k can end."""
        self.state.fuel -= self.active
        finish: Long = _NEVER
        i: Int
        for i in range(self.active):
            if i != k and self.latest_end[i] - self.duration[i] < self.earliest[k] + self.duration[k]:
                finish = max(finish, self.earliest[i]) + self.duration[i]
        return finish

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """An overload; or else task `part` must follow tasks that cannot all end by its latest start."""
        self.load(why.detail, why)
        spend(self.state, 4 * self.active * self.active)
        pushed: Int = NONE
        k: Int
        for k in range(self.active):
            pushed = k if self.tasks[k] == why.part else pushed
        if pushed != NONE and self.explain_detectable(why, pushed):
            return True
        for k in range(self.active):
            if self.explain_overload(why, self.latest_end[k], NONE):
                return True
        for k in range(self.active if pushed != NONE else 0):
            stated: Long = why.count
            deadline: Long = self.latest_end[k]
            if (
                deadline < self.latest_end[pushed]
                and self.explain_overload(why, deadline, pushed)
                and self.explain_followed(why, pushed, deadline, False)
            ):
                return True
            why.count = stated
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_overload(self, why: Explanation, deadline: Long, extra: Int) -> Bool:
        """The tasks of some window that ends at the deadline do not fit it, with the extra one if there is one."""
        work: Long = 0
        i: Int
        k: Int
        for i in range(self.active - 1, -1, -1):
            if self.latest_end[i] > deadline and i != extra:
                continue
            work += self.duration[i]
            if self.earliest[i] + work > deadline and (extra == NONE or i <= extra):
                for k in range(i, self.active):
                    if self.latest_end[k] <= deadline or k == extra:
                        self.state_window(why, k, deadline - work + 1, -_NEVER if k == extra else deadline)
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_detectable(self, why: Explanation, pushed: Int) -> Bool:
        if not self.explain_followed(why, pushed, self.earliest[pushed] + self.duration[pushed] - 1, True):
            return False
        self.state_window(why, pushed, self.earliest[pushed], -_NEVER)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_followed(self, why: Explanation, pushed: Int, limit: Long, by_start: Bool) -> Bool:
        """Of the other tasks that must start, or else end, by the limit, some end after the pushed one must start."""
        latest_start: Long = self.latest_end[pushed] - self.duration[pushed]
        work: Long = 0
        i: Int
        k: Int
        for i in range(self.active - 1, -1, -1):
            if i == pushed or self.latest_end[i] > limit + by_start * self.duration[i]:
                continue
            work += self.duration[i]
            if self.earliest[i] + work > latest_start:
                for k in range(i, self.active):
                    if k != pushed and self.latest_end[k] <= limit + by_start * self.duration[k]:
                        self.state_window(why, k, latest_start - work + 1, limit + by_start * self.duration[k])
                self.state_window(why, pushed, _NEVER, self.latest_end[pushed])
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def state_window(self, why: Explanation, k: Int, start: Long, end: Long) -> cython.void:
        """Task k, at its least length, lies within start..end, in the event's direction of time."""
        if why.detail:
            start, end = -end, -start
        why.at_least(self.lengths[self.tasks[k]], self.duration[k])
        why.at_least(self.origins[self.tasks[k]], start)
        why.at_most(self.origins[self.tasks[k]], end - self.duration[k])


@cython.cfunc
@cython.exceptval(check=False)
def _sort(order: Ints, keys: Longs, length: Int) -> Long:
    """Both, by the keys, by insertion. Returns the work."""
    moves: Long = length
    k: Int
    for k in range(1, length):
        task: Int = order[k]
        key: Long = keys[k]
        j: Int = k
        while j and keys[j - 1] > key:
            order[j], keys[j] = order[j - 1], keys[j - 1]
            j -= 1
        order[j], keys[j] = task, key
        moves += k - j
    return moves
