cimport cython

from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Flags, Int, Long, Longs, Real, Var

# As `Kind` in graph.py.
cdef enum:
    VARIABLE, CLAMP, DISTANCE, IS_ZERO, QUOTIENT, LOOKUP, LEAST, PRODUCT, SELECT, DUPLICATES

cdef struct Node

cdef struct Edge:
    Node* node
    Long weight

cdef struct Node:
    Long value
    Long total  # the weighted sum of its inputs, or their duplicates
    Long low
    Long high
    Real penalty  # the weight of a constraint's violation; 0 for any other node
    Node* following  # in the queue of its level
    Edge* outputs
    int output_count
    int kind
    int level  # above that of all its inputs
    bint is_queued
    Flags table
    Long divisor
    Longs occurrences  # by value
    Var* x
    Edge* inputs
    int input_count
    int place  # among the violated ones, or NONE

# A cell that a move has changed.
cdef struct Change:
    Long* cell
    Long old

ctypedef Node* NodePtr
ctypedef Node** Nodes
ctypedef Edge* EdgePtr
ctypedef Change* ChangePtr

@cython.final
cdef class Invariants:
    cdef Store store
    cdef NodePtr nodes
    cdef Int count
    cdef Nodes violated
    cdef Int violated_count
    cdef Nodes queues  # per level
    cdef Int queued
    cdef ChangePtr changes
    cdef ChangePtr changes_end
    cdef Nodes changed  # the constraints, some perhaps twice
    cdef Int changed_count
    cdef Real worsening

    cdef Bool set_up_node(self, NodePtr node, object source)
    cdef void change(self, NodePtr node, Long value) noexcept
    cdef inline void set_value(self, NodePtr node, Long value) noexcept
    cdef Real settle(self) noexcept
    cdef void take_back(self) noexcept
    cdef void keep(self) noexcept
    cdef void write(self, Long* cell, Long value) noexcept
    cdef void note_violation(self, NodePtr node) noexcept
