from cspbench.solver.core.types cimport Bool, Int, Ints, Long, Longs, QueuePtr, StatePtr, VarPtr

cimport cython

# A slot is one variable's place in one constraint.
cdef struct Slot:
    int slot
    int constraint

cdef struct Open:
    int count  # of the constraint's variables that are not yet counted as fixed
    int slots  # the XOR of their slots, and so the slot of the last of them

ctypedef Slot* SlotPtr
ctypedef Open* OpenPtr

@cython.final
cdef class Degrees:
    cdef StatePtr state
    cdef VarPtr variables
    cdef Int variable_count
    cdef Int slot_count
    cdef Longs degree  # per variable
    cdef Longs weights  # per slot, less 1, so that they take no memory until they grow: one of the three below
    cdef Longs ones
    cdef Longs failures
    cdef Longs shares
    cdef Ints variable_at  # per slot
    cdef Ints first_slot  # per constraint
    cdef SlotPtr incident  # from incident_start[x] on
    cdef Ints incident_start
    cdef OpenPtr open
    cdef QueuePtr moved  # if set, gets each variable whose degree changes

    cdef Bool use(self, Longs weights) noexcept
    cdef Bool count_fixed(self, Int x) noexcept
    cdef Bool count_unfixed(self, Int x) noexcept
    cdef Bool add_failure(self, Int constraint) noexcept
    cdef Bool add_weight(self, Longs weights, Int slot, Int constraint, Long amount) noexcept
