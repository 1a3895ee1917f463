"""A move gives one variable a value. In a permutation, others move too, so that it stays one.

Its variable that had the value may take the old one. Or the stretch between the two is reversed or shifted by one, as
in the moves 2-opt and insertion on a tour. That stretch lies in the list, or else in the order of the values.
"""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import has_value
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long
from cython.cimports.cspbench.solver.search.local.invariants import DUPLICATES, VARIABLE, Invariants, NodePtr, Nodes
from cython.cimports.cspbench.solver.search.local.moves import REVERSE_PLACES, REVERSE_VALUES, SWAP

from cspbench.solver.search.local import graph


@cython.cclass
class Moves:
    def __init__(self, invariants: Invariants, nodes: Sequence[graph.Node], constraints: Sequence[int]) -> None:
        self.invariants = invariants
        self.permutations = cython.cast(Nodes, invariants.store.allocate(len(nodes), cython.sizeof(NodePtr)))
        self.moved = cython.cast(Nodes, invariants.store.allocate(len(nodes), cython.sizeof(NodePtr)))
        self.values = invariants.store.new_longs(len(nodes))
        k: Int
        member: Int
        for k in reversed(constraints):
            if _is_permutation(nodes[k], nodes):
                for member, _ in nodes[k].inputs:
                    self.permutations[member] = invariants.nodes + k

    @cython.cfunc
    @cython.exceptval(check=False)
    def begin(self, node: NodePtr, value: Long, form: Int) -> Bool:
        """Changes the variables, for the invariants to settle. False if there is no such move; a swap always is."""
        permutation: NodePtr = self.permutations[node - self.invariants.nodes]
        self.count = 0
        is_planned: Bool = False
        if permutation and permutation.occurrences[value] == 1:
            self.invariants.store.state.fuel -= permutation.input_count
            if form < REVERSE_VALUES:
                is_planned = self.plan_by_places(permutation, node, value, form)
            else:
                is_planned = self.plan_by_values(permutation, node, value, form)
        if not is_planned:
            if form != SWAP:
                return False
            self.count = 0
        k: Int
        for k in range(self.count):
            self.invariants.change(self.moved[k], self.values[k])
        self.invariants.change(node, value)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def plan_by_places(self, permutation: NodePtr, node: NodePtr, value: Long, form: Int) -> Bool:
        own: Int = NONE
        far: Int = NONE
        k: Int
        for k in range(permutation.input_count):
            own = k if permutation.inputs[k].node == node else own
            far = k if permutation.inputs[k].node.value == value else far
        if form == SWAP:
            return self.plan(permutation.inputs[far].node, node.value)
        step: Int = 1 if own < far else -1
        k = own
        while k != far:
            k += step
            source: Int = own + far - k if form == REVERSE_PLACES else k - step
            if not self.plan(permutation.inputs[k].node, permutation.inputs[source].node.value):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def plan_by_values(self, permutation: NodePtr, node: NodePtr, value: Long, form: Int) -> Bool:
        step: Long = 1 if node.value < value else -1
        k: Int
        for k in range(permutation.input_count):
            other: NodePtr = permutation.inputs[k].node
            if other != node and min(node.value, value) <= other.value <= max(node.value, value):
                new: Long = node.value + value - other.value if form == REVERSE_VALUES else other.value - step
                if not self.plan(other, new):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def plan(self, node: NodePtr, value: Long) -> Bool:
        if value == node.value:
            return True
        self.moved[self.count], self.values[self.count] = node, value
        self.count += 1
        return node.kind == VARIABLE and has_value(node.x, value)


def _is_permutation(node: graph.Node, nodes: Sequence[graph.Node]) -> bool:
    if node.kind != DUPLICATES or node.excepted or len(set(node.inputs)) < len(node.inputs):
        return False
    members = [nodes[k] for k, _ in node.inputs]
    return max([each.high for each in members]) - min([each.low for each in members]) < len(members)
