from cspbench.solver.core.engine cimport Engine
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Handle, Int, Long, Real, StatePtr
from cspbench.solver.search.frames cimport FramePtr
from cspbench.solver.search.orders.ordering cimport Ordering

cimport cython

# A switch that is set up.
cdef struct Subject:
    Handle switch
    Long epoch  # changes with each turn
    Long caught_up  # reversible: the epoch for which this node has woken the side in use
    Real cost[2]  # off and on

ctypedef Subject* SubjectPtr

@cython.final
cdef class Trials:
    cdef StatePtr state
    cdef Engine engine
    cdef Ordering ordering
    cdef Store store
    cdef list waiting
    cdef Bool has_begun
    cdef Long next_set_up
    cdef Long searched  # the work before `start`, without that of setting candidates up
    cdef Long longest  # the most work that a subtree has taken
    cdef SubjectPtr subjects
    cdef Int subject_count
    cdef Long trials
    cdef Long start
    cdef Long spent
    cdef FramePtr branch

    cdef Bool before_node(self, Long depth) noexcept
    cdef Bool after_subtree(self, FramePtr frame)
    cdef Bool catch_up(self, SubjectPtr subject) noexcept
    cdef Long replay(self, FramePtr frame, SubjectPtr subject, Long cap)
