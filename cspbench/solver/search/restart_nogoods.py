"""Nogoods from restarts (Lecoutre, Sais, Tabary and Vidal, IJCAI 2007), with two watched literals each."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.domains import first, has, index_of, is_fixed, remove
from cython.cimports.cspbench.solver.core.events import because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.types import CHEAP, NONE, ON_FIXED, Bool, Handle, Int, Long, VarPtr
from cython.cimports.cspbench.solver.search.frames import FramePtr
from cython.cimports.cspbench.solver.search.restart_nogoods import (
    Literal,
    LiteralPtr,
    Watch,
    Watches,
    WatchesPtr,
    WatchesRows,
    WatchPtr,
)
from numpy.typing import NDArray

from cspbench.model.instance import Instance
from cspbench.model.variables import Variable
from cspbench.solver.network import Network

# Per variable; the indices of a larger domain share them. A power of two.
_MOST_LISTS = cython.declare(Long, 256)
# A longer nogood seldom prunes, and gets no images.
_LONGEST_MAPPED = cython.declare(Int, 30)


@cython.cclass
class RestartNogoods(Propagator):
    """Each nogood is a set of assignments that must not all hold."""

    def __init__(self, network: Network, instance: Instance) -> None:
        Propagator.__init__(self, network, NONE, CHEAP, False)
        self.track(instance.variables, ON_FIXED)
        self.watching = cython.cast(WatchesRows, self.store.allocate(len(instance.variables), cython.sizeof(Handle)))

    def take_symmetries(self, literals: Sequence[tuple[Variable, int]], elements: Sequence[NDArray[np.int64]]) -> None:
        """Each element gives the place of each literal's image. A variable has all its literals in a row, or none."""
        self.literals = cython.cast(LiteralPtr, self.store.allocate(len(literals), cython.sizeof(Literal)))
        self.places = self.store.filled_ints(self.store.declared_count, NONE)
        k: Int
        for k, (variable, value) in enumerate(literals):
            x: VarPtr = self.store.var(variable)
            self.literals[k] = Literal(x, index_of(x, value))
            self.places[x.id] = k - self.literals[k].a
        self.images = self.store.ints_of(np.stack(elements, axis=1))
        self.element_count = len(elements)

    @cython.cfunc
    def record(self, branch: FramePtr, depth: Long) -> Bool:
        """For each refutation on the branch: its assignment, with the assignments above it.

        The branch starts with an assignment, and no variable on it is fixed at the root, so any two can be watched.
        """
        assignments: Int = 0
        k: Long
        j: Long
        for k in range(depth):
            if not branch[k].refuted:
                assignments += 1
                continue
            nogood: LiteralPtr = cython.cast(LiteralPtr, self.store.allocate(assignments + 2, cython.sizeof(Literal)))
            length: Int = 0
            for j in range(k, -1, -1):
                if j == k or not branch[j].refuted:
                    nogood[length].x, nogood[length].a = branch[j].x, branch[j].a
                    length += 1
            self.watch_literal(nogood, 0)
            self.watch_literal(nogood, 1)
            for j in range(self.element_count if length <= _LONGEST_MAPPED else 0):
                self.record_image(nogood, length, j)
        return True

    @cython.cfunc
    def record_image(self, nogood: LiteralPtr, length: Int, element: Int) -> Bool:
        """Unless the root has decided one of its literals, which it does only until the orbits are closed."""
        self.state.fuel -= 4 * length
        k: Int
        for k in range(length):
            literal: Literal = self.image_of(nogood[k], element)
            if is_fixed(literal.x) or not has(literal.x, literal.a):
                return True
        image: LiteralPtr = cython.cast(LiteralPtr, self.store.allocate(length + 1, cython.sizeof(Literal)))
        for k in range(length):
            image[k] = self.image_of(nogood[k], element)
        return self.watch_literal(image, 0) and self.watch_literal(image, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def image_of(self, literal: Literal, element: Int) -> Literal:
        place: Long = self.places[literal.x.id]
        return (
            literal if place == NONE else self.literals[self.images[(place + literal.a) * self.element_count + element]]
        )

    @cython.cfunc
    def watch_literal(self, nogood: LiteralPtr, side: Int) -> Bool:
        x: VarPtr = nogood[side].x
        if not self.watching[x.id]:
            lists: Long = min(x.span, _MOST_LISTS)
            self.watching[x.id] = cython.cast(WatchesPtr, self.store.allocate(lists, cython.sizeof(Watches)))
        watches: WatchesPtr = self.watching[x.id] + (nogood[side].a & (_MOST_LISTS - 1))
        if watches.count == watches.capacity:
            watches.capacity = 2 * watches.capacity + 2
            watches.items = cython.cast(
                WatchPtr, self.store.grown(watches.items, watches.count, watches.capacity, cython.sizeof(Watch))
            )
        watches.items[watches.count].blocker, watches.items[watches.count].nogood = nogood[1 - side], nogood
        watches.count += 1
        return True

    @cython.cfunc
    def propagate(self) -> Bool:
        while self.changed.count:
            x: VarPtr = self.store.declared + pop(self.changed)
            if self.watching[x.id] and is_fixed(x) and not self.visit(x):
                return False
        return True

    @cython.cfunc
    def visit(self, x: VarPtr) -> Bool:
        a: Long = first(x)
        watches: WatchesPtr = self.watching[x.id] + (a & (_MOST_LISTS - 1))
        self.state.fuel -= 2 * watches.count
        i: Int
        for i in range(watches.count - 1, -1, -1):
            watch: WatchPtr = watches.items + i
            if not has(watch.blocker.x, watch.blocker.a):
                continue
            nogood: LiteralPtr = watch.nogood
            side: Int = nogood[1].x == x
            watch.blocker = nogood[1 - side]
            if nogood[side].a != a or not has(watch.blocker.x, watch.blocker.a):
                continue
            spare: LiteralPtr = nogood + 2
            while spare.x and is_fixed(spare.x) and first(spare.x) == spare.a:
                spare += 1
            if spare.x:
                nogood[side], spare[0] = spare[0], nogood[side]
                watches.count -= 1
                watch[0] = watches.items[watches.count]
                self.watch_literal(nogood, side)
                continue
            because_of_part(self.state, 0, cython.cast(Long, nogood))
            if not remove(watch.blocker.x, watch.blocker.a):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        literal: LiteralPtr = cython.cast(LiteralPtr, why.detail)
        while literal.x:
            why.domain(literal.x)
            literal += 1
        return True
