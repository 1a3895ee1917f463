"""Makes a sweep's runs, and tells how they are going and how they ended."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cspbench.display import columns, counted, duration, padded
from cspbench.record import ANSWERS, FAULTS, LIMITS, Record
from cspbench.runner.sweep.job import Feed
from cspbench.runner.sweep.sweep import Sweep
from cspbench.tasks.console import Console
from cspbench.tasks.notices import Notices, contradictions

NO_WORKER = "Waiting for the cluster's first worker."


class Running:
    """Making one gives the sweep's warnings."""

    def __init__(self, sweep: Sweep, directory: Path, console: Console) -> None:
        self._sweep, self._plan, self._directory, self._console = sweep, sweep.plan, directory, console
        warnings = list(sweep.warnings())
        for warning in warnings:
            console.warn(warning)
        self._notices = Notices(warnings, self._plan.config.solvers)
        self._statuses: dict[str, Counter[str]] = defaultdict(Counter)
        for kept in self._plan.kept:
            self._statuses[kept.solver][kept.status] += 1
        self._start = time.monotonic()

    @property
    def done(self) -> int:
        return sum(counts.total() for counts in self._statuses.values())

    def run(self, feed: Feed, on_record: Callable[[Record], None] = lambda record: None) -> None:
        def take(record: Record) -> None:
            self._statuses[record.solver][record.status] += 1
            on_record(record)
            bar.total = self._plan.size - self._sweep.experiment.get("until_decided", {}).get("spared", 0)
            bar.update()
            for line in self._notices.take(record):
                self._console.alert(line)

        with self._resumable(), self._console.progress(self._plan.size, self.done, "run") as bar:
            self._sweep.run(feed, take, lambda: self._console.alert(NO_WORKER))

    def sum_up(self) -> str:
        """Returns how it ended."""
        solvers = self._plan.config.solvers
        width = max(map(columns, solvers))
        for name in solvers:
            counts = self._statuses[name]
            ended = (f"{counts[status]:,} {status}" for status in (*ANSWERS, *LIMITS, *FAULTS) if counts[status])
            self._console.say(f"  {padded(name, width)}  {', '.join(ended) or 'no run'}")
        elapsed, alarms = duration(time.monotonic() - self._start), contradictions(self._directory) if self.done else []
        for line in (*self._notices.totals(), *alarms):
            self._console.alert(line)
        if alarms:
            return f"The runs ended after {elapsed}, but contradict each other or the known answers."
        return f"Done in {elapsed}."

    @contextmanager
    def _resumable(self) -> Iterator[None]:
        try:
            yield
        except KeyboardInterrupt:
            done = f"{self.done:,} of {counted(self._plan.size, 'run')} done"
            self._console.alert(f"Interrupted with {done}. The same command resumes.")
            raise
