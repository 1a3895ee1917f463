from cspbench.solver.consistencies.tables.view cimport LinkPtr, ViewPtr
from cspbench.solver.core.types cimport Bool, CountsPtr, Int, Ints, Long

cdef class Views:
    cdef ViewPtr views
    cdef Bool is_linked  # do any two tables overlap?
    cdef readonly object members
    cdef readonly list neighbours
    cdef readonly list tuples

cdef Long seek_support(ViewPtr view, Int i, Long a, Long previous, CountsPtr counts) except -2
cdef Bool seek_in_lists(LinkPtr link, Int choice, CountsPtr counts) except -1
cdef Bool has_pw_support(LinkPtr link, Ints own, Int choice, CountsPtr counts) except -1
