# The C types of the compiled core. Pointer types have names so that mypy can read annotations that use them.

from libc.stdint cimport int64_t, uint64_t

ctypedef bint Bool
ctypedef int Int
ctypedef int64_t Long
ctypedef uint64_t Word
ctypedef double Real
ctypedef bint* BoolPtr
ctypedef int* Ints
ctypedef Long* Longs
ctypedef Word* Words
ctypedef double* Reals
ctypedef unsigned char* Flags
ctypedef Ints* IntRows
ctypedef Words* WordRows
# Borrowed references to extension objects: cython.cast(Class, handles[i]). Something else must keep them alive.
ctypedef void* Handle
ctypedef void** Handles

cdef enum:
    NONE = -1  # no index, no position, no constraint

# What a propagator waits for. A fixed variable has also changed a bound, and a bound is also in the domain.
cdef enum:
    ON_DOMAIN = 0
    ON_BOUNDS = 1
    ON_FIXED = 2

# Cheap propagators run first.
cdef enum:
    LEARNT = 0
    CHEAP = 1
    LINEAR = 2
    COSTLY = 3
    STRONG = 4
    PROBING = 5
    PRIORITIES = 6

cdef struct Entry:
    Word* cell
    Word old

# Indices missing from the inside of a wide domain, in a sorted list.
cdef struct Gap:
    Long first
    Long last
    Gap* following
    Gap* spare  # the next node of the pool

cdef struct Var
cdef struct Log

# What all variables of a store share: the trail, the queue of changed variables and the work meter.
cdef struct State:
    Entry* top
    Entry* end
    Entry* trail
    Var** queue
    unsigned int head
    unsigned int tail
    unsigned int mask
    int culprit  # the constraint that caused the last failure, or NONE
    void* cause  # the running task, if its own changes need not wake it
    Log* log  # NULL unless someone listens
    Long fuel  # work left until the next look at the limits
    Long work  # work done before this tank of fuel
    Long* weights  # wdeg's, per constraint of the instance
    Gap* last_gap
    bint out_of_memory
    int (*poll)(State*) except -1
    void* owner

# A domain is a set of indices below `span`, in the order of their values.
#   words == 1: the bits of `word`, and nothing else is kept up to date
#   words > 1:  a bitset, with size, first and last
#   words == 0: wide: first..last without the gaps, and no bitset
cdef struct Var:
    Word word
    int words
    int events  # 0 unless queued
    State* state
    void* cause
    int id
    Word* bits
    Long* values  # per index; NULL where value = offset + index
    Long offset
    Long span
    Long size
    Long first
    Long last
    Gap* gaps

# A FIFO of small integers, each at most once.
cdef struct Queue:
    int* items
    unsigned char* held
    int head
    int count
    int capacity

# The engine's side of a propagator.
cdef struct Task:
    Long queued  # also 1, reversibly, while the propagator is retired
    bint* resting  # NULL, or a switch's flag: while it is set, no change schedules the propagator
    Task* following
    void* owner
    void* cause  # itself if idempotent, else NULL
    int priority
    bint is_prompt  # it reads its domains afresh, and so may run before it has heard of every change
    int constraint
    int waker  # the variable whose change scheduled it, or NONE
    int default_reason  # for learning: its place among those worked out so far, or 0
    Queue changed

# What an event that changes nothing is about.
cdef enum:
    FAILURE = 0
    REVISION = 1

# A change and its cause. Every index that it names was in the domain before.
#   bits != 0: a bitset domain has lost index first + i for each bit i; `first` starts a word
#   bits == 0: a wide domain has lost first..last
#   x == NULL: no change; `last` is FAILURE or REVISION, and `first` the id of the variable under revision, or NONE
cdef struct Event:
    Var* x
    Long first
    Long last
    Word bits
    Task* task  # NULL outside propagation, as for a decision
    int constraint  # of the instance, or NONE
    # The rest is kept only for learning.
    int level  # the decisions up to here
    int previous  # the last event on x before this one, or NONE
    int part  # what the propagator has noted, to find its explanation again; NONE if nothing
    Long detail

# For learning: the history of one variable. Of a domain of one word only the words are kept, and else the ends.
cdef struct Past:
    Long latest  # reversible: the last event on it since the root, or NONE
    Word root_word
    Long root_first
    Long root_last
    # What the nogood that is being built leaves of the root's domain. An explanation gets this much for nothing.
    Word given_word
    Long given_first
    Long given_last

# "x has none of these indices". facts.pxd gives the forms.
cdef struct Fact:
    Var* x
    Long first
    Long last

# See log.py. Its functions are pointers, so a run without a log never loads them.
cdef struct Log:
    Event* events
    Long count  # reversible
    Long capacity
    Task* task  # the cause of the next event
    int constraint
    int revised  # the id of the variable under revision, or NONE
    Long revisions_wanted  # reversible: how many more revisions become events
    void (*append)(State*, Var*, Long, Long, Word) noexcept
    # If set, these hear of each propagator's call, and of each constraint that it takes up.
    void (*on_turn)(void*, Task*) noexcept
    void (*on_revision)(void*, int) noexcept
    void* listener
    Past* pasts  # per variable; NULL unless search learns
    int level
    int part
    Long detail
    void* tracer  # a Tracer, above the root of a search that learns; else NULL

cdef struct Watcher:
    Task* task
    int position

# What the record shows for one consistency. docs/reference/counters.md gives each its one unit.
cdef struct Counts:
    Long calls  # runs of a propagator
    Long revisions
    Long checks
    Long word_checks
    Long interval_checks
    Long binary_searches
    Long str_calls
    Long strong_calls

ctypedef Entry* EntryPtr
ctypedef Event* EventPtr
ctypedef Fact* FactPtr
ctypedef Past* PastPtr
ctypedef Log* LogPtr
ctypedef Gap* GapPtr
ctypedef Gap** GapLink
ctypedef State* StatePtr
ctypedef Var* VarPtr
ctypedef Var** Scope
ctypedef Queue* QueuePtr
ctypedef Task* TaskPtr
ctypedef Watcher* WatcherPtr
ctypedef Counts* CountsPtr
