from cspbench.solver.consistencies.binary.graph cimport BinaryGroup
from cspbench.solver.core.bits cimport test_bit
from cspbench.solver.core.types cimport NONE, Bool, Counts, CountsPtr, Long, Var
from cspbench.solver.relations.arcs cimport ArcPtr, TrianglePtr, is_consistent

cdef class CheckingGroup(BinaryGroup):
    cdef Bool light

    cdef Bool revise(self, ArcPtr arc) except -1
    cdef Bool revise_triangle(self, ArcPtr arc, TrianglePtr triangle) except -1

# Is a residue, which may be NONE, still in its domain? That is no check.
cdef inline bint is_present(Var* y, Long residue) noexcept:
    return residue != NONE and test_bit(y.bits, residue)

# Is a residue of another value in the arc's y still there, and does it go with `a` too?
cdef inline bint is_shared(ArcPtr arc, Long a, Long residue, Counts* counts) noexcept:
    return is_present(arc.y, residue) and is_consistent(arc, a, residue, counts)

cdef Long first_witness(TrianglePtr triangle, Long a, Long b, CountsPtr counts) noexcept
