"""Forward checking, and partial and full look-ahead (Haralick and Elliott, AIJ 1980)."""

from collections.abc import Callable

import cython
from cython.cimports.cspbench.solver.consistencies.arc.checker import Checker
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.trail import mark, spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long, Longs, Scope
from cython.cimports.cspbench.solver.search.schemes.labelling import Labelling, LevelPtr

from cspbench.model.instance import Instance
from cspbench.solver.network import Network
from cspbench.solver.settings import Settings


@cython.final
@cython.cclass
class LookAhead(Labelling):
    """A constraint counts as unary once one of its variables is unassigned, and as binary while two are."""

    looks_ahead: Bool
    both_ways: Bool
    solutions_seen: Longs  # per level, how many there were when the objective last narrowed its variable

    def __init__(
        self, network: Network, instance: Instance, settings: Settings, on_solution: Callable[..., None]
    ) -> None:
        Labelling.__init__(self, network, instance, settings, on_solution)
        self.looks_ahead = settings.search != "fc"
        self.both_ways = settings.search == "fla"
        self.solutions_seen = self.store.new_longs(self.last_level + 1)

    @cython.cfunc
    def start(self) -> Int:
        violated: Int = Labelling.start(self)
        if violated != NONE:
            return violated
        c: Int
        for c in range(self.constraint_count):
            if self.unassigned[c] == 1 and not self.revise(c, 0):
                return c
        return NONE

    @cython.cfunc
    def enter(self, level: LevelPtr) -> Bool:
        self.solutions_seen[self.depth] = 0
        return True

    @cython.cfunc
    def has_values(self, level: LevelPtr) -> Bool:
        """The objective's last variable was filtered under an older bound, if a solution has come since."""
        if not self.optimising or self.solutions_seen[self.depth] == self.solutions or self.unassigned[self.objective]:
            return True
        self.solutions_seen[self.depth] = self.solutions
        position: Int = self.position_at(self.objective, self.depth, 0)
        if position != NONE and not self.report(NONE if self.revise(self.objective, position) else self.objective):
            return False
        level.mark = mark(self.state)
        return True

    @cython.cfunc
    def first_violated(self, level: LevelPtr) -> Int:
        violated: Int = self.check_forward(level.x.id)
        return self.look_future() if violated == NONE and self.looks_ahead else violated

    @cython.cfunc
    def check_forward(self, x: Int) -> Int:
        spend(self.state, self.incident_start[x + 1] - self.incident_start[x])
        k: Int
        for k in range(self.incident_start[x], self.incident_start[x + 1]):
            c: Int = self.incident[k]
            if self.unassigned[c] == 1:
                if not self.revise(c, self.position_at(c, 0, 0)):
                    return c
            elif not self.unassigned[c] and not _is_settled(cython.cast(Checker, self.checkers[c])):
                return c
        return NONE

    @cython.cfunc
    def look_future(self) -> Int:
        """One pass: each unassigned variable, as declared, is revised against the later ones, or against all."""
        spend(self.state, self.variable_count + self.incident_start[self.variable_count])
        x: Int
        k: Int
        for x in range(self.variable_count):
            if self.level_of[x]:
                continue
            for k in range(self.incident_start[x], self.incident_start[x + 1]):
                c: Int = self.incident[k]
                if self.unassigned[c] == 2 and not self.revise_future(c, x):
                    return c
        return NONE

    @cython.cfunc
    @cython.inline
    def revise_future(self, constraint: Int, x: Int) -> Bool:
        scope: Scope = cython.cast(Checker, self.checkers[constraint]).scope
        own: Int = self.position_at(constraint, 0, 0)
        other: Int = self.position_at(constraint, 0, own + 1)
        if scope[own].id != x:
            own, other = other, own
        if scope[other].id < x and not self.both_ways:
            return True
        return self.revise(constraint, own)

    @cython.cfunc
    @cython.inline
    def revise(self, constraint: Int, position: Int) -> Bool:
        revising_arc(self.state, constraint, cython.cast(Checker, self.checkers[constraint]).scope[position])
        return cython.cast(Checker, self.checkers[constraint]).revise(position)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def position_at(self, constraint: Int, level: Long, start: Int) -> Int:
        """The first position from `start` on whose variable has that level, 0 being unassigned; or NONE."""
        scope: Scope = cython.cast(Checker, self.checkers[constraint]).scope
        i: Int
        for i in range(start, cython.cast(Checker, self.checkers[constraint]).arity):
            if self.level_of[scope[i].id] == level:
                return i
        return NONE


@cython.cfunc
@cython.inline
def _is_settled(checker: Checker) -> Bool:
    """Of an assigned scope. Forward checking has seen to it, except on a wide domain."""
    return not checker.is_wide or checker.holds()
