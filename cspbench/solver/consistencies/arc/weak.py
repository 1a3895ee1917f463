"""Node, directional arc and bound consistency, as Monfroy defines them."""

from collections.abc import Sequence
from operator import itemgetter

import cython
from cython.cimports.cspbench.solver.consistencies.arc.checker import Checker
from cython.cimports.cspbench.solver.consistencies.group import GroupPropagator
from cython.cimports.cspbench.solver.core.bits import clear_bit, highest, set_bit, words_for
from cython.cimports.cspbench.solver.core.domains import first, is_fixed, last, remove, size
from cython.cimports.cspbench.solver.core.events import log_revision, revising_arc
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    COSTLY,
    LINEAR,
    ON_BOUNDS,
    ON_FIXED,
    Bool,
    Handles,
    Int,
    Ints,
    Long,
    Scope,
    VarPtr,
    Words,
)

from cspbench.model.constraints import Constraint, Extension
from cspbench.model.variables import Variable
from cspbench.solver.consistencies.arc.direction import in_order
from cspbench.solver.network import Member, Network
from cspbench.solver.relations.limits import combinations


@cython.final
@cython.cclass
class Node(Propagator):
    """Revises a unary constraint, and checks any other once its scope is fixed."""

    checker: Checker

    def __init__(self, network: Network, constraint: Constraint, origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        self.checker = Checker(network, constraint)
        if self.checker.arity == 1 and self.checker.is_wide:
            network.inexact()
        if self.checker.arity > 1 or self.checker.is_wide:
            self.watch(constraint.scope, ON_FIXED)

    @cython.cfunc
    def propagate(self) -> Bool:
        if self.checker.arity == 1:
            log_revision(self.state, self.checker.scope[0])
            return self.checker.revise(0)
        spend(self.state, self.checker.arity)
        i: Int
        for i in range(self.checker.arity - 1, -1, -1):
            if not is_fixed(self.checker.scope[i]):
                return True
        return self.checker.holds()


@cython.final
@cython.cclass
class Directional(GroupPropagator):
    """Binary constraints. Going from the last variable to the first, no arc needs a second revision."""

    checkers: list[Checker]
    ranks: Ints  # per position, the place in the order
    pending: Words  # the ranks of the changed variables
    # The arcs, by the rank of their later variable: from first_arc[rank] on.
    first_arc: Ints
    arc_checkers: Handles
    earlier: Ints  # the position in the constraint of the variable to revise
    earlier_ranks: Ints
    origins: Ints

    def __init__(self, network: Network, members: Sequence[Member], order: Sequence[Variable]) -> None:
        GroupPropagator.__init__(self, network, members, LINEAR)
        rank_of = {x: rank for rank, x in enumerate([x for x in order if x in self.position_of])}
        self.ranks = self.store.ints_of([rank_of[x] for x in self.variables])
        self.pending = self.store.new_words(words_for(self.variable_count))
        arcs = []
        for constraint, origin in members:
            ranks = [rank_of[x] for x in constraint.scope]
            arcs.append((max(ranks), min(ranks), ranks.index(min(ranks)), origin, Checker(network, constraint)))
            if arcs[-1][4].is_wide:
                network.inexact()
                Node(network, constraint, origin)
        arcs.sort(key=itemgetter(0))
        later, earlier_ranks, earlier, origins, self.checkers = map(list, zip(*arcs, strict=True))
        self.earlier_ranks, self.earlier = self.store.ints_of(earlier_ranks), self.store.ints_of(earlier)
        self.origins, self.arc_checkers = self.store.ints_of(origins), self.store.handles_of(self.checkers)
        self.first_arc = self.store.new_ints(self.variable_count + 1)
        rank: Int
        for rank in later:
            self.first_arc[rank + 1] += 1
        for rank in range(self.variable_count):
            self.first_arc[rank + 1] += self.first_arc[rank]

    @cython.cfunc
    def propagate(self) -> Bool:
        words: Int = words_for(self.variable_count)
        spend(self.state, words)
        w: Int
        for w in range(words):
            self.pending[w] = 0
        while self.changed.count:
            set_bit(self.pending, self.ranks[pop(self.changed)])
        for w in range(words - 1, -1, -1):
            while self.pending[w]:
                rank: Int = 64 * w + highest(self.pending[w])
                clear_bit(self.pending, rank)
                if not self.revise_against(rank):
                    return False
        return True

    @cython.cfunc
    def revise_against(self, rank: Int) -> Bool:
        k: Int
        for k in range(self.first_arc[rank], self.first_arc[rank + 1]):
            x: VarPtr = cython.cast(Checker, self.arc_checkers[k]).scope[self.earlier[k]]
            revising_arc(self.state, self.origins[k], x)
            size_before: Long = size(x)
            if not cython.cast(Checker, self.arc_checkers[k]).revise(self.earlier[k]):
                return self.blame(self.origins[k])
            if size(x) != size_before:
                set_bit(self.pending, self.earlier_ranks[k])
        return True


@cython.final
@cython.cclass
class Bounds(Propagator):
    """Intervals move the bounds of an expression first. Supports are then sought, unless there are too many to try."""

    checker: Checker
    # A table of supports on more than two variables is scanned, whatever the size of its domains.
    is_table: Bool
    cells: Ints
    length: Long

    def __init__(self, network: Network, constraint: Constraint, origin: int) -> None:
        Propagator.__init__(self, network, origin, COSTLY, False)
        self.checker = Checker(network, constraint, ignores_holes=True)
        self.watch(constraint.scope, ON_BOUNDS)
        if isinstance(constraint, Extension) and self.checker.arity > 2 and not self.checker.is_wide:
            self.is_table = constraint.relation.positive
        if self.is_table and isinstance(constraint, Extension):
            cells = network.relations.listed(constraint)
            self.cells, self.length = self.store.ints_of(cells), len(cells)
        elif combinations(constraint, network.relations.sizes) > self.checker.most_tried:
            network.inexact()

    @cython.cfunc
    def propagate(self) -> Bool:
        position: Int
        for position in range(self.checker.arity):
            log_revision(self.state, self.checker.scope[position])
            self.counts.revisions += 1
            if not self.revise_bound(position, True) or not self.revise_bound(position, False):
                return False
        return self.checker.arity > 0 or self.checker.holds()

    @cython.cfunc
    def revise_bound(self, position: Int, is_lower: Bool) -> Bool:
        x: VarPtr = self.checker.scope[position]
        if self.checker.ranges is not None and not self.checker.shave(position, is_lower):
            return False
        spend(self.state, 1)
        if not self.is_table and self.checker.combinations(True) > self.checker.most_tried:
            return True
        while True:
            a: Long = first(x) if is_lower else last(x)
            if self.is_listed(position, a) if self.is_table else self.checker.has_support(position, a, True):
                return True
            if not remove(x, a):
                return False

    @cython.cfunc
    def is_listed(self, position: Int, a: Long) -> Bool:
        """Does a tuple with this index lie between the bounds? A negative cell is a star."""
        arity: Int = self.checker.arity
        scope: Scope = self.checker.scope
        t: Long
        for t in range(self.length):
            spend(self.state, 2)
            row: Ints = self.cells + t * arity
            if row[position] == a or row[position] < 0:
                self.counts.checks += 1
                i: Int = 0
                while i < arity and (row[i] < 0 or first(scope[i]) <= row[i] <= last(scope[i])):
                    i += 1
                if i == arity:
                    return True
        return False


def post_nc(network: Network, members: Sequence[Member]) -> None:
    for constraint, origin in members:
        Node(network, constraint, origin)


def post_dac(network: Network, members: Sequence[Member], order: Sequence[str] | None) -> None:
    variables = in_order({x for member in members for x in member.constraint.scope}, order or ())
    post_nc(network, [member for member in members if len(member.constraint.scope) != 2])
    binary = [member for member in members if len(member.constraint.scope) == 2]
    if binary:
        Directional(network, binary, variables)


def post_bounds(network: Network, members: Sequence[Member]) -> None:
    for constraint, origin in members:
        Bounds(network, constraint, origin)
