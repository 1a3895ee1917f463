"""The next decision of a search that learns. It may be on an auxiliary variable, and may be a bound."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.domains import after, first, has, is_fixed, last
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Long, Longs, VarPtr
from cython.cimports.cspbench.solver.search.objective_probing import (
    Decision,
    after_cutoff,
    after_solution,
    is_due,
    next_probe,
)
from cython.cimports.cspbench.solver.search.orders.activity import Activity
from cython.cimports.cspbench.solver.search.orders.branching import Shaving, ShavingPtr
from cython.cimports.cspbench.solver.search.orders.ordering import Ordering
from cython.cimports.cspbench.solver.search.orders.values import Values

from cspbench.model.instance import Instance
from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.settings import Settings

# Under `rotate`: the share of the work that the other variable orders get, and the conflicts for each guide to values.
_OTHERS_SHARE = 0.08
_CONFLICTS_PER_GUIDE = 800
# After so many decisions in a row that each shave a sliver off a wide domain, it is halved instead.
_SLOW_DECISIONS = cython.declare(Long, 100)
_SLIVERS = cython.declare(Long, 1000)
# Halving that keeps going down to single values refutes nothing that stepping would not, and costs more.
_MOST_LEAVES = cython.declare(Long, 32)
_RESPITE = cython.declare(Long, 4000)


@cython.cclass
class Branching:
    if TYPE_CHECKING:
        activity: Any
        probing: Any
        work: Any

    def __init__(self, network: Network, instance: Instance, settings: Settings) -> None:
        store: Store = network.store
        self.store = store
        self.by_activity = settings.by_activity
        self.rotates_variables, self.rotates_values = settings.var_order == "rotate", settings.val_order == "rotate"
        # `activity` knows nothing before the first conflicts.
        self.ordering = Ordering(
            store, network.engine, instance, "dom/wdeg" if self.by_activity else settings.var_order
        )
        self.values = Values(
            store, instance, replace(settings, solution_saving=False, phase_saving=False), self.ordering
        )
        self.plain_runs: Long = 0
        self.most_fixed: Long = 0

    def set_up(self, settings: Settings, costs: Sequence[Variable]) -> None:
        """Once all variables exist. `costs` are those that the objective's bound narrows."""
        store: Store = self.store
        if self.by_activity or self.rotates_variables:
            # To count each solution once, only the instance's own variables may tell branches apart.
            eligible = set(range(store.declared_count if settings.all else store.count))
            self.activity = Activity(store, eligible - {x.index for x in costs})
        self.saved = self.guide = self.set_up_indices(settings.solution_saving)
        self.phases = self.set_up_indices(settings.phase_saving)
        self.targets = self.set_up_indices(self.rotates_values)
        self.shaving = cython.cast(ShavingPtr, store.allocate(store.count, cython.sizeof(Shaving)))

    @cython.cfunc
    def set_up_indices(self, is_wanted: Bool) -> Longs:
        return self.store.longs_of([NONE] * self.store.count) if is_wanted else cython.NULL

    def start_run(self, conflicts: int, work: Long) -> None:
        """`work` is what the last run has taken."""
        after_cutoff(cython.address(self.probing))
        self.work[self.by_activity] += work
        if self.rotates_variables:
            self.by_activity = self.work[False] >= _OTHERS_SHARE * (self.work[False] + self.work[True])
        if self.rotates_values:
            by_target = conflicts // _CONFLICTS_PER_GUIDE % 2
            self.guide = self.targets if by_target else self.saved
            self.most_fixed = self.most_fixed if by_target else 0
        self.values.start_run(0 if self.by_activity else self.plain_runs)
        if not self.by_activity:
            self.ordering.start_run(self.plain_runs)
            self.plain_runs += 1

    @cython.cfunc
    def select(self) -> Decision:
        """With no variable once all of the instance's are fixed."""
        if not self.store.state.log.level and is_due(cython.address(self.probing)):
            return next_probe(cython.address(self.probing))
        x: VarPtr = self.activity.select() if self.by_activity else cython.NULL
        split: Long = self.activity.split if x else NONE
        if not x:
            x = self.ordering.select()
        a: Long = self.preferred(x) if x else NONE
        if x and not x.words and self.halves(x):
            split = first(x) + (last(x) - first(x)) // 2
        if split == NONE:
            return Decision(x, a, a)
        return Decision(x, 0, split) if a <= split else Decision(x, split + 1, x.span - 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def halves(self, x: VarPtr) -> Bool:
        shaving: ShavingPtr = self.shaving + x.id
        if shaving.respite:
            shaving.respite -= 1
        elif shaving.slivers == _SLOW_DECISIONS:
            shaving.leaves += x.size == 2
            if shaving.leaves == _MOST_LEAVES:
                shaving[0] = Shaving(0, 0, 0, _RESPITE)
        elif x.size != shaving.size:
            shaving.slivers = shaving.slivers + 1 if 0 < shaving.size - x.size < x.size // _SLIVERS else 0
            shaving.size = x.size
        return shaving.slivers == _SLOW_DECISIONS

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def preferred(self, x: VarPtr) -> Long:
        a: Long = self.guide[x.id] if self.guide else NONE
        if a != NONE and has(x, a):
            return a
        # A large domain is mostly one of times or amounts, where the next value is nearly as good.
        if a != NONE and x.words != 1 and self.guide == self.saved:
            return last(x) if a > last(x) else after(x, a)
        a = self.phases[x.id] if self.phases else NONE
        if a != NONE and has(x, a):
            return a
        return self.values.select(x) if x.id < self.store.declared_count else first(x)

    @cython.cfunc
    @cython.exceptval(check=False)
    def release(self, start: Long, end: Long) -> cython.void:
        """These events are about to be undone."""
        e: Long
        for e in range(start, end):
            x: VarPtr = self.store.state.log.events[e].x
            if x and self.phases and is_fixed(x):
                self.phases[x.id] = first(x)
            if x and self.activity is not None:
                self.activity.release(x.id)
        self.store.state.fuel -= end - start

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_target(self) -> cython.void:
        """At the last node before a conflict (Biere and Fleury, POS 2020)."""
        if not self.targets or self.guide != self.targets:
            return
        fixed: Long = 0
        x: Long
        for x in range(self.store.count):
            fixed += is_fixed(self.store.variables[x])
        self.store.state.fuel -= self.store.count // 4
        for x in range(self.store.count if fixed > self.most_fixed else 0):
            if is_fixed(self.store.variables[x]):
                self.targets[x] = first(self.store.variables[x])
        self.most_fixed = max(self.most_fixed, fixed)

    @cython.cfunc
    @cython.exceptval(check=False)
    def save_solution(self) -> cython.void:
        after_solution(cython.address(self.probing))
        x: Long
        for x in range(self.store.count if self.saved else 0):
            self.saved[x] = first(self.store.variables[x]) if is_fixed(self.store.variables[x]) else NONE
