cimport cython

from cspbench.solver.core.types cimport Bool, Long
from cspbench.solver.learning.nogoods cimport LearntNogoods

@cython.final
cdef class Deletion:
    cdef LearntNogoods nogoods
    cdef Long limit  # of the nogoods' count
    cdef Long step  # by which each deletion raises it
    cdef Bool is_full  # the arena cannot grow

    cdef Bool make_room(self, Long length) except -1
    cdef Bool call_python_to_grow(self, Long cells) except -1
    cdef Bool delete(self) except -1
    cdef Bool call_python_to_choose(self) except -1
    cdef void compact(self) noexcept
