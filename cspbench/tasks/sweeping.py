"""A sweep from its paths and config to its last line of output."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path

from cspbench.config.solvers import Config
from cspbench.display import columns, counted, duration, padded
from cspbench.errors import ConfigError
from cspbench.record import ANSWERS, FAULTS, LIMITS, Record
from cspbench.runner.archives.scratch import Scratch
from cspbench.runner.sweep.answers import known_answers, read_answers
from cspbench.runner.sweep.directory import SweepDirectory, usual_directory
from cspbench.runner.sweep.gathering import Gathering
from cspbench.runner.sweep.instances import find_instances
from cspbench.runner.sweep.plan import SweepPlan, size_of
from cspbench.runner.sweep.sweep import Sweep
from cspbench.tasks.console import Console
from cspbench.tasks.notices import Notices, contradictions

NO_INSTANCES = "name the files or folders to sweep, or give the config an `instances` section"


@dataclass(frozen=True)
class Request:
    """With no `paths`, the config's `instances` are swept."""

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
        return self.out or usual_directory(self.config.name)


def sweep(request: Request, console: Console, next_step: str) -> None:
    """`next_step` is how the caller would ask for the report."""
    config, store = request.config, SweepDirectory(request.directory)
    with closing(Scratch()) as scratch:
        gathering = Gathering(() if request.paths else config.instances, store.directory, console.warn, scratch)
        found = find_instances(request.paths, store.directory, console.warn, scratch)
        files = [*found, *gathering.files]
        if not size_of(config, len(files) + len(gathering.recipes)):
            raise ConfigError(
                "no series of this config has an instance" if config.instances else NO_INSTANCES, config.file
            )
        if request.answers:
            read_answers(request.answers)  # a wrong table is refused before anything is written
        if config.report:
            from cspbench.tasks.foresight import check_report  # it loads pandas

            check_report(config, config.report, files, console.warn)
        with nullcontext() if request.dry_run else store.locked():
            stored = store.stored()
            _make_instances(gathering, request.dry_run, console)
            instances = found + gathering.instances({each.instance: each.instance_sha256 for each in stored.values()})
            answers = known_answers(instances, request.answers, console.warn)
            plan = SweepPlan(config, instances, stored, request.retry_errors)
            runs = Sweep(plan, store, request.jobs, request.scheduler, request.overwrite, answers, request.paths)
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
                ending = _run(runs, store.directory, Notices(warnings, config.solvers), console)
                console.say(f"{ending} Next: {next_step}")


def _make_instances(gathering: Gathering, dry_run: bool, console: Console) -> None:
    if not (unmade := gathering.unmade()):
        return
    console.say(f"{counted(len(unmade), 'instance')} to generate")
    with console.progress(len(unmade), 0, "instance", lasting=False) as bar:
        for recipe in () if dry_run else unmade:
            recipe.make(gathering.path_of(recipe))
            bar.update()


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
        each = f"at most {duration(limit)} each" if limit else "no time limit"
        yield f"  {padded(name, width)}  {counted(plan.pending[name], 'run')}, {each}"
    seconds = {name: limit for name, limit in limits.items() if limit}
    if len(seconds) < len(limits):
        yield "Worst case: unbounded"
    elif seconds:
        total = sum(plan.pending[name] * limit for name, limit in seconds.items())
        elapsed = max(total / jobs, *seconds.values())
        yield f"Worst case: {duration(total)} of CPU, about {duration(elapsed)} with {counted(jobs, 'job')}"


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
    elapsed, alarms = duration(time.monotonic() - start), contradictions(directory)
    for line in (*notices.totals(), *alarms):
        console.alert(line)
    return (
        f"The runs ended after {elapsed}, but contradict each other or the known answers."
        if alarms
        else f"Done in {elapsed}."
    )
