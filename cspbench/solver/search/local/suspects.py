"""Traces a violated constraint back to the variables that could mend it, and to the direction in which each could."""

import cython
from cython.cimports.cspbench.solver.core.types import Int, Long
from cython.cimports.cspbench.solver.search.local.invariants import (
    DISTANCE,
    DUPLICATES,
    IS_ZERO,
    LEAST,
    LOOKUP,
    PRODUCT,
    SELECT,
    VARIABLE,
    EdgePtr,
    Invariants,
    NodePtr,
    Nodes,
)
from cython.cimports.cspbench.solver.search.local.suspects import DOWN, EITHER, UP


@cython.cclass
class Suspects:
    def __init__(self, invariants: Invariants) -> None:
        self.state, self.nodes = cython.address(invariants.store.state), invariants.nodes
        self.wanted = invariants.store.new_flags(invariants.count)
        self.reached = cython.cast(Nodes, invariants.store.allocate(2 * invariants.count, cython.sizeof(NodePtr)))
        self.variables = cython.cast(Nodes, invariants.store.allocate(invariants.count, cython.sizeof(NodePtr)))
        self.reached_count: Int = 0
        self.count: Int = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def find(self, constraint: NodePtr) -> cython.void:
        k: Int
        for k in range(self.reached_count):
            self.wanted[self.reached[k] - self.nodes] = 0
        self.reached_count = self.count = k = 0
        self.want(constraint, DOWN)
        while k < self.reached_count:
            self.follow(self.reached[k], self.wanted[self.reached[k] - self.nodes])
            k += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def follow(self, node: NodePtr, directions: Int) -> cython.void:
        """To the inputs that can move the node in one of these directions."""
        if node.kind == SELECT:
            self.want(node.inputs[0].node, EITHER)
            self.want(node.inputs[1 + node.inputs[0].node.value].node, directions)
            return
        if node.kind in (LOOKUP, PRODUCT) or (node.kind in (DISTANCE, IS_ZERO) and not node.total):
            directions = EITHER
        elif node.kind == IS_ZERO:
            directions = DOWN if node.total > 0 else UP
        elif node.kind == DISTANCE:
            directions = _times(directions, node.total)
        self.state.fuel -= 2 * node.input_count
        k: Int
        for k in range(node.input_count):
            edge: EdgePtr = node.inputs + k
            if node.kind == DUPLICATES:
                if directions & (DOWN if node.occurrences[edge.node.value] > 1 else UP):
                    self.want(edge.node, EITHER)
            elif node.kind == LEAST and edge.weight * edge.node.value > node.value:
                self.want(edge.node, _times(directions & DOWN, edge.weight))
            else:
                self.want(edge.node, _times(directions, edge.weight))

    @cython.cfunc
    @cython.exceptval(check=False)
    def want(self, node: NodePtr, directions: Int) -> cython.void:
        earlier: Int = self.wanted[node - self.nodes]
        directions &= (DOWN if node.value > node.low else 0) | (UP if node.value < node.high else 0)
        if directions & ~earlier:
            self.wanted[node - self.nodes] = earlier | directions
            self.reached[self.reached_count] = node
            self.reached_count += 1
            if node.kind == VARIABLE and not earlier:
                self.variables[self.count] = node
                self.count += 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _times(directions: Int, factor: Long) -> Int:
    """A negative factor turns them round."""
    return directions if factor > 0 else (UP if directions & DOWN else 0) | (DOWN if directions & UP else 0)
