cimport cython

from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.types cimport Bool, Fact, FactPtr, Int, LogPtr, Long, Longs, PastPtr, VarPtr, Word
from cspbench.solver.learning.cut cimport Cut, EntryPtr
from cspbench.solver.learning.explaining cimport Explainer

@cython.final
cdef class Minimiser:
    cdef Cut cut
    cdef Explainer explainer
    cdef Explanation why
    cdef LogPtr log
    cdef PastPtr pasts
    cdef Longs leant_on  # per variable: the number of the last cut in which a proof has used its facts
    cdef Longs failed  # per event: the number of the last cut that it did not follow from
    cdef Long failed_capacity
    cdef Word levels  # those of the cut's facts, modulo 64
    cdef Long budget

    cdef Bool minimise(self) except -1
    cdef Bool is_redundant(self, EntryPtr entry) except -1
    cdef Bool follows(self, Fact fact, Int depth) except -1
    cdef Bool bound_follows(self, VarPtr x, Long first, Long last, Int depth) except -1
    cdef Bool hole_follows(self, Fact fact, Int depth) except -1
    cdef Bool event_follows(self, Long e, Long first, Long last, Word bits, Int depth) except -1
