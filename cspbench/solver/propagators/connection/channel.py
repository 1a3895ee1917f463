"""channel between two lists: arc consistency on each of the equivalences first[i] = j <=> second[j] = i."""

import cython
from cython.cimports.cspbench.solver.core.bits import fill_bits, lowest, words_for
from cython.cimports.cspbench.solver.core.domains import (
    assign_value,
    is_fixed,
    low,
    lower_high,
    raise_low,
    remove_value,
)
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.trail import spend, store
from cython.cimports.cspbench.solver.core.types import LINEAR, Bool, Int, Long, Scope, VarPtr, Word, Words
from cython.cimports.cspbench.solver.core.windows import values_from

from cspbench.model import connection
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import variables_for


@cython.final
@cython.cclass
class Channel(Propagator):
    """With a longer second list the equivalences are only implications, from the first list."""

    scope: Scope  # the first list, then the second
    first_length: Int
    second_length: Int
    first_start: Long
    second_start: Long
    words: Long
    unwithdrawn: Words  # per term, the positions of the other list from which it has not been withdrawn

    def __init__(self, network: Network, constraint: connection.Channel, origin: int) -> None:
        variables = variables_for(network, constraint.first + constraint.second, origin)
        Propagator.__init__(self, network, origin, LINEAR, False)
        self.track(variables)
        self.scope = self.store.scope_of(variables)
        self.first_length, self.second_length = len(constraint.first), len(constraint.second)
        self.first_start, self.second_start = constraint.first_start, constraint.second_start
        self.words = words_for(max(self.first_length, self.second_length))
        self.unwithdrawn = self.store.new_words(len(variables) * self.words)
        i: Int
        for i in range(len(variables)):
            length: Int = self.second_length if i < self.first_length else self.first_length
            fill_bits(self.unwithdrawn + i * self.words, length)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        both_ways: Bool = self.first_length == self.second_length
        seconds: Scope = self.scope + self.first_length
        while self.changed.count:
            i: Int = pop(self.changed)
            x: VarPtr = self.scope[i]
            spend(self.state, 4 * self.words)
            because_of_part(self.state, i, 0)
            if i < self.first_length:
                own: Long = self.first_start + i
                if not _point(x, own, seconds, self.second_start, self.second_length):
                    return False
                if both_ways and not self.withdraw(i, own, seconds, self.second_start):
                    return False
            else:
                own = self.second_start + i - self.first_length
                if both_ways and not _point(x, own, self.scope, self.first_start, self.first_length):
                    return False
                if not self.withdraw(i, own, self.scope, self.first_start):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def withdraw(self, i: Int, own: Long, others: Scope, start: Long) -> Bool:
        """No term points at term i unless that can point at it."""
        w: Long
        for w in range(self.words):
            cell: Words = self.unwithdrawn + i * self.words + w
            lost: Word = cell[0] & ~values_from(self.scope[i], start + 64 * w) if cell[0] else 0
            if lost:
                store(self.state, cell, cell[0] ^ lost)
            while lost:
                self.state.fuel -= 2
                if not remove_value(others[64 * w + lowest(lost)], own):
                    return False
                lost &= lost - 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """The term at `part` points at one that does not point back, or the other way round."""
        x: VarPtr = self.scope[why.part]
        is_first: Bool = why.part < self.first_length
        both_ways: Bool = self.first_length == self.second_length
        own: Long = self.first_start + why.part if is_first else self.second_start + why.part - self.first_length
        others: Scope = self.scope + self.first_length if is_first else self.scope
        start: Long = self.second_start if is_first else self.first_start
        spend(self.state, self.second_length)
        j: Int
        for j in range(self.second_length if is_first else self.first_length):
            if why.x and others[j] != why.x:
                continue
            if (is_first or both_ways) and _explain_unanswered(why, x, start + j, others[j], own):
                return True
            if (not is_first or both_ways) and _explain_unanswered(why, others[j], own, x, start + j):
                return True
        return False


@cython.cfunc
@cython.exceptval(check=False)
def _point(x: VarPtr, own: Long, others: Scope, start: Long, length: Int) -> Bool:
    """x is a position of the other list, and once it is fixed, the term there points back."""
    if not raise_low(x, start) or not lower_high(x, start + length - 1):
        return False
    return not is_fixed(x) or assign_value(others[low(x) - start], own)


@cython.cfunc
@cython.exceptval(check=False)
def _explain_unanswered(why: Explanation, x: VarPtr, there: Long, y: VarPtr, here: Long) -> Bool:
    if why.low(x) != there or why.high(x) != there or why.has_value(y, here):
        return False
    why.domain(x)
    why.without(y, here, here)
    return True


def post(network: Network, constraint: connection.Channel, origin: int) -> None:
    network.inexact()
    Channel(network, constraint, origin)
