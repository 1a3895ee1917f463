# What every compiled plugin can do; docs/reference/plugins.md describes each method.
# All take and return plain numbers, so that no layout is promised.
# Plugins' own names share these classes: a later ability must come as a function, not a method.

from cspbench.solver.core cimport domains
from cspbench.solver.core.store cimport Store
from cspbench.solver.core.trail cimport spend, store_long
from cspbench.solver.core.types cimport (
    NONE, Bool, Handle, Int, Ints, Long, Longs, QueuePtr, Real, Reals, Scope, StatePtr, VarPtr, Word,
)
from cspbench.solver.plugins.checks cimport check_below
from cspbench.solver.relations.arcs cimport ArcPtr, row_of, support_after
from cspbench.solver.relations.graph cimport Graph
from cspbench.solver.relations.supports cimport Supports

# A constraint. Its supports and its tuples are NULL until they are asked for.
cdef struct Held:
    Ints scope
    Handle supports
    Ints row  # the support that was found last
    Ints tuples
    Long tuple_count
    int arity
    int origin

ctypedef Held* HeldPtr

cdef class Plugin:
    cdef readonly Long variable_count
    cdef readonly Long constraint_count
    cdef Store _store
    cdef StatePtr _state
    cdef Scope _scope
    cdef HeldPtr _held
    cdef Ints _first_incident  # per variable, and one more
    cdef Ints _incident
    cdef Ints _numbers  # per variable of the instance, up to the last of ours: its number here, or NONE
    cdef Long _numbered
    cdef ArcPtr _arcs
    cdef Ints _first_arc  # NULL until arcs are asked for
    cdef Long _arc_count
    cdef Bool _has_triangles
    cdef Graph _graph
    cdef object _network
    cdef object _counters
    cdef list _variables
    cdef object _members

    cdef Bool _set_up_numbers(self)
    cdef Bool _set_up_supports(self, Long c)
    cdef Bool _set_up_tuples(self, Long c)
    cdef Bool _set_up_arcs(self)
    cdef Bool _set_up_triangles(self)
    cdef Longs _set_up_counter(self, object name)
    cdef Longs _set_up_longs(self, Long length, Long value)
    cdef Longs _set_up_copy(self, object numbers)
    cdef Reals _set_up_reals(self, Long length, Real value)

    cdef inline VarPtr _var(self, const char* method, Long x) noexcept:
        check_below(method, "the variable", x, self.variable_count)
        return self._scope[x]

    cdef inline VarPtr _var_with(self, const char* method, Long x, Long a) noexcept:
        if a != NONE:
            check_below(method, "the index", a, self._var(method, x).span)
        return self._var(method, x)

    cdef inline HeldPtr _constraint(self, const char* method, Long c) noexcept:
        check_below(method, "the constraint", c, self.constraint_count)
        return self._held + c

    cdef inline HeldPtr _constraint_with(self, const char* method, Long c, Long i) noexcept:
        check_below(method, "the position", i, self._constraint(method, c).arity)
        return self._held + c

    cdef inline ArcPtr _arc(self, const char* method, Long arc) noexcept:
        check_below(method, "the arc", arc, self._arc_count)
        return self._arcs + arc

    # Domains

    cdef inline Long size(self, Long x) noexcept:
        return domains.size(self._var("size", x))

    cdef inline Bool is_fixed(self, Long x) noexcept:
        return domains.is_fixed(self._var("is_fixed", x))

    cdef inline Long span(self, Long x) noexcept:
        return self._var("span", x).span

    cdef inline Long first(self, Long x) noexcept:
        return domains.first(self._var("first", x))

    cdef inline Long last(self, Long x) noexcept:
        return domains.last(self._var("last", x))

    cdef inline Long after(self, Long x, Long a) noexcept:
        return domains.after(self._var_with("after", x, a), a)

    cdef inline Bool has(self, Long x, Long a) noexcept:
        return a != NONE and domains.has(self._var_with("has", x, a), a)

    cdef inline Bool remove(self, Long x, Long a) noexcept:
        return a == NONE or domains.remove(self._var_with("remove", x, a), a)

    cdef inline Bool assign(self, Long x, Long a) noexcept:
        return a != NONE and domains.assign(self._var_with("assign", x, a), a)

    cdef inline Long value(self, Long x, Long a) noexcept:
        check_below("value", "the index", a, self._var("value", x).span)
        return domains.value_at(self._scope[x], a)

    cdef inline Long index(self, Long x, Long value) noexcept:
        return domains.index_of(self._var("index", x), value)

    cdef inline Long low(self, Long x) noexcept:
        return domains.low(self._var("low", x))

    cdef inline Long high(self, Long x) noexcept:
        return domains.high(self._var("high", x))

    cdef inline Bool keep_between(self, Long x, Long low, Long high) noexcept:
        return domains.raise_low(self._var("keep_between", x), low) and domains.lower_high(self._scope[x], high)

    cdef inline Long words(self, Long x) noexcept:
        return self._var("words", x).words

    cdef inline Word word(self, Long x, Long w) noexcept:
        check_below("word", "the word", w, self._var("word", x).words)
        return self._scope[x].bits[w]

    cdef inline Bool keep_word(self, Long x, Long w, Word mask) noexcept:
        check_below("keep_word", "the word", w, self._var("keep_word", x).words)
        return domains.keep_word(self._scope[x], w, mask)

    cdef inline object name(self, Long x):
        return self._variables[x].name

    # Constraints

    cdef inline Long degree(self, Long x) noexcept:
        self._var("degree", x)
        return self._first_incident[x + 1] - self._first_incident[x]

    cdef inline Long constraint(self, Long x, Long k) noexcept:
        check_below("constraint", "the number", k, self.degree(x))
        return self._incident[self._first_incident[x] + k]

    cdef inline Long arity(self, Long c) noexcept:
        return self._constraint("arity", c).arity

    cdef inline Long variable(self, Long c, Long i) noexcept:
        return self._constraint_with("variable", c, i).scope[i]

    cdef inline Long weight(self, Long c) noexcept:
        return self._state.weights[self._constraint("weight", c).origin]

    cdef inline object kind(self, Long c):
        return self._members[c].constraint.kind

    # Supports

    cdef inline Bool first_support(self, Long c, Long i, Long a) except -1:
        cdef HeldPtr held = self._constraint_with("first_support", c, i)
        check_below("first_support", "the index", a, self._scope[held.scope[i]].span)
        if not held.supports:
            self._set_up_supports(c)
        return (<Supports>held.supports).first_support(i, a, held.row)

    cdef inline Bool next_support(self, Long c, Long i) except -1:
        cdef HeldPtr held = self._constraint_with("next_support", c, i)
        check_below("next_support", "before first_support() the constraint", c, (c + 1) * (held.row != NULL))
        return (<Supports>held.supports).next_support(i, held.row)

    cdef inline Long support(self, Long c, Long i) noexcept:
        cdef HeldPtr held = self._constraint_with("support", c, i)
        check_below("support", "before first_support() the constraint", c, (c + 1) * (held.row != NULL))
        return held.row[i]

    cdef inline Bool allows(self, Long c, Longs indices) except -1:
        cdef HeldPtr held = self._constraint("allows", c)
        cdef Long i
        if not held.supports:
            self._set_up_supports(c)
        cdef Ints row = (<Supports>held.supports).scratch
        for i in range(held.arity):
            check_below("allows", "the index", indices[i], self._scope[held.scope[i]].span)
            row[i] = indices[i]
        return (<Supports>held.supports).allows(row)

    # Tables

    cdef inline Long tuple_count(self, Long c) except -1:
        if not self._constraint("tuple_count", c).tuples:
            self._set_up_tuples(c)
        return self._held[c].tuple_count

    cdef inline Long tuple_at(self, Long c, Long t, Long i) noexcept:
        cdef HeldPtr held = self._constraint_with("tuple_at", c, i)
        check_below("tuple_at", "the tuple", t, held.tuple_count)
        return held.tuples[t * held.arity + i]

    # Arcs

    cdef inline Long arc_count(self, Long x) except -1:
        self._var("arc_count", x)
        if not self._first_arc:
            self._set_up_arcs()
        return self._first_arc[x + 1] - self._first_arc[x]

    cdef inline Long arc(self, Long x, Long k) except -1:
        check_below("arc", "the number", k, self.arc_count(x))
        return self._first_arc[x] + k

    cdef inline Long source(self, Long arc) noexcept:
        return self._arc("source", arc).source

    cdef inline Long target(self, Long arc) noexcept:
        return self._arc("target", arc).target

    cdef inline Long reverse(self, Long arc) noexcept:
        return self._arc("reverse", arc).reverse - self._arcs

    cdef inline Long constraint_of(self, Long arc) noexcept:
        return self._arc("constraint_of", arc).origin

    cdef inline Word row(self, Long arc, Long a, Long w) noexcept:
        check_below("row", "the index", a, self._arc("row", arc).x.span)
        check_below("row", "the word", w, self._arcs[arc].y.words)
        return row_of(self._arcs + arc, a)[w]

    cdef inline Long support_after(self, Long arc, Long a, Long b) noexcept:
        check_below("support_after", "the index", a, self._arc("support_after", arc).x.span)
        self._var_with("support_after", self._arcs[arc].target, b)
        return support_after(self._arcs + arc, a, b)

    cdef inline Long triangle_count(self, Long arc) except -1:
        if not self._has_triangles:
            self._set_up_triangles()
        return self._arc("triangle_count", arc).triangle_count

    cdef inline Long from_source(self, Long arc, Long t) noexcept:
        check_below("from_source", "the triangle", t, self._arc("from_source", arc).triangle_count)
        return self._arcs[arc].triangles[t].xz - self._arcs

    cdef inline Long from_target(self, Long arc, Long t) noexcept:
        check_below("from_target", "the triangle", t, self._arc("from_target", arc).triangle_count)
        return self._arcs[arc].triangles[t].yz - self._arcs

    # State, counters and limits

    cdef inline Longs new_longs(self, Long length, Long value):
        return self._set_up_longs(length, value)

    cdef inline Reals new_reals(self, Long length, Real value):
        return self._set_up_reals(length, value)

    cdef inline Longs longs_of(self, object numbers):
        return self._set_up_copy(numbers)

    cdef inline void store(self, Longs cells, Long i, Long value) noexcept:
        store_long(self._state, cells + i, value)

    cdef inline Longs counter(self, object name):
        return self._set_up_counter(name)

    cdef inline int spend(self, Long work) except -1:
        return spend(self._state, work)

cdef class Filter(Plugin):
    cdef readonly dict options
    cdef Handle _cspbench_runner
    cdef QueuePtr _changed
    cdef Int _culprit

    cdef Bool propagate(self)
    cdef Bool _run(self) except -1
