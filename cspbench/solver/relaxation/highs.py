"""Gives a linear program to SciPy's HiGHS. It runs as a script, and so imports nothing of cspbench."""

import mmap
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any

# The weights, their rows, their columns, and what each row may be at most, or must be.
Matrix = tuple[list[float], list[int], list[int], list[float]]
Bounds = Sequence[tuple[int | None, int | None]]
# The columns' values, and the multipliers of the inequalities and then of the equations.
Answer = tuple[list[float], list[float]]
# Iterations times entries: a few seconds. A limit on time would make the search depend on the machine.
_MOST_WORK = 250_000_000
# SciPy's BLAS retries for ever if it is refused its buffer. So ask for the room first, and do not wait for ever.
_ROOM_TO_LOAD, _SECONDS_TO_LOAD = 96 * 2**20, 20


def solve(goal: list[float], inequalities: Matrix, equations: Matrix, bounds: Bounds) -> Answer | None:
    """Minimises. None if it finds no optimum."""
    from scipy.optimize import OptimizeWarning, linprog
    from scipy.sparse import coo_array

    matrices: list[Any] = []
    for weights, rows, columns, limits in (inequalities, equations):
        shape = len(limits), len(goal)
        matrices += [coo_array((weights, (rows, columns)), shape=shape), limits] if weights else [None, None]
    options = {"maxiter": _MOST_WORK // max(len(inequalities[0]) + len(equations[0]), 1), "threads": 1}
    with warnings.catch_warnings(action="ignore", category=OptimizeWarning):  # that it passes `threads` on unread
        result = linprog(goal, *matrices, bounds, method="highs-ds", options=options)
    if result.status != 0:
        return None
    return result.x.tolist(), (-result.ineqlin.marginals).clip(0).tolist() + (-result.eqlin.marginals).tolist()


def main() -> None:
    signal.setitimer(signal.ITIMER_PROF, _SECONDS_TO_LOAD)
    import numpy  # noqa: F401

    mmap.mmap(-1, _ROOM_TO_LOAD, mmap.MAP_PRIVATE).close()
    import scipy.optimize  # noqa: F401

    signal.setitimer(signal.ITIMER_PROF, 0)
    pickle.dump(solve(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # unloading SciPy would count in the run's time


if __name__ == "__main__":
    main()
