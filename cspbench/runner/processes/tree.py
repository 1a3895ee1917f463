"""All the processes below this one: what they use, and how to end them."""

import contextlib
import ctypes
import os
import signal
import sys
import time
from resource import struct_rusage

import psutil

MIB = 1 << 20
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
# Finding descendants reads every process of the machine, so it gets at most this share of our time.
_SEARCH_SHARE = 0.02


def adopt_orphans() -> None:
    """Keeps a run's processes below this one even when they detach, which makes cgroups unnecessary."""
    if _prctl:
        _prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), 0, 0, 0)


def die_with_parent() -> None:
    if _prctl:
        _prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL), 0, 0, 0)


def peak_mib(usage: struct_rusage) -> float:
    return usage.ru_maxrss / (MIB if sys.platform == "darwin" else 1024)


class Tree:
    """The descendants of this process, which runs one `root` at a time. The root leads a process group."""

    def __init__(self, root: int) -> None:
        self.root = root
        self.exit_code: int | None = None  # the root's, negative for a signal
        self.ended_cpu = 0.0  # of the processes that have ended
        self.root_cpu = 0.0  # of the ended root, with the children that it waited for
        self.ended_peak = 0.0
        self._members: list[psutil.Process] = []
        with contextlib.suppress(psutil.Error):
            self._members.append(psutil.Process(root))
        self._next_search = time.monotonic() + 0.03

    def reap(self) -> bool:
        """Collects the children that have ended. True while any is left."""
        while True:
            try:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if not pid:
                return True
            cpu = usage.ru_utime + usage.ru_stime
            self.ended_cpu += cpu
            self.ended_peak = max(self.ended_peak, peak_mib(usage))
            if pid == self.root:
                self.exit_code, self.root_cpu = os.waitstatus_to_exitcode(status), cpu

    def sample(self) -> tuple[float, float]:
        """CPU seconds so far, and resident MiB now."""
        if time.monotonic() > self._next_search:
            self._search()
        cpu, resident = self.ended_cpu, {}
        # Parents come first, so a child that is waited for in between is missed once and never counted twice.
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                times = process.cpu_times()
                cpu += times.user + times.system + times.children_user + times.children_system
                resident[process] = process.memory_info().rss
        largest = max(resident.values(), default=0)
        together = sum(_own_share(*each) for each in resident.items()) if len(resident) > 1 else 0
        return cpu, max(largest, together) / MIB

    def send(self, number: signal.Signals) -> None:
        self._search()
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                process.send_signal(number)

    def kill(self) -> None:
        if self.exit_code is None or not _prctl:  # without adoption, only the group leads to the orphans
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.root, signal.SIGKILL)
        while self.reap():
            self.send(signal.SIGKILL)
            time.sleep(0.001)

    def _search(self) -> None:
        start = time.process_time()
        self._members = psutil.Process().children(recursive=True)
        self._next_search = time.monotonic() + (time.process_time() - start) / _SEARCH_SHARE


def _own_share(process: psutil.Process, resident: int) -> int:
    """Forked processes share pages, which must count once."""
    try:
        return int(getattr(process.memory_full_info(), "pss", resident))
    except psutil.AccessDenied:
        return resident
    except psutil.Error:
        return 0
