"""The parts of learning, put together for a search."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.types import Bool, Handle, Int, Long
from cython.cimports.cspbench.solver.learning.analysis import Analysis
from cython.cimports.cspbench.solver.learning.cut import Cut
from cython.cimports.cspbench.solver.learning.deletion import Deletion
from cython.cimports.cspbench.solver.learning.explaining import Explainer
from cython.cimports.cspbench.solver.learning.exporting import call_python_for_box
from cython.cimports.cspbench.solver.learning.history import History
from cython.cimports.cspbench.solver.learning.nogoods import LearntNogoods

from cspbench.model.constraints import Constraint
from cspbench.solver.learning.probes import ProbeTracer
from cspbench.solver.network import Network

NOTHING_LEARNT = {
    "nogoods": 0,
    "nogoods_kept": 0,
    "mean_length": None,
    "longest": None,
    "reasons": 0,
    "default_reasons": 0,
}


@cython.cclass
class Learner:
    """Make it at the propagated root. It starts paused."""

    def __init__(self, network: Network, constraints: Sequence[Constraint], auditor: object) -> None:
        self.history = History(network.store)
        self.log = self.history.log
        self.explainer = Explainer(network, constraints)
        self.explainer.auditor = auditor
        self.cut = Cut(self.explainer)
        self.analysis, self.tracer = Analysis(self.cut), ProbeTracer(self.cut)
        self.nogoods = LearntNogoods(network)
        self.deletion = Deletion(self.nogoods)
        self.learnt: Long = 0
        self.total_length: Long = 0
        self.longest: Long = 0
        self.nogoods.task.resting = cython.address(self.is_paused)
        self.pause()
        network.engine.start()

    def facts(self) -> dict[str, float | None]:
        """For the record."""
        return {
            "nogoods": self.learnt,
            "nogoods_kept": self.nogoods.count,
            "mean_length": round(float(self.total_length) / self.learnt, 2) if self.learnt else None,
            "longest": self.longest if self.learnt else None,
            "reasons": self.explainer.explanations,
            "default_reasons": self.explainer.default_reasons,
        }

    @cython.cfunc
    @cython.exceptval(check=False)
    def pause(self) -> Bool:
        """At the root. Until `resume`, the store is as fast as one that has never learnt."""
        self.history.state.log = cython.NULL
        self.is_paused = True
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def resume(self) -> Bool:
        """At the root, which may have lost values since. False if a nogood now fails there."""
        self.history.resume()
        self.is_paused = False
        return self.nogoods.catch_up()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enter_level(self, level: Int) -> Bool:
        """Before a decision, and after a backjump."""
        if level and not self.log.level:
            self.history.settle_root()
            if self.explainer.auditor is not None:
                self.call_python_at_root()
        self.log.level, self.audited = level, self.log.count
        self.log.tracer = cython.cast(Handle, self.tracer) if level else cython.NULL
        self.explainer.lemmas.node += 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_at_root(self) -> Bool:
        self.explainer.auditor.at_root()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def keep_nogood(self) -> Bool:
        """The one that analysis has found, after the backjump."""
        length: Long = self.cut.entry_count
        self.learnt += 1
        self.total_length += length
        self.longest = max(self.longest, length)
        self.deletion.make_room(length)
        if self.explainer.auditor is not None:
            self.call_python_to_audit()
        self.newest = self.nogoods.used
        return self.nogoods.add(self.cut.entries, length, self.analysis.glue)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enforce_nogood(self) -> Bool:
        """The one that was kept last makes its open fact false."""
        return self.nogoods.assert_first(self.newest)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def after_propagation(self) -> Bool:
        if self.explainer.auditor is not None and self.log.level:
            self.call_python_to_explain()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_to_explain(self) -> Bool:
        self.explainer.explain_events(self.audited)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def call_python_to_audit(self) -> Bool:
        why: Explanation = self.explainer.why
        why.count = 0
        k: Long
        for k in range(self.cut.entry_count):
            why.add(self.cut.entries[k].fact)
        self.explainer.auditor.nogood(call_python_for_box(why.facts, why.count))
        return True
