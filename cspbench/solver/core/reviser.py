"""The loop of the algorithms that take one changed variable at a time, smallest domain first."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

import cython
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import clear, pop_smallest
from cython.cimports.cspbench.solver.core.types import NONE, ON_DOMAIN, Bool, Int, Scope, VarPtr

from cspbench.solver.core.propagator import Host


class RevisersHost(Host, Protocol):
    revisers: list[Any]


@cython.cclass
class Reviser(Propagator):
    """On the store's variables with these indices, which it knows by their positions.

    A subclass defines `revise_towards`, and sets `shares_queue`: see shared_queue.py. One that is defined by another
    order of revisions overrides `propagate` instead.
    """

    if TYPE_CHECKING:
        own_deferred: Any

    def __init__(
        self,
        network: RevisersHost,
        indices: Sequence[int],
        priority: int,
        idempotent: bool = True,
        origin: int = NONE,
        event: int = ON_DOMAIN,
    ) -> None:
        Propagator.__init__(self, network, origin, priority, idempotent)
        self.variable_count = len(indices)
        self.scope = cython.cast(Scope, self.store.allocate(self.variable_count, cython.sizeof(VarPtr)))
        self.places = self.store.ints_of(range(self.variable_count))
        self.deferred = cython.address(self.own_deferred)
        self.store.init_queue(self.deferred, self.variable_count)
        self.track_indices(indices, event)
        position: Int
        index: Int
        for position, index in enumerate(indices):
            self.scope[position] = self.store.variables[index]
        network.revisers.append(self)

    @cython.cfunc
    def propagate(self) -> Bool:
        clear(self.deferred)
        consistent: Bool = self.enter()
        while consistent:
            if self.changed.count:
                consistent = self.revise_towards(pop_smallest(self.changed, self.scope))
            elif self.deferred.count:
                consistent = self.revise_deferred(pop_smallest(self.deferred, self.scope))
            else:
                break
        return consistent

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enter(self) -> Bool:
        """Before the first variable of each run. Like the next two, it fails through `blame`."""
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        """Revises the arcs that look for supports in y, and calls `requeue` for each variable that loses values."""
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_deferred(self, y: Int) -> Bool:
        """The dear part of the work on y. It is also called where another group in the queue has deferred y."""
        return True
