from cspbench.solver.core.types cimport Bool, Flags, Handles, Int, Ints, Long, Var, VarPtr
from cspbench.solver.search.base cimport Search
from cspbench.solver.search.orders.degrees cimport Degrees

# One variable's place on the branch. Levels count from 1; level 0 is the root.
cdef struct Level:
    Var* x
    Long a  # the index being tried, or NONE before the first
    Long mark
    Long node  # the number of the node that made this assignment

ctypedef Level* LevelPtr

cdef class Labelling(Search):
    # The instance's constraints, then the objective's if there is one
    cdef list owned
    cdef Handles checkers
    cdef Int constraint_count
    cdef Int objective  # its number, or NONE
    cdef Ints unassigned  # per constraint, a count
    cdef Ints incident  # from incident_start[x] on: the constraints on x, in order
    cdef Ints incident_start
    # The branch
    cdef LevelPtr levels
    cdef Int depth
    cdef Int last_level
    cdef Ints level_of  # per variable; 0 while it is unassigned
    # The variable order
    cdef Ints order  # per level; beyond the depth, the unassigned variables
    cdef Int settled  # the levels up to this one always take the same variable
    cdef Bool is_static
    cdef Bool by_ratio
    cdef Bool counts_degrees
    cdef Bool learns
    cdef Flags deferred
    cdef Degrees degrees

    cdef Bool set_up_order(self, object instance, str name)
    cdef Int start(self)
    cdef Bool enter(self, LevelPtr level)
    cdef Bool has_values(self, LevelPtr level)
    cdef Int first_violated(self, LevelPtr level)
    cdef Int retreat_to(self, LevelPtr level)
    cdef Bool report(self, Int violated)
    cdef Int latest_level(self, Int constraint, VarPtr apart_from) noexcept
