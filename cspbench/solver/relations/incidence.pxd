# From the variables of each constraint to the constraints on each variable, by a counting sort.

from cspbench.solver.core.types cimport Ints, Long

# `variables` has all scopes in a row, and `arities` the length of each. Afterwards the constraints on x are those of
# `incident` from first[x] up to first[x + 1]. `first` comes zeroed, with two cells more than there are variables.
cdef inline void invert(
    Ints variables, Ints arities, Long constraint_count, Long variable_count, Ints first, Ints incident
) noexcept:
    cdef Long c, k, x
    cdef Ints scope = variables
    for c in range(constraint_count):
        for k in range(arities[c]):
            first[scope[k] + 2] += 1
        scope += arities[c]
    for x in range(variable_count):
        first[x + 2] += first[x + 1]
    scope = variables
    for c in range(constraint_count):
        for k in range(arities[c]):
            incident[first[scope[k] + 1]] = c
            first[scope[k] + 1] += 1
        scope += arities[c]
