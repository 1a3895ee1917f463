"""Limits from the inside of a run: it is stopped by an exception, so its counters and best solution survive."""

import resource
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from types import FrameType, TracebackType
from typing import Any

from cspbench import outsourcing
from cspbench.errors import LimitReached
from cspbench.runner import allowance
from cspbench.solver.settings import Limits

MIB = 2**20
# How often set-up code in plain Python is interrupted to look at the limits. Compiled code asks by itself.
_TICK_SECONDS = 0.02
# The system kills at its hard limit on CPU time, without a signal first, so a run stops this much sooner.
_LAST_WORDS_SECONDS = 0.25
_LINUX_SAMPLED_CLOCK = -8  # CPUCLOCK_PROF of this process
# A module whose import is cut short may stay broken, so a limit waits this long for it.
_IMPORT_SECONDS = 1.0
# Taken only where they would end the process: `nohup` ignores SIGHUP.
_FATAL_SIGNALS = (signal.SIGXCPU, signal.SIGHUP)


def _status_mib(key: str) -> float | None:
    try:
        with open("/proc/self/status", "rb") as status:
            return int(status.read().partition(key.encode())[2].split()[0]) / 1024
    except (OSError, IndexError):
        return None


def peak_mib() -> float:
    """Linux's own figure where there is one: getrusage's carries over from the program that started this one."""
    peak = _status_mib("VmHWM:")
    if peak is None:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (MIB if sys.platform == "darwin" else 1024)
    return peak


def resident_mib() -> float:
    return _status_mib("VmRSS:") or peak_mib()


def _cpu_seconds() -> float:
    return time.process_time() + outsourcing.usage.cpu


def _charged_seconds() -> float:
    """By the clock that the system's limit goes by. Linux samples that one, and on a busy machine it runs ahead."""
    own = time.clock_gettime(_LINUX_SAMPLED_CLOCK) if sys.platform == "linux" else time.process_time()
    return own + outsourcing.usage.cpu


def _imports_under_way(frame: FrameType | None) -> int:
    """In frames of the import system."""
    count = 0
    while frame:
        count += frame.f_code.co_filename.startswith("<frozen importlib")
        frame = frame.f_back
    return count


class Guard:
    """Inside `with`, a limit or a signal to stop raises LimitReached. Only the main thread gets signals."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.interrupted_by: int | None = None
        self.reached: LimitReached | None = None  # the last that a signal has raised
        self._cpu_start = _cpu_seconds()
        self._wall_start = time.perf_counter()
        self._next_memory_check = 0.0
        hard = resource.getrlimit(resource.RLIMIT_CPU)[1]
        # What this run outsources counts too, so that it stops before the system kills that process.
        last_moment = hard - _LAST_WORDS_SECONDS + outsourcing.usage.cpu
        self._system_limit = None if hard == resource.RLIM_INFINITY else last_moment
        self._active = False
        self._handlers: dict[int, Any] = {}
        self._timer = (0.0, 0.0)
        self._outer_imports = 0
        self._put_off_until: float | None = None
        self._peak_with_outsourced = 0.0

    @property
    def cpu(self) -> float:
        return _cpu_seconds() - self._cpu_start

    @property
    def wall(self) -> float:
        return time.perf_counter() - self._wall_start

    @property
    def peak_mib(self) -> float:
        return max(peak_mib(), self._peak_with_outsourced)

    @cached_property
    def _allowed_mib(self) -> float:
        return allowance.memory_mib()

    def watch(self) -> None:
        if not self._active:
            return
        if self.interrupted_by:
            raise LimitReached("TIMEOUT", f"stopped by {signal.Signals(self.interrupted_by).name}")
        cpu = self.cpu
        if self.limits.time is not None and cpu > self.limits.time:
            raise LimitReached("TIMEOUT")
        if self._system_limit is not None and _charged_seconds() > self._system_limit:
            raise LimitReached("TIMEOUT", "stopped by the system's limit on CPU time")
        outsourced = outsourcing.usage.resident_mib
        if outsourced:
            self._peak_with_outsourced = max(self._peak_with_outsourced, resident_mib() + outsourced)
        if self.limits.memory is not None and cpu >= self._next_memory_check:
            self._next_memory_check = cpu + _TICK_SECONDS / 2
            if resident_mib() + outsourced > self.limits.memory:
                raise LimitReached("MEMOUT")

    def reserve(self, size: int, what: str) -> None:
        """Ends the run before an allocation that would not fit the limit, or else the machine."""
        if size < MIB:
            return
        limit = self.limits.memory or self._allowed_mib
        needed = min(size, 2**200) / MIB
        if resident_mib() + needed > limit:
            about = f"{needed:,.0f}" if needed < 1e12 else f"{needed:.1e}"
            raise LimitReached("MEMOUT", f"{what} would take about {about} MiB more, with a limit of {limit:,.0f} MiB")

    def release(self) -> None:
        """From now on nothing is raised."""
        self._active = False

    def __enter__(self) -> "Guard":
        if threading.current_thread() is threading.main_thread():
            self._outer_imports = _imports_under_way(sys._getframe())
            fatal = [number for number in _FATAL_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
            for number in (signal.SIGINT, signal.SIGTERM, *fatal):
                self._handlers[number] = signal.signal(number, self._on_signal)
            if any(limit is not None for limit in (self.limits.time, self.limits.memory, self._system_limit)):
                self._start_ticking()
        return self

    def _start_ticking(self) -> None:
        if signal.SIGALRM not in self._handlers:
            self._handlers[signal.SIGALRM] = signal.signal(signal.SIGALRM, self._on_signal)
            self._timer = signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)

    def arm(self) -> None:
        """Call it inside the `try` that catches LimitReached."""
        self._active = True
        self.watch()

    @contextmanager
    def stopped_clock(self) -> Iterator[None]:
        """The time spent inside is someone else's. Release the guard first."""
        cpu, wall = _cpu_seconds(), time.perf_counter()
        try:
            yield
        finally:
            self._cpu_start += _cpu_seconds() - cpu
            self._wall_start += time.perf_counter() - wall

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.release()
        if signal.SIGALRM in self._handlers:
            signal.setitimer(signal.ITIMER_REAL, *self._timer)
        for number, handler in self._handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        self._handlers.clear()

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if number != signal.SIGALRM:
            self.interrupted_by = number
        # A second exception would cut short the handling of the first.
        if isinstance(sys.exception(), LimitReached):
            return
        try:
            self.watch()
        except LimitReached as limit:
            self._start_ticking()  # to come back, if it is put off or lost
            if self._put_off_until is None:
                self._put_off_until = self.wall + _IMPORT_SECONDS
            if _imports_under_way(frame) <= self._outer_imports or self.wall >= self._put_off_until:
                self.reached = LimitReached(limit.status, limit.message)
                raise
