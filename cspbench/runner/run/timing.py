"""The CPU time of a run's phases."""

from collections.abc import Iterator
from contextlib import contextmanager

from cspbench.record import Record
from cspbench.runner.run.guard import Guard


@contextmanager
def timing(record: Record, phase: str, guard: Guard) -> Iterator[None]:
    """Adds to the record's field of that name, also if a limit ends the phase."""
    start = guard.cpu
    try:
        yield
    finally:
        setattr(record, phase, (getattr(record, phase) or 0.0) + guard.cpu - start)


def note_totals(record: Record, guard: Guard) -> None:
    record.cpu, record.wall, record.memory_mb = guard.cpu, guard.wall, round(guard.peak_mib, 1)
    for name, seconds in vars(record).items():
        if name.startswith(("cpu", "wall")) and seconds is not None:
            setattr(record, name, round(seconds, 6))
