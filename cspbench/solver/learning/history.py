"""The event log, with each variable's events chained, so that any earlier domain of the branch can be read."""

import cython
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import NONE, Long, Past, PastPtr, VarPtr
from cython.cimports.cspbench.solver.learning.history import forget_given

from cspbench.solver.core.log import EventLog


@cython.cclass
class History:
    """Making one turns the log on. The domains are then the root's, and no variable may be added."""

    def __init__(self, store: Store) -> None:
        EventLog(store)
        self.store, self.state, self.log = store, cython.address(store.state), store.state.log
        self.pasts = self.log.pasts = cython.cast(PastPtr, store.allocate(store.count, cython.sizeof(Past)))
        self.resume()

    @cython.cfunc
    @cython.exceptval(check=False)
    def resume(self) -> cython.void:
        """At the root, whatever has happened while the log was off."""
        self.state.log = self.log
        self.settled: Long = self.log.count
        x: Long
        for x in range(self.store.count):
            _take_as_root(self.pasts + x, self.store.variables[x])

    @cython.cfunc
    @cython.exceptval(check=False)
    def settle_root(self) -> cython.void:
        """At the root, before a decision. What holds here needs no explanation, so its events leave the chains."""
        e: Long
        for e in range(self.settled, self.log.count):
            x: VarPtr = self.log.events[e].x
            if x:
                _take_as_root(self.pasts + x.id, x)
        self.settled = self.log.count


@cython.cfunc
@cython.exceptval(check=False)
def _take_as_root(past: PastPtr, x: VarPtr) -> cython.void:
    past.latest, past.root_word, past.root_first, past.root_last = NONE, x.word, x.first, x.last
    forget_given(past)
