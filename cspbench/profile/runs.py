"""The runs behind a profile: the one that is measured, and plain ones to set against it."""

from typing import Any

from cspbench.errors import LimitReached
from cspbench.record import ANSWERS
from cspbench.runner.run.run import Run
from cspbench.solver.profiling.instrument import Phase


def work_of(run: Run) -> int:
    return run.solver.work if run.solver else 0


def limit_work(run: Run, most: float) -> None:
    def give_up() -> None:
        if work_of(run) > most:
            raise LimitReached("TIMEOUT")

    run.also_watch(give_up)


def outcome_of_run(run: Run) -> dict[str, Any]:
    return {"finished": run.record.status in ANSWERS, "nodes": run.record.nodes, "work": work_of(run)}


def has_counts(run: Run, phases: list[Phase]) -> bool:
    """False if the run was cut short before the root had been propagated."""
    return bool(phases) and phases[-1].has_root and (not phases[-1].is_preprocess or run.record.status == "UNSAT")
