"""R(*,m)C by one search per tuple (Karakashian et al. 2010)."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.tables.hostr import HigherOrderStr
from cython.cimports.cspbench.solver.consistencies.tables.joins import JoinPtr, Planner, StepPtr
from cython.cimports.cspbench.solver.consistencies.tables.rmc import Cursor, CursorPtr
from cython.cimports.cspbench.solver.consistencies.tables.view import ViewPtr, note_removed, tuple_at
from cython.cimports.cspbench.solver.consistencies.tables.views import Views
from cython.cimports.cspbench.solver.core.bits import set_bit, test_bit, words_for
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend, store, store_long
from cython.cimports.cspbench.solver.core.types import Bool, Int, Ints, Long, Longs, Words
from cython.cimports.cspbench.solver.relations.supports import is_valid

from cspbench.solver.network import Member, Network


@cython.cclass
class Joining(HigherOrderStr):
    """A table, and the searches that extend one of its tuples to each combination that holds it."""

    def __init__(self, network: Network, views: Views, c: Int, planner: Planner) -> None:
        HigherOrderStr.__init__(self, network, views, c, False)
        self.planner, self.number, self.join_count = planner, c, len(planner.combinations[c])

    @cython.cfunc
    def set_up_joins(self) -> Bool:
        if not self.planner.joins[self.number]:
            self.planner.set_up([self.number])
        self.joins = self.planner.joins[self.number]
        self.doubtful = self.store.new_ints(self.view.length if self.join_count else 0)
        depth: Int = 0
        k: Int
        for k in range(self.join_count):
            depth = max(depth, self.joins[k].length)
        self.cursors = cython.cast(CursorPtr, self.store.allocate(depth + 1, cython.sizeof(Cursor)))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_invalid(self, before: Long) -> Bool:
        """Shows the other tables which tuples STR has just dropped."""
        removed: Words = self.view.removed
        words: Long = words_for(self.view.length)
        k: Long
        if before - self.limit <= words:
            for k in range(self.limit, before):
                note_removed(self.state, self.view, self.position[k])
            return True
        # Each word goes on the trail once, and not once for each of its tuples.
        for k in range(words):
            store(self.state, removed + k, removed[k])
        for k in range(self.limit, before):
            set_bit(removed, self.position[k])
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def drop_unextended(self, join: JoinPtr, start: Long) -> Bool:
        """Tests the live tuples from a place on."""
        position: Ints = self.position
        limit: Long = self.limit
        spend(self.state, limit - start)
        doubtful: Long = _gather_doubtful(join, position, start, limit, self.doubtful)
        while doubtful:
            doubtful -= 1
            k: Long = self.doubtful[doubtful]
            t: Int = position[k]
            if not self.seek_extension(t, join):
                limit -= 1
                position[k], position[limit] = position[limit], t
                note_removed(self.state, self.view, t)
        store_long(self.state, cython.address(self.limit), limit)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def seek_extension(self, t: Long, join: JoinPtr) -> Bool:
        """Backtracking search for a live, valid tuple of each other table, all in agreement."""
        cursors: CursorPtr = self.cursors
        cursors[0].chosen = tuple_at(self.view, t)
        depth: Int = 1
        _open(join.steps, cursors, cursors + 1)
        while depth:
            left: Long = cursors[depth].left
            found: Bool = _advance(join.steps + depth - 1, cursors + depth, join.is_settled)
            self.counts.checks += left - cursors[depth].left
            spend(self.state, 8 + left - cursors[depth].left)
            if not found:
                depth -= 1
            elif depth == join.length:
                for depth in range(1, join.length + 1):
                    step: StepPtr = join.steps + depth - 1
                    cursors[depth].residue[0] = cursors[depth].place - cursors[depth].start
                    if join.supports:
                        join.supports[t * join.length + depth - 1] = 1 + step.index.order[cursors[depth].place]
                return True
            else:
                depth += 1
                _open(join.steps + depth - 1, cursors, cursors + depth)
        return False


@cython.cfunc
@cython.exceptval(check=False)
def _gather_doubtful(join: JoinPtr, position: Ints, start: Long, stop: Long, doubtful: Ints) -> Long:
    """Lists the places of the tuples whose remembered extension has lost a tuple, and counts them.

    An extension stays one while its tuples live, so it is not restored on backtrack.
    """
    found: Long = 0
    k: Long
    d: Int
    if join.supports and join.length == 1 and join.is_settled:
        # The usual case, without a branch on the outcome.
        supports: Ints = join.supports
        removed: Words = join.steps.view.removed
        for k in range(start, stop):
            support: Long = supports[position[k]]
            doubtful[found] = k
            found += (support == 0) | test_bit(removed, support - (support != 0))
        return found
    for k in range(start, stop):
        stands: Bool = join.supports != cython.NULL
        for d in range(join.length if stands else 0):
            support = join.supports[cython.cast(Long, position[k]) * join.length + d]
            stands = stands and support != 0 and _is_live(join.steps[d].view, support - 1, join.is_settled)
        doubtful[found] = k
        found += not stands
    return found


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_live(view: ViewPtr, t: Long, is_settled: Bool) -> Bool:
    return not test_bit(view.removed, t) and (is_settled or is_valid(view.scope, view.arity, tuple_at(view, t)))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _open(step: StepPtr, cursors: CursorPtr, cursor: CursorPtr) -> cython.void:
    """Descends the index to the tuples that agree with the earlier choices."""
    key: Long = 0
    j: Int
    for j in range(step.index.direct):
        key = key * step.view.scope[step.positions[j]].span + _source(step, cursors, j)
    start: Long = step.index.starts[key]
    stop: Long = step.index.starts[key + 1]
    for j in range(step.index.direct, step.count):
        start = _first_from(step, j, _source(step, cursors, j), start, stop)
        stop = _first_from(step, j, _source(step, cursors, j) + 1, start, stop)
    cursor.start, cursor.stop, cursor.left = start, stop, stop - start
    if start < stop:
        cursor.residue = step.index.residues + (key if step.index.direct == step.count else start)
        cursor.place = start + cursor.residue[0] - 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _source(step: StepPtr, cursors: CursorPtr, j: Int) -> Int:
    return cursors[step.sources[2 * j]].chosen[step.sources[2 * j + 1]]


@cython.cfunc
@cython.exceptval(check=False)
def _first_from(step: StepPtr, j: Int, a: Int, start: Long, stop: Long) -> Long:
    while start < stop:
        middle: Long = (start + stop) >> 1
        if tuple_at(step.view, step.index.order[middle])[step.positions[j]] < a:
            start = middle + 1
        else:
            stop = middle
    return start


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _advance(step: StepPtr, cursor: CursorPtr, is_settled: Bool) -> Bool:
    view: ViewPtr = step.view
    while cursor.left:
        cursor.left -= 1
        cursor.place = cursor.start if cursor.place + 1 == cursor.stop else cursor.place + 1
        t: Long = step.index.order[cursor.place]
        if _is_live(view, t, is_settled):
            cursor.chosen = tuple_at(view, t)
            return True
    return False


@cython.final
@cython.cclass
class Rmc(Joining):
    """Tests a combination again only if one of its other tables has lost tuples.

    A table that has yet to drop its invalid tuples will wake this one when it does, so every join counts as settled.
    """

    clock: Longs  # the group's
    revised_at: Long

    @cython.cfunc
    def drop_inconsistent(self, before: Long) -> Bool:
        self.counts.str_calls += 1
        if not self.join_count:
            return True
        self.note_invalid(before)
        spend(self.state, self.join_count)
        has_tested: Bool = False
        k: Int
        d: Int
        for k in range(self.join_count):
            join: JoinPtr = self.joins + k
            for d in range(join.length):
                if not self.filtered or join.steps[d].view.changed_at > self.revised_at:
                    if not has_tested:
                        self.counts.strong_calls += self.count_supported_values()
                    has_tested = True
                    self.drop_unextended(join, 0)
                    break
        self.clock[0] += 1
        self.revised_at = self.clock[0]
        if self.limit != before:
            self.view.changed_at = self.clock[0]
            for k in range(self.join_count):
                for d in range(self.joins[k].length):
                    self.engine.schedule(self.joins[k].steps[d].view.task)
        return True


def post(network: Network, members: Sequence[Member], m: int) -> None:
    views = Views(network, members, "rmc", lambda shape: 9 * shape.tuples, "tuples")
    clock: Longs = cython.cast(Store, network.store).new_longs(1)
    planner = Planner(network.store, views, m, "rmc")
    planner.set_up(range(len(members)))
    for c in range(len(members)):
        table: Rmc = Rmc(network, views, c, planner)
        table.set_up_joins()
        table.clock = clock
