"""The parameterized and adaptive forms of R(*,m)C (Woodward et al. 2014)."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.joins import JoinPtr, Planner
from cython.cimports.cspbench.solver.consistencies.tables.rmc import Joining
from cython.cimports.cspbench.solver.consistencies.tables.view import ViewPtr, tuple_at
from cython.cimports.cspbench.solver.consistencies.tables.views import Views
from cython.cimports.cspbench.solver.core.domains import after, first, size
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Flags, Int, Ints, Long, Real, StatePtr

from cspbench.solver.network import Member, Network

# A value during one revision: p-stable; not so, with supports yet to test; not so, with all of them tested.
_STABLE = cython.declare(Int, 0)
_FRESH = cython.declare(Int, 1)
_TESTED = cython.declare(Int, 2)


@cython.final
@cython.cclass
class _Weights:
    """The smallest and the largest weight in a group. They change only at a failure, which a backtrack follows."""

    origins: Ints
    count: Int
    smallest: Long
    largest: Long
    reads: Long
    trailed_reads: Long  # behind `reads` after a backtrack

    def __init__(self, store: Store, origins: Sequence[int]) -> None:
        self.origins, self.count, self.reads = store.ints_of(origins), len(origins), 1

    @cython.cfunc
    def threshold(self, state: StatePtr, origin: Int) -> Real:
        weight: Long = state.weights[origin]
        c: Int
        if self.trailed_reads != self.reads or not self.smallest <= weight <= self.largest:
            spend(state, self.count)
            self.smallest = self.largest = weight
            for c in range(self.count):
                self.smallest = min(self.smallest, state.weights[self.origins[c]])
                self.largest = max(self.largest, state.weights[self.origins[c]])
        self.reads += 1
        store_long(state, cython.address(self.trailed_reads), self.reads)
        return cython.cast(Real, weight - self.smallest) / (self.largest - self.smallest + 1)


@cython.final
@cython.cclass
class ParameterizedRmc(Joining):
    """STR, then R(*,m)C on the supports of the values that are not p-stable. With `weights`, p adapts."""

    p: Real
    weights: _Weights
    supports: Ints  # per value: |gacSupports|
    marks: Flags  # per value

    @cython.cfunc
    def drop_inconsistent(self, before: Long) -> Bool:
        self.counts.str_calls += 1
        if not self.join_count:
            return True
        self.note_invalid(before)
        if self.weights is not None:
            self.p = self.weights.threshold(self.state, self.task.constraint)
        again: Bool = False
        # Removing the supports of one value can make another unstable.
        while self.p > 0 and self.find_unstable(again):
            limit: Long = self.limit
            self.apply_consistency()
            if self.limit == limit:
                break
            again = True
        return True

    @cython.cfunc
    def find_unstable(self, again: Bool) -> Bool:
        """Marks as FRESH the values that are newly not p-stable, each a strong call. True if there are any."""
        view: ViewPtr = self.view
        found: Long = 0
        i: Int
        k: Long
        for i in range(view.arity):
            spend(self.state, self.limit + size(view.scope[i]))
            supports: Ints = self.supports + view.first_value[i]
            marks: Flags = self.marks + view.first_value[i]
            for k in range(self.limit):
                supports[tuple_at(view, self.position[k])[i]] += 1
            a: Long = first(view.scope[i])
            while a != NONE:
                if again and marks[a] != _STABLE:
                    marks[a] = _TESTED
                elif supports[a] and cython.cast(Real, supports[a]) / view.length < self.p:
                    marks[a] = _FRESH
                    found += 1
                else:
                    marks[a] = _STABLE
                supports[a] = 0
                a = after(view.scope[i], a)
        self.counts.strong_calls += found
        return found > 0

    @cython.cfunc
    def apply_consistency(self) -> Bool:
        """The slides' APPLY-LC, once for a tuple however many unstable values it has."""
        if not self.joins:  # many tables never get here
            self.set_up_joins()
        exempt: Long = 0
        k: Long
        i: Int
        for k in range(self.limit):
            t: Int = self.position[k]
            own: Ints = tuple_at(self.view, t)
            mark: Int = _STABLE
            for i in range(self.arity):
                mark = max(mark, self.marks[self.view.first_value[i] + own[i]])
            self.position[k], self.position[exempt] = self.position[exempt], t
            exempt += mark != _FRESH
        for k in range(self.join_count):
            # No loss of tuples wakes this table, so it must see for itself which of the others' are invalid.
            join: JoinPtr = self.joins + k
            join.is_settled = True
            for i in range(join.length):
                join.is_settled &= cython.cast(Joining, join.steps[i].view.task.owner).is_up_to_date()
            self.drop_unextended(join, exempt)
        return True


def post(network: Network, members: Sequence[Member], m: int, p: float | None = None) -> None:
    """Adaptive where p is not given."""
    name = "apc-rmc" if p is None else "p-rmc"
    views = Views(network, members, name, lambda shape: 9 * shape.tuples + 5 * shape.values, "tuples")
    weights = _Weights(network.store, [member.origin for member in members]) if p is None else None
    planner = Planner(network.store, views, m, name)
    for c in range(len(members)):
        table: ParameterizedRmc = ParameterizedRmc(network, views, c, planner)
        table.p = p or 0.0
        if weights is not None:
            table.weights = weights
        table.supports = table.store.new_ints(table.view.first_value[table.arity])
        table.marks = table.store.new_flags(table.view.first_value[table.arity])
