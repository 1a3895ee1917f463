from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.types cimport Bool, Int, Long, Var, VarPtr
from cspbench.solver.search.frames cimport FramePtr

cimport cython

# x = a. A nogood is an array of them that ends with a null x; its first two are watched.
cdef struct Literal:
    Var* x
    Long a

cdef struct Watch:
    Literal blocker  # of the same nogood: while it is false, the nogood need not be read
    Literal* nogood

cdef struct Watches:
    Watch* items
    int count
    int capacity

ctypedef Literal* LiteralPtr
ctypedef Watch* WatchPtr
ctypedef Watches* WatchesPtr
ctypedef Watches** WatchesRows

@cython.final
cdef class RestartNogoods(Propagator):
    cdef WatchesRows watching  # per variable, null or a list for each index

    cdef Bool record(self, FramePtr branch, Long depth)
    cdef Bool watch_literal(self, LiteralPtr nogood, Int side)
    cdef Bool visit(self, VarPtr x)
