"""The algorithms that queue arcs: AC-1, AC-2 and AC-3 (Mackworth, AIJ 1977), and AC-2001 (Bessiere et al., AIJ 2005).

An arc is a constraint of any arity and one of its variables.
"""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.arc.coarse import CoarseGrained, first_support, next_support
from cython.cimports.cspbench.solver.consistencies.arc.links import LinkPtr
from cython.cimports.cspbench.solver.core.bits import test_bit
from cython.cimports.cspbench.solver.core.domains import after, first, remove, size
from cython.cimports.cspbench.solver.core.queues import clear, pop, push
from cython.cimports.cspbench.solver.core.reviser import Reviser, is_queued
from cython.cimports.cspbench.solver.core.trail import store, store_long
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, Longs, Queue, QueuePtr, Words
from cython.cimports.cspbench.solver.relations.supports import is_valid

from cspbench.solver.network import Member, Network


@cython.cclass
class Ac1(CoarseGrained):
    """Revises every arc, again and again, until a whole pass removes nothing."""

    @cython.cfunc
    def propagate(self) -> Bool:
        k: Int
        while True:
            clear(self.changed)
            for k in range(self.link_count):
                if not self.revise_and_queue(self.links + k):
                    return False
            if not self.changed.count:
                return True

    @cython.cfunc
    def revise(self, link: LinkPtr) -> Bool:
        """Mackworth's REVISE: each value looks for a support from the start."""
        a: Long = first(link.x)
        while a != NONE:
            supported: Bool = first_support(self, link, a)
            if not supported and not remove(link.x, a):
                return False
            a = after(link.x, a)
        return True


@cython.cclass
class Ac3(Ac1):
    """A queue of arcs, in an order that the papers leave open.

    At the root it is the textbooks' first in, first out. In search, and in a shared queue, it is the family's: the arcs
    towards the changed variable with the smallest domain go first.
    """

    arcs: Queue
    # Per queued variable, the one arc that has narrowed it, or NONE. That holds in this run, and at this size alone.
    causes: Ints
    cause_runs: Longs
    cause_sizes: Longs
    run: Long
    # Per arc, the last variable of its constraint. Only constraints that end at or before `horizon` are queued.
    ends: Ints
    horizon: Int

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        CoarseGrained.__init__(self, network, members)
        self.store.init_queue(cython.address(self.arcs), self.link_count)
        ends: list[int] = []
        for constraint, _ in members:
            ends += [max([self.position_of[x] for x in constraint.scope])] * len(constraint.scope)
        self.ends = self.store.ints_of(ends)
        self.horizon = self.variable_count
        self.causes = self.store.new_ints(self.variable_count)
        self.cause_runs = self.store.new_longs(self.variable_count)
        self.cause_sizes = self.store.new_longs(self.variable_count)
        self.shares_queue = True

    @cython.cfunc
    def propagate(self) -> Bool:
        if self.started:
            return Reviser.propagate(self)
        queue: QueuePtr = cython.address(self.arcs)
        clear(queue)
        store_long(self.state, cython.address(self.started), True)
        clear(self.changed)
        k: Int
        for k in range(self.link_count):
            push(queue, k)
        return self.revise_all(queue, queue)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enter(self) -> Bool:
        self.run += 1
        clear(cython.address(self.arcs))
        return CoarseGrained.enter(self)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        queue: QueuePtr = cython.address(self.arcs)
        has_cause: Bool = self.cause_runs[y] == self.run and self.cause_sizes[y] == size(self.scope[y])
        self.queue_towards(queue, y, self.causes[y] if has_cause else NONE)
        while queue.count:
            k: Int = pop(queue)
            link: LinkPtr = self.links + k
            was_queued: Bool = is_queued(self, link.variable)
            before: Long = size(link.x)
            if not self.revise_and_queue(link):
                return False
            if size(link.x) != before:
                self.causes[link.variable] = NONE if was_queued else k
                self.cause_runs[link.variable], self.cause_sizes[link.variable] = self.run, size(link.x)
        return True

    @cython.cfunc
    def revise_all(self, queue: QueuePtr, affected: QueuePtr) -> Bool:
        while queue.count:
            k: Int = pop(queue)
            if not self.revise_and_queue(self.links + k):
                return False
            if self.changed.count:
                self.queue_towards(affected, pop(self.changed), k)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def queue_towards(self, queue: QueuePtr, v: Int, cause: Int) -> cython.void:
        """Queues the arcs that look for supports in a changed variable.

        The values that the arc `cause` removed were in no support of its own constraint, so that one is left out.
        """
        k: Int
        i: Int
        for k in range(self.incident_start[v], self.incident_start[v + 1]):
            link: LinkPtr = self.links + self.incident[k]
            self.state.fuel -= link.arity
            if self.incident[k] != cause and self.ends[self.incident[k]] <= self.horizon:
                for i in range(link.arity):
                    if i != link.position:
                        push(queue, self.incident[k] - link.position + i)


@cython.final
@cython.cclass
class Ac2(Ac3):
    """Brings in the variables one by one, and spreads each one's effects in waves, from queue Q to queue Q'."""

    next_wave: Queue

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        Ac3.__init__(self, network, members)
        self.store.init_queue(cython.address(self.next_wave), self.link_count)
        self.shares_queue = False

    @cython.cfunc
    def propagate(self) -> Bool:
        clear(cython.address(self.arcs))
        clear(cython.address(self.next_wave))
        if self.started:
            while self.changed.count:
                self.queue_towards(cython.address(self.arcs), pop(self.changed), NONE)
            return self.spread()
        store_long(self.state, cython.address(self.started), True)
        clear(self.changed)
        v: Int
        for v in range(self.variable_count):
            self.bring_in(v)
            if not self.spread():
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def bring_in(self, v: Int) -> cython.void:
        """Of the constraints that end at v, the arcs that revise v go to Q and the others to Q'."""
        self.horizon = v
        k: Int
        i: Int
        for k in range(self.incident_start[v], self.incident_start[v + 1]):
            link: LinkPtr = self.links + self.incident[k]
            if self.ends[self.incident[k]] == v:
                push(cython.address(self.arcs), self.incident[k])
                for i in range(link.arity):
                    if i != link.position:
                        push(cython.address(self.next_wave), self.incident[k] - link.position + i)

    @cython.cfunc
    def spread(self) -> Bool:
        while self.arcs.count:
            if not self.revise_all(cython.address(self.arcs), cython.address(self.next_wave)):
                return False
            self.arcs, self.next_wave = self.next_wave, self.arcs
        return True


@cython.final
@cython.cclass
class Ac2001(Ac3):
    """AC-3 that resumes each search after `Last`, the support found before. Backtracking restores `Last`."""

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        Ac3.__init__(self, network, members)
        self.row = self.store.new_ints(self.variable_count + 1)
        self.set_up_rows(2)

    @cython.cfunc
    def revise(self, link: LinkPtr) -> Bool:
        a: Long = first(link.x)
        while a != NONE:
            last: Ints = link.rows + a * ((link.arity + 1) & ~1)
            stands: Bool = last[0] != NONE and (
                test_bit(link.y.bits, last[1 - link.position]) if link.y else is_valid(link.scope, link.arity, last)
            )
            if not stands and not self.advance(link, a, last) and not remove(link.x, a):
                return False
            a = after(link.x, a)
        return True

    @cython.cfunc
    def advance(self, link: LinkPtr, a: Long, last: Ints) -> Bool:
        i: Int
        for i in range(link.arity):
            self.row[i] = last[i]
        if last[0] == NONE:
            found: Bool = first_support(self, link, a)
        else:
            found = next_support(self, link)
        if found:
            # A cell of the trail holds two indices.
            for i in range((link.arity + 1) >> 1):
                store(self.state, cython.cast(Words, last) + i, cython.cast(Words, self.row)[i])
        return found
