from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.types cimport Bool, Int, Long, Scope, VarPtr, WordRows, Words

# A table as Compact-Table holds it.
cdef struct Table:
    Scope scope
    Int arity
    WordRows columns
    Long length
    Long words

ctypedef Table* TablePtr

cdef Bool explain_rows(Explanation why, VarPtr x, VarPtr y, Words by_x, Words by_y) except -1
cdef Bool explain_table(Explanation why, Table table, Words among) except -1
cdef void keep_valid(Explanation why, Table table, Words tuples) noexcept
