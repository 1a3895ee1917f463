# The plugins that remove values. As in base.pxd, what has no leading underscore is public.

from cspbench.solver.core.events cimport because_of, revising
from cspbench.solver.core.queues cimport pop
from cspbench.solver.core.reviser cimport Reviser
from cspbench.solver.core.trail cimport spend
from cspbench.solver.core.types cimport NONE, Bool, Handle, Int, Ints, Long, Longs, Queue, QueuePtr, Scope
from cspbench.solver.plugins.base cimport Plugin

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

cdef class Filter(Plugin):
    cdef readonly dict options
    cdef Handle _cspbench_runner
    cdef QueuePtr _changed
    cdef Int _culprit

    cdef Bool propagate(self)
    cdef Bool _run(self) except -1

cdef class Propagator(Filter):
    cdef readonly dict parameters

    cdef inline Long next_changed(self) noexcept:
        return pop(self._changed) if self._changed.count else NONE

cdef class Consistency(Filter):
    cdef Bool _follows_itself  # its own removals come back to it at once, not through the engine
    cdef Bool _has_looked  # at `_changed`, in this call
    cdef Bool _has_probed  # or enforced, in this call
    cdef Bool _is_started
    cdef Long _has_run  # reversible
    cdef Long _has_failed  # reversible: a subnetwork has
    cdef LevelPtr _levels
    cdef Long _depth
    cdef Long _level_capacity
    cdef SubnetworkPtr _subnetworks
    cdef Long _subnetwork_count
    cdef dict _subnetwork_numbers
    cdef Ints _probe_causes  # while the log is on, per variable: the constraint that last narrowed it in a probe

    cdef Long _next_changed(self) except -2
    cdef Long _take_changed(self, Longs variables) except -1
    cdef Long _set_up_subnetwork(self, object constraints, object consistency) except -1
    cdef object _set_up_network(self)
    cdef Long _set_up_engine(self, object network, object members) except -1
    cdef Bool _enforce(self, Long subnetwork) except -1
    cdef Bool _probe(self, Long subnetwork, Long x, Long a) except -1
    cdef Bool _undo(self) except -1

    cdef inline Long next_changed(self) except -2:
        return self._next_changed()

    cdef inline int revising(self, Long c) except -1:
        self._culprit = self._constraint("revising", c).origin
        revising(self._state, self._culprit)
        return spend(self._state, 8)

    cdef inline Long subnetwork(self, object constraints, object consistency) except -1:
        return self._set_up_subnetwork(constraints, consistency)

    cdef inline Bool enforce(self, Long subnetwork) except -1:
        return self._enforce(subnetwork)

    cdef inline Bool probe(self, Long subnetwork, Long x, Long a) except -1:
        self._var_with("probe", x, a)
        return self._probe(subnetwork, x, a)

    cdef inline Bool undo(self) except -1:
        return self._undo()

cdef void _defer(Consistency plugin, Long x) noexcept
cdef Long _next_deferred(Consistency plugin) except -2

cdef inline void share_queue(Consistency plugin) noexcept:
    (<Reviser>plugin._cspbench_runner).shares_queue = True

cdef inline void defer(Consistency plugin, Long x) noexcept:
    plugin._var("defer", x)
    _defer(plugin, x)

cdef inline Long next_deferred(Consistency plugin) except -2:
    return _next_deferred(plugin)

cdef inline Long take_changed(Consistency plugin, Longs variables) except -1:
    return plugin._take_changed(variables)

cdef inline void as_in_probe(Consistency plugin, Long x) noexcept:
    plugin._var("as_in_probe", x)
    if plugin._probe_causes and plugin._probe_causes[x] != NONE:
        because_of(plugin._state, plugin._probe_causes[x])
