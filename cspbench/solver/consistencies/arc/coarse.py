"""What the coarse-grained algorithms share: arcs over support iterators, and a queue of variables."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.arc.links import Link, LinkPtr
from cython.cimports.cspbench.solver.consistencies.group import GroupPropagator
from cython.cimports.cspbench.solver.core.domains import size
from cython.cimports.cspbench.solver.core.events import revising_arc
from cython.cimports.cspbench.solver.core.reviser import requeue
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import COSTLY, NONE, Bool, Handle, Int, Long
from cython.cimports.cspbench.solver.relations.supports import Supports

from cspbench.solver.network import Member, Network


@cython.cclass
class CoarseGrained(GroupPropagator):
    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        GroupPropagator.__init__(self, network, members, COSTLY)
        self.iterators = [network.relations.supports(member.constraint, network.counters) for member in members]
        self.link_count = sum([len(member.constraint.scope) for member in members])
        self.links = cython.cast(LinkPtr, self.store.allocate(self.link_count, cython.sizeof(Link)))
        self.row = self.store.new_ints(self.variable_count)
        self.started: Long = False
        incident: list[list[int]] = [[] for _ in self.variables]
        link: LinkPtr = self.links
        supports: Supports
        for supports, (constraint, origin) in zip(self.iterators, members, strict=True):
            for position, variable in enumerate(constraint.scope):
                link.supports, link.scope, link.arity = cython.cast(Handle, supports), supports.scope, supports.arity
                link.position, link.variable, link.origin = position, self.position_of[variable], origin
                link.x = self.scope[link.variable]
                link.matrix = supports.matrix_from(link.position)
                link.y = link.scope[1 - link.position] if link.matrix else cython.NULL
                incident[link.variable].append(link - self.links)
                link += 1
        self.incident = self.store.ints_of([each for links in incident for each in links])
        self.incident_start = self.store.new_ints(self.variable_count + 1)
        v: Int
        for v in range(self.variable_count):
            self.incident_start[v + 1] = self.incident_start[v] + len(incident[v])

    @cython.cfunc
    def set_up_rows(self, multiple: Int) -> Bool:
        """Room for one support per arc and value, each padded to a multiple of that many indices."""
        total: Long = 0
        k: Int
        for k in range(self.link_count):
            total += self.links[k].x.span * (self.links[k].arity + multiple - 1)
        self.store.reserve(4 * total, "the remembered supports")
        for k in range(self.link_count):
            width: Int = (self.links[k].arity + multiple - 1) // multiple * multiple
            self.links[k].rows = self.store.filled_ints(self.links[k].x.span * width, NONE)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enter(self) -> Bool:
        """No other variable will ever wake a unary constraint."""
        if self.started:
            return True
        store_long(self.state, cython.address(self.started), True)
        k: Int
        for k in range(self.link_count):
            if self.links[k].arity == 1 and not self.revise_and_queue(self.links + k):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        k: Int
        i: Int
        for k in range(self.incident_start[y], self.incident_start[y + 1]):
            link: LinkPtr = self.links + self.incident[k]
            if link.arity == 2:
                if not self.revise_and_queue(link + 1 - 2 * link.position):
                    return False
                continue
            for i in range(link.arity):
                if i != link.position and not self.revise_and_queue(link - link.position + i):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_and_queue(self, link: LinkPtr) -> Bool:
        before: Long = size(link.x)
        revising_arc(self.state, link.origin, link.x)
        self.counts.revisions += 1
        spend(self.state, before * link.arity)
        if not self.revise(link):
            return self.blame(link.origin)
        if size(link.x) != before:
            requeue(self, link.variable)
        return True

    @cython.cfunc
    def revise(self, link: LinkPtr) -> Bool:
        """Removes the values of `link.x` that have no support. False if none would be left."""
        raise NotImplementedError
