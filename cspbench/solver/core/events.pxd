# Writing to the event log. Each of these costs one predictable branch while the log is off.

from cspbench.solver.core.bits cimport rarely
from cspbench.solver.core.types cimport FAILURE, NONE, REVISION, Log, Long, State, Task, Var, Word

# For the domain primitives: word `w` of x is about to lose these bits.
cdef inline void log_bits(Var* x, Long w, Word lost) noexcept:
    if rarely(x.state.log != NULL):
        x.state.log.append(x.state, x, 64 * w, 64 * w + 63, lost)

# For the engine: what follows is the doing of this task, or with NULL of no propagator.
cdef inline void log_call(Log* log, Task* task) noexcept:
    if rarely(log != NULL):
        if log.on_turn != NULL and task != log.task:
            log.on_turn(log.listener, task)
        log.task = task
        log.constraint = task.constraint if task else NONE
        log.revised = log.part = NONE

# For a propagator of one constraint: it starts to revise x, or with NULL no variable in particular.
cdef inline void log_revision(State* state, Var* x) noexcept:
    if rarely(state.log != NULL):
        state.log.revised = x.id if x else NONE
        if state.log.revisions_wanted:
            state.log.append(state, NULL, state.log.revised, REVISION, 0)

# For a propagator that serves many constraints: the work and the removals that follow are this constraint's, on x.
cdef inline void revising_arc(State* state, int constraint, Var* x) noexcept:
    if rarely(state.log != NULL):
        state.log.constraint = constraint
        if state.log.on_revision != NULL:
            state.log.on_revision(state.log.listener, constraint)
        log_revision(state, x)

# The same for a revision of no variable in particular.
cdef inline void revising(State* state, int constraint) noexcept:
    revising_arc(state, constraint, NULL)

# The same for removals alone, where the work cannot be told apart.
cdef inline void because_of(State* state, int constraint) noexcept:
    if rarely(state.log != NULL):
        if constraint != state.log.constraint:
            state.log.constraint, state.log.revised = constraint, NONE

# Notes which part of the propagator makes the removals or the failure that follow. Its `explain` gets both numbers.
cdef inline void because_of_part(State* state, int part, Long detail) noexcept:
    if rarely(state.log != NULL):
        state.log.part, state.log.detail = part, detail

# For the engine and the search schemes: this constraint has failed, or with NONE the one at work.
cdef inline void log_failure(State* state, int constraint) noexcept:
    if rarely(state.log != NULL):
        if constraint != NONE:
            because_of(state, constraint)
        state.log.append(state, NULL, state.log.revised, FAILURE, 0)
