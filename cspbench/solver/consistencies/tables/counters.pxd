from cspbench.solver.consistencies.tables.views cimport Views
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Int, IntRows, Ints

cimport cython

# One table's part.
cdef struct Tallied:
    Ints indexes  # ctrIndexes: per tuple and link, the tuple's counter among that link's
    IntRows tallies  # ctr: per link, the counters of both its tables
    Int linked  # how many links have theirs so far

ctypedef Tallied* TalliedPtr

@cython.final
cdef class Layout:
    cdef Store store
    cdef Views views
    cdef TalliedPtr tables

    cdef Bool set_up_link(self, Int c, Int j)
    cdef Int set_up_sparse_keys(self, Int c, Int j) except -1
    cdef Bool write_dense_keys(self, Int c, Int j) except -1
