"""Keeps the values of a graph's nodes up to date as variables change (Michel and Van Hentenryck's invariants).

To try a move, `change` some variables and `settle`. Then `keep` it, or `take_back`.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Flags, Int, Long, Longs, Real
from cython.cimports.cspbench.solver.search.local.invariants import (
    CLAMP,
    DISTANCE,
    DUPLICATES,
    IS_ZERO,
    LEAST,
    LOOKUP,
    PRODUCT,
    QUOTIENT,
    SELECT,
    VARIABLE,
    Change,
    ChangePtr,
    Edge,
    EdgePtr,
    Node,
    NodePtr,
    Nodes,
)

from cspbench.solver.search.local import graph

# The count with which an excepted value starts, so that it never counts as repeated.
_EXCEPTED = -(2**40)


@cython.cclass
class Invariants:
    """Each variable starts at its lower bound. The `constraints` are the nodes that should be 0."""

    def __init__(self, store: Store, nodes: Sequence[graph.Node], constraints: Sequence[int]) -> None:
        self.store, self.count = store, len(nodes)
        self.nodes = cython.cast(NodePtr, store.allocate(len(nodes), cython.sizeof(Node)))
        self.queues = cython.cast(Nodes, store.allocate(len(nodes) + 1, cython.sizeof(NodePtr)))
        self.violated = cython.cast(Nodes, store.allocate(len(constraints), cython.sizeof(NodePtr)))
        sources = [source for each in nodes for source, _ in each.inputs]
        self.changed = cython.cast(Nodes, store.allocate(len(nodes) + len(sources), cython.sizeof(NodePtr)))
        self.changes = cython.cast(ChangePtr, store.allocate(2 * (len(nodes) + len(sources)), cython.sizeof(Change)))
        self.changes_end: ChangePtr = self.changes
        k: Int
        for k, outputs in enumerate(np.bincount(np.array(sources, np.int64), minlength=len(nodes)).tolist()):
            self.nodes[k].outputs = cython.cast(EdgePtr, store.allocate(outputs, cython.sizeof(Edge)))
            self.set_up_node(self.nodes + k, nodes[k])
        self.violated_count: Int = 0
        self.changed_count: Int = 0
        self.queued: Int = 0
        self.worsening: Real = 0
        for k in constraints:
            self.nodes[k].penalty = 1
            self.note_violation(self.nodes + k)

    def values(self) -> list[int]:
        k: Int
        return [self.nodes[k].value for k in range(self.count)]

    @cython.cfunc
    def set_up_node(self, node: NodePtr, source: graph.Node) -> Bool:
        node.kind, node.total, node.low, node.high = source.kind, source.constant, source.low, source.high
        node.inputs = cython.cast(EdgePtr, self.store.allocate(len(source.inputs), cython.sizeof(Edge)))
        node.place = NONE
        k: Int
        weight: Long
        low: Long = 2**62
        high: Long = -low
        for k, weight in source.inputs:
            other: NodePtr = self.nodes + k
            node.inputs[node.input_count], other.outputs[other.output_count] = Edge(other, weight), Edge(node, weight)
            node.input_count, other.output_count = node.input_count + 1, other.output_count + 1
            node.level = max(node.level, other.level + 1)
            low, high = min(low, other.low), max(high, other.high)
            if node.kind < LEAST:
                node.total += weight * other.value
        if node.kind == VARIABLE:
            node.x = self.store.var(source.data)
        elif node.kind == QUOTIENT:
            node.divisor = source.data
        elif node.kind == LOOKUP:
            node.table = cython.cast(Flags, self.store.borrow(source.data, np.bool_))
        elif node.kind == DUPLICATES:
            node.occurrences = self.store.new_longs(high - low + 1) - low
            for value in source.excepted:
                if low <= value <= high:
                    node.occurrences[value] = _EXCEPTED
            for k in range(node.input_count):
                node.total += node.occurrences[node.inputs[k].node.value] > 0
                node.occurrences[node.inputs[k].node.value] += 1
        node.value = node.low if node.kind == VARIABLE else _computed(node)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def change(self, node: NodePtr, value: Long) -> cython.void:
        """At most once for a node in a move."""
        old: Long = node.value
        self.set_value(node, value)
        self.store.state.fuel -= 2 + 3 * node.output_count
        k: Int
        for k in range(node.output_count):
            target: NodePtr = node.outputs[k].node
            # Nothing depends on most constraints, so they need not wait for their other inputs.
            if not target.output_count and target.kind < LEAST:
                self.write(cython.address(target.total), target.total + node.outputs[k].weight * (value - old))
                if target.kind == LOOKUP:  # whether it changes is a coin toss, so there is no branch on that
                    self.set_value(target, target.table[target.total])
                elif _computed(target) != target.value:
                    self.set_value(target, _computed(target))
                continue
            if not target.is_queued:
                self.write(cython.address(target.total), target.total)
                target.is_queued, target.following = True, self.queues[target.level]
                self.queues[target.level] = target
                self.queued += 1
            if target.kind < LEAST:
                target.total += node.outputs[k].weight * (value - old)
            elif target.kind == DUPLICATES:
                occurrences: Longs = target.occurrences
                target.total += (occurrences[value] > 0) - (occurrences[old] > 1)
                self.write(occurrences + old, occurrences[old] - 1)
                self.write(occurrences + value, occurrences[value] + 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def set_value(self, node: NodePtr, value: Long) -> cython.void:
        if node.penalty:
            self.worsening += node.penalty * (value - node.value)
            self.changed[self.changed_count] = node
            self.changed_count += 1
        self.write(cython.address(node.value), value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def settle(self) -> Real:
        """Returns by how much the move raises the weighted sum of violations."""
        level: Int = 0
        while self.queued:
            level += 1
            node: NodePtr = self.queues[level]
            self.queues[level] = cython.NULL
            while node:
                node.is_queued = False
                self.queued -= 1
                if node.kind == LEAST:
                    self.store.state.fuel -= node.input_count
                value: Long = _computed(node)
                if value != node.value:
                    self.change(node, value)
                node = node.following
        return self.worsening

    @cython.cfunc
    @cython.exceptval(check=False)
    def take_back(self) -> cython.void:
        change: ChangePtr = self.changes_end
        while change > self.changes:
            change -= 1
            change.cell[0] = change.old
        self.changes_end, self.changed_count, self.worsening = self.changes, 0, 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep(self) -> cython.void:
        k: Int
        for k in range(self.changed_count):
            self.note_violation(self.changed[k])
        self.changes_end, self.changed_count, self.worsening = self.changes, 0, 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def write(self, cell: Longs, value: Long) -> cython.void:
        self.changes_end.cell, self.changes_end.old = cell, cell[0]
        self.changes_end += 1
        cell[0] = value

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_violation(self, node: NodePtr) -> cython.void:
        if node.value and node.place == NONE:
            node.place, self.violated[self.violated_count] = self.violated_count, node
            self.violated_count += 1
        elif not node.value and node.place != NONE:
            self.violated_count -= 1
            last: NodePtr = self.violated[self.violated_count]
            self.violated[node.place], last.place = last, node.place
            node.place = NONE


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _computed(node: NodePtr) -> Long:
    if node.kind == CLAMP:
        return min(max(node.total, node.low), node.high)
    if node.kind == DISTANCE:
        return max(node.total, -node.total)
    if node.kind == IS_ZERO:
        return node.total == 0
    if node.kind == QUOTIENT:
        return node.total // node.divisor
    if node.kind == LOOKUP:
        return node.table[node.total]
    if node.kind == PRODUCT:
        return node.inputs[0].node.value * node.inputs[1].node.value
    if node.kind == SELECT:
        return node.inputs[1 + node.inputs[0].node.value].node.value
    if node.kind == DUPLICATES:
        return node.total
    least: Long = node.high
    k: Int
    for k in range(node.input_count):
        least = min(least, node.inputs[k].weight * node.inputs[k].node.value)
    return least
