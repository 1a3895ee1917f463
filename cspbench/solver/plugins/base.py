"""The base of all compiled plugins. Their methods are inline, in base.pxd; this builds what those read."""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Handle, Ints, Long, Longs, Real, Reals
from cython.cimports.cspbench.solver.plugins.base import Held, HeldPtr
from cython.cimports.cspbench.solver.relations.graph import Graph
from cython.cimports.cspbench.solver.relations.incidence import invert

from cspbench.model.variables import Variable
from cspbench.solver.counters import named_counter
from cspbench.solver.network import Member, Network, flattened
from cspbench.solver.plugins.relations import supports_of, tuples_of
from cspbench.solver.relations.limits import applies


@cython.cclass
class Plugin:
    def setup(self) -> None:
        """Called once, before any propagation."""

    def _attach(self, network: Network, variables: Sequence[Variable], members: Sequence[Member]) -> None:
        self._network, self._store, self._counters = network, network.store, network.counters
        self._state = cython.address(self._store.state)
        self._variables, self._members = list(variables), members
        self.variable_count, self.constraint_count = len(variables), len(members)
        self._scope = self._store.scope_of(variables)
        self._held = cython.cast(HeldPtr, self._store.allocate(len(members), cython.sizeof(Held)))
        origins, arities, indices = flattened(members)
        numbers = {variable.index: number for number, variable in enumerate(variables)}
        scopes: Ints = self._store.ints_of([numbers[index] for index in indices])
        self._incident = self._store.new_ints(len(indices))
        self._first_incident = self._store.new_ints(self.variable_count + 2)
        invert(scopes, self._store.ints_of(arities), len(members), len(variables), self._first_incident, self._incident)
        c: Long
        for c in range(self.constraint_count):
            held: HeldPtr = self._held + c
            held.scope, held.arity, held.origin = scopes, arities[c], origins[c]
            scopes += held.arity

    def _prepare(self, takes: str) -> None:
        """Builds the form that the plugin was registered for, so that this counts as set-up. Others come on demand."""
        if takes == "binary":
            self._set_up_arcs()
        for c in range(self.constraint_count):
            if takes == "table":
                self._set_up_tuples(c)
            elif takes == "checkable":
                self._set_up_supports(c)

    @cython.cfunc
    def _set_up_numbers(self) -> Bool:
        self._numbered = max([variable.index + 1 for variable in self._variables], default=0)
        self._numbers = self._store.filled_ints(self._numbered, NONE)
        x: Long
        for x in range(self.variable_count):
            self._numbers[self._scope[x].id] = x
        return True

    @cython.cfunc
    def _set_up_supports(self, c: Long) -> Bool:
        supports = supports_of(self._network, self._members[c].constraint, self._counters)
        self._store.owned.append(supports)
        self._held[c].supports = cython.cast(Handle, supports)
        self._held[c].row = self._store.new_ints(self._held[c].arity)
        return True

    @cython.cfunc
    def _set_up_tuples(self, c: Long) -> Bool:
        tuples = tuples_of(self._network, self._members[c].constraint)
        self._held[c].tuples, self._held[c].tuple_count = self._store.ints_of(tuples), len(tuples)
        return True

    @cython.cfunc
    def _set_up_arcs(self) -> Bool:
        relations = self._network.relations
        binary = [
            (member.constraint, c)
            for c, member in enumerate(self._members)
            if applies("binary", member.constraint, relations.sizes)
        ]
        self._graph = Graph(relations, self._variables, binary, True)
        self._arcs, self._first_arc, self._arc_count = self._graph.arcs, self._graph.first_arc, self._graph.arc_count
        return True

    @cython.cfunc
    def _set_up_triangles(self) -> Bool:
        if not self._first_arc:
            self._set_up_arcs()
        self._has_triangles = self._graph.find_triangles()
        return True

    @cython.cfunc
    def _set_up_counter(self, name: object) -> Longs:
        return self._store.longs_of(named_counter(self._counters, name))

    @cython.cfunc
    def _set_up_longs(self, length: Long, value: Long) -> Longs:
        cells: Longs = self._store.new_longs(_checked(length))
        i: Long
        for i in range(length):
            cells[i] = value
        return cells

    @cython.cfunc
    def _set_up_copy(self, numbers: Iterable[int]) -> Longs:
        return self._store.longs_of(list(numbers))

    @cython.cfunc
    def _set_up_reals(self, length: Long, value: Real) -> Reals:
        cells: Reals = self._store.new_reals(_checked(length))
        i: Long
        for i in range(length):
            cells[i] = value
        return cells


@cython.cclass
class Filter(Plugin):
    """A plugin that removes values."""

    @cython.cfunc
    def propagate(self) -> Bool:
        raise NotImplementedError("a plugin that filters must define propagate")

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _run(self) -> Bool:
        raise NotImplementedError


def _checked(length: int) -> int:
    if length < 0:
        raise ValueError(f"an array cannot have {length} cells")
    return length
