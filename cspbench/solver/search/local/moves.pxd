cimport cython

from cspbench.solver.core.types cimport Bool, Int, Long, Longs
from cspbench.solver.search.local.invariants cimport Invariants, NodePtr, Nodes

# What the other variables of a permutation do when one takes a value.
cdef enum:
    SWAP, REVERSE_PLACES, SHIFT_PLACES, REVERSE_VALUES, SHIFT_VALUES, FORMS

@cython.final
cdef class Moves:
    cdef Invariants invariants
    cdef Nodes permutations  # per node: the first allDifferent on it that must take all its values, or null
    cdef Nodes moved
    cdef Longs values
    cdef Int count

    cdef Bool begin(self, NodePtr node, Long value, Int form) noexcept
    cdef Bool plan_by_places(self, NodePtr permutation, NodePtr node, Long value, Int form) noexcept
    cdef Bool plan_by_values(self, NodePtr permutation, NodePtr node, Long value, Int form) noexcept
    cdef Bool plan(self, NodePtr node, Long value) noexcept
