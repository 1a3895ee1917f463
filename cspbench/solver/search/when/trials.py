"""The rule `trials`: now and then a finished subtree is searched again, with and without a consistency.

Trials are measured in work, not in time, so runs repeat. They count no nodes and add no weights.
"""

from operator import attrgetter

import cython
from cython.cimports.cspbench.solver.core.domains import assign, first, remove
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.switch import Switch
from cython.cimports.cspbench.solver.core.trail import mark, spend, store_long, undo
from cython.cimports.cspbench.solver.core.types import Bool, Handle, Int, Long, VarPtr
from cython.cimports.cspbench.solver.search.frames import Frame, FramePtr, work_done
from cython.cimports.cspbench.solver.search.orders.ordering import Ordering
from cython.cimports.cspbench.solver.search.when.trials import Subject, SubjectPtr

from cspbench.solver.network import Network
from cspbench.solver.search.restarts import NEVER

# Trials take about one part in this many of all work.
_SHARE = cython.declare(Long, 12)
# A subtree with less than one part in this many of the work so far says little about the rest.
_SMALLEST_PART = cython.declare(Long, 256)
# Restarts may keep all subtrees smaller than that. Then this part of the longest will do.
_SMALLEST_OF_LONGEST = cython.declare(Long, 8)
_LEAST_WORK = cython.declare(Long, 2000)


@cython.cclass
class Trials:
    def __init__(self, store: Store, engine: Engine, ordering: Ordering, switches: list[Switch]) -> None:
        self.store, self.state, self.engine, self.ordering = store, cython.address(store.state), engine, ordering
        self.waiting = sorted(switches, key=attrgetter("due"))
        self.subjects = cython.cast(SubjectPtr, store.allocate(len(switches), cython.sizeof(Subject)))
        self.branch = cython.cast(FramePtr, store.allocate(store.count + 1, cython.sizeof(Frame)))
        self.subject_count = self.trials = self.spent = self.longest = self.searched = 0

    def begin(self) -> None:
        """From a propagated root: takes on the switches that have been set up."""
        switch: Switch
        for switch in list(self.waiting):
            if switch.post is None:
                self.waiting.remove(switch)
                if switch.propagators:
                    switch.turn(switch.on)
                    self.subjects[self.subject_count].switch = cython.cast(Handle, switch)
                    self.subject_count += 1
        self.start, self.has_begun = work_done(self.state), True
        self.spent = 0
        self.next_set_up = self.start + self.waiting[0].due - self.searched if self.waiting else NEVER

    def set_up_next(self) -> None:
        """At the root, which must then be propagated."""
        self.searched += work_done(self.state) - self.start
        self.waiting[0].set_up()
        self.engine.start()
        k: Int
        for k in range(self.subject_count):
            self.catch_up(self.subjects + k)

    @cython.cfunc
    @cython.exceptval(check=False)
    def before_node(self, depth: Long) -> Bool:
        k: Int
        for k in range(self.subject_count):
            switch: Handle = self.subjects[k].switch
            cython.cast(Switch, switch).nodes_on[depth] += cython.cast(Switch, switch).on
            self.catch_up(self.subjects + k)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def catch_up(self, subject: SubjectPtr) -> Bool:
        """The side in use has missed events wherever the search stood before the last turn.

        Turns are rare, so it starts afresh there, and other nodes need not keep track of what it has seen.
        """
        if subject.caught_up == subject.epoch:
            return True
        store_long(self.state, cython.address(subject.caught_up), subject.epoch)
        return cython.cast(Switch, subject.switch).wake_all()

    @cython.cfunc
    def after_subtree(self, frame: FramePtr) -> Bool:
        """Called with the frame's decision undone."""
        now: Long = work_done(self.state)
        work: Long = now - frame.work
        total: Long = now - self.start
        self.longest = max(self.longest, work)
        smallest: Long = max(min(total // _SMALLEST_PART, self.longest // _SMALLEST_OF_LONGEST), _LEAST_WORK)
        if not self.subject_count or work < smallest or 2 * work > total // _SHARE - self.spent:
            return False
        subject: SubjectPtr = self.subjects + self.trials % self.subject_count
        switch: Switch = cython.cast(Switch, subject.switch)
        self.trials += 1
        on: Bool = switch.on
        epoch: Long = subject.epoch
        # Weights have changed since the subtree was searched, so the side in use is replayed too.
        in_use: Long = self.replay(frame, subject, 2 * work)
        switch.turn(not on)
        subject.epoch = self.trials
        other: Long = self.replay(frame, subject, 2 * in_use)
        subject.cost[on] = 0.8 * subject.cost[on] + in_use
        subject.cost[not on] = 0.8 * subject.cost[not on] + other
        if subject.cost[not on] < 0.85 * subject.cost[on]:
            switch.turns += 1
        else:
            switch.turn(on)
            subject.epoch = epoch
        self.spent += work_done(self.state) - now
        return True

    @cython.cfunc
    def replay(self, frame: FramePtr, subject: SubjectPtr, cap: Long) -> Long:
        """The work of searching under the frame's decision, or else `cap`. Catching up is no part of it."""
        self.catch_up(subject)
        consistent: Bool = self.engine.fixpoint() and assign(frame.x, frame.a)
        begin: Long = work_done(self.state)
        depth: Int = 0
        while (consistent or depth) and work_done(self.state) - begin < cap:
            spend(self.state, 16)
            x: VarPtr = self.ordering.select() if consistent and self.engine.fixpoint() else cython.NULL
            consistent = x != cython.NULL or depth > 0
            if x:
                self.branch[depth].x, self.branch[depth].a, self.branch[depth].mark = x, first(x), mark(self.state)
                depth += 1
                assign(x, first(x))
            elif depth:
                depth -= 1
                undo(self.state, self.branch[depth].mark)
                remove(self.branch[depth].x, self.branch[depth].a)
        self.engine.flush()
        undo(self.state, frame.mark)
        return min(work_done(self.state) - begin, cap)


def trials_of(network: Network, ordering: Ordering) -> Trials | None:
    switches = [switch for switch in network.switches if switch.rule is None]
    return Trials(network.store, network.engine, ordering, switches) if switches else None
