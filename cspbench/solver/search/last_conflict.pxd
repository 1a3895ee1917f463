# Last conflict (Lecoutre, Sais, Tabary and Vidal, AIJ 2009): after x = a has failed, x goes first until it can be
# assigned. The variables that search has to backtrack to meanwhile join it, one at a time.

from cspbench.solver.core.domains cimport is_fixed
from cspbench.solver.core.types cimport Int, Var

cdef struct LastConflict:
    Var** testing  # the paper's testing set
    Int count
    Int limit  # on its size; 0 turns all this off
    Var* candidate  # the next to join it

cdef inline void forget(LastConflict* last) noexcept:
    last.count, last.candidate = 0, NULL

cdef inline void note_failure(LastConflict* last, Var* x) noexcept:
    if last.limit and not last.count:
        last.testing[0], last.count = x, 1

# Search has backtracked to x.
cdef inline void note_culprit(LastConflict* last, Var* x) noexcept:
    cdef Int k
    if 0 < last.count < last.limit:
        for k in range(last.count):
            if last.testing[k] == x:
                return
        last.candidate = x

# The variable to branch on, where the variable order would take x.
cdef inline Var* overriding(LastConflict* last, Var* x) noexcept:
    cdef Int k
    for k in range(last.count):
        if not is_fixed(last.testing[k]):
            return last.testing[k]
    if last.candidate and not is_fixed(last.candidate):
        x = last.testing[last.count] = last.candidate
        last.count += 1
    else:
        last.count = 0
    last.candidate = NULL
    return x
