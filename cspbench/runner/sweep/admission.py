"""The right to write to a sweep's directory: to all of it, or to a part beside other shards."""

import errno
import fcntl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cspbench.display import counted, duration, printable
from cspbench.errors import ConfigError
from cspbench.runner.slurm.submissions import Queue, named
from cspbench.runner.sweep.directory import SweepDirectory
from cspbench.runner.sweep.presence import SILENT_SECONDS, Presence, Role, announced, at_work, forget_dead

_ANOTHER_SWEEP = "another sweep is writing to this directory"


class Occupied(ConfigError):
    """Others are at work in the directory."""


@contextmanager
def alone(store: SweepDirectory, role: Role = "sweep") -> Iterator[Queue]:
    """Merges what shards have left. The queue that it gives has no task."""
    directory, own = store.directory, Presence(role, activity=store.activity)
    with _locked(directory) as has_lock, announced(directory, own):
        queue = Queue(directory)
        _refuse_queued(directory, queue)
        # Where there is a lock, it tells sooner than silence that a sweep has died.
        others = queue.confirmed(_others(directory, own, ""))
        _refuse(directory, [each for each in others if not (has_lock and role == each.role == "sweep")])
        forget_dead(directory, own)
        store.merge_parts()
        yield queue


@contextmanager
def beside_shards(directory: Path, own: Presence) -> Iterator[None]:
    """Waits for a merge that is under way."""
    with announced(directory, own):
        (directory / ".lock").touch()  # it marks the generated instances beside it as a sweep's own
        while at_work(directory, "merge"):
            time.sleep(0.2)
        if own.role == "submission":
            # The runs of Slurm's tasks are listed, so it can leave those out. What other shards will run is not known.
            _refuse(directory, [each for each in _others(directory, own, "shard", "submission") if not each.task])
        else:
            _refuse_queued(directory, Queue(directory))
            # A twin elsewhere may be this shard's own past, before the batch system moved it.
            if any(each.is_here for each in _others(directory, own, own.title)):
                raise Occupied(f"shard {own.shard} is already running on this machine", str(directory))
        _refuse(directory, at_work(directory, "sweep"))
        yield


def _others(directory: Path, own: Presence, *titles: str) -> list[Presence]:
    return [each for each in at_work(directory, *titles) if each.name != own.name]


def _refuse_queued(directory: Path, queue: Queue) -> None:
    if jobs := queue.jobs():
        cause = f"this directory still has {counted(len(queue.tasks), 'task')} in {named(jobs)}"
        raise Occupied(f"{cause}: wait, or `scancel {' '.join(jobs)}`", str(directory))


def _refuse(directory: Path, others: list[Presence]) -> None:
    if not others:
        return
    cause = _ANOTHER_SWEEP
    if shards := [each for each in others if each.role == "shard"]:
        example = printable(f"{shards[0].shard} on {shards[0].host}")
        cause = f"{counted(len(shards), 'shard')} still at work in this directory, such as {example}"
    if not all(each.is_here for each in others):
        cause += f"; one that was killed on another machine counts for up to {duration(SILENT_SECONDS)}"
    raise Occupied(cause, str(directory))


@contextmanager
def _locked(directory: Path) -> Iterator[bool]:
    """Gives False where the file system has no locks. The system takes a lock back however the sweep ends."""
    directory.mkdir(parents=True, exist_ok=True)
    with (directory / ".lock").open("ab") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            has_lock = True
        except BlockingIOError:
            raise Occupied(_ANOTHER_SWEEP, str(directory)) from None
        except OSError as error:
            if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP):
                raise
            has_lock = False
        yield has_lock
