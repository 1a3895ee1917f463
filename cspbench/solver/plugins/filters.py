"""Compiled consistencies and propagators, and what runs them in the engine."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.queues import clear, pop, pop_smallest, push
from cython.cimports.cspbench.solver.core.reviser import Reviser, requeue
from cython.cimports.cspbench.solver.core.reviser import defer as defer_position
from cython.cimports.cspbench.solver.core.trail import mark, spend, store_long
from cython.cimports.cspbench.solver.core.types import (
    LINEAR,
    NONE,
    ON_BOUNDS,
    ON_DOMAIN,
    ON_FIXED,
    STRONG,
    Bool,
    Flags,
    Handle,
    Int,
    Long,
    Longs,
    QueuePtr,
)
from cython.cimports.cspbench.solver.plugins.base import Filter
from cython.cimports.cspbench.solver.plugins.probes import LevelPtr, Prober, owner_of

from cspbench.solver.network import Member, Network, variables_of

WAKES = {"domain": ON_DOMAIN, "bounds": ON_BOUNDS, "fixed": ON_FIXED}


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
class Consistency(Prober):
    """Filters a group of constraints."""

    if TYPE_CHECKING:
        _has_failed: Any
        _has_run: Any
        _has_probed: Any

    def _post(
        self, network: Network, members: Sequence[Member], options: dict[str, object], follows_itself: bool = True
    ) -> None:
        self._attach(network, variables_of(members), members)
        self.options, self._follows_itself = options, follows_itself
        self._set_up_probes()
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
            self._tell_engine(start)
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
        x: Long = owner_of(plugin, entry)
        if x != NONE and plugin._depth:
            push(changed, x)
        elif x != NONE:
            requeue(cython.cast(Runner, plugin._cspbench_runner), x)
    level.scanned = mark(plugin._state)
    return True
