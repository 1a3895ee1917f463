cimport cython

from cspbench.solver.core.propagator cimport Propagator
from cspbench.solver.core.types cimport Bool, Fact, FactPtr, Int, Ints, LogPtr, Long, Longs, Real, VarPtr, Word
from cspbench.solver.learning.cut cimport EntryPtr
from cspbench.solver.learning.watches cimport Watches, WatchListPtr

# Its facts follow it in the arena. The first two are watched.
cdef struct Nogood:
    Long moved_to  # during deletion: its new offset, or NONE
    float activity
    int glue
    int length
    int resume_at  # where the last search for a fact to watch has ended

ctypedef Nogood* NogoodPtr

cdef inline FactPtr facts_of(NogoodPtr nogood) noexcept:
    return <FactPtr>(nogood + 1)

cdef inline Long cells_for(Long length) noexcept:
    return (sizeof(Nogood) + length * sizeof(Fact)) // 8

@cython.final
cdef class LearntNogoods(Propagator):
    cdef LogPtr log
    cdef Watches watches
    cdef Longs arena
    cdef Long used
    cdef Long capacity
    cdef readonly Long count
    cdef Real bump
    cdef Ints due  # places in the list under visit
    cdef Long due_capacity
    cdef Long seen  # reversible: the events before this one have been propagated

    cdef Bool add(self, EntryPtr entries, Long length, Int glue) except -1
    cdef Bool assert_first(self, Long offset) except -1
    cdef Bool catch_up(self) except -1
    cdef Bool visit_variable(self, VarPtr x, Word lists, Long least, Long most) except -1
    cdef Bool visit(self, VarPtr x, WatchListPtr watches, Long first, Long last) except -1
    cdef void enforce(self, Long offset, Int side) noexcept

    cdef inline NogoodPtr at(self, Long offset) noexcept:
        return <NogoodPtr>(self.arena + offset)
