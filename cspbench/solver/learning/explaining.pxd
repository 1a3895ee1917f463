cimport cython

from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.types cimport Bool, EventPtr, FactPtr, Flags, LogPtr, Long, Word
from cspbench.solver.learning.defaults cimport Defaults
from cspbench.solver.learning.lemmas cimport Lemmas

# The values of the event's variable that an explanation rules out: first..last, and of those only `bits` if not 0.
cdef struct Cover:
    Long first
    Long last
    Word bits

@cython.final
cdef class Explainer:
    cdef LogPtr log
    cdef Explanation why
    cdef Defaults defaults
    cdef Lemmas lemmas
    cdef Flags hidden  # per variable, or NULL if none is
    cdef Bool sees_hidden  # within a probe, they may be resolved away
    cdef Cover cover
    cdef Long rounds  # the explanations in a row for one event
    cdef readonly Long explanations
    cdef readonly Long default_reasons
    cdef public object auditor

    cdef Bool explain(self, Long e, Long first, Long last, Word bits) except -1
    cdef void suppose(self, Long e, Long first, Long last, Word bits) noexcept
    cdef Bool explain_sharply(self, EventPtr event) except -1
    cdef Bool names_hidden(self, Long start) noexcept
    cdef void take_cover(self, Long start) noexcept
    cdef Bool call_python_to_audit(self, Long start) except -1
