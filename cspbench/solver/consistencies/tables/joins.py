"""Plans the searches of R(*,m)C: in which order a tuple is extended to a combination, and through which indexes."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.joins import IndexPtr, Join, JoinPtr, JoinRows, Step, StepPtr
from cython.cimports.cspbench.solver.consistencies.tables.view import ViewPtr
from cython.cimports.cspbench.solver.consistencies.tables.views import Views
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long
from cython.cimports.libc.string import memcpy, memset

from cspbench.solver.consistencies.tables.keys import most_dense_keys
from cspbench.solver.consistencies.tables.overlaps import combinations, scopes_of

# For a step, with its share of its combination and its join.
_STEP_BYTES = 400
# For a group's remembered extensions. The tables beyond it search each time.
MOST_REMEMBERED_BYTES = 2**28


@cython.cclass
class Planner:
    """Finds a group's combinations at once. A table has no joins, and no memory for them, until `set_up`."""

    def __init__(self, store: Store, views: Views, m: int, name: str) -> None:
        self.store, self.views, self.name = store, views, name
        self.combinations: list[list[tuple[int, ...]]] = [[] for _ in views.members]
        self.indexes: dict[tuple[int, bytes], int] = {}
        table_count: Int = len(views.members)
        steps_of: Ints = store.new_ints(table_count)
        steps: Long = 0
        number: Long
        c: Int
        for number, combination in enumerate(combinations(scopes_of(views.members), m), 1):
            for c in combination:
                self.combinations[c].append(combination)
                steps_of[c] += len(combination) - 1
                steps += len(combination) - 1
            # There can be too many to count to the end.
            if number % 4096 == 0:
                store.reserve(_STEP_BYTES * steps, f"{name}'s first {number:,} combinations")
        store.reserve(_STEP_BYTES * steps, f"{name}'s combinations")
        self.remembers: list[bool] = []
        remembered: Long = 0
        longest: Long = 0
        widest: Long = 0
        i: Int
        for c in range(table_count):
            view: ViewPtr = views.views + c
            needed: Long = 4 * view.length * steps_of[c]
            self.remembers.append(remembered + needed <= MOST_REMEMBERED_BYTES)
            remembered += needed if self.remembers[c] else 0
            longest = max(longest, view.length)
            for i in range(view.arity):
                widest = max(widest, view.scope[i].span)
        self.joins = cython.cast(JoinRows, store.allocate(table_count, cython.sizeof(JoinPtr)))
        self.chosen_at = store.filled_ints(2 * store.count, NONE)
        self.keys, self.unsorted = store.new_ints(longest), store.new_ints(longest)
        self.counts = store.new_ints(widest + 2)

    def set_up(self, tables: Sequence[int]) -> None:
        """Reserves the memory of all their indexes and remembered extensions before it builds any."""
        needed: Long = 0
        c: Int
        k: Int
        d: Int
        for c in tables:
            self.joins[c] = cython.cast(JoinPtr, self.store.allocate(len(self.combinations[c]), cython.sizeof(Join)))
            for k, combination in enumerate(self.combinations[c]):
                join: JoinPtr = self.joins[c] + k
                self.set_up_steps(join, c, combination)
                needed += 4 * self.views.views[c].length * join.length if self.remembers[c] else 0
                for d in range(join.length):
                    needed += self.set_up_sharing(join.steps + d)
        self.store.reserve(needed, f"{self.name}'s indexes")
        for c in tables:
            for k in range(len(self.combinations[c])):
                join = self.joins[c] + k
                if self.remembers[c]:
                    join.supports = self.store.new_ints(self.views.views[c].length * join.length)
                for d in range(join.length):
                    if not join.steps[d].first_alike.index.order:
                        self.set_up_index(join.steps[d].first_alike)
                    join.steps[d].index = join.steps[d].first_alike.index

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_up_sharing(self, step: StepPtr) -> Long:
        """Steps into one relation on the same positions share an index. Returns its bytes, if this is the first."""
        positions: bytes = cython.cast(cython.p_char, step.positions)[: step.count * cython.sizeof(Int)]
        key = cython.cast(cython.size_t, step.view.cells), positions
        address: cython.size_t = self.indexes.setdefault(key, cython.cast(cython.size_t, step))
        step.first_alike = cython.cast(StepPtr, address)
        return 12 * step.view.length + 512 if step.first_alike == step else 0

    @cython.cfunc
    def set_up_steps(self, join: JoinPtr, first: Int, combination: Sequence[int]) -> Bool:
        """The table with the most variables already chosen goes next."""
        join.length, join.is_settled = len(combination) - 1, True
        join.steps = cython.cast(StepPtr, self.store.allocate(join.length, cython.sizeof(Step)))
        steps: StepPtr = join.steps
        d: Int = 0
        k: Int
        i: Int
        table: Int
        for table in combination:
            if table != first:
                steps[d].view = self.views.views + table
                d += 1
        self.choose(self.views.views + first, 0)
        for d in range(join.length):
            best: Int = d
            for k in range(d + 1, join.length):
                if self.count_chosen(steps[k].view) > self.count_chosen(steps[best].view):
                    best = k
            view: ViewPtr = steps[best].view
            for k in range(best, d, -1):
                steps[k].view = steps[k - 1].view
            step: StepPtr = steps + d
            step.view = view
            step.positions = self.store.new_ints(self.count_chosen(view))
            step.sources = self.store.new_ints(2 * self.count_chosen(view))
            for i in range(view.arity):
                source: Ints = self.chosen_at + 2 * view.scope[i].id
                if source[0] != NONE:
                    step.positions[step.count] = i
                    step.sources[2 * step.count], step.sources[2 * step.count + 1] = source[0], source[1]
                    step.count += 1
            self.choose(view, d + 1)
        for table in combination:
            view = self.views.views + table
            spend(cython.address(self.store.state), view.arity * join.length)
            for i in range(view.arity):
                self.chosen_at[2 * view.scope[i].id] = NONE
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_chosen(self, view: ViewPtr) -> Int:
        chosen: Int = 0
        i: Int
        for i in range(view.arity):
            chosen += self.chosen_at[2 * view.scope[i].id] != NONE
        return chosen

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose(self, view: ViewPtr, step: Int) -> cython.void:
        """This step gives values to those of the table's variables that have none."""
        i: Int
        for i in range(view.arity):
            source: Ints = self.chosen_at + 2 * view.scope[i].id
            if source[0] == NONE:
                source[0], source[1] = step, i

    @cython.cfunc
    def set_up_index(self, step: StepPtr) -> Bool:
        """A radix sort, from the last position to the first."""
        view: ViewPtr = step.view
        index: IndexPtr = cython.address(step.index)
        most_keys: Long = most_dense_keys(view.length // 4)
        key_count: Long = 1
        while index.direct < step.count and key_count * view.scope[step.positions[index.direct]].span <= most_keys:
            key_count *= view.scope[step.positions[index.direct]].span
            index.direct += 1
        index.order, index.starts = self.store.new_ints(view.length), self.store.new_ints(key_count + 2)
        index.residues = self.store.new_ints(key_count if index.direct == step.count else view.length)
        j: Int
        for j in range(step.count - 1, index.direct - 1, -1):
            self.sort(step, j, j + 1, self.counts)
        return self.sort(step, 0, index.direct, index.starts)

    @cython.cfunc
    def sort(self, step: StepPtr, start: Int, stop: Int, starts: Ints) -> Bool:
        """A stable counting sort of the index's order on these positions. Writes where each of their keys starts."""
        view: ViewPtr = step.view
        length: Long = view.length
        arity: Long = view.arity
        keys: Ints = self.keys
        order: Ints = step.index.order
        key_count: Long = 1
        j: Int
        t: Long
        for j in range(start, stop):
            column: Ints = view.cells + step.positions[j]
            # The first position writes over the keys of the last sort.
            weight: Int = view.scope[step.positions[j]].span if j > start else 0
            key_count *= view.scope[step.positions[j]].span
            for t in range(length):
                keys[t] = keys[t] * weight + column[t * arity]
        if start == stop:
            memset(keys, 0, length * cython.sizeof(Int))
        spend(cython.address(self.store.state), length * (1 + stop - start) + key_count)
        memset(starts, 0, (key_count + 2) * cython.sizeof(Int))
        for t in range(length):
            starts[keys[t] + 2] += 1
        for t in range(key_count):
            starts[t + 2] += starts[t + 1]
        # The first sort takes the tuples as they are.
        unsorted: Ints = self.unsorted if stop < step.count else cython.NULL
        if unsorted:
            memcpy(unsorted, order, length * cython.sizeof(Int))
        k: Long
        for k in range(length):
            t = unsorted[k] if unsorted else k
            place: Int = starts[keys[t] + 1]
            order[place], starts[keys[t] + 1] = t, place + 1
        return True
