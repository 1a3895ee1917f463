cimport cython

from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Flags, Int, Long, Scope, TaskPtr, Words
from cspbench.solver.propagators.tables.explanations cimport Table

cdef struct Variables:
    Scope scope
    Long count

# What is known of one propagator.
cdef struct Default:
    Variables grounds
    Variables enclosure  # to fall back on where an explanation names a hidden variable
    bint has_group  # it works for a consistency other than `ac`
    bint reads_others  # its grounds are more than one constraint's variables
    bint goes_by_constraint  # its grounds are the scope of the event's constraint

# One constraint of the instance on its own: bit rows, a table, or neither.
cdef struct Alone:
    Variables variables
    Words rows[2]
    Table table
    bint has_relation  # it has been looked for

ctypedef Default* DefaultPtr
ctypedef Alone* AlonePtr

@cython.final
cdef class Defaults:
    cdef Store store
    cdef object network
    cdef object constraints
    cdef dict shared
    cdef DefaultPtr known
    cdef Int count
    cdef Int capacity
    cdef AlonePtr alone

    cdef DefaultPtr of(self, TaskPtr task)
    cdef Bool explain_by_constraint(self, Explanation why) except -1
    cdef Bool explain_by_domains(self, Explanation why, TaskPtr task, Bool by_enclosure) except -1
    cdef Bool set_up_default(self, TaskPtr task) except -1
    cdef Bool set_up_variables(self, Variables* variables, object numbers) except -1
    cdef Bool set_up_scope(self, Int constraint) except -1
    cdef Bool set_up_relation(self, Int constraint) except -1
