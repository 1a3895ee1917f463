"""What the textbook schemes share: every variable is assigned in turn, and each value tried is a node."""

from collections.abc import Callable
from itertools import accumulate

import cython
from cython.cimports.cspbench.solver.consistencies.arc.checker import Checker
from cython.cimports.cspbench.solver.core.bits import product_less, rarely
from cython.cimports.cspbench.solver.core.domains import after, assign, size
from cython.cimports.cspbench.solver.core.events import log_failure
from cython.cimports.cspbench.solver.core.trail import mark, spend, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long, Longs, Scope, VarPtr
from cython.cimports.cspbench.solver.search.base import Search
from cython.cimports.cspbench.solver.search.orders.degrees import Degrees
from cython.cimports.cspbench.solver.search.schemes.labelling import Level, LevelPtr

from cspbench.model.instance import Instance
from cspbench.solver.network import Network
from cspbench.solver.search.schemes.improvement import Improvement
from cspbench.solver.settings import Settings


@cython.cclass
class Labelling(Search):
    """A scheme defines `first_violated`, and may refine the other steps of `run`."""

    def __init__(
        self, network: Network, instance: Instance, settings: Settings, on_solution: Callable[..., None]
    ) -> None:
        Search.__init__(self, network.store, instance, settings, on_solution)
        scopes = [constraint.scope for constraint in instance.constraints]
        self.owned = [Checker(network, constraint) for constraint in instance.constraints]
        self.objective = NONE
        if instance.objective:
            self.objective = len(scopes)
            self.objective_bound = Improvement(network, instance.objective)
            scopes.append(instance.objective.scope)
            self.owned.append(self.objective_bound.checker)
        self.checkers, self.constraint_count = self.store.handles_of(self.owned), len(scopes)
        self.unassigned = self.store.ints_of([len(scope) for scope in scopes])
        incident: list[list[int]] = [[] for _ in instance.variables]
        for number, scope in enumerate(scopes):
            for variable in scope:
                incident[variable.index].append(number)
        self.incident = self.store.ints_of([number for numbers in incident for number in numbers])
        self.incident_start = self.store.ints_of([0, *accumulate(map(len, incident))])
        self.set_up_order(instance, settings.var_order)
        self.levels = cython.cast(LevelPtr, self.store.allocate(self.last_level + 1, cython.sizeof(Level)))
        self.level_of = self.store.new_ints(self.variable_count)
        self.depth: Int = 0

    @cython.cfunc
    def set_up_order(self, instance: Instance, name: str) -> Bool:
        self.degrees = Degrees(self.store, instance, False)
        self.by_ratio = name in ("dom/ddeg", "dom/wdeg")
        self.counts_degrees = self.by_ratio or name == "brelaz"
        self.learns = name == "dom/wdeg"
        if self.learns:
            self.degrees.use(self.degrees.failures)
        self.deferred = self.store.new_flags(self.variable_count)
        decision = set(instance.decision)
        keys = []
        x: Int
        for variable in instance.constrained():
            x = variable.index
            self.deferred[x] = variable not in decision
            keys.append((self.deferred[x], -self.degrees.degree[x] if name == "deg" else 0, x))
        self.order = self.store.ints_of([NONE] + [key[2] for key in sorted(keys)])
        self.last_level = len(keys)
        self.settled = self.last_level if name in ("lex", "deg") else 0
        self.is_static = False
        return True

    def run(self) -> None:
        consistent: Bool = self.report(self.start())
        while True:
            if consistent and self.depth < self.last_level:
                _descend(self)
            elif consistent:
                if not self.found_solution():
                    return
                if self.optimising:
                    # Changing only later variables would give the same cost.
                    _retreat(self, self.latest_level(self.objective, cython.NULL), self.depth)
            if not _next_value(self):
                return
            consistent = _try_value(self)

    @cython.cfunc
    def start(self) -> Int:
        """Checks the constraints on no variable. Returns the first that refutes the root, or NONE."""
        c: Int
        for c in range(self.constraint_count):
            if not self.unassigned[c] and not cython.cast(Checker, self.checkers[c]).holds():
                return c
        return NONE

    @cython.cfunc
    def enter(self, level: LevelPtr) -> Bool:
        """The level's variable has been chosen, and counts as assigned."""
        return True

    @cython.cfunc
    def has_values(self, level: LevelPtr) -> Bool:
        """Before each value is chosen. It may narrow the level's variable."""
        return True

    @cython.cfunc
    def first_violated(self, level: LevelPtr) -> Int:
        """The constraint that refuses the assignment just made, or NONE."""
        raise NotImplementedError

    @cython.cfunc
    def retreat_to(self, level: LevelPtr) -> Int:
        """Where the search goes on when the level has no value left."""
        return self.depth - 1

    @cython.cfunc
    def report(self, violated: Int) -> Bool:
        """Tells the observer, if any, how a propagation has ended. True if nothing was violated."""
        if self.observer is not None:
            if violated != NONE:
                log_failure(self.state, violated)
            self.observer.after_propagation()
        return violated == NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def latest_level(self, constraint: Int, apart_from: VarPtr) -> Int:
        scope: Scope = cython.cast(Checker, self.checkers[constraint]).scope
        latest: Int = 0
        i: Int
        for i in range(cython.cast(Checker, self.checkers[constraint]).arity):
            if scope[i] != apart_from:
                latest = max(latest, self.level_of[scope[i].id])
        return latest


@cython.cfunc
def _descend(search: Labelling) -> Bool:
    search.depth += 1
    if search.depth > search.settled:
        _select_variable(search)
    x: Int = search.order[search.depth]
    level: LevelPtr = search.levels + search.depth
    level.x, level.a, level.mark = search.store.declared + x, NONE, mark(search.state)
    search.level_of[x] = search.depth
    k: Int
    for k in range(search.incident_start[x], search.incident_start[x + 1]):
        search.unassigned[search.incident[k]] -= 1
    if search.counts_degrees:
        search.degrees.count_fixed(x)
    spend(search.state, 4 * (search.incident_start[x + 1] - search.incident_start[x]))
    return search.enter(level)


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _retreat(search: Labelling, depth: Int, chronological: Int) -> Bool:
    """To the level whose next value is tried. Above the `chronological` one, that is a jump."""
    if rarely(search.observer is not None):
        search.observer.before_retreat(max(depth - 1, 0), depth < chronological)
    _ascend_to(search, depth)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _ascend_to(search: Labelling, depth: Int) -> cython.void:
    k: Int
    while search.depth > depth:
        x: Int = search.order[search.depth]
        search.depth -= 1
        search.level_of[x] = 0
        for k in range(search.incident_start[x], search.incident_start[x + 1]):
            search.unassigned[search.incident[k]] += 1
        if search.counts_degrees:
            search.degrees.count_unfixed(x)


@cython.cfunc
@cython.inline
def _next_value(search: Labelling) -> Bool:
    """Goes back to a level that has a value left, and moves it there. False if the tree is exhausted."""
    while search.depth:
        level: LevelPtr = search.levels + search.depth
        undo(search.state, level.mark)
        level.a = after(level.x, level.a) if search.has_values(level) else NONE
        if level.a != NONE:
            return True
        _retreat(search, search.retreat_to(level), search.depth - 1)
    return False


@cython.cfunc
@cython.inline
def _try_value(search: Labelling) -> Bool:
    search.count_node()
    level: LevelPtr = search.levels + search.depth
    level.node = search.nodes
    if rarely(search.observer is not None):
        search.observer.before_node(level.x, level.a, True)
    assign(level.x, level.a)
    violated: Int = search.first_violated(level)
    if rarely(search.observer is not None):
        search.report(violated)
    if violated == NONE:
        return True
    search.failures += 1
    if search.learns and violated != search.objective:
        search.degrees.add_failure(violated)
    return False


@cython.cfunc
def _select_variable(search: Labelling) -> Bool:
    """Moves the best unassigned variable to the current level of `order`."""
    spend(search.state, search.last_level - search.depth)
    best: Int = search.depth
    k: Int
    for k in range(search.depth + 1, search.last_level + 1):
        if _precedes(search, search.order[k], search.order[best]):
            best = k
    search.order[search.depth], search.order[best] = search.order[best], search.order[search.depth]
    if search.is_static:
        search.settled = search.depth
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _precedes(search: Labelling, x: Int, y: Int) -> Bool:
    if search.deferred[x] != search.deferred[y]:
        return search.deferred[y]
    x_size: Long = size(search.store.declared + x)
    y_size: Long = size(search.store.declared + y)
    degree: Longs = search.degrees.degree
    if search.by_ratio:
        if product_less(x_size, degree[y], y_size, degree[x]):
            return True
        return x < y and not product_less(y_size, degree[x], x_size, degree[y])
    if x_size != y_size:
        return x_size < y_size
    return degree[x] > degree[y] if search.counts_degrees and degree[x] != degree[y] else x < y
