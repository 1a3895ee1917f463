from cspbench.solver.core.types cimport Long
from cspbench.solver.search.objective_probing cimport Decision

# A decision on the current branch.
cdef struct Level:
    Decision decision
    Long mark
    Long start  # its first event
    Long work  # done before it
    bint is_flipped  # it says "not the decision", whose solutions have all been counted

ctypedef Level* LevelPtr
