cimport cython

from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport NONE, Bool, FactPtr, Int, Ints, Long, Real, VarPtr

cdef enum:
    SPLITS = 16

# The question "is x at most this index?"
cdef struct Split:
    Long index
    Real score

cdef struct Scores:
    Real key  # in the heap: no open question on the variable has a higher score
    Real best  # of all its questions
    Real whole  # of the question "which value?"
    Long bumped  # the last conflict that has raised `whole`
    Split* splits  # the most active; NULL until it has one
    int place  # in the heap, or NONE
    bint is_eligible

ctypedef Split* SplitPtr
ctypedef Scores* ScoresPtr

@cython.final
cdef class Activity:
    cdef Store store
    cdef ScoresPtr scores
    cdef Real step
    cdef Long conflicts
    cdef Ints heap
    cdef Int count
    cdef Long split  # of the variable that was selected last, or NONE for the whole

    cdef Bool bump(self, FactPtr facts, Long count) except -1
    cdef Real bump_split(self, ScoresPtr scores, Long index) except -1
    cdef void restore(self, Int x) noexcept
    cdef VarPtr select(self) noexcept

    cdef inline void release(self, Int x) noexcept:
        if self.scores[x].key < self.scores[x].best:
            self.restore(x)
