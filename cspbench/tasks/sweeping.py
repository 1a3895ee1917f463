"""A sweep from its paths and config to its last line of output."""

import re
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path

from cspbench.config.solvers import Config
from cspbench.display import columns, counted, padded
from cspbench.record import ANSWERS, FAULTS, LIMITS, Record
from cspbench.runner.archives.scratch import Scratch
from cspbench.runner.sweep.answers import known_answers
from cspbench.runner.sweep.directory import SweepDirectory
from cspbench.runner.sweep.instances import find_instances
from cspbench.runner.sweep.plan import SweepPlan
from cspbench.runner.sweep.sweep import Sweep
from cspbench.tasks.console import Console
from cspbench.tasks.notices import Notices, contradictions


@dataclass(frozen=True)
class Request:
    paths: Sequence[Path]
    config: Config
    out: Path | None
    jobs: int
    scheduler: str | None
    dry_run: bool
    retry_errors: bool
    overwrite: bool
    answers: Path | None

    @property
    def directory(self) -> Path:
        return self.out or Path("results", re.sub(r"[/\0]|^\.", "_", self.config.name))


def sweep(request: Request, console: Console, next_step: str) -> None:
    """`next_step` is how the caller would ask for the report."""
    store = SweepDirectory(request.directory)
    with closing(Scratch()) as scratch:
        instances = find_instances(request.paths, store.directory, console.warn, scratch)
        answers = known_answers(instances, request.answers, console.warn)
        with nullcontext() if request.dry_run else store.locked():
            plan = SweepPlan(request.config, instances, store.stored(), request.retry_errors)
            runs = Sweep(plan, store, request.jobs, request.scheduler, request.overwrite, answers)
            console.say(_outline(plan))
            if known := sum(bool(answers.get(instance.sha256 or "")) for instance in instances):
                console.say(f"Known answers are listed for {known:,} of {counted(len(instances), 'instance')}.")
            warnings = list(runs.warnings())
            for warning in warnings:
                console.warn(warning)
            if request.dry_run:
                for line in _pending(plan, request.jobs):
                    console.say(line)
            else:
                ending = _run(runs, store.directory, Notices(warnings, request.config.solvers), console)
                console.say(f"{ending} Next: {next_step}")


def _outline(plan: SweepPlan) -> str:
    config = plan.config
    factors = [counted(len(plan.instances), "instance"), counted(len(config.solvers), "solver")]
    factors += [
        counted(size, noun) for size, noun in ((len(config.seeds), "seed"), (config.repeats, "repeat")) if size > 1
    ]
    text = (
        f"{' x '.join(factors)} = {counted(plan.size, 'run')}: {len(plan.kept):,} kept, {plan.pending.total():,} to run"
    )
    if plan.retried:
        text += f", of which {plan.retried:,} again"
    if plan.outdated:
        text += f"; {counted(len(plan.outdated), 'outdated record')} to move to replaced.jsonl"
    return text


def _pending(plan: SweepPlan, jobs: int) -> Iterator[str]:
    width = max(map(columns, plan.config.solvers))
    limits = {name: solver.limits.time for name, solver in plan.config.solvers.items() if plan.pending[name]}
    for name, limit in limits.items():
        each = f"at most {_duration(limit)} each" if limit else "no time limit"
        yield f"  {padded(name, width)}  {counted(plan.pending[name], 'run')}, {each}"
    seconds = {name: limit for name, limit in limits.items() if limit}
    if len(seconds) < len(limits):
        yield "Worst case: unbounded"
    elif seconds:
        total = sum(plan.pending[name] * limit for name, limit in seconds.items())
        elapsed = max(total / jobs, *seconds.values())
        yield f"Worst case: {_duration(total)} of CPU, about {_duration(elapsed)} with {counted(jobs, 'job')}"


def _run(sweep: Sweep, directory: Path, notices: Notices, console: Console) -> str:
    """Returns how it ended."""
    plan, start = sweep.plan, time.monotonic()
    statuses: dict[str, Counter[str]] = defaultdict(Counter)
    for kept in plan.kept:
        statuses[kept.solver][kept.status] += 1

    def on_record(record: Record) -> None:
        statuses[record.solver][record.status] += 1
        bar.update()
        for line in notices.take(record):
            console.alert(line)

    try:
        with console.progress(plan.size, len(plan.kept), "run") as bar:
            sweep.run(on_record, lambda: console.alert("Waiting for the cluster's first worker."))
    except KeyboardInterrupt:
        done = sum(counts.total() for counts in statuses.values())
        console.alert(f"Interrupted with {done:,} of {counted(plan.size, 'run')} done. The same command resumes.")
        raise
    width = max(map(columns, plan.config.solvers))
    for name in plan.config.solvers:
        counts = statuses[name]
        listed = ", ".join(f"{counts[status]:,} {status}" for status in (*ANSWERS, *LIMITS, *FAULTS) if counts[status])
        console.say(f"  {padded(name, width)}  {listed}")
    elapsed, alarms = _duration(time.monotonic() - start), contradictions(directory)
    for line in (*notices.totals(), *alarms):
        console.alert(line)
    return (
        f"The runs ended after {elapsed}, but contradict each other or the known answers."
        if alarms
        else f"Done in {elapsed}."
    )


def _duration(seconds: float) -> str:
    for size, unit in ((86400, "days"), (3600, "h"), (60, "min"), (1, "s")):
        if seconds >= 2 * size:
            return f"{round(seconds / size, 1):g} {unit}"
    return f"{seconds:.2g} s"
