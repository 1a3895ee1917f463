cimport cython

from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Fact, FactPtr, Long

cdef struct Lemma:
    Long time  # the log's length when it was proved
    Long node
    Long end  # of its facts

ctypedef Lemma* LemmaPtr

@cython.final
cdef class Lemmas:
    cdef Store store
    cdef LemmaPtr items
    cdef Long count
    cdef Long capacity
    cdef FactPtr facts
    cdef Long fact_capacity
    cdef Long node  # search counts it up

    cdef Bool add(self, FactPtr facts, Long count, Long time) except -1
    cdef Bool explain(self, Explanation why) noexcept
