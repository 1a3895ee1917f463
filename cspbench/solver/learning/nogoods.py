"""The learnt nogoods as one propagator, with two watched facts each. It reads what has changed from the event log."""

import cython
from cython.cimports.cspbench.solver.core.bits import bits_upto, lowest
from cython.cimports.cspbench.solver.core.domains import first, is_fixed
from cython.cimports.cspbench.solver.core.events import because_of_part, log_call
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.facts import (
    first_lost,
    is_false,
    is_true,
    last_lost,
    make_false,
    range_in_word,
)
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend, store_long
from cython.cimports.cspbench.solver.core.types import (
    LEARNT,
    NONE,
    ON_DOMAIN,
    Bool,
    EventPtr,
    Fact,
    FactPtr,
    Int,
    Long,
    Longs,
    VarPtr,
    Word,
)
from cython.cimports.cspbench.solver.learning.cut import EntryPtr
from cython.cimports.cspbench.solver.learning.nogoods import Nogood, NogoodPtr, cells_for, facts_of
from cython.cimports.cspbench.solver.learning.watches import (
    WatchedPtr,
    Watches,
    WatchListPtr,
    WatchPtr,
    bit_to_watch,
    index_to_watch,
    prefetch,
)
from cython.cimports.libc.stdlib import free

from cspbench.solver.network import Network


@cython.cclass
class LearntNogoods(Propagator):
    """It needs a History. A Deletion must make room in the arena before each `add`."""

    def __init__(self, network: Network) -> None:
        Propagator.__init__(self, network, NONE, LEARNT, True)
        self.subscriptions += [(x, ON_DOMAIN, NONE) for x in range(self.store.count)]
        self.log, self.watches = self.state.log, Watches(self.store)
        self.bump = 1.0
        self.used: Long = 0
        self.count: Long = 0
        self.seen: Long = 0
        self.due_capacity: Long = 0

    def __dealloc__(self) -> None:
        free(self.arena)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add(self, entries: EntryPtr, length: Long, glue: Int) -> Bool:
        """After the backjump, where all the entries hold but the last, which becomes the first fact."""
        offset: Long = self.used
        nogood: NogoodPtr = self.at(offset)
        nogood[0] = Nogood(NONE, self.bump, glue, length, 2)
        facts: FactPtr = facts_of(nogood)
        k: Long
        for k in range(length):
            facts[k] = entries[length - 1 - k].fact
        self.used += cells_for(length)
        self.count += 1
        if length > 1:
            self.watches.add(facts, index_to_watch(facts), facts[1], 2 * offset)
            self.watches.add(
                facts + 1, _index_lost(facts + 1, self.log.events + entries[length - 2].at), facts[0], 2 * offset + 1
            )
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def assert_first(self, offset: Long) -> Bool:
        log_call(self.log, cython.address(self.task))
        self.enforce(offset, 0)
        log_call(self.log, cython.NULL)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def enforce(self, offset: Long, side: Int) -> cython.void:
        because_of_part(self.state, side, offset)
        make_false(facts_of(self.at(offset)) + side)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def catch_up(self) -> Bool:
        """Looks at every watch, for the changes that the log has missed."""
        consistent: Bool = True
        log_call(self.log, cython.address(self.task))
        k: Long
        for k in range(self.store.count if self.count else 0):
            x: VarPtr = self.store.variables[k]
            consistent = consistent and self.visit_variable(x, ~cython.cast(Word, 0), 0, x.span)
        log_call(self.log, cython.NULL)
        return consistent

    @cython.cfunc
    def propagate(self) -> Bool:
        e: Long = self.seen
        while e < self.log.count:
            x: VarPtr = self.log.events[e].x
            lists: Word = 0
            least: Long = x.span if x else 0
            most: Long = 0
            # One change of a large bitset is an event for each word.
            while e < self.log.count and self.log.events[e].x == x:
                event: EventPtr = self.log.events + e
                lists |= event.bits or _lists_of(event.first, event.last)
                least, most = min(least, first_lost(event)), max(most, last_lost(event))
                e += 1
            if x and not self.visit_variable(x, lists, least, most):
                return False
        store_long(self.state, cython.address(self.seen), e)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def visit_variable(self, x: VarPtr, lists: Word, least: Long, most: Long) -> Bool:
        watched: WatchedPtr = self.watches.variables + x.id
        if (
            watched.on_fixing
            and is_fixed(x)
            and not self.visit(x, watched.on_fixing + (first(x) & 63), first(x), first(x))
        ):
            return False
        lists &= watched.in_use
        rest: Word = lists
        while rest:
            prefetch(watched.on_loss[lowest(rest)].items)
            rest &= rest - 1
        while lists:
            if not self.visit(x, watched.on_loss + lowest(lists), least, most):
                return False
            lists &= lists - 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def visit(self, x: VarPtr, watches: WatchListPtr, least: Long, most: Long) -> Bool:
        """The watches whose index is in least..most. One that moves may come back to the end of this list."""
        spend(self.state, 1 + watches.count)
        start: cython.uint = least
        width: cython.uint = -1 if (most - least) >> 32 else most - least
        if watches.count > self.due_capacity:
            self.due_capacity = 2 * watches.count
            self.due = self.store.new_ints(self.due_capacity)
        # Waiting for memory takes most of the time, so the nogoods to read are found first and fetched together.
        due: Int = 0
        i: Int
        for i in range(watches.count):
            watch: WatchPtr = watches.items + i
            if cython.cast(cython.uint, watch.index - start) <= width and not is_false(cython.address(watch.blocker)):
                prefetch(self.arena + (watch.place >> 1))
                prefetch(self.arena + (watch.place >> 1) + 8)
                prefetch(self.arena + (watch.place >> 1) + 16)
                self.due[due] = i
                due += 1
        while due:
            due -= 1
            i = self.due[due]
            watch = watches.items + i
            w: Long = watch.index >> 6
            if watch.bits and watch.bits & x.bits[w]:
                self.watches.hop(x, watches, i, 64 * w + bit_to_watch(x.bits[w], watch.bits))
                continue
            place: Long = watch.place
            side: Int = place & 1
            nogood: NogoodPtr = self.at(place >> 1)
            facts: FactPtr = facts_of(nogood)
            watch.blocker = facts[1 - side]
            self.state.fuel -= 4
            if is_false(facts + 1 - side):
                continue
            if is_true(facts + side) and not _replace(nogood, side, cython.address(self.state.fuel)):
                if is_true(facts + 1 - side):
                    because_of_part(self.state, side, place >> 1)
                    return False
                self.enforce(place >> 1, 1 - side)
                continue
            watches.count -= 1
            watch[0] = watches.items[watches.count]
            self.watches.add(facts + side, index_to_watch(facts + side), facts[1 - side], place)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        nogood: NogoodPtr = self.at(why.detail)
        nogood.activity += self.bump
        why.constraint = NONE
        k: Int
        for k in range(nogood.length):
            why.add(facts_of(nogood)[k])
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _replace(nogood: NogoodPtr, side: Int, fuel: Longs) -> Bool:
    """Swaps a watched fact for one that is not true. The search goes round from where it ended (Gent, JAIR 2013)."""
    facts: FactPtr = facts_of(nogood)
    k: Int = nogood.resume_at
    n: Int
    for n in range(2, nogood.length):
        if not is_true(facts + k):
            found: Fact = facts[k]
            facts[k] = facts[side]
            facts[side], nogood.resume_at = found, k
            fuel[0] -= n
            return True
        k = k + 1 if k + 1 < nogood.length else 2
    fuel[0] -= nogood.length
    return False


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _lists_of(first: Long, last: Long) -> Word:
    stretch: Word = bits_upto(min(last - first, 63))
    return stretch << (first & 63) | stretch >> (-first & 63)


@cython.cfunc
@cython.exceptval(check=False)
def _index_lost(fact: FactPtr, event: EventPtr) -> Long:
    """One of a fact's indices that went in the event that made it true, and so comes back when it no longer is."""
    if fact.first < 0:
        return event.first + lowest(event.bits & cython.cast(Word, fact.last))
    is_below: Bool = fact.first > fact.last and first_lost(event) <= fact.last
    first: Long = 0 if is_below else fact.first
    if event.bits:
        return event.first + lowest(event.bits & range_in_word(first, fact.x.span, event.first >> 6))
    return max(first, event.first)
