"""When to restart."""

from collections.abc import Iterator
from itertools import count

NEVER = 2**62
_GROWTH = 1.1
# A run is near its end if the rest would take at most this many times the work of the whole search so far.
_NEAR = 8


class Restarts:
    """Moments are counts of failures since the search began. Work is the store's, so that runs repeat."""

    def __init__(self, policy: str, base: int, postpones: bool) -> None:
        self.runs = 0
        self._cutoffs = cutoffs(policy, base)
        self._postpones = postpones
        self._first_work = self._run_start = 0
        # As they were when the run last asked.
        self._work, self._closed = 0, 0.0

    def start_run(self, failures: int, work: int) -> int:
        """The moment of the next restart."""
        if not self.runs:
            self._first_work = work
        self.runs += 1
        self._run_start, self._work, self._closed = failures, work, 0.0
        return failures + next(self._cutoffs)

    def resume(self, work: int) -> None:
        """While this run stood at the root, another search has worked. That is work so far, but not this run's pace."""
        self._work, self._closed = work, 0.0

    def postponed(self, failures: int, work: int, closed: float) -> int:
        """Doubles a run that is near its end, at the pace at which it has closed its search space since it last asked.

        Only the recent pace counts, so a run that began well and then got stuck is restarted.
        """
        pace = (closed - self._closed) / max(work - self._work, 1)
        self._work, self._closed = work, closed
        is_near = self._postpones and pace * _NEAR * (work - self._first_work) > 1 - closed
        return 2 * failures - self._run_start if is_near else failures


def cutoffs(policy: str, base: int) -> Iterator[int]:
    """The failures that each run may take."""
    length, ceiling = float(base), 25.0 * base
    for run in count(1):
        yield NEVER if policy == "none" else base * luby(run) if policy == "luby" else int(min(length, NEVER))
        length *= _GROWTH
        if policy == "inner-outer" and length > ceiling:
            length, ceiling = base, _GROWTH * ceiling


def luby(run: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, 1, ..."""
    while run != 2 ** run.bit_length() - 1:
        run -= 2 ** (run.bit_length() - 1) - 1
    return (run + 1) // 2
