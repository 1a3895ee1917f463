cimport cython

from cspbench.solver.core.tracer cimport Tracer
from cspbench.solver.core.types cimport Bool, Int, LogPtr, Long
from cspbench.solver.learning.analysis cimport Analysis
from cspbench.solver.learning.cut cimport Cut
from cspbench.solver.learning.deletion cimport Deletion
from cspbench.solver.learning.explaining cimport Explainer
from cspbench.solver.learning.history cimport History
from cspbench.solver.learning.nogoods cimport LearntNogoods

@cython.final
cdef class Learner:
    cdef LogPtr log
    cdef History history
    cdef readonly Explainer explainer
    cdef Cut cut
    cdef Analysis analysis
    cdef LearntNogoods nogoods
    cdef Deletion deletion
    cdef Tracer tracer
    cdef Bool is_paused
    cdef Long newest  # the offset of the last nogood
    cdef Long audited  # the first event of this node
    cdef Long learnt
    cdef Long total_length
    cdef Long longest

    cdef Bool pause(self) noexcept
    cdef Bool resume(self) except -1
    cdef Bool enter_level(self, Int level) except -1
    cdef Bool call_python_at_root(self) except -1
    cdef Bool keep_nogood(self) except -1
    cdef Bool enforce_nogood(self) except -1
    cdef Bool after_propagation(self) except -1
    cdef Bool call_python_to_explain(self) except -1
    cdef Bool call_python_to_audit(self) except -1
