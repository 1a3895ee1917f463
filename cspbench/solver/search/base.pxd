from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Long, Longs, StatePtr, VarPtr
from cspbench.solver.search.objective_probing cimport Aim

cdef class Observer:
    cdef Bool before_node(self, VarPtr x, Long a, Bool assigns)
    cdef Bool after_propagation(self)
    cdef Bool after_restart(self)
    cdef Bool before_retreat(self, Long depth, Bool jumps)

cdef class Search:
    cdef readonly Long nodes
    cdef readonly Long failures
    cdef readonly Long solutions
    cdef public Long handed_over  # when counting, only this many solutions go to Python as they come
    cdef Long node_limit
    cdef Long variable_count  # the instance's
    cdef Longs last_values
    cdef Bool exhaustive
    cdef Bool optimising
    cdef StatePtr state
    cdef Store store
    cdef object on_solution
    cdef Observer observer
    cdef public Long turn_work  # at its first restart after doing this much, `run` returns with `is_paused`
    cdef public Long longest_turn  # after this much, it may pause without waiting for one
    cdef Long turn_start
    cdef readonly Bool is_paused

    cdef Bool count_node(self)
    cdef Aim set_up_aim(self, object bound, object instance, str optimisation)
    cdef Bool settle(self) except -1
    cdef Bool found_solution(self)
    cdef Bool call_python(self)
