"""Solves a linear program in a process of its own: neither HiGHS nor the loading of SciPy heeds a limit or a signal."""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn

from cspbench.errors import CspbenchError, LimitReached
from cspbench.outsourcing import Ended, outsource
from cspbench.solver.relaxation import highs
from cspbench.solver.relaxation.program import ONE, Linear
from cspbench.system import ONE_THREAD, is_address_space_limited

_STOPPING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU)


class Optimum(NamedTuple):
    point: list[float]
    multipliers: list[float]  # of the inequalities, and then of the equations


def minimise(
    goal: Linear,
    inequalities: Sequence[Linear],
    equations: Sequence[Linear],
    bounds: highs.Bounds,
    watch: Callable[[], None],
) -> Optimum | None:
    """None if there is no optimum, or if it takes too many iterations. How often `watch` is called varies."""
    weights = [float(goal.get(column, 0)) for column in range(len(bounds))]
    answer = _solve_apart((weights, _negated(inequalities), _negated(equations), bounds), watch)
    return Optimum(*answer) if answer else None


def _negated(rows: Sequence[Linear]) -> highs.Matrix:
    """It says "at most" where the rows say "at least 0"."""
    places = [(i, k) for i, row in enumerate(rows) for k in row if k != ONE]
    limits = [float(row.get(ONE, 0)) for row in rows]
    return [-float(rows[i][k]) for i, k in places], [i for i, _ in places], [k for _, k in places], limits


def _solve_apart(arguments: tuple[Any, ...], watch: Callable[[], None]) -> highs.Answer | None:
    # -P: the script's neighbours must not hide modules of the same name.
    command = [sys.executable, "-P", highs.__file__]
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    ended = outsource(command, environment, pickle.dumps(arguments), watch)
    watch()
    if ended.exit_code or not ended.output:
        _end_the_run(ended)
    answer: highs.Answer | None = pickle.loads(ended.output)
    return answer


def _end_the_run(ended: Ended) -> NoReturn:
    """Going on without the program would search another tree."""
    if -ended.exit_code in _STOPPING:
        raise LimitReached("TIMEOUT", f"stopped by {signal.Signals(-ended.exit_code).name}")
    if ended.exit_code == -signal.SIGKILL or is_address_space_limited():
        raise LimitReached("MEMOUT", "the system refused the memory for the linear relaxation")
    said = ended.errors.decode(errors="replace").strip().rpartition("\n")[2]
    cause = signal.strsignal(-ended.exit_code) if ended.exit_code < 0 else said
    raise CspbenchError(f"SciPy failed on the linear relaxation: {cause}")
