from cspbench.solver.consistencies.binary.graph cimport BinaryGroup
from cspbench.solver.core.bits cimport lowest
from cspbench.solver.core.domains cimport narrow
from cspbench.solver.core.reviser cimport requeue
from cspbench.solver.core.types cimport Bool, Int, Long, Word
from cspbench.solver.relations.arcs cimport ArcPtr, TrianglePtr, row_of

cdef class RowGroup(BinaryGroup):
    cdef Bool watches_witnesses
    cdef Bool revises_fixed

    cdef Bool follow_fixed(self, Int y) except -1
    cdef Bool revise_supports(self, Int y) except -1
    cdef Bool revise_witnesses(self, Int z) except -1
    cdef Bool revise(self, ArcPtr arc)
    cdef Bool revise_triangle(self, ArcPtr arc, TrianglePtr triangle)

# Narrows the arc's y, which is one word, to a subset of its values.
cdef inline bint keep_target(RowGroup group, ArcPtr arc, Word kept) noexcept:
    if kept != arc.y.word:
        if not kept:
            return group.blame(arc.origin)
        narrow(arc.y, kept)
        requeue(group, arc.target)
    return True

# For an arc between two domains of one word: the values of y that go with any of these values of x.
cdef inline Word union_of_rows(ArcPtr arc, Word values) noexcept:
    cdef Word supported = 0
    while values:
        supported |= arc.rows[lowest(values)]
        values &= values - 1
    return supported

cdef inline bint has_witness(TrianglePtr triangle, Long a, Long b) noexcept:
    cdef Word* from_x = row_of(triangle.xz, a)
    cdef Word* from_y = row_of(triangle.yz, b)
    cdef Word* domain = triangle.xz.y.bits
    cdef Int w
    for w in range(triangle.xz.y.words):
        if from_x[w] & from_y[w] & domain[w]:
            return True
    triangle.xz.y.state.fuel -= triangle.xz.y.words
    return False

cdef inline bint has_all_witnesses(ArcPtr arc, Long a, Long b) noexcept:
    cdef Int t
    arc.x.state.fuel -= arc.triangle_count
    for t in range(arc.triangle_count):
        if not has_witness(arc.triangles + t, a, b):
            return False
    return True
