"""Propagators for any expression. Supports are sought by halving boxes, which intervals accept or refute whole."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import after, before, first, has, is_fixed, last, remove_indices, size
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import mark, spend
from cython.cimports.cspbench.solver.core.types import COSTLY, LINEAR, NONE, Bool, Int, Long, Longs, Scope, VarPtr
from cython.cimports.cspbench.solver.propagators.expressions.narrowing import narrow_domains
from cython.cimports.cspbench.solver.propagators.expressions.ranges import ALWAYS, NEVER, SOMETIMES, Ranges

from cspbench.model.variables import Variable
from cspbench.solver.network import Network

# Bounds filtering becomes GAC at this many combinations, or at this many values of the last unfixed variable.
_FEW_COMBINATIONS = cython.declare(Long, 64)
_FEW_VALUES = cython.declare(Long, 4096)
_BISECTIONS = cython.declare(Int, 5)


@cython.cclass
class ExpressionBounds(Propagator):
    ranges: Ranges
    scope: Scope
    arity: Int
    witness: Longs  # the indices of the last support found

    def __init__(
        self, network: Network, scope: Sequence[Variable], ranges: Ranges, origin: int, exact: Bool = False
    ) -> None:
        Propagator.__init__(self, network, origin, COSTLY if exact else LINEAR, exact)
        self.watch(scope)
        self.ranges, self.scope, self.arity = ranges, self.store.scope_of(scope), len(scope)
        self.witness = self.store.new_longs(self.arity)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        self.take_domains()
        verdict: Int = self.evaluate()
        if verdict != SOMETIMES:
            return verdict == ALWAYS and self.retire()
        start: Long = mark(self.state)
        if not narrow_domains(self.ranges):
            return False
        # After a change this runs again, unless it is idempotent.
        return (mark(self.state) != start and not self.task.cause) or self.filter()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Intervals refute the box of the bounds. Each bound is then dropped if they still do."""
        ranges: Ranges = self.ranges
        ranges.scope = self.scope
        i: Int
        for i in range(self.arity):
            self.put(i, why.first(self.scope[i]), why.last(self.scope[i]))
        if not self.refutes_box():
            return False
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            self.widen(ranges.firsts + i, min(ranges.firsts[i], 0 if x == why.x else why.given_first(x)))
            self.widen(ranges.lasts + i, max(ranges.lasts[i], x.span - 1 if x == why.x else why.given_last(x)))
            why.without_indices(x, 0, ranges.firsts[i] - 1)
            why.without_indices(x, ranges.lasts[i] + 1, x.span - 1)
        return True

    @cython.cfunc
    @cython.final
    def widen(self, end: Longs, target: Long) -> Bool:
        """Moves an end of the box to the target, or else, by bisection, some of the way."""
        safe: Long = end[0]
        step: Int
        for step in range(_BISECTIONS):
            end[0] = safe + (target - safe) // 2 if step else target
            if end[0] == safe:
                break
            if self.refutes_box():
                safe = end[0]
            else:
                target = end[0]
        end[0] = safe
        return True

    @cython.cfunc
    @cython.final
    def refutes_box(self) -> Bool:
        """The holes are those of another time, so they must not count."""
        spend(self.state, 4 * self.ranges.length)
        ignores_holes: Bool = self.ranges.ignores_holes
        self.ranges.ignores_holes = True
        verdict: Int = self.ranges.evaluate()
        self.ranges.ignores_holes = ignores_holes
        return verdict == NEVER

    @cython.cfunc
    def filter(self) -> Bool:
        combinations: Long = 1
        unfixed: Int = NONE
        i: Int
        for i in range(self.arity):
            if not is_fixed(self.scope[i]):
                combinations *= min(size(self.scope[i]), _FEW_VALUES + 1)
                if unfixed != NONE and combinations > _FEW_COMBINATIONS:
                    return True
                unfixed = i
        if combinations > _FEW_VALUES:
            return self.shave(unfixed)
        for i in range(self.arity):
            if not is_fixed(self.scope[i]) and not self.revise_whole(i):
                return False
        return True

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def take_domains(self) -> cython.void:
        self.ranges.scope = self.scope
        i: Int
        for i in range(self.arity):
            self.put(i, first(self.scope[i]), last(self.scope[i]))

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.exceptval(check=False)
    def put(self, position: Int, a: Long, b: Long) -> cython.void:
        self.ranges.firsts[position], self.ranges.lasts[position] = a, b

    @cython.cfunc
    @cython.final
    @cython.inline
    def evaluate(self) -> Int:
        self.counts.checks += 1
        spend(self.state, 4 * self.ranges.length)
        return self.ranges.evaluate()

    @cython.cfunc
    @cython.final
    def shave(self, position: Int) -> Bool:
        """Cuts from each end of a large domain what intervals refute, in ever smaller steps."""
        x: VarPtr = self.scope[position]
        step: Long = last(x) - first(x) + 1
        while step > 1:
            step = (step + 1) // 2
            side: Int
            for side in range(2):
                reach: Long = min(step - 1, last(x) - first(x))
                a: Long = last(x) - reach if side else first(x)
                self.put(position, after(x, a - 1), before(x, a + reach + 1))
                if self.evaluate() == NEVER and not remove_indices(x, a, a + reach):
                    return False
        return True

    @cython.cfunc
    @cython.final
    def revise_whole(self, position: Int) -> Bool:
        x: VarPtr = self.scope[position]
        consistent: Bool = self.revise(position, first(x), last(x))
        self.put(position, first(x), last(x))
        return consistent

    @cython.cfunc
    @cython.final
    def revise(self, position: Int, a: Long, b: Long) -> Bool:
        """Removes the unsupported indices of a..b, the right half first: a wide domain adds gaps fastest that way."""
        x: VarPtr = self.scope[position]
        self.put(position, a, b)
        verdict: Int = self.seek(position)
        if verdict != SOMETIMES:
            return verdict == ALWAYS or remove_indices(x, a, b)
        middle: Long = a + (b - a) // 2
        return self.revise(position, after(x, middle), b) and self.revise(position, a, before(x, middle + 1))

    @cython.cfunc
    @cython.final
    def seek(self, target: Int) -> Int:
        """ALWAYS if one choice for the other variables supports all of the target's range; NEVER if none of it has
        a support.
        """
        firsts: Longs = self.ranges.firsts
        lasts: Longs = self.ranges.lasts
        verdict: Int = self.evaluate()
        split: Int = NONE
        i: Int
        for i in range(self.arity):
            if verdict == ALWAYS:
                self.witness[i] = firsts[i]
            elif i != target and firsts[i] < lasts[i]:
                split = i if split == NONE or lasts[i] - firsts[i] < lasts[split] - firsts[split] else split
        if verdict != SOMETIMES or split == NONE:
            return verdict
        a: Long = firsts[split]
        b: Long = lasts[split]
        middle: Long = a + (b - a) // 2
        self.put(split, a, before(self.scope[split], middle + 1))
        verdict = self.seek(target)
        if verdict != ALWAYS:
            self.put(split, after(self.scope[split], middle), b)
            right: Int = self.seek(target)
            verdict = max(verdict, right)
        self.put(split, a, b)
        return verdict


@cython.final
@cython.cclass
class ExpressionResidues(ExpressionBounds):
    """GAC. Each value of a bitset domain keeps its last support (Lecoutre and Hemery, IJCAI 2007)."""

    residues: Longs  # per value, an index plus one for each position; 0 until a support is found
    starts: Longs

    def __init__(self, network: Network, scope: Sequence[Variable], ranges: Ranges, origin: int) -> None:
        ExpressionBounds.__init__(self, network, scope, ranges, origin, True)
        self.starts = self.store.new_longs(self.arity + 1)
        i: Int
        for i in range(self.arity):
            self.starts[i + 1] = self.starts[i] + (self.scope[i].span * self.arity if self.scope[i].words else 0)
        self.residues = self.store.new_longs(self.starts[self.arity])

    @cython.cfunc
    def filter(self) -> Bool:
        self.take_domains()
        unfixed: Int = 0
        i: Int
        for i in range(self.arity):
            if not is_fixed(self.scope[i]):
                if not (self.revise_values(i) if self.scope[i].words else self.revise_whole(i)):
                    return False
                unfixed += 1
        if not unfixed:
            return self.evaluate() == ALWAYS
        return unfixed > 1 or self.retire()

    @cython.cfunc
    def revise_values(self, position: Int) -> Bool:
        x: VarPtr = self.scope[position]
        spend(self.state, size(x) * self.arity)
        a: Long = first(x)
        while a != NONE:
            if not self.is_valid(self.residues + self.starts[position] + a * self.arity):
                self.put(position, a, a)
                if self.seek(position) == ALWAYS:
                    self.keep_witness()
                elif not remove_indices(x, a, a):
                    return False
            a = after(x, a)
        self.put(position, first(x), last(x))
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_valid(self, residue: Longs) -> Bool:
        i: Int
        for i in range(self.arity):
            if not residue[i] or not has(self.scope[i], residue[i] - 1):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_witness(self) -> cython.void:
        i: Int
        j: Int
        for i in range(self.arity):
            for j in range(self.arity if self.scope[i].words else 0):
                self.residues[self.starts[i] + self.witness[i] * self.arity + j] = self.witness[j] + 1
