"""`cspbench status`: how far a sweep has got, whoever is running it. It writes nothing."""

import math
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from cspbench.config.presenting import presentation_of
from cspbench.display import counted, duration, printable
from cspbench.presentation import Presentation
from cspbench.report.alarms import alarm_lines, contradicted, find_alarms
from cspbench.report.clock import CLOCKS
from cspbench.report.comparison import Comparison
from cspbench.report.findings import Findings
from cspbench.report.results import FOR_VERDICTS, read_sweep
from cspbench.report.study import study_of
from cspbench.report.terminal import headlines
from cspbench.runner.slurm.submissions import Task, named
from cspbench.runner.sweep.directory import SweepDirectory
from cspbench.runner.sweep.presence import Presence
from cspbench.solver.settings import Limits
from cspbench.tasks.crew import Crew
from cspbench.tasks.reporting import swept_config
from cspbench.tasks.running import statuses_by_solver
from cspbench.tasks.tally import Tally

_MOST_SHOWN = 3


def status(directory: Path, width: int) -> Iterator[str]:
    """Its paragraphs. The verdicts come last, since they take the longest."""
    # Who is at work is read first: a run that ends meanwhile is then counted as done, and not as given up.
    crew = Crew(directory)
    tally = Tally(directory, crew)
    yield "\n".join([*_counts(tally, crew), *_time_left(tally, crew)])
    if tasks := crew.cut_off if tally.missing or tally.failed else ():
        yield "\n".join(_cut_off(tasks))
    if tally.stored:
        yield "\n".join(statuses_by_solver(tally.statuses, tally.statuses))
        yield from _verdicts(directory, width)


def _counts(tally: Tally, crew: Crew) -> Iterator[str]:
    to_make, failed = tally.missing + tally.retried, tally.failed - tally.retried
    running = min(sum(each.activity.running for each in crew.at_work), to_make)
    queued = max((to_make if crew.takes_all else min(crew.runs, to_make)) - running, 0)
    unclaimed = to_make - running - queued
    rows = [
        ("done", tally.stored - tally.failed, ""),
        ("failed", failed, tally.first_fault * bool(failed)),
        ("running", running, _who(crew.at_work)),
        ("queued", queued, _queued(crew)),
    ]
    if unclaimed:
        unsure = f"or in a queue that cannot be asked: {crew.doubt}"
        rows.append(
            ("missing", unclaimed, unsure if crew.doubt else "nobody has taken these; the same command resumes")
        )
    state = "finished" if not to_make else "under way" if crew.at_work or crew.waiting else "not finished"
    spared = f"; verdicts have spared {tally.spared:,} more" * bool(tally.spared)
    yield printable(f"{tally.name}: {counted(tally.planned, 'run')}, {state}{spared}")
    room = len(f"{tally.planned:,}")
    for word, size, remark in rows:
        yield printable(f"  {word:8}{size:{room},}  {remark}".rstrip())
    if crew.last_jobs:
        yield f"Slurm job {crew.last_jobs[-1]} will merge the records and write the report."


def _who(crew: Sequence[Presence]) -> str:
    if not crew:
        return ""
    hosts, shards = {each.host for each in crew}, sum(each.role == "shard" for each in crew)
    where = f"on {min(hosts) if len(hosts) == 1 else counted(len(hosts), 'host')}"
    age = time.time() - min(each.seen for each in crew)
    return f"{counted(shards, 'shard') if shards else 'a sweep'} {where}" + f", as of {age:.0f} s ago" * (age > 5)


def _queued(crew: Crew) -> str:
    if not crew.waiting:
        return ""
    jobs = list(dict.fromkeys(task.submission.facts.array for task in crew.waiting))
    reasons = Counter(task.reason for task in crew.waiting if task.reason != "None").most_common(_MOST_SHOWN)
    why = f" ({', '.join(reason for reason, _ in reasons)})" if reasons else ""
    return f"{counted(len(crew.waiting), 'task')} waiting in {named(jobs)}{why}"


def _time_left(tally: Tally, crew: Crew) -> Iterator[str]:
    if not tally.left:
        return
    at_a_time = sum(each.activity.running for each in crew.at_work)
    limits = {name: tally.limits.get(name, Limits()).time or math.inf for name in tally.left}
    worst = sum(size * limits[name] for name, size in tally.left.items())
    likely = sum(size * tally.mean_wall.get(name, math.inf) for name, size in tally.left.items())
    if worst < likely < math.inf:
        worst = math.inf  # a limit is of CPU time, so on a busy machine it bounds no wait
    guesses = [
        words.format(duration(seconds / max(at_a_time, 1)))
        for words, seconds in (("about {} at the pace so far", likely), ("{} if every run reaches its limit", worst))
        if seconds < math.inf
    ]
    pace = f"with {counted(max(at_a_time, 1), 'run')} at a time"
    yield f"Time left, {pace}: {'; '.join(guesses)}." if guesses else "Time left: unknown so far."


def _cut_off(tasks: Sequence[Task]) -> Iterator[str]:
    yield f"{counted(len(tasks), 'Slurm task')} ended with runs left:"
    for task in tasks[:_MOST_SHOWN]:
        lines = task.log.read_text(errors="replace").strip().splitlines() if task.log.is_file() else []
        yield printable(f"  {task.id}  {task.log}: {lines[-1]}" if lines else f"  {task.id}  never started")
    if rest := len(tasks[_MOST_SHOWN:]):
        yield f"  ... and {rest:,} more"


def _verdicts(directory: Path, width: int) -> Iterator[str]:
    """The report's own, with the baseline and the measure of the config."""
    study = study_of([read_sweep(directory, FOR_VERDICTS)])
    if alarms := find_alarms(study):
        yield "\n".join(alarm_lines(alarms, _MOST_SHOWN))
    if study.runs["propagation_only"].all():
        return
    document = swept_config(SweepDirectory(directory), [])
    presentation = presentation_of(document) if document else None
    baseline, measure = (presentation or Presentation()).baseline_and_measure()
    findings = Findings(Comparison(study, False, baseline, CLOCKS[measure], contradicted(alarms)))
    if findings.headlines:
        yield headlines(findings, width)
