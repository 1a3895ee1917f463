"""The inverse consistencies (Freuder and Elfe 1996): a value must extend to a solution of a part of the network."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.binary.rows import RowGroup
from cython.cimports.cspbench.solver.core.bits import bit, count, lowest, set_bit, test_bit
from cython.cimports.cspbench.solver.core.domains import after, first
from cython.cimports.cspbench.solver.core.reviser import is_queued
from cython.cimports.cspbench.solver.core.trail import mark, spend, store, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Flags, Int, Ints, Long, Longs, Word, WordRows, Words
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr, row_of, support_after

from cspbench.solver.network import Member, Network


@cython.cclass
class Extending(RowGroup):
    """Solves parts of the network by forward checking, smallest domain first, on copies of the domains."""

    copies: WordRows
    is_open: Flags  # in the part, and not assigned
    part: Ints  # the assigned variables first, in order
    marks: Longs  # per depth, the trail before its assignment
    solution: Ints

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        RowGroup.__init__(self, network, members, False)
        self.copies = self.new_bitsets()
        self.is_open = self.store.new_flags(self.variable_count)
        self.part = self.store.new_ints(self.variable_count)
        self.marks = self.store.new_longs(self.variable_count)
        self.solution = self.store.new_ints(self.variable_count)

    @cython.cfunc
    def new_bitsets(self) -> WordRows:
        bitsets: WordRows = cython.cast(WordRows, self.store.allocate(self.variable_count, cython.sizeof(Words)))
        x: Int
        for x in range(self.variable_count):
            bitsets[x] = self.store.new_words(self.scope[x].words)
        return bitsets

    @cython.cfunc
    def extends(self, a: Long, length: Int) -> Bool:
        """Has `part[:length]` a solution in which its first variable is `a`? Reorders the others."""
        i: Int
        w: Int
        for i in range(length):
            x: Int = self.part[i]
            self.is_open[x] = i > 0
            for w in range(self.scope[x].words):
                self.copies[x][w] = self.scope[x].bits[w]
        start: Long = mark(self.state)
        found: Bool = self.forward_check(self.part[0], a) and self.search(length)
        undo(self.state, start)
        for i in range(length):
            self.is_open[self.part[i]] = False
        return found

    @cython.cfunc
    def search(self, length: Int) -> Bool:
        depth: Int = 1
        descending: Bool = True
        while 0 < depth < length:
            if descending:
                self.choose(depth, length)
            else:
                undo(self.state, self.marks[depth])
            x: Int = self.part[depth]
            a: Long = self.take_value(x)
            if a == NONE:
                self.is_open[x] = True
                depth -= 1
                descending = False
            else:
                self.marks[depth] = mark(self.state)
                descending = self.forward_check(x, a)
                depth += descending
        return depth == length

    @cython.cfunc
    def choose(self, depth: Int, length: Int) -> Bool:
        """Brings the open variable with the fewest values to `depth`."""
        spend(self.state, length - depth)
        best: Int = NONE
        fewest: Long = 0
        i: Int
        w: Int
        for i in range(depth, length):
            left: Long = 0
            for w in range(self.scope[self.part[i]].words):
                left += count(self.copies[self.part[i]][w])
            if best == NONE or left < fewest:
                best, fewest = i, left
        self.part[depth], self.part[best] = self.part[best], self.part[depth]
        self.is_open[self.part[depth]] = False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def take_value(self, x: Int) -> Long:
        """Removes and returns the first value of x's copy."""
        w: Int
        for w in range(self.scope[x].words):
            values: Word = self.copies[x][w]
            if values:
                store(self.state, self.copies[x] + w, values ^ bit(lowest(values)))
                return 64 * w + lowest(values)
        return NONE

    @cython.cfunc
    def forward_check(self, x: Int, a: Long) -> Bool:
        self.solution[x] = a
        spend(self.state, 1 + self.first_arc[x + 1] - self.first_arc[x])
        k: Int
        w: Int
        for k in range(self.first_arc[x], self.first_arc[x + 1]):
            arc: ArcPtr = self.arcs + k
            if self.is_open[arc.target]:
                copy: Words = self.copies[arc.target]
                row: Words = row_of(arc, a)
                left: Word = 0
                for w in range(arc.y.words):
                    if copy[w] & ~row[w]:
                        store(self.state, copy + w, copy[w] & row[w])
                    left |= copy[w]
                if not left:
                    return False
        return True


@cython.final
@cython.cclass
class Nic(Extending):
    """Each value keeps its last solution as a residue, and searches again when that loses a value."""

    residues: Ints  # per arc and value of x, the value of y in that solution

    def __init__(self, network: Network, members: Sequence[Member]) -> None:
        Extending.__init__(self, network, members)
        # A fixed variable's neighbours must still have a solution together.
        self.revises_fixed = True
        self.find_triangles()
        self.residues = self.store.filled_ints(self.arc_slots, NONE)

    @cython.cfunc
    def revise(self, arc: ArcPtr) -> Bool:
        a: Long = first(arc.x)
        while a != NONE:
            b: Long = self.residues[arc.slot + a]
            lost: Bool = b == NONE or not test_bit(arc.y.bits, b)
            if lost and not self.seek_residue(arc, a) and not self.prune(arc, a):
                return False
            a = after(arc.x, a)
        return True

    @cython.cfunc
    def seek_residue(self, arc: ArcPtr, a: Long) -> Bool:
        """A neighbour that is linked to no other needs only a support, and is left out of the search."""
        if arc.triangle_count:
            return self.seek_solution(arc.source, a)
        b: Long = support_after(arc, a, NONE)
        if b != NONE:
            self.residues[arc.slot + a] = b
        return b != NONE

    @cython.cfunc
    def seek_solution(self, x: Int, a: Long) -> Bool:
        length: Int = 1
        k: Int
        self.part[0] = x
        for k in range(self.first_arc[x], self.first_arc[x + 1]):
            if self.arcs[k].triangle_count:
                self.part[length] = self.arcs[k].target
                length += 1
        if not self.extends(a, length):
            return False
        for k in range(self.first_arc[x], self.first_arc[x + 1]):
            if self.arcs[k].triangle_count:
                self.residues[self.arcs[k].slot + a] = self.solution[self.arcs[k].target]
        return True


@cython.final
@cython.cclass
class Inverse(Extending):
    """Tests only the connected sets of k variables, or a whole component if it has fewer.

    That gives the same closure: a smaller connected set lies in one of them, and any other is solved piece by piece.
    """

    k: Int
    chosen: Ints  # the set under revision
    is_chosen: Flags
    # The enumeration of sets: the candidates met so far, and per depth the one taken and how many there were.
    candidates: Ints
    is_candidate: Flags
    taken: Ints
    met: Ints
    extended: WordRows  # the values seen in a solution of the set

    def __init__(self, network: Network, members: Sequence[Member], k: int) -> None:
        Extending.__init__(self, network, members)
        self.k = min(k, len(self.variables))
        self.chosen = self.store.new_ints(self.k)
        self.is_chosen = self.store.new_flags(self.variable_count)
        self.candidates = self.store.new_ints(self.variable_count)
        self.is_candidate = self.store.new_flags(self.variable_count)
        self.taken = self.store.new_ints(self.k)
        self.met = self.store.new_ints(self.k)
        self.extended = self.new_bitsets()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        """Revises the sets with y. Each comes once, since it only grows by a candidate met after its last member."""
        self.candidates[0], self.is_candidate[y] = y, True
        self.taken[0], self.met[0] = NONE, 1
        total: Int = 1
        depth: Int = 0
        is_first: Bool = True
        consistent: Bool = True
        while consistent and depth >= 0:
            self.forget_candidates(self.met[depth], total)
            total = self.met[depth]
            self.taken[depth] += 1
            if self.taken[depth] < total:
                self.chosen[depth] = self.candidates[self.taken[depth]]
                if depth + 1 == self.k:
                    is_first = False
                    consistent = self.revise_set(self.k)
                else:
                    total = self.meet_neighbours(self.chosen[depth], total)
                    depth += 1
                    self.taken[depth], self.met[depth] = self.taken[depth - 1], total
            elif is_first:
                consistent = self.revise_set(depth)
                break
            else:
                depth -= 1
        self.forget_candidates(0, total)
        return consistent

    @cython.cfunc
    def meet_neighbours(self, x: Int, total: Int) -> Int:
        spend(self.state, self.first_arc[x + 1] - self.first_arc[x])
        k: Int
        for k in range(self.first_arc[x], self.first_arc[x + 1]):
            y: Int = self.arcs[k].target
            if not self.is_candidate[y]:
                self.candidates[total], self.is_candidate[y] = y, True
                total += 1
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def forget_candidates(self, start: Int, stop: Int) -> cython.void:
        i: Int
        for i in range(start, stop):
            self.is_candidate[self.candidates[i]] = False

    @cython.cfunc
    def revise_set(self, length: Int) -> Bool:
        spend(self.state, length)
        i: Int
        w: Int
        for i in range(length):
            x: Int = self.chosen[i]
            # The set will come again with that variable.
            if is_queued(self, x):
                return True
            for w in range(self.scope[x].words):
                self.extended[x][w] = 0
        self.counts.revisions += 1
        for i in range(length):
            x = self.chosen[i]
            a: Long = first(self.scope[x])
            while a != NONE:
                stays: Bool = test_bit(self.extended[x], a) or self.seek_solution(i, a, length)
                if not stays and not self.prune(self.arc_within(x, length), a):
                    return False
                a = after(self.scope[x], a)
        return True

    @cython.cfunc
    def seek_solution(self, member: Int, a: Long, length: Int) -> Bool:
        i: Int
        for i in range(length):
            self.part[i] = self.chosen[i]
        self.part[0], self.part[member] = self.chosen[member], self.chosen[0]
        if not self.extends(a, length):
            return False
        for i in range(length):
            set_bit(self.extended[self.part[i]], self.solution[self.part[i]])
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def arc_within(self, x: Int, length: Int) -> ArcPtr:
        """The first arc from x to another variable of the set, to take the weight of a failure."""
        i: Int
        for i in range(length):
            self.is_chosen[self.chosen[i]] = True
        arc: ArcPtr = self.arcs + self.first_arc[x]
        while not self.is_chosen[arc.target]:
            arc += 1
        for i in range(length):
            self.is_chosen[self.chosen[i]] = False
        return arc
