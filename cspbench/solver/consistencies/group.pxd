from cspbench.solver.core.reviser cimport Reviser

cdef class GroupPropagator(Reviser):
    cdef readonly list variables
    cdef readonly dict position_of
