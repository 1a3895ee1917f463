from cspbench.solver.consistencies.group cimport GroupPropagator
from cspbench.solver.core.types cimport Bool, Int, Ints, Long
from cspbench.solver.relations.arcs cimport ArcPtr
from cspbench.solver.relations.graph cimport Graph

cdef class BinaryGroup(GroupPropagator):
    cdef Graph graph
    cdef ArcPtr arcs
    cdef Ints first_arc
    cdef Int arc_count
    cdef Long arc_slots
    cdef Long triangle_slots
    cdef Ints arc_of_origin  # only for learning
    cdef Int origin_count

    cdef Bool find_triangles(self)
    cdef Bool prune(self, ArcPtr arc, Long a)
