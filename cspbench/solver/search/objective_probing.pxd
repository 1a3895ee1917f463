# Costs often creep by 1 from one solution to the next. So search aims: its first decision is to beat the cost by a step.
# If that is refuted, the proved bound moves instead.

from cspbench.solver.core.domains cimport first, is_fixed, last
from cspbench.solver.core.types cimport Long, Var

cdef struct Aim:
    Var* cost  # NULL if search never aims
    bint minimize
    bint bisects
    Long step

# x is in first..last.
cdef struct Decision:
    Var* x
    Long first
    Long last

ctypedef Aim* AimPtr

cdef inline void after_solution(Aim* aim) noexcept:
    if aim.cost:
        aim.step = aim.cost.span if aim.bisects else 2 * min(aim.step, aim.cost.span // 2) + 1

# An aim that could be neither reached nor refuted was too far.
cdef inline void after_cutoff(Aim* aim) noexcept:
    aim.step //= 4

cdef inline bint is_due(Aim* aim) noexcept:
    return aim.step and not is_fixed(aim.cost)

# At the root. No step is longer than half of what is left.
cdef inline Decision next_aim(Aim* aim) noexcept:
    cdef Var* x = aim.cost
    aim.step = min(aim.step, (last(x) - first(x) + 1) // 2)
    if aim.minimize:
        return Decision(x, 0, last(x) - aim.step)
    return Decision(x, first(x) + aim.step, x.span - 1)
