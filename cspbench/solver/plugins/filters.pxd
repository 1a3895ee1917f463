# The plugins that remove values. As in base.pxd, what has no leading underscore is public.

from cspbench.solver.core.events cimport because_of, revising
from cspbench.solver.core.queues cimport pop
from cspbench.solver.core.reviser cimport Reviser
from cspbench.solver.core.trail cimport spend
from cspbench.solver.core.types cimport NONE, Bool, Long, Longs
from cspbench.solver.plugins.base cimport Filter
from cspbench.solver.plugins.probes cimport Prober

cdef class Propagator(Filter):
    cdef readonly dict parameters

    cdef inline Long next_changed(self) noexcept:
        return pop(self._changed) if self._changed.count else NONE

cdef class Consistency(Prober):
    cdef Bool _follows_itself  # its own removals come back to it at once, not through the engine
    cdef Bool _has_looked  # at `_changed`, in this call
    cdef Long _has_run  # reversible

    cdef Long _next_changed(self) except -2
    cdef Long _take_changed(self, Longs variables) except -1

    cdef inline Long next_changed(self) except -2:
        return self._next_changed()

    cdef inline int revising(self, Long c) except -1:
        self._culprit = self._constraint("revising", c).origin
        revising(self._state, self._culprit)
        return spend(self._state, 8)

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
