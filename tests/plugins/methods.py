"""Compiled plugins that between them use the methods that the examples do not. One file, so one compilation."""

import cython
from cython.cimports.cspbench.plugin import (
    NONE,
    Bool,
    Consistency,
    Long,
    Longs,
    Reals,
    ValOrder,
    VarOrder,
    as_in_probe,
    keep_pairs,
    local_subnetwork,
    pair_subnetwork,
    probe_locally,
    share_queue,
    take_changed,
)
from cython.cimports.libc.stdlib import abort

import cspbench


@cython.cclass
class Nsac(Consistency):
    near: Longs

    def setup(self):
        everything = range(self.constraint_count)
        scopes = [{self.variable(c, i) for i in range(self.arity(c))} for c in everything]
        arounds = [set().union(*[scope for scope in scopes if x in scope]) for x in range(self.variable_count)]
        insides = [[c for c in everything if scopes[c] <= around] for around in arounds]
        self.near = self.longs_of([self.subnetwork(inside, "ac") for inside in insides])

    @cython.cfunc
    def propagate(self) -> Bool:
        for x in range(self.variable_count):
            a = self.first(x)
            while a != NONE:
                survives = self.probe(self.near[x], x, a)
                self.undo()
                if not survives and not self.remove(x, a):
                    return False
                a = self.after(x, a)
        return True


@cython.cclass
class Str(Consistency):
    """Simple tabular reduction, on reversible cells. With `probes`, SAC, propagating the probes by itself."""

    start: Longs
    live: Longs
    limits: Longs
    probes: Bool

    def setup(self):
        self.probes = self.options["probes"]
        self.start = self.new_longs(self.constraint_count + 1, 0)
        self.limits = self.new_longs(self.constraint_count, 0)
        for c in range(self.constraint_count):
            self.limits[c] = self.tuple_count(c)
            self.start[c + 1] = self.start[c] + self.limits[c]
        self.live = self.new_longs(self.start[self.constraint_count], 0)
        for c in range(self.constraint_count):
            for t in range(self.limits[c]):
                self.live[self.start[c] + t] = t

    @cython.cfunc
    def propagate(self) -> Bool:
        if not self.reach_fixpoint():
            return False
        for x in range(self.variable_count if self.probes else 0):
            for a in range(self.span(x)):
                if not self.has(x, a):
                    continue
                survives = self.probe(NONE, x, a) and self.reach_fixpoint()
                self.undo()
                if not survives:
                    return self.remove(x, a)  # it will be called again
        return True

    @cython.cfunc
    def reach_fixpoint(self) -> Bool:
        while (y := self.next_changed()) != NONE:
            for k in range(self.degree(y)):
                if not self.reduce(self.constraint(y, k)):
                    return False
        return True

    @cython.cfunc
    def reduce(self, c: Long) -> Bool:
        self.revising(c)
        live = self.live + self.start[c]
        for k in range(self.limits[c] - 1, -1, -1):
            for i in range(self.arity(c)):
                if not self.has(self.variable(c, i), self.tuple_at(c, live[k], i)):
                    self.store(self.limits, c, self.limits[c] - 1)
                    live[k], live[self.limits[c]] = live[self.limits[c]], live[k]
                    break
        for i in range(self.arity(c)):
            for a in range(self.span(self.variable(c, i))):
                k = 0
                while k < self.limits[c] and self.tuple_at(c, live[k], i) != a:
                    k += 1
                if k == self.limits[c] and not self.remove(self.variable(c, i), a):
                    return False
        return True


@cython.cclass
class Nested(Consistency):
    """A probe under each probe: the singleton consistency of SAC, if the inner removals are seen and then undone."""

    whole: Long

    def setup(self):
        self.whole = self.subnetwork(range(self.constraint_count), "ac")

    @cython.cfunc
    def propagate(self) -> Bool:
        return self.filter(2)

    @cython.cfunc
    def filter(self, depth: Long) -> Bool:
        has_removed: Bool = depth > 0
        while has_removed:
            has_removed = False
            for x in range(self.variable_count):
                for a in range(self.span(x)):
                    if self.has(x, a):
                        survives = self.probe(self.whole, x, a) and self.filter(depth - 1)
                        self.undo()
                        has_removed |= not survives
                        if not survives and not self.remove(x, a):
                            return False
        return True


@cython.cclass
class Describing(Consistency):
    """Writes down what it sees, and removes nothing."""

    @cython.cfunc
    def propagate(self) -> Bool:
        row = self.new_longs(2, 1)
        found = self.first_support(0, 0, 1)
        while found:
            seen.append((self.value(1, self.support(0, 1)), self.kind(0), self.name(1), self.allows(0, row)))
            found = self.next_support(0, 0)
        return True


@cython.cclass
class Faulty(Consistency):
    fault: Long

    def setup(self):
        self.fault = self.options["fault"]
        if self.fault == 6:
            share_queue(self)

    @cython.cfunc
    def propagate(self) -> Bool:
        if self.fault == 0:
            self.probe(NONE, 0, 0)
        elif self.fault == 1:
            self.undo()
        elif self.fault == 2:
            self.subnetwork([0], "ac")
        elif self.fault == 3:
            self.counter("calls")
        elif self.fault == 4:
            self.enforce(0)
        elif self.fault == 6:
            self.probe(NONE, 0, 0)
            self.undo()
        while self.fault == 5:
            self.spend(1)
        return True


@cython.cclass
class Crashing(Consistency):
    """Once a variable is fixed."""

    how: Long
    cells: Longs

    def setup(self):
        self.how, self.cells = self.options["how"], self.new_longs(1, 0)

    @cython.cfunc
    def propagate(self) -> Bool:
        if self.is_fixed(0) and self.how == 0:
            self.cells[1 << 44] = 1
        elif self.is_fixed(0) and self.how == 1:
            self.descend()
        elif self.is_fixed(0):
            abort()
        return True

    @cython.cfunc
    def descend(self) -> Long:
        self.cells[0] += self.descend()
        return self.cells[0]


@cython.cclass
class Widening(Consistency):
    """SAC, by a local probe that is then taken to the whole network."""

    whole: Long
    changed: Longs

    def setup(self):
        self.whole, self.changed = local_subnetwork(self), self.new_longs(self.variable_count, 0)

    @cython.cfunc
    def propagate(self) -> Bool:
        take_changed(self, self.changed)
        for x in range(self.variable_count):
            for a in range(self.span(x)):
                survives = probe_locally(self, self.whole, x, a) and self.enforce(self.whole)
                self.undo()
                as_in_probe(self, x)
                if not survives and not self.remove(x, a):
                    return False
        return self.enforce(self.whole)


@cython.cclass
class Ascending(Consistency):
    """Keeps the pairs in which the later variable has the larger index. For domains of one word."""

    whole: Long

    def setup(self):
        self.whole = pair_subnetwork(self)

    @cython.cfunc
    def propagate(self) -> Bool:
        for x in range(self.variable_count):
            for k in range(self.arc_count(x)):
                arc = self.arc(x, k)
                for a in range(self.span(x) if x < self.target(arc) else 0):
                    if keep_pairs(self, self.whole, arc, a, 0, -(2 << a)) == NONE:
                        return False
        return self.enforce(self.whole)


@cython.cclass
class Learning(VarOrder):
    """The last unfixed variable; with the seed 1, always variable 0."""

    failures: Longs
    scores: Reals

    def setup(self):
        self.failures = self.counter("failed")
        self.scores = self.new_reals(self.variable_count, 1.0)

    @cython.cfunc
    def select(self) -> Long:
        x = self.variable_count - 1
        while self.is_fixed(x):
            x -= 1
        return 0 if self.seed == 1 else x

    @cython.cfunc
    def tried(self, x: Long, consistent: Bool) -> cython.void:
        self.failures[0] += not consistent
        self.scores[x] += 0.5


@cython.cclass
class Beyond(ValOrder):
    @cython.cfunc
    def select(self, x: Long) -> Long:
        return self.last(x) + 1


seen = []
cspbench.register_consistency("my-nsac", Nsac, takes="any")
cspbench.register_consistency("my-str", Str, takes="table", options={"probes": False})
cspbench.register_consistency("nested", Nested, takes="any")
cspbench.register_consistency("widening", Widening, takes="any")
cspbench.register_consistency("ascending", Ascending, takes="binary")
cspbench.register_consistency("describing", Describing)
cspbench.register_consistency("faulty", Faulty, options={"fault": 0})
cspbench.register_consistency("crashing", Crashing, options={"how": 0})
cspbench.register_var_order("learning", Learning)
cspbench.register_val_order("beyond", Beyond)
