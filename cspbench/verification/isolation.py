"""Runs a function in a forked process, so that a plugin that crashes or never returns is a finding."""

import os
import pickle
import signal
import sys
import tempfile
from collections.abc import Callable
from typing import NoReturn, TypeVar

from cspbench.config.plugins.crashes import CAUSES, signal_text
from cspbench.errors import CspbenchError
from cspbench.tracebacks import located, users_traceback

Result = TypeVar("Result")
_WALL_SECONDS = 120


class BrokeDownError(Exception):
    def __init__(self, text: str, is_endless: bool = False) -> None:
        super().__init__(text)
        self.is_endless = is_endless


def isolated(function: Callable[[], Result], cpu_seconds: int, shows_output: bool) -> Result:
    sys.stdout.flush()
    with tempfile.TemporaryFile() as answer, tempfile.TemporaryFile() as errors:
        child = os.fork()
        if not child:
            _serve(function, answer.fileno(), errors.fileno(), cpu_seconds, shows_output)
        try:
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        except BaseException:
            os.kill(child, signal.SIGKILL)
            raise
        answer.seek(0)
        errors.seek(0)
        pickled, said = answer.read(), errors.read().decode(errors="replace")
    if shows_output and pickled:
        sys.stderr.write(said)
    if pickled and not code:
        result: Result
        result, failure = pickle.loads(pickled)
        if failure:
            raise BrokeDownError(failure)
        return result
    if -code in (signal.SIGPROF, signal.SIGALRM):
        raise BrokeDownError(f"it does not end: it was stopped after {cpu_seconds} s", is_endless=True)
    if code < 0:
        cause = f", which can come of {CAUSES[-code]}" if -code in CAUSES else ""
        raise BrokeDownError(f"it crashed with {signal_text(-code)}{cause}")
    raise BrokeDownError(said.strip().rpartition("\n")[2] or f"it ended the process, with exit code {code}")


def _serve(function: Callable[[], object], answer: int, errors: int, cpu_seconds: int, shows_output: bool) -> NoReturn:
    try:
        os.dup2(errors, 2)
        if not shows_output:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        for number in (signal.SIGPROF, signal.SIGALRM, signal.SIGINT):
            signal.signal(number, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
        signal.alarm(_WALL_SECONDS)
        outcome: tuple[object, str | None]
        try:
            outcome = function(), None
        except CspbenchError as error:
            outcome = None, str(error)
        except (Exception, SystemExit) as error:
            outcome = None, f"it raised an exception\n{users_traceback(error).rstrip() or located(error)}"
        sys.stdout.flush()
        with open(answer, "wb", closefd=False) as file:
            pickle.dump(outcome, file)
        os._exit(0)
    finally:
        os._exit(1)
