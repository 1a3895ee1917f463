# A consistency's probes and subnetworks. As in base.pxd, a method with no leading underscore is public.

from cspbench.solver.core.store cimport declared_at
from cspbench.solver.core.types cimport NONE, Bool, Handle, Int, Ints, Long, Longs, Queue, Scope, VarPtr
from cspbench.solver.plugins.base cimport Filter

# The node, or an open probe.
cdef struct Level:
    Long mark
    Long scanned  # the changes on the trail up to here have gone to `changed`
    Queue changed  # of a probe; allocated when first read
    Int culprit  # from before the probe

cdef struct Subnetwork:
    Handle engine
    Scope scope
    Long variable_count
    Long settled_at  # reversible: the trail's length when the engine last ran
    Longs sizes  # reversible: no smaller than then. NULL if it has all the plugin's variables
    Handle neighbourhoods  # see neighbourhoods.py; else NULL
    Handle sides  # see pairs.py; else NULL

ctypedef Level* LevelPtr
ctypedef Subnetwork* SubnetworkPtr

cdef class Prober(Filter):
    cdef Bool _has_probed  # or enforced, in this call
    cdef Bool _is_started
    cdef Long _has_failed  # reversible: a subnetwork has
    cdef LevelPtr _levels
    cdef Long _depth
    cdef Long _level_capacity
    cdef SubnetworkPtr _subnetworks
    cdef Long _subnetwork_count
    cdef dict _subnetwork_numbers
    cdef Ints _probe_causes  # while the log is on, per variable: the constraint that last narrowed it in a probe

    cdef Long _set_up_subnetwork(self, object constraints, object consistency) except -1
    cdef object _set_up_network(self)
    cdef Long _set_up_engine(self, object network, object members) except -1
    cdef Bool _enforce(self, Long subnetwork) except -1
    cdef Bool _probe(self, Long subnetwork, Long x, Long a) except -1
    cdef Bool _undo(self) except -1
    cdef void _tell_engine(self, Long start) noexcept

    cdef inline Long subnetwork(self, object constraints, object consistency) except -1:
        return self._set_up_subnetwork(constraints, consistency)

    cdef inline Bool enforce(self, Long subnetwork) except -1:
        return self._enforce(subnetwork)

    cdef inline Bool probe(self, Long subnetwork, Long x, Long a) except -1:
        self._var_with("probe", x, a)
        return self._probe(subnetwork, x, a)

    cdef inline Bool undo(self) except -1:
        return self._undo()

# The number of the variable that this entry of the trail is about, or NONE.
cdef inline Long owner_of(Prober plugin, Long entry) noexcept:
    cdef VarPtr x = declared_at(plugin._store, entry)
    return plugin._numbers[x.id] if x and x.id < plugin._numbered else NONE
