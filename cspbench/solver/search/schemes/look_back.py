"""The schemes that only check assigned variables. Backjumping and backmarking are Gaschnig's."""

from collections.abc import Callable

import cython
from cython.cimports.cspbench.solver.consistencies.arc.checker import Checker
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, Longs, VarPtr
from cython.cimports.cspbench.solver.search.schemes.labelling import Labelling, LevelPtr

from cspbench.model.instance import Instance
from cspbench.solver.network import Network
from cspbench.solver.relations.limits import ALWAYS_LISTED
from cspbench.solver.settings import Settings

# A test is a constraint to check: its level, which is the deepest of its other variables', above its number.
# Tests therefore sort by level, then by number.
_LEVEL_SHIFT = cython.declare(Int, 32)
_NUMBER_MASK = cython.declare(Long, 0x7FFFFFFF)
_PASSED = cython.declare(Long, 1 << 62)


@cython.final
@cython.cclass
class GenerateAndTest(Labelling):
    @cython.cfunc
    def first_violated(self, level: LevelPtr) -> Int:
        c: Int
        for c in range(self.constraint_count if self.depth == self.last_level else 0):
            if not cython.cast(Checker, self.checkers[c]).holds():
                return c
        return NONE


@cython.cclass
class Backtracking(Labelling):
    """Checks the constraints that an assignment completes, from the shallowest level down, and the objective last."""

    tests: Longs  # per variable, from incident_start[x] on
    test_counts: Ints
    failed: Long  # the test that refused the last assignment, or _PASSED

    def __init__(
        self, network: Network, instance: Instance, settings: Settings, on_solution: Callable[..., None]
    ) -> None:
        Labelling.__init__(self, network, instance, settings, on_solution)
        # No domain shrinks, so only weights can change the order.
        self.is_static = not self.learns
        self.tests = self.store.new_longs(self.incident_start[self.variable_count])
        self.test_counts = self.store.new_ints(self.variable_count)

    @cython.cfunc
    def enter(self, level: LevelPtr) -> Bool:
        x: Int = level.x.id
        tests: Longs = self.tests + self.incident_start[x]
        count: Int = 0
        k: Int
        for k in range(self.incident_start[x], self.incident_start[x + 1]):
            c: Int = self.incident[k]
            if not self.unassigned[c] and c != self.objective:
                test: Long = cython.cast(Long, self.latest_level(c, level.x)) << _LEVEL_SHIFT | c
                place: Int = count
                while place and tests[place - 1] > test:
                    tests[place] = tests[place - 1]
                    place -= 1
                tests[place] = test
                spend(self.state, count - place)
                count += 1
        self.test_counts[x] = count
        return True

    @cython.cfunc
    def first_violated(self, level: LevelPtr) -> Int:
        self.failed = self.first_failed(level)
        if self.failed == _PASSED and _completes_objective(self, level.x):
            if cython.cast(Checker, self.checkers[self.objective]).holds():
                return NONE
            self.failed = cython.cast(Long, self.latest_level(self.objective, level.x)) << _LEVEL_SHIFT | self.objective
        return NONE if self.failed == _PASSED else self.failed & _NUMBER_MASK

    @cython.cfunc
    def first_failed(self, level: LevelPtr) -> Long:
        return _run_tests(self, level.x.id, 0)


@cython.cfunc
@cython.inline
def _run_tests(search: Backtracking, x: Int, from_level: Long) -> Long:
    tests: Longs = search.tests + search.incident_start[x]
    k: Int
    for k in range(search.test_counts[x]):
        if tests[k] >> _LEVEL_SHIFT < from_level:
            search.state.fuel -= 1
        elif not cython.cast(Checker, search.checkers[tests[k] & _NUMBER_MASK]).holds():
            return tests[k]
    return _PASSED


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _completes_objective(search: Backtracking, x: VarPtr) -> Bool:
    """The objective has the highest number, so it ends the list of each of its variables."""
    last: Int = search.incident[search.incident_start[x.id + 1] - 1]
    return last == search.objective and not search.unassigned[last]


@cython.final
@cython.cclass
class Backjumping(Backtracking):
    """When every value of a variable fails at once, jumps to the deepest level that any of them failed against."""

    max_check: Ints  # per level

    def __init__(
        self, network: Network, instance: Instance, settings: Settings, on_solution: Callable[..., None]
    ) -> None:
        Backtracking.__init__(self, network, instance, settings, on_solution)
        self.max_check = self.store.new_ints(self.last_level + 1)

    @cython.cfunc
    def enter(self, level: LevelPtr) -> Bool:
        self.max_check[self.depth] = 0
        return Backtracking.enter(self, level)

    @cython.cfunc
    def first_violated(self, level: LevelPtr) -> Int:
        violated: Int = Backtracking.first_violated(self, level)
        reached: Int = self.depth - 1 if violated == NONE else self.failed >> _LEVEL_SHIFT
        self.max_check[self.depth] = max(self.max_check[self.depth], reached)
        return violated

    @cython.cfunc
    def retreat_to(self, level: LevelPtr) -> Int:
        return self.max_check[self.depth]


@cython.final
@cython.cclass
class Backmarking(Backtracking):
    """Repeats no test whose levels are all as they were on the variable's last turn.

    A level is told by the node that assigned it, not by its variable, so this holds under a dynamic order too.
    A mark keeps the failed constraint, which takes the weight that it would take under backtracking.
    """

    marks: Longs  # from mark_start[x] on, per index: the test that it last failed, or _PASSED
    mark_start: Longs
    last_turn: Longs  # per variable, the node count at the start of its last whole turn; NONE without one
    turn: Longs  # per level, the node count at the start of its turn
    changed_from: Ints  # per level, the shallowest level that has changed since its variable's last turn

    def __init__(
        self, network: Network, instance: Instance, settings: Settings, on_solution: Callable[..., None]
    ) -> None:
        Backtracking.__init__(self, network, instance, settings, on_solution)
        self.mark_start = self.store.new_longs(self.variable_count + 1)
        x: Int
        for x in range(self.variable_count):
            marked: Long = self.store.declared[x].span if self.store.declared[x].words else ALWAYS_LISTED
            self.mark_start[x + 1] = self.mark_start[x] + min(marked, self.store.declared[x].span)
        self.store.reserve(8 * self.mark_start[self.variable_count], "backmarking's marks")
        self.marks = self.store.new_longs(self.mark_start[self.variable_count])
        self.last_turn = self.store.longs_of([NONE] * len(instance.variables))
        self.turn = self.store.new_longs(self.last_level + 1)
        self.changed_from = self.store.new_ints(self.last_level + 1)

    @cython.cfunc
    def enter(self, level: LevelPtr) -> Bool:
        # Node numbers grow with the level, and the root's is 0.
        start: Int = 0
        stop: Int = self.depth
        while start < stop:
            middle: Int = (start + stop) >> 1
            if self.levels[middle].node > self.last_turn[level.x.id]:
                stop = middle
            else:
                start = middle + 1
        self.changed_from[self.depth] = start
        # A better solution can cut this turn short, and leave marks of two ages.
        self.turn[self.depth], self.last_turn[level.x.id] = self.nodes, NONE
        return Backtracking.enter(self, level)

    @cython.cfunc
    def first_failed(self, level: LevelPtr) -> Long:
        x: Int = level.x.id
        if level.a >= self.mark_start[x + 1] - self.mark_start[x]:
            return _run_tests(self, x, 0)
        mark: Longs = self.marks + self.mark_start[x] + level.a
        if mark[0] >> _LEVEL_SHIFT >= self.changed_from[self.depth]:
            mark[0] = _run_tests(self, x, self.changed_from[self.depth])
        return mark[0]

    @cython.cfunc
    def retreat_to(self, level: LevelPtr) -> Int:
        self.last_turn[level.x.id] = self.turn[self.depth]
        return self.depth - 1
