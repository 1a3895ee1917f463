"""All clauses of a network in one propagator, with two watched literals each (Moskewicz et al., DAC 2001)."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.events import because_of, because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import CHEAP, NONE, ON_DOMAIN, Bool, Int, Long
from cython.cimports.cspbench.solver.propagators.arithmetic.watched import Watch, WatchLink, WatchPtr
from cython.cimports.cspbench.solver.propagators.literal import (
    Literal,
    LiteralPtr,
    can_be,
    make,
    rule_out,
    set_up_literal,
)

from cspbench.model.variables import Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class Clauses(Propagator):
    positions: dict[Variable, int]
    watches: WatchLink  # per position, the head of its list

    def __init__(self, network: Network) -> None:
        Propagator.__init__(self, network, NONE, CHEAP, False)
        self.positions = {}

    def add(self, variables: Sequence[Variable], cuts: Sequence[list[int]], origin: Int) -> None:
        """A clause on two or more distinct variables."""
        count: Int = len(variables)
        literals: LiteralPtr = cython.cast(LiteralPtr, self.store.allocate(count, cython.sizeof(Literal)))
        i: Int
        for i in range(count):
            set_up_literal(literals + i, self.store, variables[i], cuts[i])
            literals[i].position = self.set_up_position(variables[i])
        for i in range(2):
            watch: WatchPtr = cython.cast(WatchPtr, self.store.allocate(1, cython.sizeof(Watch)))
            watch.literals, watch.count, watch.slot, watch.origin = literals, count, i, origin
            watch.following = self.watches[literals[i].position]
            self.watches[literals[i].position] = watch

    @cython.cfunc
    def set_up_position(self, variable: Variable) -> Int:
        """Tracks one more variable. Spare positions have empty lists."""
        if variable not in self.positions:
            known: Int = len(self.positions)
            if known == self.changed.capacity:
                self.store.init_queue(self.changed, 2 * known + 16)
                self.watches = cython.cast(
                    WatchLink, self.store.grown(self.watches, known, self.changed.capacity, cython.sizeof(WatchPtr))
                )
            self.positions[variable] = known
            self.subscriptions.append((variable.index, ON_DOMAIN, known))
        return self.positions[variable]

    @cython.cfunc
    def propagate(self) -> Bool:
        while self.changed.count:
            link: WatchLink = self.watches + pop(self.changed)
            while link[0]:
                watch: WatchPtr = link[0]
                other: LiteralPtr = watch.literals + 1 - watch.slot
                spend(self.state, 2)
                if can_be(watch.literals + watch.slot, True) or not can_be(other, False):
                    link = cython.address(watch.following)
                elif not self.move(link):
                    because_of(self.state, watch.origin)
                    because_of_part(self.state, watch.count, cython.cast(Long, watch.literals))
                    if not make(other, True):
                        return self.blame(watch.origin)
                    link = cython.address(watch.following)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The event has the clause's length and its address."""
        literals: LiteralPtr = cython.cast(LiteralPtr, why.detail)
        i: Int
        for i in range(why.part):
            rule_out(why, literals + i, True)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def move(self, link: WatchLink) -> Bool:
        """Moves a watch to another literal that can be true, if there is one."""
        watch: WatchPtr = link[0]
        literals: LiteralPtr = watch.literals
        self.counts.revisions += 1
        i: Int
        for i in range(2, watch.count):
            if can_be(literals + i, True):
                found: Literal = literals[i]
                literals[i] = literals[watch.slot]
                literals[watch.slot] = found
                link[0] = watch.following
                watch.following = self.watches[found.position]
                self.watches[found.position] = watch
                self.state.fuel -= i
                return True
        self.state.fuel -= watch.count
        return False
