"""How many terms take one of some values: GAC, from running counts of those that must and those that can."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import high, low, lower_high, raise_low, rank, value_at
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import CHEAP, NONE, ON_BOUNDS, Bool, Int, Long, Longs, VarPtr
from cython.cimports.cspbench.solver.propagators.literal import (
    Literal,
    LiteralPtr,
    can_be,
    could_be,
    is_ruled_out_anyway,
    make,
    rule_out,
    set_up_literal,
)

from cspbench.model import counting
from cspbench.model.expressions import Call
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.arithmetic.sum import post_sum
from cspbench.solver.propagators.terms import cuts_of, result_variable, variables_for


@cython.final
@cython.cclass
class Tally(Propagator):
    literals: LiteralPtr
    decided: Longs
    count: Int
    result: VarPtr
    certain: Long
    possible: Long

    def __init__(
        self, network: Network, variables: Sequence[Variable], values: Domain, result: Variable, origin: int
    ) -> None:
        Propagator.__init__(self, network, origin, CHEAP, len({*variables, result}) > len(variables))
        self.track(variables)
        self.watch([result], ON_BOUNDS)
        self.count = self.possible = len(variables)
        self.result = self.store.var(result)
        self.decided = self.store.new_longs(self.count)
        self.literals = cython.cast(LiteralPtr, self.store.allocate(self.count, cython.sizeof(Literal)))
        i: Int
        for i in range(self.count):
            set_up_literal(self.literals + i, self.store, variables[i], cuts_of(network, variables[i], values))

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        spend(self.state, 2 * self.changed.count)
        certain: Long = self.certain
        possible: Long = self.possible
        i: Int
        while self.changed.count:
            i = pop(self.changed)
            if not self.decided[i]:
                must: Bool = not can_be(self.literals + i, False)
                cannot: Bool = not can_be(self.literals + i, True)
                certain += must
                possible -= cannot
                store_long(self.state, self.decided + i, must or cannot)
        store_long(self.state, cython.address(self.certain), certain)
        store_long(self.state, cython.address(self.possible), possible)
        if not (raise_low(self.result, certain) and lower_high(self.result, possible)):
            return False
        wanted: Bool = low(self.result) == possible
        if not wanted and high(self.result) > certain:
            return True
        spend(self.state, self.count)
        for i in range(self.count if certain < possible else 0):
            if not self.decided[i] and not make(self.literals + i, wanted):
                return False
        return self.retire()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The result has no value between the count of the terms that must be in the set and of those that can."""
        spend(self.state, 6 * self.count)
        certain: Long = 0
        possible: Long = 0
        i: Int
        for i in range(self.count):
            certain += not could_be(why, self.literals + i, False)
            possible += could_be(why, self.literals + i, True)
        result: VarPtr = self.result
        if why.has_between(result, certain, possible):
            return False
        below: Long = -1
        above: Long = self.count + 1
        a: Long = why.next_index(result, rank(result, 0))
        while a != NONE and value_at(result, a) < above:
            if value_at(result, a) < certain:
                below = value_at(result, a)
            else:
                above = value_at(result, a)
            a = why.next_index(result, a + 1)
        why.without(result, below + 1, above - 1)
        self.explain_decided(why, False, below + 1)
        self.explain_decided(why, True, self.count + 1 - above)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_decided(self, why: Explanation, truth: Bool, wanted: Long) -> cython.void:
        """So many terms could not have this truth. Those that cost the explanation nothing are taken first."""
        costs: Int
        i: Int
        for costs in range(2):
            for i in range(self.count):
                if not wanted:
                    return
                literal: LiteralPtr = self.literals + i
                if is_ruled_out_anyway(why, literal, truth) != costs and not could_be(why, literal, truth):
                    rule_out(why, literal, truth)
                    wanted -= 1


def post(network: Network, constraint: counting.Count, origin: int) -> None:
    variables = variables_for(network, constraint.terms, origin)
    values = [value for value in constraint.values if isinstance(value, int)]
    if len(values) == len(constraint.values):
        result = result_variable(network, constraint.condition, 0, len(variables), origin)
        unshared = {*variables, *constraint.condition.terms}
        if len(unshared) < len(variables) + len(constraint.condition.terms):
            network.inexact()
        Tally(network, variables, Domain.of(values), result, origin)
    else:
        members = variables_for(network, constraint.values, origin)
        tests = [Call("eq" if len(members) == 1 else "in", (variable, *members)) for variable in variables]
        post_sum(network, tests, [1] * len(tests), constraint.condition, origin)
