"""Explanations for the propagators that give none. What they need is built when it is first asked for."""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Long, Scope, TaskPtr, VarPtr
from cython.cimports.cspbench.solver.learning.defaults import Alone, AlonePtr, Default, DefaultPtr, Variables
from cython.cimports.cspbench.solver.propagators.tables.compact_table import Bitsets
from cython.cimports.cspbench.solver.propagators.tables.explanations import explain_rows, explain_table

from cspbench.model.constraints import Constraint, Extension, Intension
from cspbench.solver.network import Member, Network, variables_of
from cspbench.solver.propagators.tables.compact_table import bitsets_of
from cspbench.solver.relations.limits import ALWAYS_LISTED, applies, most_tuples

# A constraint's own explanation is had from its tuples, if they are no more than this and take no more bits than that.
_MOST_TUPLES = 2**18
_MOST_BITS = 2**26


@cython.cclass
class Defaults:
    def __init__(self, network: Network, constraints: Sequence[Constraint]) -> None:
        self.store, self.network, self.constraints = network.store, network, constraints
        self.shared: dict[int, frozenset[int]] = {}
        self.alone = cython.cast(AlonePtr, self.store.allocate(len(constraints), cython.sizeof(Alone)))
        self.known: DefaultPtr = cython.NULL
        self.count: Int = 0
        self.capacity: Int = 0

    @cython.cfunc
    def of(self, task: TaskPtr) -> DefaultPtr:
        if not task.default_reason:
            self.set_up_default(task)
        return self.known + task.default_reason - 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain_by_constraint(self, why: Explanation) -> Bool:
        """Most removals of any consistency are ones that arc consistency on one constraint would have made."""
        if why.constraint == NONE:
            return False
        alone: AlonePtr = self.alone + why.constraint
        if not alone.has_relation:
            self.set_up_relation(why.constraint)
        if alone.rows[0]:
            return explain_rows(why, alone.variables.scope[0], alone.variables.scope[1], alone.rows[0], alone.rows[1])
        return alone.table.scope != cython.NULL and explain_table(why, alone.table, cython.NULL)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain_by_domains(self, why: Explanation, task: TaskPtr, by_enclosure: Bool) -> Bool:
        """The default explanation: a propagator removes no solution of the domains that it has read."""
        default: DefaultPtr = self.of(task)
        variables: Variables = default.enclosure if by_enclosure else default.grounds
        if default.goes_by_constraint and why.constraint != NONE and not by_enclosure:
            if not self.alone[why.constraint].variables.scope:
                self.set_up_scope(why.constraint)
            variables = self.alone[why.constraint].variables
        elif default.reads_others or by_enclosure:
            why.constraint = NONE
        spend(why.state, 4 * variables.count)
        i: Long
        for i in range(variables.count):
            if variables.scope[i] != why.x:
                why.domain(variables.scope[i])
        if why.x:
            why.domain(why.x)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_up_default(self, task: TaskPtr) -> Bool:
        if self.count == self.capacity:
            self.capacity = 2 * self.capacity + 16
            self.known = cython.cast(
                DefaultPtr, self.store.grown(self.known, self.count, self.capacity, cython.sizeof(Default))
            )
        default: DefaultPtr = self.known + self.count
        subscriptions, group, is_local, enclosure = cython.cast(object, task.owner).grounds
        default.reads_others = bool(group) and not (is_local and task.constraint != NONE)
        default.has_group = bool(group)
        default.goes_by_constraint = default.reads_others and is_local
        grounds = {x for x, _, _ in subscriptions} | self.numbers_in(group if default.reads_others else ())
        enclosing = self.numbers_in(enclosure)
        if not grounds:  # it hears of changes in a way of its own
            grounds, default.reads_others = set(enclosing or self.visible()), True
        self.set_up_variables(cython.address(default.grounds), grounds)
        self.set_up_variables(
            cython.address(default.enclosure), (enclosing or self.visible()) if self.network.hidden else ()
        )
        self.count += 1
        task.default_reason = self.count
        return True

    def numbers_in(self, members: Sequence[Member]) -> frozenset[int]:
        if id(members) not in self.shared:
            self.shared[id(members)] = frozenset(variable.index for variable in variables_of(members))
        return self.shared[id(members)]

    def visible(self) -> list[int]:
        return [x for x in range(self.store.count) if x not in self.network.hidden]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_up_variables(self, variables: cython.pointer[Variables], numbers: Iterable[int]) -> Bool:
        ordered = sorted(numbers)
        variables.count = len(ordered)
        variables.scope = cython.cast(Scope, self.store.allocate(variables.count, cython.sizeof(VarPtr)))
        i: Long
        x: Long
        for i, x in enumerate(ordered):
            variables.scope[i] = self.store.variables[x]
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_up_scope(self, constraint: Int) -> Bool:
        scope = self.constraints[constraint].scope
        self.alone[constraint].variables = Variables(self.store.scope_of(scope), len(scope))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_up_relation(self, constraint: Int) -> Bool:
        self.set_up_scope(constraint)
        alone: AlonePtr = self.alone + constraint
        alone.has_relation = True
        stated, relations = self.constraints[constraint], self.network.relations
        if applies("binary", stated, relations.sizes):
            rows = relations.matrix(stated).rows
            alone.rows[0], alone.rows[1] = self.store.words_of(rows[0]), self.store.words_of(rows[1])
        elif _is_worth_listing(stated, relations.sizes):
            bitsets: Bitsets = bitsets_of(self.network, stated)
            alone.table = bitsets.on(alone.variables.scope)
        return True


def _is_worth_listing(constraint: Constraint, sizes: Sequence[float]) -> bool:
    if not applies("table", constraint, sizes):
        return False
    tuples, values = most_tuples(constraint, sizes), sum([sizes[x.index] for x in constraint.scope])
    is_compiled = isinstance(constraint, Extension | Intension)
    return tuples <= (_MOST_TUPLES if is_compiled else ALWAYS_LISTED) and tuples * values <= _MOST_BITS
