"""Singleton consistency (Debruyne and Bessiere 1997), by the greedy branches of SAC-3 (Lecoutre and Cardon 2005)."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.consistencies.group import GroupPropagator
from cython.cimports.cspbench.solver.core.bits import lowest, set_bit
from cython.cimports.cspbench.solver.core.domains import after, first, is_fixed, last, notify, remove_indices, size
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.events import because_of
from cython.cimports.cspbench.solver.core.queues import pop
from cython.cimports.cspbench.solver.core.tracer import log_length, trace_failure
from cython.cimports.cspbench.solver.core.trail import mark, spend, store_long, undo
from cython.cimports.cspbench.solver.core.types import NONE, PROBING, Bool, Int, Long, Longs, Scope, VarPtr, Word, Words
from cython.cimports.libc.string import memcpy, memset

from cspbench.errors import ConfigError
from cspbench.model.patterns import matcher
from cspbench.model.variables import Variable
from cspbench.solver.counters import named_counter
from cspbench.solver.network import Member, Network
from cspbench.solver.registry import Choice, choose


@cython.final
@cython.cclass
class Singleton(GroupPropagator):
    """A value that is fixed in any consistent state would survive its own probe, which leaves at least that state.

    So a probe that succeeds is not undone: it goes on to assign other values that have yet to be proven.
    """

    inner: Engine
    started: Long  # reversible
    sizes: Longs  # of the group's domains on entry
    widths: Longs  # likewise
    probed: Scope  # those with a bitset first, then the wide ones
    listed_count: Int
    probed_count: Int
    first_word: Longs  # per listed variable, and one more: where it starts in the next two
    proven: Words  # the values that need no probe in this pass
    fresh: Words  # those proven since the last removal, which need none in the next pass either
    has_removed: Bool
    # Where the last branch failed.
    suspect: Int
    suspect_value: Long
    probes: Longs  # counters
    branches: Longs

    def __init__(
        self, network: Network, members: Sequence[Member], of: Choice, variables: Sequence[str] | None
    ) -> None:
        GroupPropagator.__init__(self, network, members, PROBING)
        probed = self.variables if variables is None else _matching(self.variables, variables)
        listed = [variable for variable in probed if self.store.is_listed(variable)]
        self.probed = self.store.scope_of(listed + [each for each in probed if not self.store.is_listed(each)])
        self.listed_count, self.probed_count = len(listed), len(probed)
        self.first_word = self.store.new_longs(self.listed_count + 1)
        i: Int
        for i in range(self.listed_count):
            self.first_word[i + 1] = self.first_word[i] + self.probed[i].words
        self.proven = self.store.new_words(self.first_word[self.listed_count])
        self.fresh = self.store.new_words(self.first_word[self.listed_count])
        self.sizes = self.store.new_longs(self.variable_count)
        self.widths = self.store.new_longs(self.variable_count)
        self.probes = self.store.longs_of(named_counter(network.counters, "probes"))
        self.branches = self.store.longs_of(named_counter(network.counters, "branches"))
        # On a wide domain the inner consistency gives way to `ac`, where on its own it might have had a bitset.
        if of.algorithm.applies != "any" and not all(map(self.store.is_listed, self.variables)):
            network.inexact()
        subnetwork = network.subnetwork()
        subnetwork.post(of, members)
        subnetwork.start()
        self.inner = subnetwork.engine

    @cython.cfunc
    def propagate(self) -> Bool:
        i: Int
        spend(self.state, self.variable_count)
        for i in range(self.variable_count):
            self.sizes[i], self.widths[i] = size(self.scope[i]), last(self.scope[i]) - first(self.scope[i])
        if not self.started:
            store_long(self.state, cython.address(self.started), True)
            self.inner.wake_all()
        self.state.cause = cython.NULL
        while self.changed.count:
            notify(self.scope[pop(self.changed)], True)
        if not (self.inner.fixpoint() and self.probe_to_fixpoint()):
            return False
        # The inner engine has taken these changes from the queue, but the outer one has yet to hear of them.
        self.state.cause = self.task.cause
        self.state.culprit = NONE
        for i in range(self.variable_count):
            if size(self.scope[i]) != self.sizes[i]:
                notify(self.scope[i], last(self.scope[i]) - first(self.scope[i]) != self.widths[i])
        return True

    @cython.cfunc
    def probe_to_fixpoint(self) -> Bool:
        length: Long = 8 * self.first_word[self.listed_count]
        memset(self.fresh, 0, length)
        self.has_removed = True
        i: Int
        while self.has_removed:
            self.has_removed = False
            memcpy(self.proven, self.fresh, length)
            for i in range(self.probed_count):
                if not (self.probe_listed(i) if i < self.listed_count else self.probe_wide(self.probed[i])):
                    return False
        return True

    @cython.cfunc
    def probe_listed(self, i: Int) -> Bool:
        """A value that fails inside a branch is not refuted by that, so it starts the next one."""
        self.suspect, self.suspect_value = i, self.unproven_value(i)
        while self.suspect_value != NONE:
            x: VarPtr = self.probed[self.suspect]
            a: Long = self.suspect_value
            root: Long = mark(self.state)
            self.suspect_value = NONE
            if self.survives(x, a, a, True):
                self.extend_branch(self.suspect)
                undo(self.state, root)
            elif not self.refute(x, a, a):
                return False
            if self.suspect_value == NONE:
                self.suspect, self.suspect_value = i, self.unproven_value(i)
        return True

    @cython.cfunc
    def extend_branch(self, i: Int) -> Bool:
        """Assigns unproven values of the variables after i until one fails, and notes what that has proven."""
        spend(self.state, self.first_word[self.listed_count])
        self.branches[0] += 1
        _: Int
        for _ in range(self.listed_count - 1):
            i = 0 if i + 1 == self.listed_count else i + 1
            a: Long = self.unproven_value(i)
            if a != NONE and not self.survives(self.probed[i], a, a, False):
                self.suspect, self.suspect_value = i, a
                break
        for i in range(self.listed_count):
            if is_fixed(self.probed[i]):
                set_bit(self.proven + self.first_word[i], first(self.probed[i]))
                set_bit(self.fresh + self.first_word[i], first(self.probed[i]))
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def unproven_value(self, i: Int) -> Long:
        x: VarPtr = self.probed[i]
        w: Int
        for w in range(0 if is_fixed(x) else x.words):
            values: Word = x.bits[w] & ~self.proven[self.first_word[i] + w]
            if values:
                return 64 * w + lowest(values)
        return NONE

    @cython.cfunc
    def probe_wide(self, x: VarPtr) -> Bool:
        """If a range fails then so would each value in it. The range doubles while that lasts."""
        a: Long = first(x)
        reach: Long = 0
        while a != NONE and not is_fixed(x):
            reach = min(reach, (last(x) - a) >> 1)
            root: Long = mark(self.state)
            if self.survives(x, a, a + reach, True):
                undo(self.state, root)
                a = a if reach else after(x, a)
                reach >>= 1
            elif self.refute(x, a, a + reach):
                a = after(x, a + reach)
                reach = 2 * reach + 1
            else:
                return False
        return True

    @cython.cfunc
    def survives(self, x: VarPtr, a: Long, b: Long, refutes: Bool) -> Bool:
        """Restricts x to a..b, of which it has a, and propagates. A failure is undone.

        It `refutes` those values unless it is inside a branch.
        """
        start: Long = mark(self.state)
        opened: Long = log_length(self.state)
        spend(self.state, 8)
        self.probes[0] += 1
        if remove_indices(x, 0, a - 1) and remove_indices(x, b + 1, x.span):
            assumed: Long = log_length(self.state)
            if self.inner.fixpoint():
                return True
            if refutes:
                trace_failure(self.state, opened, assumed)
        undo(self.state, start)
        # If the values are refuted next, that is the doing of the constraint that failed.
        because_of(self.state, self.state.culprit)
        self.state.culprit = NONE
        return False

    @cython.cfunc
    def refute(self, x: VarPtr, a: Long, b: Long) -> Bool:
        """This propagation is no probe, so a constraint that fails in it takes the weight."""
        self.has_removed = True
        memset(self.fresh, 0, 8 * self.first_word[self.listed_count])
        return remove_indices(x, a, b) and self.inner.fixpoint()


def _matching(variables: Sequence[Variable], patterns: Sequence[str]) -> list[Variable]:
    matches = matcher(patterns)
    chosen = [variable for variable in variables if matches(variable.name)]
    if not chosen:
        raise ConfigError(f"no variable of the singleton consistency's constraints matches '{' '.join(patterns)}'")
    return chosen


def _post_named(network: Network, members: Sequence[Member], of: str, variables: Sequence[str] | None) -> None:
    # The levels `sac` and `srpc` stand for probes of every variable.
    if variables is not None:
        network.inexact()
    Singleton(network, members, choose(of), variables)


def post_sac(network: Network, members: Sequence[Member], variables: Sequence[str] | None) -> None:
    _post_named(network, members, "ac", variables)


def post_srpc(network: Network, members: Sequence[Member], variables: Sequence[str] | None) -> None:
    _post_named(network, members, "rpc", variables)
