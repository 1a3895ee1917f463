"""Lexicographic order between neighbouring lists (Frisch, Hnich, Kiziltan, Miguel and Walsh, CP 2002)."""

from collections.abc import Sequence
from itertools import pairwise

import cython
from cython.cimports.cspbench.solver.core.domains import high, is_fixed, low, lower_high, raise_low
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import CHEAP, ON_BOUNDS, Bool, Int, Long, Scope, VarPtr
from cython.cimports.cspbench.solver.propagators.apart import explain_late

from cspbench.model import comparison
from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import variables_for


@cython.final
@cython.cclass
class LexPair(Propagator):
    xs: Scope
    ys: Scope
    length: Int
    strict: Bool
    alpha: Long  # the first position that is not fixed and equal

    def __init__(self, network: Network, pairs: Sequence[Sequence[Variable]], strict: bool, origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, False)
        self.watch([variable for pair in pairs for variable in pair], ON_BOUNDS)
        self.xs = self.store.scope_of([x for x, _ in pairs])
        self.ys = self.store.scope_of([y for _, y in pairs])
        self.length, self.strict = len(pairs), strict

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        while self.alpha < self.length:
            x: VarPtr = self.xs[self.alpha]
            y: VarPtr = self.ys[self.alpha]
            gap: Int = self.rest_is_greater(self.alpha + 1)
            if not lower_high(x, high(y) - gap) or not raise_low(y, low(x) + gap):
                return False
            if high(x) < low(y):
                return self.retire()
            if not (is_fixed(x) and is_fixed(y)):
                return True
            store_long(self.state, cython.address(self.alpha), self.alpha + 1)
        return not self.strict

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """x is at least y up to a position where it is greater, or to the end."""
        i: Int
        for i in range(self.length):
            spend(self.state, 8)
            if explain_late(why, self.xs[i], cython.NULL, 0, self.ys[i]):
                return True
            if not explain_late(why, self.xs[i], cython.NULL, 1, self.ys[i]):
                return False
        return self.strict

    @cython.cfunc
    def rest_is_greater(self, start: Int) -> Bool:
        """Do the positions from `start` on violate the order, whatever their values?"""
        i: Int = start
        while i < self.length and low(self.xs[i]) == high(self.ys[i]):
            i += 1
        spend(self.state, 4 + i - start)
        return self.strict if i == self.length else low(self.xs[i]) > high(self.ys[i])


def post(network: Network, constraint: comparison.Lex, origin: int) -> None:
    rows = [variables_for(network, row, origin) for row in constraint.rows]
    if len(rows) > 2 or constraint.matrix or len({x for row in rows for x in row}) < sum(map(len, rows)):
        network.inexact()
    for lines in (rows, list(zip(*rows, strict=True)) if constraint.matrix else []):
        for smaller, larger in pairwise(lines if constraint.operator in ("lt", "le") else lines[::-1]):
            pairs = [(x, y) for x, y in zip(smaller, larger, strict=True) if x is not y]
            LexPair(network, pairs, constraint.operator in ("lt", "gt"), origin)
