"""Compiled consistencies and propagators, and what runs them in the engine."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.bits import rarely
from cython.cimports.cspbench.solver.core.domains import drop_changes, notify, size
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.events import because_of
from cython.cimports.cspbench.solver.core.queues import clear, pop, pop_smallest, push
from cython.cimports.cspbench.solver.core.reviser import Reviser, requeue
from cython.cimports.cspbench.solver.core.reviser import defer as defer_position
from cython.cimports.cspbench.solver.core.store import declared_at
from cython.cimports.cspbench.solver.core.tracer import log_length, trace_failure
from cython.cimports.cspbench.solver.core.trail import mark, spend, store, store_long, undo
from cython.cimports.cspbench.solver.core.types import (
    LINEAR,
    NONE,
    ON_BOUNDS,
    ON_DOMAIN,
    ON_FIXED,
    STRONG,
    Bool,
    EventPtr,
    Flags,
    Handle,
    Int,
    Long,
    Longs,
    QueuePtr,
    StatePtr,
    VarPtr,
    Words,
)
from cython.cimports.cspbench.solver.plugins.base import Plugin
from cython.cimports.cspbench.solver.plugins.filters import Level, LevelPtr, Subnetwork, SubnetworkPtr

from cspbench.solver.counters import count_subnetwork
from cspbench.solver.network import Member, Network, variables_of
from cspbench.solver.registry import choose

WAKES = {"domain": ON_DOMAIN, "bounds": ON_BOUNDS, "fixed": ON_FIXED}
_TOO_LATE = "a subnetwork must be made in setup()"


@cython.cclass
class Filter(Plugin):
    @cython.cfunc
    def propagate(self) -> Bool:
        raise NotImplementedError("a plugin that filters must define propagate")

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _run(self) -> Bool:
        raise NotImplementedError


@cython.final
@cython.cclass
class Runner(Reviser):
    """Stands between the engine and a plugin, which so inherits none of the engine's names."""

    plugin: Filter
    is_deferred: Flags  # per variable: by this plugin, and not only by another group

    def __init__(
        self, network: Network, plugin: Filter, origin: int, priority: int, idempotent: bool, event: int
    ) -> None:
        Reviser.__init__(self, network, [x.index for x in plugin._variables], priority, idempotent, origin, event)
        self.plugin, self.is_deferred = plugin, self.store.new_flags(self.variable_count)
        plugin._cspbench_runner, plugin._changed = cython.cast(Handle, self), self.changed

    @cython.cfunc
    def propagate(self) -> Bool:
        """On its own, the plugin has the loop. In a shared queue it is handed one variable for each call."""
        clear(self.deferred)
        return self.run()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        return self.run_on(self.plugin._changed, y)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_deferred(self, y: Int) -> Bool:
        if not self.is_deferred[y]:
            return True
        self.is_deferred[y] = False
        return self.run_on(cython.address(self.own_deferred), y)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def run_on(self, queue: QueuePtr, y: Int) -> Bool:
        push(queue, y)
        consistent: Bool = self.run()
        clear(queue)
        return consistent

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def run(self) -> Bool:
        self.plugin._culprit = NONE
        return self.plugin._run() or self.blame(self.plugin._culprit)


@cython.cclass
class Propagator(Filter):
    """Filters one constraint. Its own removals wake it again."""

    def _post(
        self, network: Network, member: Member, parameters: dict[str, object], wakes: str, options: dict[str, object]
    ) -> None:
        self._attach(network, member.constraint.scope, [member])
        self.parameters, self.options = parameters, options
        Runner(network, self, member.origin, LINEAR, False, WAKES[wakes])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _run(self) -> Bool:
        spend(self._state, self.variable_count)
        consistent: Bool = self.propagate()
        clear(self._changed)
        return consistent != 0  # a plugin's True may be any number


@cython.cclass
class Consistency(Filter):
    """Filters a group of constraints."""

    if TYPE_CHECKING:
        _has_failed: Any
        _has_run: Any
        _has_probed: Any
        _probe_causes: Any

    def _post(
        self, network: Network, members: Sequence[Member], options: dict[str, object], follows_itself: bool = True
    ) -> None:
        self._attach(network, variables_of(members), members)
        self._set_up_numbers()
        self.options, self._follows_itself = options, follows_itself
        self._subnetwork_numbers: dict[object, int] = {}
        self._subnetworks: SubnetworkPtr = cython.NULL
        self._subnetwork_count: Long = 0
        self._level_capacity: Long = 2
        self._levels: LevelPtr = cython.cast(LevelPtr, self._store.allocate(2, cython.sizeof(Level)))
        self._depth: Long = 0
        self._is_started: Bool = False
        Runner(network, self, NONE, STRONG, follows_itself, ON_DOMAIN)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _run(self) -> Bool:
        start: Long = mark(self._state)
        cause: Handle = self._state.cause
        self._levels[0].scanned, self._has_probed = start, False
        s: Long
        if not self._has_run:
            self._is_started = True
            store_long(self._state, cython.address(self._has_run), True)
            for s in range(self._subnetwork_count):
                self._enforce(s)
        consistent: Bool = not self._has_failed and _reach_fixpoint(self)
        if self._has_probed and cython.cast(Runner, self._cspbench_runner).shares_queue:
            raise RuntimeError("a plugin that calls share_queue() can have no probes and no subnetworks")
        if consistent and self._has_probed:
            self._state.cause = cause
            _tell_engine(self, start)
        return consistent

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def _next_changed(self) -> Long:
        spend(self._state, 8)
        self._has_looked |= not self._depth
        return pop_smallest(_queue_of(self), self._scope) if _notice_changes(self) else NONE

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _take_changed(self, variables: Longs) -> Long:
        count: Long = _notice_changes(self)
        changed: QueuePtr = _queue_of(self)
        self._has_looked |= not self._depth
        spend(self._state, 8 + count)
        i: Long
        for i in range(count):
            variables[i] = pop(changed)
        return count

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _set_up_subnetwork(self, constraints: Iterable[int], consistency: object) -> Long:
        if self._is_started:
            raise RuntimeError(_TOO_LATE)
        numbers, choice = sorted(set(constraints)), choose(str(consistency))
        if numbers and not 0 <= numbers[0] <= numbers[-1] < self.constraint_count:
            raise IndexError(f"a subnetwork takes the numbers of constraints, in 0..{self.constraint_count - 1}")
        key = tuple(numbers), str(choice)
        if key not in self._subnetwork_numbers:
            network, is_whole = self._set_up_network(), len(numbers) == self.constraint_count
            members = self._members if is_whole else [self._members[c] for c in numbers]
            network.post(choice, members)
            if members and choice.core.algorithm.revises:
                count_subnetwork(network.counters)
            self._subnetwork_numbers[key] = self._set_up_engine(network, members)
        return self._subnetwork_numbers[key]

    @cython.cfunc
    def _set_up_network(self) -> Any:
        if self._is_started:
            raise RuntimeError(_TOO_LATE)
        network = self._network.subnetwork()
        network.shared_counters.add(network.counters)
        return network

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _set_up_engine(self, network: Network, members: Sequence[Member]) -> Long:
        """Makes a subnetwork of a network to which these members have been posted."""
        network.start()
        self._store.owned.append(network.engine)
        count: Long = self._subnetwork_count
        if not count & (count - 1):
            grown: Handle = self._store.grown(self._subnetworks, count, 2 * count + 1, cython.sizeof(Subnetwork))
            self._subnetworks = cython.cast(SubnetworkPtr, grown)
        variables = variables_of(members)
        subnetwork: SubnetworkPtr = self._subnetworks + count
        subnetwork.engine, subnetwork.settled_at = cython.cast(Handle, network.engine), NONE
        subnetwork.scope, subnetwork.variable_count = self._store.scope_of(variables), len(variables)
        if len(variables) < self.variable_count:
            subnetwork.sizes = self._store.new_longs(len(variables))
        self._subnetwork_count += 1
        return count

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _enforce(self, subnetwork: Long) -> Bool:
        if not 0 <= subnetwork < self._subnetwork_count:
            raise IndexError("no subnetwork has this number")
        inner: SubnetworkPtr = self._subnetworks + subnetwork
        if self._has_failed or inner.settled_at == mark(self._state):
            return not self._has_failed
        return _catch_up(self, inner)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _probe(self, subnetwork: Long, x: Long, a: Long) -> Bool:
        spend(self._state, 8)
        consistent: Bool = not self._has_failed
        if subnetwork != NONE and not _is_settled(self, subnetwork):
            consistent = self._enforce(subnetwork)
        _open_level(self)
        opened: Long = log_length(self._state)
        if not (consistent and self.assign(x, a)):
            return _fail(self)
        if subnetwork == NONE:
            return True
        assumed: Long = log_length(self._state)
        if cython.cast(Engine, self._subnetworks[subnetwork].engine).fixpoint():
            return _settle(self._state, self._subnetworks + subnetwork)
        trace_failure(self._state, opened, assumed)
        # If the value is removed next, that is the doing of the constraint that failed.
        because_of(self._state, self._state.culprit)
        return _fail(self)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _undo(self) -> Bool:
        if not self._depth:
            raise RuntimeError("undo() was called with no probe open")
        level: LevelPtr = self._levels + self._depth
        if rarely(self._state.log != cython.NULL):
            _undo_logged(self, level.mark)
        undo(self._state, level.mark)
        clear(cython.address(level.changed))
        drop_changes(self._state)
        self._culprit = level.culprit
        self._depth -= 1
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _defer(plugin: Consistency, x: Long) -> cython.void:
    cython.cast(Runner, plugin._cspbench_runner).is_deferred[x] = True
    defer_position(cython.cast(Runner, plugin._cspbench_runner), x)


@cython.cfunc
@cython.exceptval(-2, check=False)
def _next_deferred(plugin: Consistency) -> Long:
    spend(plugin._state, 8)
    deferred: QueuePtr = cython.address(cython.cast(Runner, plugin._cspbench_runner).own_deferred)
    return pop_smallest(deferred, plugin._scope) if deferred.count else NONE


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _reach_fixpoint(plugin: Consistency) -> Bool:
    while True:
        spend(plugin._state, 8)
        plugin._has_looked = False
        consistent: Bool = plugin.propagate()
        if consistent and plugin._depth:
            raise RuntimeError("propagate() has left a probe open: each probe() needs its undo(), also if it fails")
        while plugin._depth:
            plugin._undo()
        if not consistent or plugin._has_failed:
            return False
        if not plugin._has_looked:
            clear(plugin._changed)
        if not plugin._follows_itself or not _notice_changes(plugin):
            return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _owner(plugin: Consistency, entry: Long) -> Long:
    """The number of the variable that this entry of the trail is about, or NONE."""
    x: VarPtr = declared_at(plugin._store, entry)
    return plugin._numbers[x.id] if x and x.id < plugin._numbered else NONE


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _queue_of(plugin: Consistency) -> QueuePtr:
    """That of the open probe, or else of the node."""
    return cython.address(plugin._levels[plugin._depth].changed) if plugin._depth else plugin._changed


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _notice_changes(plugin: Consistency) -> Int:
    """Brings that queue up to date, and returns its length. In a shared queue, the changes go there instead."""
    if plugin._depth or plugin._levels.scanned != mark(plugin._state):
        _read_trail(plugin)
    return _queue_of(plugin).count


@cython.cfunc
@cython.exceptval(-1, check=False)
def _read_trail(plugin: Consistency) -> Bool:
    level: LevelPtr = plugin._levels + plugin._depth
    changed: QueuePtr = _queue_of(plugin)
    if not changed.items:
        plugin._store.init_queue(changed, plugin.variable_count)
    entry: Long
    for entry in range(level.scanned, mark(plugin._state)):
        x: Long = _owner(plugin, entry)
        if x != NONE and plugin._depth:
            push(changed, x)
        elif x != NONE:
            requeue(cython.cast(Runner, plugin._cspbench_runner), x)
    level.scanned = mark(plugin._state)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_settled(plugin: Consistency, subnetwork: Long) -> Bool:
    exists: Bool = 0 <= subnetwork < plugin._subnetwork_count
    return exists and plugin._subnetworks[subnetwork].settled_at == mark(plugin._state)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _catch_up(plugin: Consistency, inner: SubnetworkPtr) -> Bool:
    """A subnetwork hears of no change until it is enforced.

    One on all the variables then reads the trail. A smaller one compares the sizes with those that it left.
    """
    compared: Long = inner.variable_count if inner.sizes else 0
    spend(plugin._state, 8 + compared)
    plugin._has_probed = True
    if inner.settled_at == NONE:
        cython.cast(Engine, inner.engine).wake_all()
    i: Long
    if inner.sizes or inner.settled_at == NONE:
        for i in range(inner.variable_count):
            if not inner.sizes or size(inner.scope[i]) != inner.sizes[i]:
                notify(inner.scope[i], True)
    else:
        _notify_since(plugin, inner.settled_at)
    if not cython.cast(Engine, inner.engine).fixpoint():
        plugin._culprit = plugin._state.culprit
        return _fail(plugin)
    for i in range(compared):
        store_long(plugin._state, inner.sizes + i, size(inner.scope[i]))
    return _settle(plugin._state, inner)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _undo_logged(plugin: Consistency, to_mark: Long) -> Bool:
    """Keeps the causes of a successful probe's removals, for `as_in_probe`."""
    if not plugin._probe_causes:
        plugin._probe_causes = plugin._store.filled_ints(plugin.variable_count, NONE)
    end: Long = 0 if plugin._has_failed else plugin._state.log.count
    undo(plugin._state, to_mark)
    k: Long
    for k in range(plugin._state.log.count, end):
        event: EventPtr = plugin._state.log.events + k
        if event.x and event.x.id < plugin._numbered and plugin._numbers[event.x.id] != NONE:
            plugin._probe_causes[plugin._numbers[event.x.id]] = event.constraint
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _open_level(plugin: Consistency) -> Bool:
    plugin._has_probed = True
    plugin._depth += 1
    if plugin._depth == plugin._level_capacity:
        plugin._level_capacity *= 2
        grown: Handle = plugin._store.grown(plugin._levels, plugin._depth, plugin._level_capacity, cython.sizeof(Level))
        plugin._levels = cython.cast(LevelPtr, grown)
    level: LevelPtr = plugin._levels + plugin._depth
    level.mark = level.scanned = mark(plugin._state)
    level.culprit = plugin._culprit
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _fail(plugin: Consistency) -> Bool:
    """Until this level is undone, whatever the plugin makes of it."""
    store_long(plugin._state, cython.address(plugin._has_failed), True)
    return False


@cython.cfunc
@cython.exceptval(check=False)
def _settle(state: StatePtr, inner: SubnetworkPtr) -> Bool:
    """While this entry is the trail's last, nothing has changed."""
    store(state, cython.cast(Words, cython.address(inner.settled_at)), mark(state) + 1)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _tell_engine(plugin: Consistency, start: Long) -> cython.void:
    """Probes and subnetworks have emptied the store's queue of changes, which the outer engine has yet to hear of."""
    drop_changes(plugin._state)
    plugin._state.culprit = NONE
    _notify_since(plugin, start)


@cython.cfunc
@cython.exceptval(check=False)
def _notify_since(plugin: Consistency, start: Long) -> cython.void:
    entry: Long
    for entry in range(start, mark(plugin._state)):
        x: Long = _owner(plugin, entry)
        if x != NONE:
            notify(plugin._scope[x], True)
