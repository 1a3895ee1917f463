from cspbench.solver.core.explanation cimport Explanation
from cspbench.solver.core.types cimport Bool, Long, VarPtr

cdef Bool explain_late(Explanation why, VarPtr x, VarPtr length, Long delay, VarPtr y) noexcept
cdef Bool explain_apart(Explanation why, VarPtr x, VarPtr y, Long least, Long most) noexcept
