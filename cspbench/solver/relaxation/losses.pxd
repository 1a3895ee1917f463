from cspbench.solver.core.types cimport Int, Long, Longs, VarPtr

# What a variable loses: `slope` for each unit away from `origin`, or else by a list of indices, the least loss first.
cdef struct Term:
    VarPtr x
    Long slope  # positive if higher values lose more
    Long origin
    Longs indices
    Longs losses
    Int count
    Long most  # that it can lose
    Long least  # reversible: in its current domain

ctypedef Term* TermPtr
