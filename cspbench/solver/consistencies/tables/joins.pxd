from cspbench.solver.consistencies.tables.view cimport ViewPtr
from cspbench.solver.consistencies.tables.views cimport Views
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.types cimport Bool, Int, Ints, Long

cimport cython

# A flattened index tree: the tuples, sorted on a step's positions, and where each key of the first `direct` starts.
cdef struct Index:
    Int direct
    Ints order
    Ints starts
    # Per range of `order`, how far in the last extension was found: by key if all positions are direct, else by start.
    Ints residues

# Finds a tuple of a table whose `positions` repeat earlier choices.
cdef struct Step:
    ViewPtr view
    Int count
    Ints positions
    Ints sources  # for each of those, the step that made the choice (0 for the tuple under test) and its position
    Index index
    Step* first_alike  # the one whose index it is

# The search that extends one table's tuples to one combination.
cdef struct Join:
    Step* steps
    Int length
    Ints supports  # per tuple and step, 1 + the tuple of its last extension; NULL where there is no room for them
    bint is_settled  # can `removed` alone tell whether a tuple of the other tables is valid?

ctypedef Index* IndexPtr
ctypedef Step* StepPtr
ctypedef Join* JoinPtr
ctypedef Join** JoinRows

@cython.final
cdef class Planner:
    cdef Store store
    cdef Views views
    cdef str name
    cdef readonly list combinations  # per table, those that hold it
    cdef list remembers  # per table
    cdef JoinRows joins  # per table; NULL until it is set up
    cdef dict indexes  # by relation and positions, the address of the first such step
    cdef Ints chosen_at  # per variable, a step and a position, or NONE
    # Scratch, for sorting
    cdef Ints keys
    cdef Ints unsorted
    cdef Ints counts

    cdef Long set_up_sharing(self, StepPtr step) except -1
    cdef Bool set_up_steps(self, JoinPtr join, Int first, object combination)
    cdef Int count_chosen(self, ViewPtr view) noexcept
    cdef void choose(self, ViewPtr view, Int step) noexcept
    cdef Bool set_up_index(self, StepPtr step)
    cdef Bool sort(self, StepPtr step, Int start, Int stop, Ints starts)
