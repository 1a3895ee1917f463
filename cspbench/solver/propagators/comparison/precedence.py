"""Value precedence along a whole chain of values (Law and Lee, CP 2004; Walsh, ECAI 2006)."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import assign_value, has_value, remove_value, size, value_at
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import LINEAR, NONE, Bool, Int, Long, Longs, Scope, VarPtr

from cspbench.model import comparison
from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import variables_for


@cython.final
@cython.cclass
class Precedence(Propagator):
    """More values seen never hurts, so two numbers per position decide: the most possible, and the fewest needed."""

    scope: Scope
    arity: Int
    values: Longs
    value_count: Int
    covered: Bool
    # Per variable, as places in the chain: it has no value after the one, and none before the other.
    most_before: Longs
    earliest: Longs

    def __init__(
        self, network: Network, variables: Sequence[Variable], constraint: comparison.Precedence, origin: int
    ) -> None:
        Propagator.__init__(self, network, origin, LINEAR, False)
        self.watch(variables)
        self.scope, self.arity = self.store.scope_of(variables), len(variables)
        self.values, self.value_count = self.store.longs_of(constraint.values), len(constraint.values)
        self.covered = constraint.covered
        self.most_before = self.store.longs_of([self.value_count] * self.arity)
        self.earliest = self.store.new_longs(self.arity)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        seen: Int = 0
        i: Int
        k: Int
        for i in range(self.arity):
            spend(self.state, 4 + self.most_before[i] - seen)
            for k in range(seen + 1, min(self.most_before[i] + 1, self.value_count)):
                if not remove_value(self.scope[i], self.values[k]):
                    return False
            store_long(self.state, self.most_before + i, seen)
            seen += seen < self.value_count and has_value(self.scope[i], self.values[seen])
        needed: Int = self.value_count if self.covered else 0
        for i in range(self.arity - 1, -1, -1):
            x: VarPtr = self.scope[i]
            if self.most_before[i] < needed and not assign_value(x, self.values[needed - 1]):
                return False
            if needed and has_value(x, self.values[needed - 1]):
                needed -= 1
            else:
                needed = max(needed, self.earliest_in_chain(i, needed))
        return needed == 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """Even if each variable brings the next value where it can, one has only values that come too early."""
        seen: Int = 0
        i: Int
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            spend(self.state, 4)
            if seen == self.value_count:
                return False
            if why.has_value(x, self.values[seen]):
                seen += 1
            elif self.has_only_later(why, x, seen):
                why.domain(x)
                return True
            else:
                why.without(x, self.values[seen], self.values[seen])
        return self.covered and seen < self.value_count

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_only_later(self, why: Explanation, x: VarPtr, seen: Int) -> Bool:
        a: Long = why.first(x)
        k: Int
        while a != NONE:
            for k in range(seen + 1, self.value_count):
                if self.values[k] == value_at(x, a):
                    break
            else:
                return False
            a = why.next_index(x, a + 1)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def earliest_in_chain(self, i: Int, needed: Int) -> Int:
        """How many values must come before variable i, if its own are all in the chain. 0 if `needed` covers that."""
        x: VarPtr = self.scope[i]
        end: Long = min(self.most_before[i] + 1, self.value_count)
        earliest: Long = self.earliest[i]
        if size(x) > end - earliest:
            return 0
        while earliest < end and not has_value(x, self.values[earliest]):
            earliest += 1
        store_long(self.state, self.earliest + i, earliest)
        unlisted: Long = size(x)
        k: Long = earliest
        while unlisted and needed < earliest and k < end:
            unlisted -= has_value(x, self.values[k])
            k += 1
        self.state.fuel -= k - earliest
        return 0 if unlisted else earliest


def post(network: Network, constraint: comparison.Precedence, origin: int) -> None:
    # Only a variable's first occurrence can bring a new value.
    Precedence(network, list(dict.fromkeys(variables_for(network, constraint.terms, origin))), constraint, origin)
