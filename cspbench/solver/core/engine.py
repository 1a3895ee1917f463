"""The propagation loop."""

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.bits import lowest, rarely
from cython.cimports.cspbench.solver.core.domains import drop_changes, is_fixed, notify, size
from cython.cimports.cspbench.solver.core.events import log_call, log_failure
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import clear, push
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    LINEAR,
    NONE,
    ON_BOUNDS,
    ON_DOMAIN,
    ON_FIXED,
    Bool,
    BoolPtr,
    EntryPtr,
    Int,
    Ints,
    LogPtr,
    Long,
    Scope,
    StatePtr,
    TaskPtr,
    VarPtr,
    Watcher,
    WatcherPtr,
)

from cspbench.model.variables import Variable

# How far into the queue to look for the smallest domain.
_WINDOW = cython.declare(Int, 24)
# From so many propagators that can pass a bound along, the first propagation starts them one at a time.
_LONG_CHAIN = 256
_MOST_LINKED = 4  # the large domains that one of them may have
_GOLDEN_RATIO = (5**0.5 - 1) / 2


@cython.cclass
class Engine:
    """Runs a set of propagators to their common fixpoint, the cheapest first.

    Several engines can share a store, one running at a time: a singleton consistency probes with its own.
    """

    if TYPE_CHECKING:
        heads: Any
        tails: Any
        waiting: Any
        picks: Any
        standing: Any
        pick_count: Any
        pick_capacity: Any
        picks_kept: Any

    def __init__(self, store: Store) -> None:
        self.store = store
        self.state = cython.address(store.state)
        self.propagators: list[Propagator] = []
        self.eager_variables: list[int] = []
        self.started = self.known = 0
        self.starts: Ints = cython.NULL
        self.watchers: WatcherPtr = cython.NULL

    def add(self, propagator: Propagator) -> None:
        self.propagators.append(propagator)

    def set_eager(self, propagator: Propagator, variables: Iterable[int]) -> None:
        """Its `revise_around` is called for each change of these variables, before any other propagator runs."""
        self.eager = propagator
        self.eager_variables = list(variables)

    def start(self) -> None:
        """The next `fixpoint` runs every propagator that has been added since the last start."""
        added = self.propagators[self.started :]
        self.started = len(self.propagators)
        self.handles = self.store.handles_of(self.propagators)
        old_slots: Int = 3 * self.known
        old_starts: Ints = self.starts
        old_watchers: WatcherPtr = self.watchers
        self.known = self.store.count
        self.is_eager = self.store.new_flags(self.known)
        for index in self.eager_variables:
            self.is_eager[index] = True
        slots: Int = 3 * self.known
        self.starts = self.store.new_ints(slots + 2)
        propagator: Propagator
        x: Int
        event: Int
        for x in range(old_slots):
            self.starts[x + 2] = old_starts[x + 1] - old_starts[x]
        for propagator in added:
            for x, event, _ in propagator.subscriptions:
                self.starts[3 * x + event + 2] += 1
        for x in range(slots):
            self.starts[x + 2] += self.starts[x + 1]
        self.watchers = cython.cast(WatcherPtr, self.store.allocate(self.starts[slots + 1], cython.sizeof(Watcher)))
        k: Int
        for x in range(old_slots):
            for k in range(old_starts[x], old_starts[x + 1]):
                self.watchers[self.starts[x + 1]] = old_watchers[k]
                self.starts[x + 1] += 1
        for propagator in added:
            for x, event, position in propagator.subscriptions:
                watcher: WatcherPtr = self.watchers + self.starts[3 * x + event + 1]
                self.starts[3 * x + event + 1] += 1
                watcher.task, watcher.position = cython.address(propagator.task), position
            propagator.subscriptions = []
            self.wake(cython.address(propagator.task))
        prompt: Int = 0
        for propagator in self.propagators:
            prompt += propagator.task.is_prompt
        self.is_prompt = self.eager is None and 2 * prompt > self.started
        self.smallest_first = self.eager is not None or self.is_prompt

    @property
    def watcher_count(self) -> int:
        """As of the last `start`, which copies them all."""
        return int(self.starts[3 * self.known])

    def propagate(self) -> bool:
        return bool(self.fixpoint())

    def propagate_root(self) -> bool:
        """The first propagation. After a failure, the engine is of no more use.

        Along a chain of n precedences that all start at once, each sends a wave of its own past all the others:
        n^2 / 2 steps. Started one at a time, in a scattered order, they join stretches that are at rest: n log n.
        """
        links: list[Propagator] = _links_of(self)
        if len(links) < _LONG_CHAIN:
            return self.propagate()
        is_link = set(links)
        owner: Propagator
        others: list[Propagator] = []
        while self.waiting:
            task: TaskPtr = _next_task(self)
            task.queued = 1  # so that no change schedules it
            if (owner := cython.cast(Propagator, task.owner)) not in is_link:
                others.append(owner)
        # The cheap ones may narrow or end what the links would step through. The others would run far too often.
        for owner in others:
            if owner.task.priority <= CHEAP:
                _release(self, owner)
        for _, k in sorted([(k * _GOLDEN_RATIO % 1, k) for k in range(len(links))]):
            _release(self, links[k])
            if not self.fixpoint():
                return False
        for owner in others:
            if owner.task.priority > CHEAP:
                _release(self, owner)
        return self.propagate()

    def touch(self, variable: Variable) -> None:
        notify(self.store.var(variable), True)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def fixpoint(self) -> Bool:
        """False on failure, with `state.culprit` set. Either way, the queues end empty."""
        if rarely(self.standing != cython.NULL):
            _schedule(self, self.standing, NONE)
        if rarely(self.state.log != cython.NULL):
            return _run_logged(self, self.state.log)
        return _run(self, cython.NULL)

    @cython.cfunc
    @cython.exceptval(check=False)
    def schedule(self, task: TaskPtr) -> cython.void:
        _schedule(self, task, NONE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def wake(self, task: TaskPtr) -> cython.void:
        """As for its first run: all its variables count as changed."""
        position: Int
        for position in range(task.changed.capacity):
            push(cython.address(task.changed), position)
        _schedule(self, task, NONE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def wake_all(self) -> cython.void:
        """For an inner engine, whose first run backtracking may have undone."""
        k: Int
        for k in range(self.started):
            self.wake(cython.address(cython.cast(Propagator, self.handles[k]).task))

    @cython.cfunc
    @cython.exceptval(check=False)
    def wake_side(self, resting: BoolPtr) -> cython.void:
        """Empties the queue of changed variables, and tells only the propagators that rest by this flag."""
        k: Int
        while self.state.head != self.state.tail:
            y: VarPtr = _next_variable(self.state, False)
            y.events = 0
            for k in range(self.starts[3 * y.id], self.starts[3 * y.id + (ON_FIXED if is_fixed(y) else ON_BOUNDS) + 1]):
                task: TaskPtr = self.watchers[k].task
                if task.resting == resting:
                    if not task.queued:  # what it noted while at rest is from any branch
                        clear(cython.address(task.changed))
                    if self.watchers[k].position != NONE:
                        push(cython.address(task.changed), self.watchers[k].position)
                    _schedule(self, task, y.id)

    @cython.cfunc
    @cython.exceptval(check=False)
    def flush(self) -> cython.void:
        """Forgets all pending work, after a failure."""
        self.state.cause = cython.NULL
        drop_changes(self.state)
        while self.waiting:
            clear(cython.address(_next_task(self).changed))


def _links_of(engine: Engine) -> list[Propagator]:
    """The waiting, cheap propagators that hear of the bounds of a few domains of several words."""
    found: Counter[Propagator] = Counter()
    x: Int
    k: Int
    for x in range(engine.known):
        if engine.store.variables[x].words != 1:
            for k in range(engine.starts[3 * x], engine.starts[3 * x + ON_BOUNDS + 1]):
                task: TaskPtr = engine.watchers[k].task
                if task.priority <= LINEAR and task.queued:
                    found[cython.cast(Propagator, task.owner)] += 1
    return [each for each in engine.propagators if 0 < found.get(each, 0) <= _MOST_LINKED] if found else []


@cython.cfunc
@cython.exceptval(check=False)
def _release(engine: Engine, propagator: Propagator) -> cython.void:
    propagator.task.queued = 0
    _schedule(engine, cython.address(propagator.task), NONE)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _run_logged(engine: Engine, log: LogPtr) -> Bool:
    # An engine may run inside a propagator of another.
    outer: TaskPtr = log.task
    consistent: Bool = _run(engine, log)
    if not consistent:
        log_failure(engine.state, engine.state.culprit)
    log_call(log, outer)
    return consistent


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _run(engine: Engine, log: LogPtr) -> Bool:
    state: StatePtr = engine.state
    state.culprit = NONE
    engine.pick_count = engine.picks_kept
    while True:
        state.cause = cython.NULL
        while state.head != state.tail and not (engine.is_prompt and _is_next_prompt(engine)):
            y: VarPtr = _next_variable(state, engine.smallest_first)
            events: Int = y.events
            y.events = 0
            if y.id < engine.known:
                _wake(engine, y, events)
                if engine.is_eager[y.id]:
                    log_call(log, cython.address(engine.eager.task))
                    top: EntryPtr = state.top
                    consistent: Bool = engine.eager.revise_around(y)
                    _note_pick(engine, y.id, top, consistent)
                    if not consistent:
                        engine.flush()
                        return False
        if not engine.waiting:
            return True
        task: TaskPtr = _next_task(engine)
        log_call(log, task)
        state.cause = task.cause
        cython.cast(Propagator, task.owner).counts.calls += 1
        spend(state, 8)
        top = state.top
        consistent = cython.cast(Propagator, task.owner).propagate()
        _note_pick(engine, task.waker, top, consistent)
        if not consistent:
            if state.culprit == NONE:
                state.culprit = task.constraint
            clear(cython.address(task.changed))
            engine.flush()
            return False


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_next_prompt(engine: Engine) -> Bool:
    return engine.waiting != 0 and engine.heads[lowest(engine.waiting)].is_prompt


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _next_variable(state: StatePtr, smallest_first: Bool) -> VarPtr:
    """Small domains remove the most, so with them first a failure comes after fewer revisions."""
    queue: Scope = state.queue
    head: cython.uint = state.head & state.mask
    best: cython.uint = head
    i: Int
    if smallest_first:
        best_size: Long = size(queue[head])
        for i in range(1, min(cython.cast(Int, state.tail - state.head), _WINDOW)):
            slot: cython.uint = (head + i) & state.mask
            slot_size: Long = size(queue[slot])
            best = slot if slot_size < best_size else best
            best_size = min(slot_size, best_size)
    chosen: VarPtr = queue[best]
    queue[best] = queue[head]
    state.head += 1
    return chosen


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _note_pick(engine: Engine, variable: Int, top: EntryPtr, consistent: Bool) -> cython.void:
    if engine.pick_count < engine.pick_capacity:
        engine.picks[engine.pick_count] = variable
        engine.pick_count += not consistent or (engine.state.top != top and engine.state.head != engine.state.tail)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _wake(engine: Engine, y: VarPtr, events: Int) -> cython.void:
    event: Int = ON_FIXED if is_fixed(y) else ON_BOUNDS if events & 2 else ON_DOMAIN
    watcher: WatcherPtr = engine.watchers + engine.starts[3 * y.id]
    end: WatcherPtr = engine.watchers + engine.starts[3 * y.id + event + 1]
    while watcher < end:
        task: TaskPtr = watcher.task
        if task != y.cause:
            if watcher.position != NONE:
                push(cython.address(task.changed), watcher.position)
            _schedule(engine, task, y.id)
        watcher += 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _schedule(engine: Engine, task: TaskPtr, waker: Int) -> cython.void:
    if task.queued or (rarely(task.resting != cython.NULL) and task.resting[0]):
        return
    task.queued = 1
    task.waker = waker
    task.following = cython.NULL
    if engine.heads[task.priority]:
        engine.tails[task.priority].following = task
    else:
        engine.heads[task.priority] = task
        engine.waiting |= 1 << task.priority
    engine.tails[task.priority] = task


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _next_task(engine: Engine) -> TaskPtr:
    priority: Int = lowest(engine.waiting)
    task: TaskPtr = engine.heads[priority]
    engine.heads[priority] = task.following
    if not task.following:
        engine.waiting &= engine.waiting - 1
    task.queued = 0
    return task
