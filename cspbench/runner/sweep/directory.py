"""A sweep's directory: its records, description, config and logs, and the lock that keeps a second sweep out."""

import contextlib
import errno
import fcntl
import json
import os
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from cspbench.errors import ConfigError, InputError
from cspbench.external_answers import read_judged
from cspbench.record import check_format, read_records
from cspbench.runner.sweep.job import Result

CONFIG_COPY = "swept-config.yaml"


@dataclass(frozen=True, slots=True)
class Stored:
    """As much of a record as it takes to decide whether its run is done."""

    run_id: str
    instance: str
    instance_sha256: str | None
    series: str
    solver: str
    seed: int
    repeat: int
    status: str
    time_limit: float | None
    memory_limit: float | None


class SweepDirectory:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._runs = directory / "runs.jsonl"
        self._experiment = directory / "experiment.json"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """The right to write. The system takes the lock back however the sweep ends."""
        self.directory.mkdir(parents=True, exist_ok=True)
        with (self.directory / ".lock").open("ab") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise ConfigError("another sweep is writing to this directory", str(self.directory)) from None
            except OSError as error:
                if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP):  # some cluster file systems
                    raise
            yield

    def records(self) -> Iterator[dict[str, Any]]:
        return read_judged(self._runs) if self._runs.exists() else iter(())

    def stored(self) -> dict[str, Stored]:
        """The latest record of each run, by its run_id."""
        latest = {}
        for record in self.records():
            if not isinstance(record.get("run_id"), str):
                raise InputError("this holds records that no sweep wrote: choose another --out", str(self._runs))
            latest[record["run_id"]] = Stored(*(record.get(field.name) for field in fields(Stored)))  # type: ignore[arg-type]
        return latest

    def experiment(self) -> dict[str, Any]:
        try:
            experiment: dict[str, Any] = json.loads(self._experiment.read_bytes())
        except (FileNotFoundError, ValueError):
            return {}  # the records alone decide what is done
        check_format(experiment, str(self._experiment))
        return experiment

    def describe(self, experiment: dict[str, Any]) -> None:
        replace_file(self._experiment, [json.dumps(experiment, indent=2).encode() + b"\n"])

    def keep_config(self, text: str) -> None:
        replace_file(self.directory / CONFIG_COPY, [text.encode()])

    def route_to(self, path: str | Path) -> str:
        """From this directory, so that it still leads there from any working directory, or when both have moved."""
        place = Path(os.path.abspath(path))
        return os.path.relpath(place.parent.resolve() / place.name, self.directory.resolve())

    def follow(self, route: str) -> Path:
        return Path(os.path.relpath(os.path.normpath(self.directory.resolve() / route)))

    def config_file(self) -> Path | None:
        """The one that was swept last, if it is still there."""
        route = self.experiment().get("config_route")
        return path if isinstance(route, str) and os.path.isfile(path := self.follow(route)) else None

    def mend(self) -> None:
        """Drops a torn last line, or ends a whole one that lacks only its newline."""
        with self._runs.open("a+b") as file:
            file.seek(0)
            last = b"\n"
            for last in file:  # noqa: B007
                pass
            if not last.endswith(b"\n"):
                try:
                    json.loads(last)
                    file.write(b"\n")
                except ValueError:
                    file.truncate(file.tell() - len(last))

    def append(self, result: Result) -> None:
        """Returns once the record is on disk."""
        record = result.record
        if result.log:
            record.log = f"logs/{record.run_id}.log"
            (self.directory / "logs").mkdir(exist_ok=True)
            _append(self.directory / record.log, [result.log], restart=True)
        _append(self._runs, [_line(record.as_dict())])

    def set_aside(self, run_ids: Collection[str]) -> None:
        """Moves these runs' records to replaced.jsonl, which reports do not read."""

        def lines(chosen: bool) -> Iterator[bytes]:
            return (_line(record) for record in read_records(self._runs) if (record["run_id"] in run_ids) == chosen)

        _append(self.directory / "replaced.jsonl", lines(True))
        replace_file(self._runs, lines(False))


def usual_directory(config_name: str) -> Path:
    return Path("results", re.sub(r"[/\0]|^\.", "_", config_name))


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _append(path: Path, chunks: Iterable[bytes], restart: bool = False) -> None:
    """All of the chunks or, on a full disk, none."""
    with path.open("wb" if restart else "ab", buffering=0) as file:
        size = file.tell()
        try:
            for chunk in chunks:
                rest = memoryview(chunk)
                while rest:
                    rest = rest[file.write(rest) :]
            os.fsync(file.fileno())
        except OSError as error:
            file.truncate(size)
            cause = f"{error.strerror}; the records so far are safe, and the same command resumes"
            raise OSError(error.errno, cause, str(path)) from None


def replace_file(path: Path, chunks: Iterable[bytes]) -> None:
    """A reader sees the old file or the new one, never a part."""
    draft = path.with_name(f".{path.name}.new")
    _append(draft, chunks, restart=True)
    draft.replace(path)
