# Objective probing. Costs often improve by only 1 from one solution to the next, so the first decision of a search is
# to beat the cost by a larger step. If that probe is refuted, the proved bound moves instead.

from cspbench.solver.core.domains cimport first, is_fixed, last
from cspbench.solver.core.types cimport Long, Var

cdef struct Probing:
    Var* cost  # NULL if search never probes
    bint minimize
    bint bisects
    Long step

# x is in first..last.
cdef struct Decision:
    Var* x
    Long first
    Long last

cdef inline void after_solution(Probing* probing) noexcept:
    if probing.cost:
        probing.step = probing.cost.span if probing.bisects else 2 * min(probing.step, probing.cost.span // 2) + 1

# A probe that could be neither reached nor refuted went too far.
cdef inline void after_cutoff(Probing* probing) noexcept:
    probing.step //= 4

cdef inline bint is_due(Probing* probing) noexcept:
    return probing.step and not is_fixed(probing.cost)

# At the root. No step is longer than half of what is left.
cdef inline Decision next_probe(Probing* probing) noexcept:
    cdef Var* x = probing.cost
    probing.step = min(probing.step, (last(x) - first(x) + 1) // 2)
    if probing.minimize:
        return Decision(x, 0, last(x) - probing.step)
    return Decision(x, first(x) + probing.step, x.span - 1)
