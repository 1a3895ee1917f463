"""Traces what happened in a probe back to the node's own facts, and keeps that as a lemma."""

import cython
from cython.cimports.cspbench.solver.core.bits import highest, lowest
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.facts import is_true, lacks_bits, lacks_range, range_in_word
from cython.cimports.cspbench.solver.core.tracer import Tracer
from cython.cimports.cspbench.solver.core.types import Bool, Fact, FactPtr, Long, VarPtr, Word
from cython.cimports.cspbench.solver.learning.cut import Cut
from cython.cimports.cspbench.solver.learning.history import rewind


@cython.final
@cython.cclass
class ProbeTracer(Tracer):
    cut: Cut
    lemma: Explanation  # the facts of the one in the making

    def __init__(self, cut: Cut) -> None:
        self.cut, self.lemma = cut, Explanation(cut.store)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def after_failure(self, opened: Long, start: Long) -> Bool:
        return self.trace(start, cython.NULL, cython.NULL) and self.keep(opened)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def after_branch(self, start: Long, x: VarPtr, y: VarPtr, w: Long, bits: Word) -> Bool:
        loss: Fact = lacks_bits(y, w, bits)
        if not self.cut.log.events[self.cut.log.count - 1].x:
            return self.trace(start, cython.NULL, x)
        return is_true(cython.address(loss)) and self.trace(start, cython.address(loss), x)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def after_branches(self, x: VarPtr, y: VarPtr, w: Long, bits: Word, is_proved: Bool) -> Bool:
        lemma: Explanation = self.lemma
        bits &= y.bits[w]
        if not (is_proved and bits):
            lemma.count = 0
            return False
        lemma.x, lemma.time = cython.NULL, lemma.log.count
        lemma.domain(x)
        first: Long = 64 * w + lowest(bits)
        last: Long = 64 * w + highest(bits)
        lemma.without_bits(y, w, ~bits & range_in_word(first, last, w))
        if first:
            lemma.add(lacks_range(y, 0, first - 1))
        if last < y.span - 1:
            lemma.add(lacks_range(y, last + 1, y.span - 1))
        return self.keep(lemma.log.count)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def trace(self, start: Long, loss: FactPtr, branched: VarPtr) -> Bool:
        """Adds to the lemma why the probe has this loss, or with NULL has failed; but no fact on `branched`."""
        cut: Cut = self.cut
        cut.clear()
        cut.open_from(start)
        cut.explainer.sees_hidden = True
        if loss:
            cut.add(loss)
        else:
            cut.add_failure()
        e: Long = cut.log.count
        while cut.open_count:
            e -= 1
            if cut.needs_event(e):
                rewind(self.lemma.state, e)
                cut.resolve(e)
        cut.explainer.sees_hidden = False
        rewind(self.lemma.state, start)
        cut.finish()
        for e in range(cut.entry_count):
            if cut.entries[e].fact.x != branched:
                self.lemma.add(cut.entries[e].fact)
        return cut.clear()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def keep(self, time: Long) -> Bool:
        self.cut.explainer.lemmas.add(self.lemma.facts, self.lemma.count, time)
        self.lemma.count = 0
        return True
