from cspbench.solver.consistencies.tables.hostr cimport HigherOrderStr
from cspbench.solver.consistencies.tables.joins cimport JoinPtr, Planner
from cspbench.solver.core.types cimport Bool, Int, Ints, Long

# The search at one step: it goes once round a range of `order`, from the residue.
cdef struct Cursor:
    Ints chosen
    Ints residue
    Long start
    Long stop
    Long place
    Long left

ctypedef Cursor* CursorPtr

cdef class Joining(HigherOrderStr):
    cdef Planner planner
    cdef Int number  # in the group
    cdef JoinPtr joins  # NULL until they are set up
    cdef Int join_count
    cdef CursorPtr cursors
    cdef Ints doubtful  # scratch

    cdef Bool set_up_joins(self)
    cdef Bool note_invalid(self, Long before) except -1
    cdef Bool drop_unextended(self, JoinPtr join, Long start) except -1
    cdef Bool seek_extension(self, Long t, JoinPtr join) except -1
