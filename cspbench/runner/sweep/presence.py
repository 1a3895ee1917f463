"""Who is at work in a sweep's directory. Locks cannot be trusted across hosts, so each keeps a file of its own fresh.

A process announces itself first and then looks for others, so of two that must not meet, one at least sees the other.
"""

import json
import os
import platform
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

import msgspec
import psutil

from cspbench.runner.sweep.files import replace_json
from cspbench.storage import PARTS

SILENT_SECONDS = 120  # after which a process on another machine is taken to be dead
_LONGEST_GAP = 30
_FOLDER = ".at-work"

# A `sweep` and a `merge` rewrite the directory's files. A `shard` and a `submission` only add a part.
Role = Literal["sweep", "merge", "shard", "submission"]


@dataclass
class Activity:
    """Numbers of runs. Those that are `left` include the `running` ones."""

    running: int = 0
    left: int = 0
    retries_errors: bool = False  # so some of those are stored as failed
    # A shard's file of records, and its size when these numbers were true.
    part: str = ""
    part_size: int = 0

    def left_by_now(self, directory: Path) -> int:
        with suppress(OSError), (directory / PARTS / Path(self.part).name).open("rb") as records:
            records.seek(self.part_size)
            return self.left - records.read().count(b"\n")
        return self.left


def _this_machine() -> str:
    """Those that share it see each other's processes, which containers with one host name do not."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip() + os.readlink("/proc/self/ns/pid")
    except OSError:
        return platform.node()


@dataclass
class Presence:
    role: Role
    shard: str = ""  # as K/N
    task: str = ""  # as Slurm names it, where `--slurm` has submitted it
    activity: Activity = field(default_factory=Activity)
    host: str = field(default_factory=platform.node)
    machine: str = field(default_factory=_this_machine)
    pid: int = field(default_factory=os.getpid)
    name: str = field(default_factory=lambda: secrets.token_hex(8))
    seen: float = 0.0

    @property
    def title(self) -> str:
        """Its file's name begins with this, so that a shard need not open those of a thousand others."""
        return f"{self.role}-{self.shard.replace('/', 'of')}-"

    @property
    def is_here(self) -> bool:
        return self.machine == _this_machine()

    def is_alive(self) -> bool:
        try:
            has_ended = self.is_here and psutil.Process(self.pid).status() == psutil.STATUS_ZOMBIE
        except psutil.Error as error:
            has_ended = isinstance(error, psutil.NoSuchProcess)
        return not has_ended and time.time() < self.seen + SILENT_SECONDS


@contextmanager
def announced(directory: Path, presence: Presence) -> Iterator[None]:
    file = directory / _FOLDER / f"{presence.title}{presence.name}"
    start, ended = time.monotonic(), threading.Event()

    def write() -> None:
        presence.seen = time.time()
        replace_json(file, asdict(presence))

    def keep_fresh() -> None:
        # Often at first, and then seldom, since a thousand shards may share the file server.
        while not ended.wait(min(_LONGEST_GAP, 0.2 + (time.monotonic() - start) / 10)):
            with suppress(OSError):  # storing a record will meet the same fault, and tell it
                write()

    file.parent.mkdir(parents=True, exist_ok=True)
    write()
    thread = threading.Thread(target=keep_fresh, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
        file.unlink(missing_ok=True)


def at_work(directory: Path, *titles: str) -> list[Presence]:
    """The living among those whose titles begin so."""
    return [each for title in titles for _, each in _announced(directory, title) if each.is_alive()]


def forget_dead(directory: Path, own: Presence) -> None:
    for file, each in _announced(directory, ""):
        if each.name != own.name and (each.task or not each.is_alive()):
            file.unlink(missing_ok=True)


def _announced(directory: Path, title: str) -> Iterator[tuple[Path, Presence]]:
    for file in (directory / _FOLDER).glob(f"{title or '[!.]'}*"):
        with suppress(OSError, ValueError):  # it has just left
            yield file, msgspec.convert(json.loads(file.read_bytes()), Presence)
