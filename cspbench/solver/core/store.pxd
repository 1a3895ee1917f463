from cspbench.solver.core.memory cimport Memory
from cspbench.solver.core.types cimport Bool, Gap, Long, Scope, State, Var, VarPtr, Word

cdef class Store(Memory):
    cdef State state
    cdef Gap gap_pool
    cdef VarPtr declared  # the instance's variables, side by side
    cdef Long declared_count
    cdef Scope variables  # those, then the auxiliary ones
    cdef readonly Long count
    cdef readonly list domains
    cdef dict value_arrays
    cdef public object watch

    cdef Bool make_room(self, Long needed)
    cdef Bool init_variable(self, VarPtr x, object domain, Bool listed)
    cdef VarPtr var(self, object variable)
    cdef Scope scope_of(self, object variables)

# Every change of a domain trails a cell of its Var. This is the instance's variable that an entry is about, or NULL.
cdef inline VarPtr declared_at(Store store, Long entry) noexcept:
    cdef Word offset = <Word>store.state.trail[entry].cell - <Word>store.declared
    return store.declared + offset // sizeof(Var) if offset < store.declared_count * sizeof(Var) else NULL
