from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Long, Longs, StatePtr, VarPtr

cdef class Observer:
    cdef Bool before_node(self, VarPtr x, Long a, Bool assigns)
    cdef Bool after_propagation(self)
    cdef Bool after_restart(self)
    cdef Bool before_retreat(self, Long depth, Bool jumps)

cdef class Search:
    cdef readonly Long nodes
    cdef readonly Long failures
    cdef readonly Long solutions
    cdef Long handed_over  # when counting, only this many solutions go to Python as they come
    cdef Long node_limit
    cdef Long variable_count  # the instance's
    cdef Longs last_values
    cdef Bool exhaustive
    cdef Bool optimising
    cdef StatePtr state
    cdef readonly Store store
    cdef object on_solution
    cdef Observer observer
    cdef readonly object objective_bound

    cdef Bool count_node(self)
    cdef Bool found_solution(self)
    cdef Bool call_python_with_solution(self)
