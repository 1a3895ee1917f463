"""Gets the explanation for an event: from its propagator if that has one, and else the best that can be had without."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.bits import bit, highest, lowest
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.facts import first_lost, last_lost, range_in_word, word_of
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import NONE, Bool, EventPtr, FactPtr, Long, VarPtr, Word
from cython.cimports.cspbench.solver.learning.defaults import Defaults
from cython.cimports.cspbench.solver.learning.explaining import Cover
from cython.cimports.cspbench.solver.learning.exporting import call_python_for_box
from cython.cimports.cspbench.solver.learning.lemmas import Lemmas

from cspbench.model.constraints import Constraint
from cspbench.solver.network import Network

# A wide domain could be explained away one value at a time for ever.
_MOST_ROUNDS = cython.declare(Long, 64)


@cython.cclass
class Explainer:
    """An `auditor`, if set, gets each explanation in plain Python: see verification/auditing.py."""

    if TYPE_CHECKING:
        sees_hidden: Any
        auditor: Any

    def __init__(self, network: Network, constraints: Sequence[Constraint]) -> None:
        self.why = Explanation(network.store)
        self.log = self.why.log
        self.defaults, self.lemmas = Defaults(network, constraints), Lemmas(network.store)
        self.explanations: Long = 0
        self.default_reasons: Long = 0
        self.rounds: Long = 0
        if network.hidden:
            self.hidden = self.why.store.new_flags(self.why.store.count)
            for x in network.hidden:
                self.hidden[x] = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, e: Long, first: Long, last: Long, bits: Word) -> Bool:
        """For a failure, or for those of an event's lost values that are in first..last and among `bits`.

        It pushes the facts on other variables onto `why`, and sets `cover`, which has one end of those values at least.
        """
        why: Explanation = self.why
        event: EventPtr = self.log.events + e
        start: Long = why.count
        spend(why.state, 16)
        self.explanations += 1
        self.rounds = self.rounds + 1 if why.time == e else 0
        self.suppose(e, first, last, bits)
        first, last = why.start, why.end
        may_try: Bool = self.rounds < _MOST_ROUNDS
        is_sharp: Bool = may_try and self.explain_sharply(event)
        if may_try and not is_sharp and first < last:
            why.count = start
            self.suppose(e, last, last, bits)
            is_sharp = self.explain_sharply(event)
        if not is_sharp:
            why.count = start
            self.suppose(e, first, last, bits)
            self.defaults.explain_by_domains(why, event.task, False)
        if self.hidden and not self.sees_hidden and self.names_hidden(start):
            why.count, is_sharp = start, False
            self.suppose(e, first, last, bits)
            self.defaults.explain_by_domains(why, event.task, True)
        self.default_reasons += not is_sharp
        if self.auditor is not None:
            self.call_python_to_audit(start)
        if event.x:
            self.take_cover(start)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def suppose(self, e: Long, first: Long, last: Long, bits: Word) -> cython.void:
        why: Explanation = self.why
        event: EventPtr = self.log.events + e
        why.time, why.constraint, why.part, why.detail = e, event.constraint, event.part, event.detail
        why.x, why.start, why.end = event.x, 0, 0
        if event.x:
            why.start, why.end, why.bits = event.first, event.last, event.bits & bits
            why.suppose(first, last)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain_sharply(self, event: EventPtr) -> Bool:
        why: Explanation = self.why
        start: Long = why.count
        if cython.cast(Propagator, event.task.owner).explain(why):
            return True
        why.count, why.constraint = start, NONE
        if self.lemmas.count and self.lemmas.explain(why):
            return True
        why.constraint = event.constraint
        return self.defaults.of(event.task).has_group and self.defaults.explain_by_constraint(why)

    @cython.cfunc
    @cython.exceptval(check=False)
    def names_hidden(self, start: Long) -> Bool:
        k: Long
        for k in range(start, self.why.count):
            if self.hidden[self.why.facts[k].x.id]:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def take_cover(self, start: Long) -> cython.void:
        """Moves the facts on the supposed variable from the explanation to the cover."""
        why: Explanation = self.why
        x: VarPtr = why.x
        cover: Cover = Cover(0, x.span - 1, ~cython.cast(Word, 0) if x.words == 1 else 0)
        kept: Long = start
        k: Long
        for k in range(start, why.count):
            fact: FactPtr = why.facts + k
            if fact.x != x:
                why.facts[kept] = fact[0]
                kept += 1
            elif x.words == 1:
                cover.bits &= ~cython.cast(Word, fact.last)
            else:
                _narrow(cython.address(cover), why, fact)
        why.count = kept
        self.cover = Cover(why.start, why.end, why.bits) if cover.bits and x.words != 1 else cover

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_to_audit(self, start: Long) -> Bool:
        why: Explanation = self.why
        is_true: Bool = True
        k: Long
        for k in range(start, why.count):
            is_true &= why.holds(why.facts + k)
        propagator = cython.cast(object, self.log.events[why.time].task.owner)
        lost = call_python_for_box(why.facts + start, why.count - start)
        self.auditor.explanation(lost, bool(is_true), propagator, None if why.constraint == NONE else why.constraint)
        return True

    def explain_events(self, start: Long) -> None:
        """For the auditor: every explanation that could be asked for, by each lost value and by all of them."""
        e: Long
        a: Long
        for e in range(start, self.log.count):
            event: EventPtr = self.log.events + e
            if not event.task or (event.x and self.hidden and self.hidden[event.x.id]):
                continue
            first, last = first_lost(event) if event.x else 0, last_lost(event) if event.x else 0
            singles = {first, (first + last) // 2, last} if not event.bits else range(first, min(last, first + 7) + 1)
            spans = [(first, last), *[(each, each) for each in singles if first < last]]
            for a, last in spans:
                if not event.bits or event.bits & bit(a):
                    self.why.count, self.why.time = 0, NONE
                    self.explain(e, a, last, ~cython.cast(Word, 0))


@cython.cfunc
@cython.exceptval(check=False)
def _narrow(cover: cython.pointer[Cover], why: Explanation, fact: FactPtr) -> cython.void:
    """In a large domain: keeps the stretch around the supposition that the fact leaves, or notes that there is none."""
    if fact.first >= 0:
        if fact.last < why.start:
            cover.first = max(cover.first, fact.last + 1)
        if fact.first > why.end:
            cover.last = min(cover.last, fact.first - 1)
        cover.bits |= why.start <= fact.last and fact.first <= why.end
        return
    w: Long = word_of(fact)
    bits: Word = fact.last
    below: Word = bits & range_in_word(0, why.start, w)
    above: Word = bits & range_in_word(why.end, fact.x.span, w)
    if below:
        cover.first = max(cover.first, 64 * w + highest(below) + 1)
    if above:
        cover.last = min(cover.last, 64 * w + lowest(above) - 1)
    cover.bits |= bits != below | above
