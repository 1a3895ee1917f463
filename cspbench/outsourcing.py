"""Work that a run gives to another process, as it could not be stopped inside this one. It counts as the run's own."""

import os
import signal
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

_POLL_SECONDS = 0.01


@dataclass
class _Usage:
    cpu: float = 0.0  # of all such processes so far
    resident_mib: float = 0.0  # of the one that is running


# Like the system's clock of CPU time, it is one for this whole process.
usage = _Usage()


class Ended(NamedTuple):
    exit_code: int  # negative for a signal
    output: bytes
    errors: bytes


def outsource(command: Sequence[str], environment: Mapping[str, str], given: bytes, watch: Callable[[], None]) -> Ended:
    """`given` is the program's input. `watch` is called while it runs, and ends it by raising."""
    from tempfile import TemporaryFile

    import psutil

    with TemporaryFile() as source, TemporaryFile() as output, TemporaryFile() as errors:
        source.write(given)
        source.seek(0)
        streams = [(os.POSIX_SPAWN_DUP2, file.fileno(), n) for n, file in enumerate((source, output, errors))]
        before = usage.cpu
        pid = os.posix_spawn(command[0], list(command), environment, file_actions=streams)
        try:
            with suppress(psutil.NoSuchProcess):
                process = psutil.Process(pid)
                while process.status() != psutil.STATUS_ZOMBIE:
                    usage.cpu = before + sum(process.cpu_times()[:2])
                    usage.resident_mib = process.memory_info().rss / 2**20
                    watch()
                    time.sleep(_POLL_SECONDS)
        finally:
            usage.resident_mib = 0.0
            exit_code = _end(pid, before)
        output.seek(0)
        errors.seek(0)
        return Ended(exit_code, output.read(), errors.read())


def _end(pid: int, cpu_before: float) -> int:
    try:
        os.kill(pid, signal.SIGKILL)
        _, status, used = os.wait4(pid, 0)
    except (ProcessLookupError, ChildProcessError):  # our caller ignores SIGCHLD, so the system has not kept it
        return 0
    usage.cpu = max(usage.cpu, cpu_before + used.ru_utime + used.ru_stime)
    return os.waitstatus_to_exitcode(status)
