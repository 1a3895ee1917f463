"""Tabu search with constraint weighting (Glover 1989; Morris 1993), on one violated constraint at a time."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import after, first, has_value, last, rank, size, value_at
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, Longs, Real, StatePtr, VarPtr, Word
from cython.cimports.cspbench.solver.search.frames import work_done
from cython.cimports.cspbench.solver.search.local.invariants import VARIABLE, Invariants, NodePtr
from cython.cimports.cspbench.solver.search.local.moves import FORMS, SWAP, Moves
from cython.cimports.cspbench.solver.search.local.suspects import DOWN, UP, Suspects
from cython.cimports.cspbench.solver.search.orders.values import drawn

from cspbench.solver.search.local import graph

# A step takes no further variable once it has tried so many moves. Of a larger domain, it draws so many values.
_MOST_MOVES = cython.declare(Int, 1000)
_MOST_VALUES = cython.declare(Int, 64)
# For so many of its swaps, a step tries the other forms of move too.
_MOST_STRETCHED = cython.declare(Int, 4)
# A variable that has moved stays for fewer steps than this, drawn at random.
_TENURE = cython.declare(Int, 4)
# The weights are halved when they have been raised this often for each constraint.
_RAISES = cython.declare(Long, 100)
_NO_MOVE = cython.declare(Real, 1e300)


@cython.final
@cython.cclass
class Walk:
    """It takes the variables' values from the store's domains, which must stand at the root."""

    state: StatePtr
    invariants: Invariants
    suspects: Suspects
    moves: Moves
    constraints: Ints
    constraint_count: Int
    raised: Long  # weights, since they were last halved
    free_at: Longs  # per node: the step from which it may move again
    random_state: Word
    steps: Long
    # The fewest constraints that have been violated at once.
    fewest = cython.declare(Int, visibility="readonly")
    # This step
    constraint: NodePtr
    tried: Int
    stretched: Int
    # Its best move
    ties: Int
    worsening: Real
    node: NodePtr
    value: Long
    form: Int

    def __init__(self, store: Store, nodes: Sequence[graph.Node], constraints: Sequence[int], seed: int) -> None:
        self.state = cython.address(store.state)
        self.invariants = Invariants(store, nodes, constraints)
        self.suspects, self.moves = Suspects(self.invariants), Moves(self.invariants, nodes, constraints)
        self.constraints, self.constraint_count = store.ints_of(constraints), len(constraints)
        self.free_at = store.new_longs(len(nodes))
        self.random_state, self.fewest = 2 * seed + 1, len(constraints)

    def values(self) -> list[int]:
        """Of the nodes."""
        return list(self.invariants.values())

    def scatter(self) -> None:
        """Starts afresh from random values."""
        k: Int
        for k in range(self.invariants.count):
            node: NodePtr = self.invariants.nodes + k
            node.penalty = node.penalty > 0
            if node.kind == VARIABLE:
                value: Long = self.drawn_value(node.x, first(node.x), last(node.x))
                if value != node.value:
                    self.make(node, value, SWAP)
                spend(self.state, 1)

    def run(self, work: Long) -> bool:
        """For this much work. True if nothing is violated."""
        end: Long = work_done(self.state) + work
        while self.invariants.violated_count and work_done(self.state) < end:
            self.step()
            self.fewest = min(self.fewest, self.invariants.violated_count)
        return not self.invariants.violated_count

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def step(self) -> Bool:
        """Makes the best move that might mend some constraint. Unless that is an improvement, its weight rises."""
        self.steps += 1
        self.constraint = self.invariants.violated[self.draw(self.invariants.violated_count)]
        self.choose_move()
        if self.worsening >= 0:
            self.raise_weight(self.constraint)
        if self.ties:
            self.make(self.node, self.value, self.form)
            self.free_at[self.node - self.invariants.nodes] = self.steps + 1 + self.draw(_TENURE)
        spend(self.state, 20)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_weight(self, constraint: NodePtr) -> cython.void:
        constraint.penalty += 1
        self.raised += 1
        k: Int
        if self.raised == _RAISES * self.constraint_count:
            self.raised = 0
            for k in range(self.constraint_count):
                other: NodePtr = self.invariants.nodes + self.constraints[k]
                other.penalty = cython.cast(Long, other.penalty + 1) // 2

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def choose_move(self) -> Bool:
        """It takes the suspects in random order, until one has a move that is an improvement."""
        suspects: Suspects = self.suspects
        suspects.find(self.constraint)
        self.tried, self.stretched, self.ties, self.worsening = 0, 0, 0, _NO_MOVE
        left: Int = suspects.count
        while left and self.tried < _MOST_MOVES and self.worsening >= 0:
            k: Int = self.draw(left)
            left -= 1
            node: NodePtr = suspects.variables[k]
            suspects.variables[k] = suspects.variables[left]
            if self.free_at[node - suspects.nodes] <= self.steps:
                self.try_values(node, suspects.wanted[node - suspects.nodes])
            spend(self.state, 4)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def try_values(self, node: NodePtr, directions: Int) -> cython.void:
        x: VarPtr = node.x
        a: Long = first(x) if directions & DOWN else after(x, rank(x, node.value + 1) - 1)
        end: Long = last(x) if directions & UP else min(rank(x, node.value) - 1, last(x))
        if a == NONE or a > end:
            return
        if min(size(x), end - a) <= _MOST_VALUES:
            while a != NONE and a <= end:
                self.try_value(node, value_at(x, a))
                a = after(x, a)
            return
        for _ in range(_MOST_VALUES):
            self.try_value(node, self.drawn_value(x, a, end))
        # These just mend a linear constraint in which the variable has the coefficient 1 or -1.
        if directions & DOWN and has_value(x, node.value - self.constraint.value):
            self.try_value(node, node.value - self.constraint.value)
        if directions & UP and has_value(x, node.value + self.constraint.value):
            self.try_value(node, node.value + self.constraint.value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def try_value(self, node: NodePtr, value: Long) -> cython.void:
        """To move a whole stretch costs far more than a swap, so it is tried only where the swap helps."""
        form: Int
        if value != node.value and self.try_move(node, value, SWAP) and self.stretched < _MOST_STRETCHED:
            self.stretched += 1
            for form in range(SWAP + 1, FORMS):
                self.try_move(node, value, form)

    @cython.cfunc
    @cython.exceptval(check=False)
    def try_move(self, node: NodePtr, value: Long, form: Int) -> Bool:
        """True if it helps this step's constraint. Of equally good moves, each is as likely to end up as the best."""
        violation: Long = self.constraint.value
        if not self.moves.begin(node, value, form):
            return False
        worsening: Real = self.invariants.settle()
        helps: Bool = self.constraint.value < violation
        self.invariants.take_back()
        self.tried += 1
        if worsening <= self.worsening:
            self.ties = self.ties + 1 if worsening == self.worsening else 1
            if not self.draw(self.ties):
                self.worsening, self.node, self.value, self.form = worsening, node, value, form
        return helps

    @cython.cfunc
    @cython.exceptval(check=False)
    def make(self, node: NodePtr, value: Long, form: Int) -> cython.void:
        self.moves.begin(node, value, form)
        self.invariants.settle()
        self.invariants.keep()

    @cython.cfunc
    @cython.exceptval(check=False)
    def drawn_value(self, x: VarPtr, a: Long, b: Long) -> Long:
        """The first of the domain from an index drawn in a..b."""
        return value_at(x, after(x, a + self.draw(b - a + 1) - 1))

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(self, count: Long) -> Long:
        return drawn(cython.address(self.random_state), count)
