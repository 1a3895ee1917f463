cimport cython

from cspbench.solver.core.types cimport Flags, Int, StatePtr
from cspbench.solver.search.local.invariants cimport NodePtr, Nodes

# The directions in which a node's value should move.
cdef enum:
    DOWN = 1
    UP = 2
    EITHER = 3

@cython.final
cdef class Suspects:
    cdef StatePtr state
    cdef NodePtr nodes
    cdef Flags wanted  # per node
    cdef Nodes reached  # a node is there once for each time that it has gained a direction
    cdef Int reached_count
    cdef Nodes variables
    cdef Int count

    cdef void find(self, NodePtr constraint) noexcept
    cdef void follow(self, NodePtr node, Int directions) noexcept
    cdef void want(self, NodePtr node, Int directions) noexcept
