cimport cython

from cspbench.solver.core.types cimport Bool, Long, VarPtr
from cspbench.solver.search.frames cimport FramePtr
from cspbench.solver.search.propagating cimport PropagatingSearch

cdef class Mac(PropagatingSearch):
    cdef FramePtr branch
    cdef Long depth  # the frames on the branch
    cdef Long capacity
    cdef Bool d_way
    cdef Bool keeps_refutations  # on the branch, for nogoods to read

    @cython.final
    cdef Bool next_node(self) except -1
    @cython.final
    cdef Bool backtrack(self) except -1
    @cython.final
    cdef Bool try_value(self, FramePtr frame) except -1
    @cython.final
    cdef Bool refute(self, FramePtr frame) except -1
    @cython.final
    cdef Bool try_next_value(self, FramePtr frame) except -1

    @cython.final
    cdef FramePtr push_frame(self, VarPtr x, Long a) except NULL
    @cython.final
    cdef Bool undo_last_assignment(self) except -1
    @cython.final
    cdef Bool open_node(self, FramePtr frame, Bool is_assignment) except -1
    @cython.final
    cdef Bool propagate(self, Long assignments, Bool is_assignment) except -1

    cdef VarPtr select_variable(self)
    cdef Long select_value(self, VarPtr x) except -1
    cdef Bool leave_solution(self) except -1
    cdef void on_branching(self, FramePtr frame) noexcept
    cdef void on_failed_assignment(self, VarPtr x) noexcept
    cdef void on_leaf(self) noexcept
    cdef void on_alternative(self, FramePtr frame) noexcept
