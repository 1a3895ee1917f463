"""The neighbourhoods of large neighbourhood search: which variables keep their values from the best solution."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import assign, has, index_of, is_fixed, remove
from cython.cimports.cspbench.solver.core.store import Store, declared_at
from cython.cimports.cspbench.solver.core.trail import mark, spend, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Flags, Int, Ints, Long, Longs, VarPtr, Word
from cython.cimports.cspbench.solver.search.orders.degrees import Degrees
from cython.cimports.cspbench.solver.search.orders.values import drawn
from cython.cimports.cspbench.solver.search.restarting import RestartingMac

# What `state` says of a variable.
_OUTSIDE = cython.declare(Int, 0)
_KEPT = cython.declare(Int, 1)
_FREED = cython.declare(Int, 2)
# Steps that a walk on the graph may take for each variable that it is to free.
_STEPS = cython.declare(Long, 16)
# The work of choosing a neighbourhood in plain Python.
_OVERHEAD = cython.declare(Long, 4000)


@cython.final
@cython.cclass
class Neighbourhoods:
    """`take` a pool of variables, free some of them by one of the rules, and `fix_rest`. The caller undoes that."""

    store: Store
    search: RestartingMac
    degrees: Degrees
    saved: Longs  # the indices in the best solution
    pool: Ints
    count: Int
    state: Flags
    reached: Ints
    random_state: Word

    def __init__(self, search: RestartingMac, seed: int) -> None:
        store: Store = search.store
        self.store, self.search, self.degrees = store, search, search.ordering.degrees
        self.saved = store.new_longs(store.declared_count)
        self.pool, self.reached = store.new_ints(store.declared_count), store.new_ints(store.declared_count)
        self.state = store.new_flags(store.declared_count)
        self.random_state = 2 * seed + 1

    def centre_on(self, values: Sequence[int]) -> None:
        x: Int
        for x in range(self.store.declared_count):
            self.saved[x] = index_of(self.store.declared + x, values[x])

    def take(self, pool: Sequence[int]) -> int:
        """Returns how many of these variables are not fixed at the root."""
        x: Int
        for x in range(self.count):
            self.state[self.pool[x]] = _OUTSIDE
        self.count = 0
        for x in pool:
            if not is_fixed(self.store.declared + x):
                self.pool[self.count], self.state[x] = x, _KEPT
                self.count += 1
        spend(self.search.state, _OVERHEAD + 8 * len(pool))
        return int(self.count)

    def deciding(self, order: Sequence[int]) -> list[int]:
        """Follows the solution in this order. These variables needed a decision."""
        decided = []
        x: Int
        for x in order:
            variable: VarPtr = self.store.declared + x
            if not is_fixed(variable):
                decided.append(x)
                assign(variable, self.saved[x])
                self.search.propagate_assumptions()
        return decided

    def free_at_random(self, size: Int) -> None:
        self.shuffle()
        self.free_first(size)

    def free_first(self, size: Int) -> None:
        k: Int
        for k in range(size):
            self.state[self.pool[k]] = _FREED

    def free_stretches(self, size: Int) -> None:
        """One to three stretches of the pool, in its order."""
        stretches: Int = 1 + self.draw(min(3, size)) if size else 0
        k: Int
        j: Int
        for k in range(stretches):
            start: Int = self.draw(self.count)
            for j in range((size + k) // stretches):
                self.state[self.pool[(start + j) % self.count]] = _FREED

    def free_by_graph(self, size: Int) -> None:
        """Grows a connected set. Each step leaves it by a constraint, and goes on past variables outside the pool."""
        freed: Int = 0
        steps: Long = 0
        while freed < size:
            x: Int = self.neighbour(self.reached[self.draw(freed)]) if freed and steps < _STEPS else NONE
            while x != NONE and self.state[x] == _OUTSIDE and self.draw(4):
                x = self.neighbour(x)
            x = self.pool[self.draw(self.count)] if x == NONE else x
            steps += 1
            spend(self.search.state, 8)
            if self.state[x] == _KEPT:
                self.reached[freed], self.state[x], steps = x, _FREED, 0
                freed += 1

    def forbid_one(self) -> None:
        """A free variable loses its value, or any does if none is free yet, so that the solution must change."""
        self.shuffle()
        k: Int = 0
        while k < self.count - 1 and self.state[self.pool[k]] != _FREED:
            k += 1
        if self.count:
            remove(self.store.declared + self.pool[k], self.saved[self.pool[k]])

    def fix_by_propagation(self, size: Int) -> bool:
        """Propagation-guided (Perron, Shaw and Furnon, CP 2004): fixes next a variable that the last one has narrowed.

        What is left when `size` are open is free. False if the neighbourhood is refuted.
        """
        if not self.search.propagate_assumptions():
            return False
        self.shuffle()
        open_count: Int = self.count
        next_drawn: Int = 0
        narrowed: Int = 0
        while open_count > size:
            x: Int = self.reached[self.draw(narrowed)] if narrowed else self.pool[next_drawn]
            next_drawn += not narrowed
            if self.state[x] != _KEPT:
                narrowed = 0
                continue
            self.state[x] = _FREED
            open_count -= 1
            start: Long = mark(self.search.state)
            if not self.fix_one(x):
                return False
            narrowed = 0
            k: Long
            for k in range(start, mark(self.search.state)):
                y: VarPtr = declared_at(self.store, k)
                if y and self.state[y.id] == _KEPT and is_fixed(y):
                    self.state[y.id] = _FREED
                    open_count -= 1
                elif y and self.state[y.id] == _KEPT and narrowed < self.count:
                    self.reached[narrowed] = y.id
                    narrowed += 1
        return True

    def fix_rest(self) -> bool:
        """The bound may rule out a value of the best solution; that variable stays free. False if all is refuted.

        Propagating after each variable would cost too much, so they go in batches, which shrink where one fails.
        """
        if not self.search.propagate_assumptions():
            return False
        self.shuffle()
        done: Int = 0
        batch: Int = self.count
        k: Int
        while done < self.count:
            batch = min(batch, self.count - done)
            start: Long = mark(self.search.state)
            if batch == 1 and self.state[self.pool[done]] == _KEPT and not self.fix_one(self.pool[done]):
                return False
            for k in range(done, done + batch if batch > 1 else done):
                x: VarPtr = self.store.declared + self.pool[k]
                if self.state[x.id] == _KEPT and has(x, self.saved[x.id]):
                    assign(x, self.saved[x.id])
            if batch == 1 or start == mark(self.search.state) or self.search.propagate_assumptions():
                done, batch = done + batch, 2 * batch
            else:
                undo(self.search.state, start)
                batch //= 2
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def fix_one(self, index: Int) -> Bool:
        x: VarPtr = self.store.declared + index
        if is_fixed(x) or not has(x, self.saved[index]):
            return True
        start: Long = mark(self.search.state)
        assign(x, self.saved[index])
        if self.search.propagate_assumptions():
            return True
        undo(self.search.state, start)
        remove(x, self.saved[index])
        return self.search.propagate_assumptions()

    @cython.cfunc
    @cython.exceptval(check=False)
    def neighbour(self, x: Int) -> Int:
        """By the smaller of two constraints drawn, since a large one links all to all. NONE if x has none."""
        degrees: Degrees = self.degrees
        start: Int = degrees.incident_start[x]
        degree: Int = degrees.incident_start[x + 1] - start
        if not degree:
            return NONE
        one: Ints = degrees.first_slot + degrees.incident[start + self.draw(degree)].constraint
        other: Ints = degrees.first_slot + degrees.incident[start + self.draw(degree)].constraint
        slots: Ints = one if one[1] - one[0] <= other[1] - other[0] else other
        return degrees.variable_at[slots[0] + self.draw(slots[1] - slots[0])]

    @cython.cfunc
    @cython.exceptval(check=False)
    def shuffle(self) -> cython.void:
        k: Int
        for k in range(self.count - 1, 0, -1):
            j: Int = self.draw(k + 1)
            self.pool[k], self.pool[j] = self.pool[j], self.pool[k]

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(self, count: Int) -> Int:
        return drawn(cython.address(self.random_state), count)
