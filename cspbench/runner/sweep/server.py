"""A small process that has imported the solver, and forks once for each run.

A run so starts in milliseconds, pays for no import, and inherits none of the sweep's memory.
"""

import contextlib
import os
import platform
import resource
import signal
import tempfile
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn

from cspbench import outsourcing, status
from cspbench.config.plugins.crashes import crash_in
from cspbench.config.solvers import InternalSolver
from cspbench.config.structure import features
from cspbench.errors import CspbenchError
from cspbench.preloading import preload
from cspbench.record import Record
from cspbench.runner.external.run import COPY_NAME, run_external
from cspbench.runner.processes.output import Log
from cspbench.runner.processes.supervisor import Abandoned, Supervisor
from cspbench.runner.run.run import run_file
from cspbench.runner.sweep.job import Job, Result
from cspbench.solver.settings import Limits
from cspbench.xcsp import read_instance

_FEATURE_SECONDS = 30
_PRELOADED = ("cspbench.model", "cspbench.xcsp", "cspbench.transform", "cspbench.solver")


def serve(descriptor: int) -> None:
    """Answers each job with a Result, or with the fault of this machine that kept it from running."""
    os.set_inheritable(descriptor, False)
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, _abandon)
    with contextlib.suppress(Abandoned, EOFError, ConnectionError):
        connection: Connection[Any, Any] = Connection(descriptor)
        cpus, idle_seconds = connection.recv()
        supervisor = Supervisor(descriptor, cpus)
        preload(*_PRELOADED)
        measured: dict[str, dict[str, float]] = {}
        while connection.poll(idle_seconds):
            job = connection.recv()
            try:
                connection.send(_perform(job, supervisor, measured))
            except (CspbenchError, OSError) as error:
                connection.send(error)


def _abandon(*_: object) -> NoReturn:
    raise Abandoned


def _perform(job: Job, supervisor: Supervisor, measured: dict[str, dict[str, float]]) -> Result:
    """`measured` keeps the features of the instances so far, by their digests."""
    if job.fault:
        return job.failed(f"{job.labels['instance']}: {job.fault}")
    solver = job.solver()
    with tempfile.TemporaryDirectory(prefix="cspbench-") as scratch:
        path = Path(job.path)
        if job.content is not None:
            path = Path(scratch, f"given-{path.name}"[-200:])
            path.write_bytes(job.content)
            job.content = None  # or the run would inherit it, as part of its peak memory
        log = Log()
        if isinstance(solver, InternalSolver):
            record = _run_own(path, solver, supervisor, log)
        else:
            record = run_external(path, solver, supervisor, log, Path(scratch))
        if (digest := record.instance_sha256) is not None:
            if digest not in measured:
                measured[digest] = _features(path, solver.limits, supervisor)
            record.features = measured[digest]
    for copy in (path, Path(scratch, COPY_NAME)):
        record.message = record.message and record.message.replace(str(copy), job.labels["instance"])
    record.host = platform.node()
    if record.instance_sha256 not in (None, job.labels["instance_sha256"]):
        return job.failed("the file changed while the sweep was running")
    record.cpu, record.wall, record.memory_mb = round(record.cpu, 6), round(record.wall, 6), round(record.memory_mb, 1)
    vars(record).update(job.labels)
    return Result(record, log.content())


def _features(path: Path, limits: Limits, supervisor: Supervisor) -> dict[str, float]:
    """After the run and in a process of their own, so that they cost no solver any time or memory."""
    own_limits = Limits(_FEATURE_SECONDS, limits.memory)
    return supervisor.call(lambda: features(read_instance(path)), own_limits, Log().feed).result or {}


def _run_own(path: Path, solver: InternalSolver, supervisor: Supervisor, log: Log) -> Record:
    def run() -> Record:
        record = run_file(str(path), solver.settings, solver.limits)
        children = resource.getrusage(resource.RUSAGE_CHILDREN)  # a plugin may start processes
        record.cpu += max(children.ru_utime + children.ru_stime - outsourcing.usage.cpu, 0)
        return record

    outcome = supervisor.call(run, solver.limits, log.feed)
    record: Record | None = outcome.result
    if record is None:
        message = crash_in(log.ending()) or f"the run ended without a result ({outcome.ending()}){log.last_words()}"
        record = status.lost(message, cpu=outcome.cpu, wall=outcome.wall)
    else:
        record.cpu += outcome.orphan_cpu
        if not outcome.limit:
            status.note_outside_signal(record, solver.limits.time)
    record.memory_mb = max(record.memory_mb, outcome.memory)
    outcome.apply_limits(record, solver.limits)
    return record
