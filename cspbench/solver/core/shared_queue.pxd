from cspbench.solver.core.types cimport Handle, Int

# A reviser that is on a variable, and the variable's position in it.
cdef struct Stake:
    Handle reviser
    Int position

ctypedef Stake* StakePtr
