"""One queue of changed variables for several groups.

With a queue each, a group reaches its own fixpoint before the next hears of anything, so a wipe-out that needs two of
them is found late. Here a variable has its arcs revised in every group before the next is taken, as it would in one.
"""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.events import log_call
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.reviser import Reviser, requeue
from cython.cimports.cspbench.solver.core.shared_queue import Stake, StakePtr
from cython.cimports.cspbench.solver.core.store import declared_at
from cython.cimports.cspbench.solver.core.trail import mark
from cython.cimports.cspbench.solver.core.types import CHEAP, NONE, Bool, Handle, Handles, Int, Ints, Long, VarPtr

from cspbench.solver.core.reviser import RevisersHost


@cython.final
@cython.cclass
class SharedQueue(Reviser):
    """It stands for its members in the engine. Each keeps its counters, and the log names it as the one at work."""

    members: list[Reviser]
    handles: Handles
    member_count: Int
    stakes: StakePtr
    first_stake: Ints  # per position, and one more

    def __init__(self, network: RevisersHost, members: list[Reviser]) -> None:
        member: Reviser
        position: Int
        on: dict[int, list[tuple[Reviser, int]]] = {}
        priority: Int = 0
        for member in members:
            priority = max(priority, member.task.priority)
            for position in range(member.variable_count):
                on.setdefault(member.scope[position].id, []).append((member, position))
        indices = sorted(on)
        Reviser.__init__(self, network, indices, priority)
        # The engine counts a call of the queue, and a profile times it, as its first member's.
        self.counts = cython.cast(Reviser, members[0]).counts
        self.members, self.handles, self.member_count = members, self.store.handles_of(members), len(members)
        self.stakes = cython.cast(StakePtr, self.store.allocate(sum(map(len, on.values())), cython.sizeof(Stake)))
        self.first_stake = self.store.new_ints(self.variable_count + 1)
        stake: StakePtr = self.stakes
        place: Int
        for place, index in enumerate(indices):
            for member, position in on[index]:
                stake[0] = Stake(cython.cast(Handle, member), position)
                member.places[position] = place
                stake += 1
            self.first_stake[place + 1] = stake - self.stakes
        for member in members:
            member.changed, member.deferred = self.changed, self.deferred

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enter(self) -> Bool:
        k: Int
        for k in range(self.member_count):
            log_call(self.state.log, cython.address(cython.cast(Reviser, self.handles[k]).task))
            cython.cast(Reviser, self.handles[k]).counts.calls += k > 0
            if not cython.cast(Reviser, self.handles[k]).enter():
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        k: Int
        for k in range(self.first_stake[y], self.first_stake[y + 1]):
            stake: StakePtr = self.stakes + k
            log_call(self.state.log, cython.address(cython.cast(Reviser, stake.reviser).task))
            if not cython.cast(Reviser, stake.reviser).revise_towards(stake.position):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_deferred(self, y: Int) -> Bool:
        k: Int
        for k in range(self.first_stake[y], self.first_stake[y + 1]):
            stake: StakePtr = self.stakes + k
            log_call(self.state.log, cython.address(cython.cast(Reviser, stake.reviser).task))
            if not cython.cast(Reviser, stake.reviser).revise_deferred(stake.position):
                return False
        return True


@cython.final
@cython.cclass
class QueuedEager(Reviser):
    """The engine's eager propagator as a member. That one keeps no queue, so its removals are read from the trail."""

    eager: Propagator
    position_of: Ints  # per declared variable

    def __init__(self, network: RevisersHost, eager: Propagator, indices: Sequence[int]) -> None:
        Reviser.__init__(self, network, indices, CHEAP)
        self.eager, self.counts = eager, eager.counts
        self.position_of = self.store.filled_ints(self.store.declared_count, NONE)
        position: Int
        for position in range(self.variable_count):
            self.position_of[self.scope[position].id] = position

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_towards(self, y: Int) -> Bool:
        start: Long = mark(self.state)
        log_call(self.state.log, cython.address(self.eager.task))
        if not self.eager.revise_around(self.scope[y]):
            return False
        entry: Long
        for entry in range(start, mark(self.state)):
            x: VarPtr = declared_at(self.store, entry)
            if x:
                requeue(self, self.position_of[x.id])
        return True


def share(network: RevisersHost, engine: Engine, with_eager: bool) -> None:
    """Puts the network's revisers that can share a queue in one, if they are several. Call it before `start`."""
    members = [reviser for reviser in network.revisers if reviser.shares_queue]
    if members and with_eager and _can_wait(engine, members):
        engine.propagators.remove(engine.eager)
        members.insert(0, QueuedEager(network, engine.eager, engine.eager_variables))
        engine.eager, engine.eager_variables, engine.smallest_first = None, [], False
    if len(members) > 1:
        joined = set(members)
        engine.propagators[:] = [propagator for propagator in engine.propagators if propagator not in joined]
        SharedQueue(network, members)


def _can_wait(engine: Engine, members: list[Reviser]) -> bool:
    """In the queue, the eager propagator runs after the others. That pays only if those are cheap."""
    if engine.eager is None or max(engine.eager_variables) >= engine.store.declared_count:
        return False
    joined = set(members)
    propagator: Propagator
    for propagator in engine.propagators:
        if propagator.task.priority > CHEAP and propagator not in joined:
            return False
    return True
