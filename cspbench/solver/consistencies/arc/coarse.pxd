from cspbench.solver.consistencies.arc.links cimport LinkPtr
from cspbench.solver.consistencies.group cimport GroupPropagator
from cspbench.solver.core.types cimport NONE, Bool, Int, Ints, Long
from cspbench.solver.relations.pairs cimport next_compatible
from cspbench.solver.relations.supports cimport Supports

cdef class CoarseGrained(GroupPropagator):
    cdef list iterators
    cdef LinkPtr links
    cdef Int link_count
    cdef Ints incident  # from incident_start[v] on: the links that revise variable v
    cdef Ints incident_start
    cdef Ints row  # scratch
    cdef Long started

    cdef Bool set_up_rows(self, Int multiple)
    cdef Bool revise(self, LinkPtr link)
    cdef Bool revise_and_queue(self, LinkPtr link) except -1

# Writes the first support of `a` to the group's `row`. A matrix is read here, as a call costs more than its checks.
cdef inline bint first_support(CoarseGrained group, LinkPtr link, Long a) except -1:
    if not link.matrix:
        return (<Supports>link.supports).first_support(link.position, a, group.row)
    group.row[link.position], group.row[1 - link.position] = a, NONE
    return next_support(group, link)

# Moves the group's `row` on to the next support.
cdef inline bint next_support(CoarseGrained group, LinkPtr link) except -1:
    if not link.matrix:
        return (<Supports>link.supports).next_support(link.position, group.row)
    cdef Long a = group.row[link.position]
    cdef Long b = next_compatible(link.matrix + a * link.y.words, link.y, group.row[1 - link.position], group.counts)
    group.row[1 - link.position] = b
    return b != NONE
