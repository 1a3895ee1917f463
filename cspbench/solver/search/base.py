"""What all search schemes share: the counters, the node limit, and the handing over of solutions."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.cspbench.solver.core.domains import low
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import Bool, Long, VarPtr

from cspbench.errors import LimitReached
from cspbench.model.instance import Instance
from cspbench.solver.search.interfaces import OnSolution, Solution
from cspbench.solver.settings import Settings

_HANDED_OVER = 1000


@cython.cclass
class Observer:
    """Hears from search when to read the event log. It must change no domain, and spend none of the store's work."""

    @cython.cfunc
    def before_node(self, x: VarPtr, a: Long, assigns: Bool) -> Bool:
        """The decision, x = a or else x != a, is counted and about to be made."""
        raise NotImplementedError

    @cython.cfunc
    def after_propagation(self) -> Bool:
        """Of the node just made, or of an earlier one again. What it did has not been undone yet."""
        raise NotImplementedError

    @cython.cfunc
    def after_restart(self) -> Bool:
        return True

    @cython.cfunc
    def before_retreat(self, depth: Long, jumps: Bool) -> Bool:
        """A scheme leaves its variable, and will keep only so many assignments. A jump passes over other variables."""
        return True


@cython.cclass
class Search:
    """A `Searcher`. With an objective, a subclass sets `objective_bound`, and each solution tightens that."""

    def __init__(self, store: Store, instance: Instance, settings: Settings, on_solution: OnSolution) -> None:
        self.store = store
        self.state = cython.address(self.store.state)
        self.on_solution = on_solution
        self.variable_count = len(instance.variables)
        self.last_values = self.store.new_longs(self.variable_count)
        self.node_limit = 2**63 - 1 if settings.node_limit is None else settings.node_limit
        self.optimising = instance.objective is not None and not settings.all
        self.exhaustive = self.optimising or settings.all
        self.objective_bound: Any = None
        self.nodes: Long = 0
        self.failures: Long = 0
        self.solutions: Long = 0
        self.handed_over: Long = _HANDED_OVER

    def report_to(self, observer: Observer) -> None:
        self.observer = observer

    def hand_over_all(self) -> None:
        self.handed_over = 2**63 - 1

    def allow_nodes(self, more: int | None) -> None:
        if more is not None:
            self.node_limit = self.nodes + more

    def run(self) -> None:
        raise NotImplementedError

    def learning(self) -> dict[str, float | None] | None:
        return None

    def lns(self) -> dict[str, int] | None:
        return None

    def last_solution(self) -> list[int]:
        i: Long
        return [self.last_values[i] for i in range(self.variable_count)]

    @cython.cfunc
    def count_node(self) -> Bool:
        """Call it before each decision."""
        if self.nodes == self.node_limit:
            raise LimitReached("NODELIMIT")
        spend(self.state, 16)
        self.nodes += 1
        return True

    @cython.cfunc
    def found_solution(self) -> Bool:
        """Takes each variable's smallest value as a solution. True if the search goes on."""
        spend(self.state, self.variable_count)
        i: Long
        for i in range(self.variable_count):
            self.last_values[i] = low(self.store.declared + i)
        if self.optimising or self.solutions < self.handed_over:
            self.call_python_with_solution()
        self.solutions += 1
        return self.exhaustive

    @cython.cfunc
    def call_python_with_solution(self) -> Bool:
        values, cost = self.last_solution(), None
        if self.optimising:
            cost = self.objective_bound.cost(values)
            self.objective_bound.tighten(cost)
        self.on_solution(Solution(values, cost))
        return True
