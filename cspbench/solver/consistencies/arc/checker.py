"""Checks and revisions of one constraint of any kind, on domains of any size.

The weak consistencies and the search schemes see constraints only through this.
"""

import cython
from cython.cimports.cspbench.solver.core.domains import (
    after,
    before,
    first,
    last,
    remove,
    remove_indices,
    size,
    value_at,
)
from cython.cimports.cspbench.solver.core.propagator import Counters
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long, Real, VarPtr
from cython.cimports.cspbench.solver.propagators.expressions.ranges import ALWAYS, NEVER, SOMETIMES

from cspbench.model.constraints import Constraint, Extension, Intension
from cspbench.model.tabulation import shape_of
from cspbench.solver.consistencies.arc.expressed import expressed
from cspbench.solver.network import Network
from cspbench.solver.propagators.expressions.general import ranges_of

# docs/algorithms/arc-consistency.md states these three.
_MOST_TRIED_QUICKLY = 2**20
_MOST_TRIED = 2**14
_SIEVE_TESTS = cython.declare(Int, 512)
_LONGEST_STEP = cython.declare(Long, 1 << 61)


@cython.cclass
class Checker:
    """If `is_wide`, a revision may leave unsupported values, so the caller must also check the fixed scope.

    A constraint that `changes` is never tabulated. With `ignores_holes`, intervals read only the domains' bounds.
    """

    def __init__(
        self, network: Network, constraint: Constraint, changes: bool = False, ignores_holes: bool = False
    ) -> None:
        store: Store = network.store
        counters: Counters = network.counters
        self.state, self.counts = cython.address(store.state), cython.address(counters.counts)
        self.scope, self.arity = store.scope_of(constraint.scope), len(constraint.scope)
        self.point, self.row = store.new_longs(self.arity), store.new_ints(self.arity)
        self.is_wide = False in [store.is_listed(variable) for variable in constraint.scope]
        spend(self.state, 2000)
        constraint = expressed(constraint, self.is_wide)
        self.meaning = constraint.holds
        if isinstance(constraint, Intension):
            self.ranges = ranges_of(network, shape_of(constraint), self.arity, not changes, ignores_holes)
        if self.arity and not self.is_wide and not changes:
            self.supports = network.relations.supports(constraint, counters)
        is_quick = isinstance(constraint, Extension | Intension) and not self.is_wide
        self.most_tried = _MOST_TRIED_QUICKLY if is_quick else _MOST_TRIED

    def set_last_constant(self, constant: Long) -> None:
        """For an expression that `changes`, and ends in a constant."""
        self.ranges.payloads[self.ranges.length - 1] = constant

    @cython.cfunc
    def holds(self) -> Bool:
        """One check, of a fixed scope."""
        i: Int
        for i in range(self.arity):
            self.point[i] = first(self.scope[i])
        return self.check()

    @cython.cfunc
    def check(self) -> Bool:
        self.counts.checks += 1
        spend(self.state, 4 * self.arity)
        i: Int
        if self.supports is not None:
            for i in range(self.arity):
                self.row[i] = self.point[i]
            return self.supports.allows(self.row)
        if self.ranges is None:
            return self.call_python()
        spend(self.state, self.ranges.length)
        self.ranges.scope = self.scope
        for i in range(self.arity):
            self.ranges.firsts[i] = self.ranges.lasts[i] = self.point[i]
        return self.ranges.evaluate() == ALWAYS

    @cython.cfunc
    def call_python(self) -> Bool:
        spend(self.state, 500)
        i: Int
        return self.meaning({self.scope[i].id: value_at(self.scope[i], self.point[i]) for i in range(self.arity)})

    @cython.cfunc
    def revise(self, position: Int) -> Bool:
        """Removes the variable's values that have no support. False if none would be left."""
        self.counts.revisions += 1
        if self.is_wide:
            if self.ranges is not None and not (self.shave(position, True) and self.sieve(position)):
                return False
            if self.combinations(False) > self.most_tried:
                return True
        x: VarPtr = self.scope[position]
        spend(self.state, size(x))
        # From the top, since a wide domain finds the place of a gap from the bottom.
        a: Long = last(x)
        while a != NONE:
            if self.supports is not None:
                supported: Bool = self.supports.first_support(position, a, self.row)
            else:
                supported = self.has_support(position, a, False)
            if not supported and not remove(x, a):
                return False
            a = before(x, a)
        return True

    @cython.cfunc
    def has_support(self, position: Int, a: Long, between_bounds: Bool) -> Bool:
        """Tries the others' current values, or all their indices between their bounds, in lexicographic order."""
        i: Int
        for i in range(self.arity):
            self.point[i] = first(self.scope[i])
        self.point[position] = a
        while not self.check():
            i = self.arity - 1
            while i >= 0 and (i == position or self.point[i] == last(self.scope[i])):
                if i != position:
                    self.point[i] = first(self.scope[i])
                i -= 1
            if i < 0:
                return False
            self.point[i] = self.point[i] + 1 if between_bounds else after(self.scope[i], self.point[i])
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def combinations(self, between_bounds: Bool) -> Real:
        product: Real = 1
        i: Int
        for i in range(self.arity):
            product *= last(self.scope[i]) - first(self.scope[i]) + 1 if between_bounds else size(self.scope[i])
        self.state.fuel -= self.arity
        return product

    @cython.cfunc
    def shave(self, position: Int, from_below: Bool) -> Bool:
        """Moves a bound past all that intervals refute, in steps that double on success and halve on failure."""
        x: VarPtr = self.scope[position]
        _load_box(self)
        start: Long = first(x)
        end: Long = last(x)
        step: Long = 1
        while step and start <= end:
            reach: Long = min(step - 1, end - start)
            a: Long = start if from_below else end - reach
            if _verdict(self, position, a, a + reach) != NEVER:
                step = (reach + 1) >> 1
                continue
            start, end = (a + reach + 1, end) if from_below else (start, a - 1)
            step = min(2 * step, _LONGEST_STEP)
        return remove_indices(x, 0, start - 1) and remove_indices(x, end + 1, last(x))

    @cython.cfunc
    def sieve(self, position: Int) -> Bool:
        """From the top, removes the runs that intervals refute and skips those that they prove.

        It stops at a single value that they leave open, or when its tests are used up.
        """
        x: VarPtr = self.scope[position]
        _load_box(self)
        end: Long = last(x)
        step: Long = 1
        tests: Int = 0
        while step and end != NONE and tests < _SIEVE_TESTS:
            tests += 1
            start: Long = max(end - step + 1, first(x))
            verdict: Int = _verdict(self, position, start, end)
            if verdict == SOMETIMES:
                step = (end - start + 1) >> 1
                continue
            if verdict == NEVER and not remove_indices(x, start, end):
                return False
            end = before(x, start)
            step = min(2 * step, _LONGEST_STEP)
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _load_box(checker: Checker) -> cython.void:
    checker.ranges.scope = checker.scope
    i: Int
    for i in range(checker.arity):
        checker.ranges.firsts[i], checker.ranges.lasts[i] = first(checker.scope[i]), last(checker.scope[i])


@cython.cfunc
def _verdict(checker: Checker, position: Int, start: Long, end: Long) -> Int:
    """On the loaded box, with these indices at the position."""
    checker.counts.interval_checks += 1
    spend(checker.state, 4 * checker.ranges.length)
    checker.ranges.firsts[position], checker.ranges.lasts[position] = start, end
    return checker.ranges.evaluate()
