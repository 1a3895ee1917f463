"""From an instance and a config to a profile and a suggested config."""

import gc
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from cspbench.config.solvers import Config, ExternalSolver, InternalSolver
from cspbench.errors import CspbenchError
from cspbench.profile.confining import Confinement, Confiner, Extent, confiner_of
from cspbench.profile.entries import Entry, solver_entry
from cspbench.profile.runs import limit_work, outcome_of_run
from cspbench.record import ANSWERS, FAULTS
from cspbench.runner.run.run import Run
from cspbench.solver.profiling.instrument import Profiling
from cspbench.solver.settings import Settings
from cspbench.version import VERSION

FORMAT = 1
_TOLERANCE = 1.1
_SAME_TREE_TOLERANCE = 1.25
_SLIGHT_WORK = 10**6  # a few milliseconds
# A run for comparison gives up at about this many times the profiled run's work.
_PATIENCE = 3
_WIDER: tuple[Extent, ...] = ("worked", "whole")


class _Trial(NamedTuple):
    confinement: Confinement
    outcome: Entry | None  # None after an interruption

    @property
    def work(self) -> float:
        return float(self.outcome["work"]) if self.outcome and self.outcome["finished"] else inf


class Profiler:
    """`show` gets a line of progress now and then. After a signal to stop, no more runs start."""

    def __init__(self, instance: str, config: Config, show: Callable[[str], None] | None = None) -> None:
        self._instance, self._config, self._show = instance, config, show
        self.interrupted = False
        self.suggested: dict[str, Settings] = {}

    def profile(self) -> dict[str, Any]:
        """What profile.json holds. Raises if the instance cannot be read."""
        solvers, skipped = {}, {}
        for name, solver in self._config.solvers.items():
            if isinstance(solver, ExternalSolver):
                skipped[name] = "it is an external solver, whose propagation cannot be seen"
            elif solver.settings.search != "mac":
                skipped[name] = f"the search '{solver.settings.search}' maintains no consistency"
            elif solver.settings.learning:
                skipped[name] = "it learns, and a profile follows only search that backtracks step by step"
            elif leap := solver.settings.leap:
                skipped[name] = f"it has {leap}, and a profile follows only search that backtracks step by step"
            elif self.interrupted:
                skipped[name] = "the command was interrupted"
            else:
                solvers[name] = self._entry(solver)
        head = {"format": FORMAT, "version": VERSION, "instance": self._instance, "config": self._config.file}
        return head | {"solvers": solvers, "skipped": skipped}

    def _entry(self, solver: InternalSolver) -> Entry:
        entry, confiner = self._measured(solver)
        entry["suggestion"] = None
        if confiner and confiner.confined("whole").changes:
            chosen, runs = self._tried(solver, confiner, entry)
            self.suggested[solver.name] = chosen.settings
            entry["suggestion"] = {"changes": chosen.changes} | runs
            for at, verdict in chosen.verdicts.items():
                entry["constraints"][at]["verdict"] = verdict
        return entry

    def _measured(self, solver: InternalSolver) -> tuple[Entry, Confiner | None]:
        profiling = Profiling()
        run = Run(self._instance, self._seeded(solver.settings), solver.limits, instrument=profiling)
        self._solve(run, solver.name)
        profiling.stop()
        if run.record.status in FAULTS and run.instance is None:
            raise CspbenchError(run.record.message or run.record.status)
        confiner = confiner_of(run, profiling.phases, solver.settings)
        return solver_entry(run, profiling.phases), confiner

    def _tried(self, solver: InternalSolver, confiner: Confiner, entry: Entry) -> tuple[Confinement, Entry]:
        """The narrowest confinement that keeps the benefit. After a run that was cut short, none can be tried."""
        if entry["status"] not in ANSWERS:
            return confiner.confined("paid"), {"as_suggested": None, "with_ac_alone": None, "rejected": []}
        known = [(solver.settings.as_dict(), {"finished": True, "nodes": entry["nodes"], "work": entry["work"]})]

        def outcome_of(settings: Settings) -> Entry | None:
            for stated, outcome in known:
                if stated == settings.as_dict():
                    return outcome
            if not self.interrupted:
                run = Run(self._instance, self._seeded(settings), solver.limits)
                limit_work(run, _PATIENCE * (entry["work"] + _SLIGHT_WORK))
                self._solve(run, f"{solver.name}, for comparison")
                known.append((settings.as_dict(), outcome_of_run(run)))
            return None if self.interrupted else known[-1][1]

        def trial(extent: Extent) -> _Trial:
            confinement = confiner.confined(extent)
            return _Trial(confinement, outcome_of(confinement.settings))

        # Constraints that gain nothing may be cheaper inside the group than in a group of their own.
        chosen, spared = trial("paid"), trial("spared")
        if spared.work * _TOLERANCE < chosen.work:
            chosen = spared
        rejected: list[Entry] = []
        for wider in _WIDER:
            if not chosen.outcome or _keeps_benefit(chosen.outcome, entry):
                break
            last, chosen = chosen, trial(wider)
            if chosen.confinement.changes != last.confinement.changes and last.outcome:
                rejected.append(last.outcome | {"changes": last.confinement.changes})
        runs = {"as_suggested": chosen.outcome, "with_ac_alone": trial("nowhere").outcome, "rejected": rejected}
        return chosen.confinement, runs

    def _seeded(self, settings: Settings) -> Settings:
        return replace(settings, seed=self._config.seeds[0]) if self._config.seeds else settings

    def _solve(self, run: Run, label: str) -> None:
        # The last run's stores must not count against this one's memory limit.
        gc.collect()
        if show := self._show:
            run.show_progress(lambda line: show(f"{label}: {line}"))
        run.solve()
        self.interrupted |= run.guard.interrupted_by is not None


def _keeps_benefit(outcome: Entry, profiled: Entry) -> bool:
    """With much the same tree, it may also spend a little on passing domains between more groups."""
    has_same_tree = outcome["nodes"] <= _TOLERANCE * profiled["nodes"]
    factor, slack = (_SAME_TREE_TOLERANCE, _SLIGHT_WORK) if has_same_tree else (_TOLERANCE, 0)
    return bool(outcome["finished"] and outcome["work"] <= factor * profiled["work"] + slack)


def suggested_config(config: Config, suggested: dict[str, Settings]) -> Config:
    """Under a name of its own, so that its sweep does not meet the config's results."""
    solvers = {
        name: replace(solver, settings=suggested[name])
        if isinstance(solver, InternalSolver) and name in suggested
        else solver
        for name, solver in config.solvers.items()
    }
    return replace(config, name=f"{config.name}-suggested", solvers=solvers)
