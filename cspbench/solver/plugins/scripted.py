"""Compiled plugins that call a plugin in plain Python, and lend it what only compiled code can do."""

from collections.abc import Callable, Iterable
from typing import Protocol

import cython
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import store_long
from cython.cimports.cspbench.solver.core.types import Bool, Long, Longs
from cython.cimports.cspbench.solver.plugins.base import Filter
from cython.cimports.cspbench.solver.plugins.filters import Consistency, Propagator
from cython.cimports.cspbench.solver.plugins.orders import ValOrder, VarOrder
from cython.cimports.cspbench.solver.plugins.rules import Rule

from cspbench.errors import ConfigError
from cspbench.model.variables import Variable

# About what a call into Python costs, in the store's units of work.
_CALL = cython.declare(Long, 5000)
# From the changed variables to None, or on failure to the position of the constraint to blame.
Script = Callable[[list[Variable]], int | None]


class RuleScript(Protocol):
    def picks(self, depth: int) -> bool | None: ...

    def ran(self, depth: int, consistent: bool, pruned: bool) -> None: ...

    def finished(self, depth: int, was_picked: bool, work: int) -> None: ...

    def backtracked(self, depth: int) -> None: ...


@cython.final
@cython.cclass
class ScriptedConsistency(Consistency):
    script: Script

    def __init__(self, script: Script) -> None:
        self.script = script

    @cython.cfunc
    def propagate(self) -> Bool:
        return _call_python_to_filter(self, self.script)

    def new_subnetwork(self, constraints: Iterable[int], consistency: str) -> int:
        return int(self.subnetwork(constraints, consistency))

    def enforce_subnetwork(self, subnetwork: Long) -> bool:
        return bool(self.enforce(subnetwork))

    def open_probe(self, subnetwork: Long, x: Long, value: Long) -> bool:
        return bool(self.probe(subnetwork, x, self.index(x, value)))

    def close_probe(self) -> None:
        self.undo()

    def is_probing(self) -> bool:
        return bool(self._depth)

    def culprit(self) -> int:
        return int(self._culprit)


@cython.final
@cython.cclass
class ScriptedPropagator(Propagator):
    script: Script

    def __init__(self, script: Script) -> None:
        self.script = script

    @cython.cfunc
    def propagate(self) -> Bool:
        return _call_python_to_filter(self, self.script)


@cython.cfunc
def _call_python_to_filter(plugin: Filter, script: Script) -> Bool:
    plugin.spend(_CALL)
    culprit = script([plugin._variables[pop(plugin._changed)] for _ in range(plugin._changed.count)])
    plugin._culprit = plugin._culprit if culprit is None else culprit
    return culprit is None


@cython.final
@cython.cclass
class ScriptedVarOrder(VarOrder):
    chooser: Callable[[], int]
    listener: Callable[[Variable, bool], None]

    def __init__(self, chooser: Callable[[], int], listener: Callable[[Variable, bool], None]) -> None:
        self.chooser, self.listener = chooser, listener

    @cython.cfunc
    def select(self) -> Long:
        return self.call_python_to_choose()

    @cython.cfunc
    def tried(self, x: Long, consistent: Bool) -> cython.void:
        self.call_python_to_tell(x, consistent)

    @cython.cfunc
    def call_python_to_choose(self) -> Long:
        self.spend(_CALL)
        return self.chooser()

    @cython.cfunc
    def call_python_to_tell(self, x: Long, consistent: Bool) -> cython.void:
        self.listener(self._variables[x], consistent)


@cython.final
@cython.cclass
class ScriptedValOrder(ValOrder):
    chooser: Callable[[Variable], int]

    def __init__(self, chooser: Callable[[Variable], int]) -> None:
        self.chooser = chooser

    @cython.cfunc
    def select(self, x: Long) -> Long:
        return self.call_python(x)

    @cython.cfunc
    def call_python(self, x: Long) -> Long:
        self.spend(_CALL)
        return self.index(x, self.chooser(self._variables[x]))


@cython.final
@cython.cclass
class ScriptedRule(Rule):
    """Its calls count no work, which would make every subtree seem dearer to the rule than it is."""

    script: RuleScript

    def __init__(self, script: RuleScript) -> None:
        self.script = script

    @cython.cfunc
    def picks(self, depth: Long) -> Bool:
        return self.call_python_to_ask(depth)

    @cython.cfunc
    def ran(self, depth: Long, consistent: Bool, pruned: Bool) -> cython.void:
        self.call_python_after_run(depth, consistent, pruned)

    @cython.cfunc
    def finished(self, depth: Long, was_picked: Bool, work: Long) -> cython.void:
        self.call_python_after_subtree(depth, was_picked, work)

    @cython.cfunc
    def backtracked(self, depth: Long) -> cython.void:
        self.call_python_after_backtrack(depth)

    @cython.cfunc
    def call_python_to_ask(self, depth: Long) -> Bool:
        self._store.check_limits()
        answer = self.script.picks(depth)
        if answer is None:
            raise ConfigError(f"{type(self.script).__name__}.picks must return True or False, and has returned None")
        return bool(answer)

    @cython.cfunc
    def call_python_after_run(self, depth: Long, consistent: Bool, pruned: Bool) -> cython.void:
        self.script.ran(depth, consistent, pruned)

    @cython.cfunc
    def call_python_after_subtree(self, depth: Long, was_picked: Bool, work: Long) -> cython.void:
        self.script.finished(depth, was_picked, work)

    @cython.cfunc
    def call_python_after_backtrack(self, depth: Long) -> cython.void:
        self.script.backtracked(depth)


@cython.final
@cython.cclass
class Cell:
    """Holds any object in `value`. Backtracking, and undoing a probe, bring back the one before."""

    store: Store
    history: list[object]
    place: Longs  # reversible: of the current object in the history

    def __init__(self, store: Store, value: object) -> None:
        self.store, self.history, self.place = store, [value], store.new_longs(1)

    @property
    def value(self) -> object:
        return self.history[self.place[0]]

    @value.setter
    def value(self, value: object) -> None:
        self.history[self.place[0] + 1 :] = [value]
        store_long(cython.address(self.store.state), self.place, self.place[0] + 1)
