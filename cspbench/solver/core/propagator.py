"""The base class of everything that the engine runs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import store_long
from cython.cimports.cspbench.solver.core.types import NONE, ON_DOMAIN, Bool, Handle, Int, VarPtr
from numpy.typing import NDArray

from cspbench.model.variables import Variable


@cython.cclass
class Counters:
    """What the propagators of one consistency count. `named` has a plugin's own counters, each an array of one."""

    if TYPE_CHECKING:
        counts: Any

    def __init__(self) -> None:
        self.named: dict[str, NDArray[np.int64]] = {}

    def as_dict(self) -> dict[str, int]:
        return dict(self.counts)


class Host(Protocol):
    """What a propagator needs of the network that it joins."""

    store: Store
    counters: Counters

    def add(self, propagator: Any) -> None: ...

    def grounds_of(self, subscriptions: list[tuple[int, int, int]]) -> object: ...


@cython.cclass
class Propagator:
    """Making one adds it to the network. It changes no domain until `propagate`.

    The first run is as a rule at the root. Under `when` it can be at any node, and backtracking can undo it: then
    there is another first run, with all positions in `changed`.

    `constraint` takes the weight of a failure, unless the propagator blames another. An idempotent propagator
    reaches its own fixpoint in one run, so its own changes do not wake it. State that must be restored on
    backtrack goes in cells written through trail.pxd: there is no undo code. A propagator that serves many
    constraints says which one it is at, through events.pxd.
    """

    if TYPE_CHECKING:
        task: Any

    def __init__(self, network: Host, constraint: int, priority: int, idempotent: bool) -> None:
        self.store = network.store
        self.counters = network.counters
        self.state = cython.address(self.store.state)
        self.counts = cython.address(self.counters.counts)
        self.changed = cython.address(self.task.changed)
        self.task.owner = cython.cast(Handle, self)
        self.task.cause = cython.address(self.task) if idempotent else cython.NULL
        self.task.priority = priority
        self.task.constraint = constraint
        self.subscriptions: list[tuple[int, int, int]] = []
        self.grounds = network.grounds_of(self.subscriptions)
        network.add(self)

    def watch(self, variables: Sequence[Variable], event: Int = ON_DOMAIN) -> None:
        """Wakes this propagator on ON_DOMAIN, ON_BOUNDS or ON_FIXED events of these variables."""
        self.subscriptions += [(variable.index, event, NONE) for variable in variables]

    def track(self, variables: Sequence[Variable], event: Int = ON_DOMAIN) -> None:
        """Like `watch`, once only, and also pushes each changed variable's position on `self.changed`.

        The queue starts with every position. The propagator pops it empty, or fails.
        """
        self.track_indices([variable.index for variable in variables], event)

    def track_indices(self, indices: Sequence[int], event: Int) -> None:
        self.store.init_queue(self.changed, len(indices))
        self.subscriptions += [(index, event, position) for position, index in enumerate(indices)]

    @cython.cfunc
    def propagate(self) -> Bool:
        """False on failure."""
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """States why the constraint cannot hold in the domains that `why` shows; see explanation.py.

        It must not rely on reversible state, which may be from any later time. With False, what it has stated is
        dropped, and the default explanation stands in: all that the variables of its `grounds` have lost.
        """
        return False

    @cython.cfunc
    def revise_around(self, y: VarPtr) -> Bool:
        """For the engine's one eager propagator, which hears of each change at once."""
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def retire(self) -> Bool:
        """For an entailed constraint: sleeps until backtracking. Returns True, to end `propagate` with."""
        store_long(self.state, cython.address(self.task.queued), 1)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, constraint: Int) -> Bool:
        """Names the constraint whose revision failed. Returns False, to end `propagate` with."""
        self.state.culprit = constraint
        return False
