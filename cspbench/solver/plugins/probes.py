"""What a consistency's probes need: levels that it can undo, and subnetworks with engines of their own."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.bits import rarely
from cython.cimports.cspbench.solver.core.domains import drop_changes, notify, size
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.events import because_of
from cython.cimports.cspbench.solver.core.queues import clear
from cython.cimports.cspbench.solver.core.tracer import log_length, trace_failure
from cython.cimports.cspbench.solver.core.trail import mark, spend, store, store_long, undo
from cython.cimports.cspbench.solver.core.types import (
    NONE,
    Bool,
    EventPtr,
    Handle,
    Long,
    StatePtr,
    Words,
)
from cython.cimports.cspbench.solver.plugins.base import Filter
from cython.cimports.cspbench.solver.plugins.probes import Level, LevelPtr, Subnetwork, SubnetworkPtr, owner_of

from cspbench.solver.counters import count_subnetwork
from cspbench.solver.network import Member, Network, variables_of
from cspbench.solver.registry import choose

_TOO_LATE = "a subnetwork must be made in setup()"


@cython.cclass
class Prober(Filter):
    if TYPE_CHECKING:
        _has_failed: Any
        _has_probed: Any
        _probe_causes: Any

    def _set_up_probes(self) -> None:
        self._set_up_numbers()
        self._subnetwork_numbers: dict[object, int] = {}
        self._subnetworks: SubnetworkPtr = cython.NULL
        self._subnetwork_count: Long = 0
        self._level_capacity: Long = 2
        self._levels: LevelPtr = cython.cast(LevelPtr, self._store.allocate(2, cython.sizeof(Level)))
        self._depth: Long = 0
        self._is_started: Bool = False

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
    def _tell_engine(self, start: Long) -> cython.void:
        """Probes and subnetworks have emptied the store's queue of changes. The outer engine has yet to hear them."""
        drop_changes(self._state)
        self._state.culprit = NONE
        _notify_since(self, start)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_settled(plugin: Prober, subnetwork: Long) -> Bool:
    exists: Bool = 0 <= subnetwork < plugin._subnetwork_count
    return exists and plugin._subnetworks[subnetwork].settled_at == mark(plugin._state)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _catch_up(plugin: Prober, inner: SubnetworkPtr) -> Bool:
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
def _undo_logged(plugin: Prober, to_mark: Long) -> Bool:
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
def _open_level(plugin: Prober) -> Bool:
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
def _fail(plugin: Prober) -> Bool:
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
def _notify_since(plugin: Prober, start: Long) -> cython.void:
    entry: Long
    for entry in range(start, mark(plugin._state)):
        x: Long = owner_of(plugin, entry)
        if x != NONE:
            notify(plugin._scope[x], True)
