"""A sweep from its paths and config to its last line of output."""

from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path

from cspbench.config.solvers import Config
from cspbench.display import columns, counted, duration, padded
from cspbench.runner.archives.scratch import Scratch
from cspbench.runner.sweep.answers import known_answers, read_answers
from cspbench.runner.sweep.directory import SweepDirectory, usual_directory
from cspbench.runner.sweep.executing import Workers
from cspbench.runner.sweep.plan import SweepPlan
from cspbench.runner.sweep.sweep import Sweep
from cspbench.tasks.console import Console
from cspbench.tasks.running import Running
from cspbench.tasks.supply import Supply


@dataclass(frozen=True)
class Request:
    """With no `paths`, the config's `instances` are swept. The `budget` is in seconds, for `until_decided`."""

    paths: Sequence[Path]
    config: Config
    out: Path | None
    workers: Workers
    dry_run: bool
    retry_errors: bool
    overwrite: bool
    answers: Path | None
    until_decided: bool
    budget: float | None

    @property
    def directory(self) -> Path:
        return self.out or usual_directory(self.config.name)


def sweep(request: Request, console: Console, next_step: str) -> None:
    """`next_step` is how the caller would ask for the report."""
    config, store = request.config, SweepDirectory(request.directory)
    with closing(Scratch()) as scratch:
        supply = Supply(request.paths, config, store.directory, console, scratch)
        if request.answers:
            read_answers(request.answers)  # a wrong table is refused before anything is written
        if config.report:
            from cspbench.tasks.foresight import check_report  # it loads pandas

            check_report(config, config.report, supply.files, console.warn)
        with nullcontext() if request.dry_run else store.locked():
            runs = _prepare(request, store, supply, console)
            stopping = None
            if request.until_decided:
                from cspbench.tasks.until_decided import UntilDecided  # and so does this

                stopping = UntilDecided(runs, store, supply.gathering, console)
            running = Running(runs, store.directory, console)
            if request.dry_run:
                for line in _pending(runs.plan, request.workers.jobs):
                    console.say(line)
                return
            if stopping:
                stopping.run(running, request.budget)
            else:
                running.run(runs.plan.jobs())
            console.say(f"{running.sum_up()} Next: {next_step}")


def _prepare(request: Request, store: SweepDirectory, supply: Supply, console: Console) -> Sweep:
    stored = store.stored()
    if not request.until_decided:
        supply.make_all(request.dry_run)
    instances = supply.instances(stored)
    answers = known_answers(instances, request.answers, console.warn)
    plan = SweepPlan(request.config, instances, stored, request.retry_errors)
    runs = Sweep(plan, store, request.workers, request.overwrite, answers, request.paths)
    runs.experiment |= {"chosen": supply.choices} if supply.choices else {}
    console.say(outline(plan, at_most=request.until_decided))
    if known := sum(bool(answers.get(instance.sha256 or "")) for instance in instances):
        console.say(f"Known answers are listed for {known:,} of {counted(len(instances), 'instance')}.")
    return runs


def outline(plan: SweepPlan, at_most: bool = False) -> str:
    config = plan.config
    factors = [counted(len(plan.instances), "instance"), counted(len(config.solvers), "solver")]
    factors += [
        counted(size, noun) for size, noun in ((len(config.seeds), "seed"), (config.repeats, "repeat")) if size > 1
    ]
    text = f"{' x '.join(factors)} = {counted(plan.size, 'run')}: {len(plan.kept):,} kept, "
    text += f"{'at most ' * at_most}{plan.pending.total():,} to run"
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
