"""Value orders."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.domains import after, before, first, has, last, size
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import NONE, Bool, GapPtr, Int, Long, VarPtr
from cython.cimports.cspbench.solver.search.orders.ordering import Ordering
from cython.cimports.cspbench.solver.search.orders.values import DRAWN, FIRST, LAST, MIDDLE, drawn

from cspbench.model.instance import Instance
from cspbench.solver.search.orders.hints import better_when_high
from cspbench.solver.settings import Settings

_MOST_GAPS = cython.declare(Int, 100)


@cython.cclass
class Values:
    if TYPE_CHECKING:
        adviser: Any
        saved: Any
        phases: Any

    def __init__(self, store: Store, instance: Instance, settings: Settings, ordering: Ordering) -> None:
        name = settings.val_order
        self.variables, self.variable_count = store.declared, len(instance.variables)
        self.rule, self.rotates = {"random": DRAWN, "middle": MIDDLE}.get(name, FIRST), name == "rotate"
        self.descending = store.new_flags(self.variable_count)
        rising = better_when_high(instance.objective) if name in ("objective", "rotate") else ()
        for variable in instance.variables if name == "max" else rising:
            self.descending[variable.index] = True
        self.random_state = 2 * settings.seed + 1
        if settings.solution_saving:
            self.saved = store.longs_of([NONE] * len(instance.variables))
        if settings.phase_saving:
            self.phases = ordering.phases

    def start_run(self, number: int) -> None:
        if self.rotates:
            self.rule = (FIRST, LAST, DRAWN)[number % 3]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def select(self, x: VarPtr) -> Long:
        if self.saved and self.saved[x.id] != NONE and has(x, self.saved[x.id]):
            return self.saved[x.id]
        if self.phases and self.phases[x.id] != NONE and has(x, self.phases[x.id]):
            return self.phases[x.id]
        if self.adviser is not None:
            return self.adviser.index(x)
        if self.rule == DRAWN and not (self.rotates and _is_riddled(x)):
            return _nth(x, drawn(cython.address(self.random_state), size(x)))
        if self.rule == MIDDLE:
            return _nth(x, (size(x) - 1) // 2)
        return last(x) if self.descending[x.id] != (self.rule == LAST) else first(x)

    @cython.cfunc
    @cython.exceptval(check=False)
    def following(self, x: VarPtr, a: Long) -> Long:
        """For d-way branching: the next index in order, round the end of the domain."""
        a = before(x, a) if self.descending[x.id] else after(x, a)
        if a != NONE:
            return a
        return last(x) if self.descending[x.id] else first(x)

    @cython.cfunc
    @cython.exceptval(check=False)
    def save_solution(self) -> cython.void:
        i: Int
        for i in range(self.variable_count if self.saved else 0):
            self.saved[i] = first(self.variables + i)


@cython.cfunc
@cython.exceptval(check=False)
def _is_riddled(x: VarPtr) -> Bool:
    """Each refuted value from inside a wide domain leaves a gap, and each gap slows every later step."""
    gap: GapPtr = x.gaps
    count: Int = 0
    while gap and count < _MOST_GAPS:
        gap, count = gap.following, count + 1
    return count == _MOST_GAPS


@cython.cfunc
@cython.exceptval(check=False)
def _nth(x: VarPtr, n: Long) -> Long:
    """In a wide domain, gaps are not counted out."""
    a: Long = first(x)
    if not x.words:
        return after(x, a + n - 1)
    for _ in range(n):
        a = after(x, a)
    return a
