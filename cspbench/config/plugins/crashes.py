"""The message of a crash in a process that has compiled plugins. A signal does not say whose fault it was."""

import os
import re
import shlex
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from cspbench.display import plural, printable
from cspbench.solver.registry import Algorithm, Choice, Entry, Order
from cspbench.solver.when import When

CHECKING = "CSPBENCH_CHECK_PLUGINS"
# Each signal of a crash, with a common way to it.
CAUSES: Mapping[int, str] = {
    signal.SIGSEGV: "an index out of range or endless recursion",
    signal.SIGBUS: "an index out of range or endless recursion",
    signal.SIGABRT: "a write past an array's end or a call of abort()",
    signal.SIGFPE: "an integer division by zero",
    **dict.fromkeys((signal.SIGILL, signal.SIGTRAP), "an array that was never made or a division by zero"),
}
_OPENING = "crashed with "


class _Use(NamedTuple):
    name: str  # with its options
    path: str
    is_checked: bool


# By file and name, the latest last. Memory that one of them has damaged can cause a crash long after its run.
_used: dict[tuple[str, str], _Use] = {}
# What the texts were last prepared for: the use, and the thread, which needs a stack for the handler.
_prepared: tuple[_Use, threading.Thread] | None = None


def signal_text(number: int) -> str:
    name = next((each.name for each in signal.Signals if each == number), f"signal {number}")
    return f"{name} ({signal.strsignal(number)})"


def crash_in(output: str) -> str | None:
    """The message, from the end of what a crashed process has printed."""
    found = re.findall(f"Error: ({_OPENING}SIG.*)", output)
    return found[-1] if found else None


@contextmanager
def loading(path: str) -> Iterator[None]:
    _prepare(lambda _: f" while loading the compiled plugin {path}.")
    try:
        yield
    finally:
        _prepare(_after_use)


def watch_this_thread() -> None:
    """For a thread that takes over a run which another has set up."""
    if _used:
        _prepare(_after_use)


def watched(entry: Entry, path: str, is_checked: bool) -> Entry:
    """The same entry, which a crash names once any of its code has run."""

    def call(function: Callable[..., Any], /, *arguments: object, **options: object) -> Any:
        _note(entry.name, _Use(_stated(entry, options), path, is_checked))
        return function(*arguments, **options)

    if isinstance(entry, Algorithm):
        # A propagator's `only` is the user's code too.
        accepts = partial(call, entry.accepts) if entry.kind and entry.accepts else entry.accepts
        return replace(entry, post=partial(call, entry.load()), accepts=accepts)
    assert callable(entry.build)
    return replace(entry, build=partial(call, entry.build))


def _stated(entry: Entry, options: Mapping[str, object]) -> str:
    if isinstance(entry, Order) or not options:
        return entry.name
    return str(Choice(entry, options) if isinstance(entry, Algorithm) else When(entry, options))


def _note(name: str, use: _Use) -> None:
    global _prepared
    if _prepared != (latest := (use, threading.current_thread())):
        _used.pop((use.path, name), None)
        _used[use.path, name] = use
        _prepare(_after_use)
        _prepared = latest


def _after_use(number: int) -> str:
    if not _used:
        return ". A compiled plugin was loaded, but none of its algorithms had run."
    uses = [*reversed(_used.values())]
    named = " and ".join(f"'{use.name}' ({use.path})" for use in uses)
    text = f" after starting the compiled {plural(len(uses), 'plugin')} {named}. "
    text += f"The fault may be in a plugin ({CAUSES[number]}, say) or in cspbench."
    if all(use.is_checked for use in uses):
        return f"{text} The checks found no wrong argument, but they cannot see the indices of a plugin's own arrays."
    files = [word for path in dict.fromkeys(use.path for use in uses) for word in ("--plugin", path)]
    commands = " and ".join(f"`{shlex.join(['cspbench', 'verify', use.name, *files])}`" for use in uses)
    return f"{text} To run it checked, use {commands}, or solve this instance with {CHECKING}=1 in the environment."


def _prepare(circumstances: Callable[[int], str]) -> None:
    from cspbench.solver.plugins.last_words import say_on

    clearing = "\x1b[K" if os.isatty(2) else ""  # a line of progress
    for number in CAUSES:
        message = printable(_OPENING + signal_text(number) + circumstances(number))
        say_on(number, f"{clearing}Error: {message}\n".encode(errors="replace"))
