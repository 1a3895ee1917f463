from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.types cimport Bool, Int, Ints, Long, Var, VarPtr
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
    # Symmetries
    cdef LiteralPtr literals
    cdef Ints places  # per variable: its first row of `images`, or NONE
    cdef Ints images  # a row for each index: its place in `literals` under each element of the group
    cdef Int element_count

    cdef Bool record(self, FramePtr branch, Long depth)
    cdef Bool record_image(self, LiteralPtr nogood, Int length, Int element)
    cdef Literal image_of(self, Literal literal, Int element) noexcept
    cdef Bool watch_literal(self, LiteralPtr nogood, Int side)
    cdef Bool visit(self, VarPtr x)
