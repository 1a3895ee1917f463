# A constraint as the table algorithms see it. Tuples are numbered in lexicographic order.

from cspbench.solver.core.bits cimport bit, test_bit
from cspbench.solver.core.domains cimport after, first
from cspbench.solver.core.trail cimport store
from cspbench.solver.core.types cimport NONE, Counts, Int, Ints, Long, Longs, Scope, State, Task, Words
from cspbench.solver.relations.supports cimport is_valid

# Which variable's list to search for a PW-support (Paparrizou, section 3.1.4), in the order of LIST_CHOICES.
cdef enum:
    SMALLEST = 0
    FEWEST_LEFT = 1
    LEFTMOST = 2
    RIGHTMOST = 3

cdef struct View

# An overlap on two or more variables, seen from one side. Positions are in the order of the other's scope.
cdef struct Link:
    View* other
    Int count
    Ints own
    Ints theirs

cdef struct View:
    Int arity
    Scope scope
    Longs first_value  # per position, and one more: its place in an array over all values
    Ints cells
    Long length
    Ints allowed  # from starts[value] to starts[value + 1]: the tuples that have the value
    Longs starts
    Link* links
    Int link_count
    Ints pinned  # per position, the index that the tuple being sought must have, or NONE
    Ints row  # the valid combination that the search has reached
    # Set by the algorithms that need them:
    Words removed  # the valid tuples that are no longer live, and perhaps invalid ones
    Longs last  # per value, a tuple or NONE
    Task* task
    Long changed_at

ctypedef View* ViewPtr
ctypedef Link* LinkPtr

cdef inline Ints tuple_at(View* view, Long t) noexcept:
    return view.cells + t * view.arity

# Reading so short a list of a value's tuples costs less than one jump to the next valid combination.
cdef inline bint is_short(View* view, Int i, Long a) noexcept:
    return view.starts[view.first_value[i] + a + 1] - view.starts[view.first_value[i] + a] <= 4

# The first valid tuple in that list after `previous`, which may be NONE; else NONE.
cdef inline Long scan(View* view, Int i, Long a, Long previous, Counts* counts) noexcept:
    cdef Longs starts = view.starts + view.first_value[i] + a
    cdef Long place, t, checks = 0, found = NONE
    for place in range(starts[0], starts[1]):
        t = view.allowed[place]
        checks += t > previous
        if t > previous and is_valid(view.scope, view.arity, tuple_at(view, t)):
            found = t
            break
    counts.checks += checks
    return found

cdef inline bint is_removed(View* view, Long t) noexcept:
    return view.removed != NULL and test_bit(view.removed, t)

cdef inline void note_removed(State* state, View* view, Long t) noexcept:
    store(state, view.removed + (t >> 6), view.removed[t >> 6] | bit(t))

cdef inline bint agrees(Link* link, Ints own, Ints theirs) noexcept:
    cdef Int j
    for j in range(link.count):
        if own[link.own[j]] != theirs[link.theirs[j]]:
            return False
    return True

# Has the other table seek only tuples that agree with `own`, which is valid.
cdef inline void pin(Link* link, Ints own) noexcept:
    cdef Int j
    unpin(link.other)
    for j in range(link.count):
        link.other.pinned[link.theirs[j]] = own[link.own[j]]

cdef inline void unpin(View* view) noexcept:
    cdef Int i
    for i in range(view.arity):
        view.pinned[i] = NONE

# The first position at which a tuple is invalid or differs from what is pinned; the arity if there is none.
cdef inline Int first_fault(View* view, Ints cells) noexcept:
    cdef Int i
    for i in range(view.arity):
        if not test_bit(view.scope[i].bits, cells[i]) if view.pinned[i] == NONE else cells[i] != view.pinned[i]:
            return i
    return view.arity

# Gives `row` its smallest indices from a position on. From 0, this is the paper's setNextTuple after ⊥.
cdef inline void reset_row(View* view, Int start) noexcept:
    cdef Int i
    for i in range(start, view.arity):
        view.row[i] = first(view.scope[i]) if view.pinned[i] == NONE else view.pinned[i]

# The paper's setNextTuple: sets `row` to the next valid combination after `cells`, whose first fault is given.
cdef inline bint set_next_tuple(View* view, Ints cells, Int fault) noexcept:
    cdef Int i, j
    cdef Long a
    for i in range(min(fault, view.arity - 1), -1, -1):
        a = after(view.scope[i], cells[i]) if view.pinned[i] == NONE else view.pinned[i]
        if a > cells[i]:
            for j in range(i):
                view.row[j] = cells[j]
            view.row[i] = a
            reset_row(view, i + 1)
            return True
    return False

cdef inline bint is_before_row(View* view, Long t) noexcept:
    cdef Ints cells = tuple_at(view, t)
    cdef Int i
    for i in range(view.arity):
        if cells[i] != view.row[i]:
            return cells[i] < view.row[i]
    return False
