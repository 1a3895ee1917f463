"""circuit: allDifferent, no path closed too early (Caseau and Laburthe, ICLP 1997), and one strong component."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.bits import clear_bit, fill_bits, lowest, test_bit, words_for
from cython.cimports.cspbench.solver.core.domains import (
    assign_value,
    has_value,
    high,
    is_fixed,
    low,
    lower_high,
    raise_low,
    remove_value,
)
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import COSTLY, NONE, Bool, Int, Ints, Long, Scope, VarPtr, Word, Words
from cython.cimports.cspbench.solver.core.windows import values_from

from cspbench.model import connection
from cspbench.model.comparison import AllDifferent
from cspbench.model.conditions import Condition
from cspbench.model.counting import Sum
from cspbench.model.expressions import Call
from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import variables_for


@cython.final
@cython.cclass
class Circuit(Propagator):
    """A node is mandatory once it cannot be its own successor."""

    scope: Scope
    length: Int
    start: Long
    predecessor: Ints  # by a fixed arc, or NONE
    nodes: Ints
    unreached: Words

    def __init__(self, network: Network, variables: Sequence[Variable], start: int, origin: int) -> None:
        Propagator.__init__(self, network, origin, COSTLY, False)
        self.watch(variables)
        self.scope, self.length, self.start = self.store.scope_of(variables), len(variables), start
        self.predecessor, self.nodes = self.store.new_ints(self.length), self.store.new_ints(self.length)
        self.unreached = self.store.new_words(words_for(self.length))

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        spend(self.state, 4 * self.length)
        mandatory: Int = 0
        movable: Int = 0
        root: Int = NONE
        i: Int
        for i in range(self.length):
            if not raise_low(self.scope[i], self.start) or not lower_high(self.scope[i], self.start + self.length - 1):
                return False
            self.predecessor[i] = NONE
        for i in range(self.length):
            movable += self.successor(i) != i
            if not self.has_arc(i, i):
                mandatory += 1
                root = i
            if self.successor(i) != NONE:
                self.predecessor[self.successor(i)] = i
        if root == NONE:
            return movable > 2 or (movable == 2 and self.force_the_last_two())
        return self.keep_paths_open(mandatory) and self.keep_connected(root, True) and self.keep_connected(root, False)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """No arc leaves a set of nodes, which has one mandatory node and lacks another (Francis and Stuckey 2014)."""
        best: Int = NONE
        fewest: Int = self.length
        i: Int
        for i in range(self.length):
            if self.is_mandatory(why, i) and (best == NONE or self.scope[i] == why.x or not why.x):
                reached: Int = self.reached_then(why, i)
                if reached < fewest and self.mandatory_beyond(why, reached) != NONE:
                    best, fewest = i, reached
                    if not why.x:
                        break
        if best == NONE:
            return False
        self.reached_then(why, best)
        outside: Int = self.mandatory_beyond(why, fewest)
        why.without(self.scope[best], self.start + best, self.start + best)
        why.without(self.scope[outside], self.start + outside, self.start + outside)
        k: Int
        for i in range(fewest):
            x: VarPtr = self.scope[self.nodes[i]]
            if x.words != 1 and why.is_fixed(x):
                why.domain(x)
                continue
            for k in range(fewest, self.length):
                why.without(x, self.start + self.nodes[k], self.start + self.nodes[k])
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_mandatory(self, why: Explanation, i: Int) -> Bool:
        return not why.has_value(self.scope[i], self.start + i)

    @cython.cfunc
    def reached_then(self, why: Explanation, root: Int) -> Int:
        """Puts the nodes that the root reaches in an explanation's domains first in `nodes`, and counts them."""
        k: Int
        for k in range(self.length):
            self.nodes[k] = k
        self.nodes[0], self.nodes[root] = root, 0
        reached: Int = 1
        visited: Int = 0
        while visited < reached < self.length:
            i: Int = self.nodes[visited]
            visited += 1
            spend(self.state, self.length - reached)
            for k in range(reached, self.length):
                j: Int = self.nodes[k]
                if why.has_value(self.scope[i], self.start + j):
                    self.nodes[k], self.nodes[reached] = self.nodes[reached], j
                    reached += 1
        return reached

    @cython.cfunc
    @cython.exceptval(check=False)
    def mandatory_beyond(self, why: Explanation, reached: Int) -> Int:
        k: Int
        for k in range(reached, self.length):
            if self.is_mandatory(why, self.nodes[k]):
                return self.nodes[k]
        return NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def successor(self, i: Int) -> Int:
        return low(self.scope[i]) - self.start if is_fixed(self.scope[i]) else NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_arc(self, i: Int, j: Int) -> Bool:
        return has_value(self.scope[i], self.start + j)

    @cython.cfunc
    def force_the_last_two(self) -> Bool:
        i: Int
        for i in range(self.length):
            if self.successor(i) == NONE:
                remove_value(self.scope[i], self.start + i)
        return True

    @cython.cfunc
    def keep_paths_open(self, mandatory: Int) -> Bool:
        """A path of fixed arcs may close only if it holds every mandatory node."""
        head: Int
        for head in range(self.length):
            if self.predecessor[head] != NONE or self.successor(head) == NONE:
                continue
            end: Int = head
            on_path: Int = 1
            while self.successor(end) != NONE and on_path <= self.length:
                end = self.successor(end)
                on_path += 1
            if on_path < mandatory and not remove_value(self.scope[end], self.start + head):
                return False
        return True

    @cython.cfunc
    def keep_connected(self, root: Int, forward: Bool) -> Bool:
        """A node that the mandatory root cannot reach, or that cannot reach it, stays out of the circuit."""
        fill_bits(self.unreached, self.length)
        left: Int = self.reach_from(root) if forward else self.reach_back_from(root)
        i: Int
        for i in range(self.length if left else 0):
            if test_bit(self.unreached, i) and not assign_value(self.scope[i], self.start + i):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reach_from(self, root: Int) -> Int:
        """Breadth first. Returns how many nodes stay unreached."""
        clear_bit(self.unreached, root)
        self.nodes[0] = root
        reached: Int = 1
        visited: Int = 0
        w: Long
        while visited < reached < self.length:
            x: VarPtr = self.scope[self.nodes[visited]]
            visited += 1
            spend(self.state, 4 + (high(x) - low(x)) // 32)
            for w in range((low(x) - self.start) >> 6, ((high(x) - self.start) >> 6) + 1):
                fresh: Word = self.unreached[w] & values_from(x, self.start + 64 * w) if self.unreached[w] else 0
                self.unreached[w] ^= fresh
                while fresh:
                    self.nodes[reached] = 64 * w + lowest(fresh)
                    reached += 1
                    fresh &= fresh - 1
        return self.length - reached

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reach_back_from(self, root: Int) -> Int:
        """Domains list no predecessors, so it sweeps to and fro until no unreached node has a reached successor."""
        left: Int = self.length - self.reach_path_to(root)
        before: Int = NONE
        is_upward: Bool = True
        k: Int
        while 0 < left != before:
            before, is_upward = left, not is_upward
            spend(self.state, self.length)
            for k in range(self.length):
                i: Int = k if is_upward else self.length - 1 - k
                if test_bit(self.unreached, i) and self.has_reached_successor(self.scope[i]):
                    left -= self.reach_path_to(i)
        return left

    @cython.cfunc
    @cython.exceptval(check=False)
    def reach_path_to(self, i: Int) -> Int:
        """Node i, and those that lead to it by fixed arcs. Returns how many are new."""
        found: Int = 0
        while i != NONE and test_bit(self.unreached, i):
            clear_bit(self.unreached, i)
            found += 1
            i = self.predecessor[i]
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_reached_successor(self, x: VarPtr) -> Bool:
        w: Long
        for w in range((low(x) - self.start) >> 6, ((high(x) - self.start) >> 6) + 1):
            self.state.fuel -= 2
            if ~self.unreached[w] and values_from(x, self.start + 64 * w) & ~self.unreached[w]:
                return True
        return False


def post(network: Network, constraint: connection.Circuit, origin: int) -> None:
    network.inexact()
    variables = variables_for(network, constraint.terms, origin)
    network.post_ac(AllDifferent(variables), origin)
    Circuit(network, variables, constraint.start, origin)
    if constraint.size is not None:
        moved = [Call("ne", (variable, own)) for own, variable in enumerate(variables, constraint.start)]
        network.post_ac(Sum(moved, [1] * len(moved), Condition("eq", constraint.size)), origin)
