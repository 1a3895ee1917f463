from cspbench.solver.consistencies.tables.view cimport ViewPtr, tuple_at
from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.types cimport NONE, Bool, Int, Long
from cspbench.solver.relations.supports cimport is_valid

cdef class ValueByValue(Propagator):
    cdef ViewPtr view

    cdef Bool revise(self, Int i) except -1
    cdef Bool is_supported(self, Int i, Long a) except -1

cdef class GacVa(ValueByValue):
    cdef Bool accepts(self, Long t) except -1

    cdef inline Bool is_valid_tuple(self, Long t) noexcept:
        return t != NONE and is_valid(self.view.scope, self.view.arity, tuple_at(self.view, t))
