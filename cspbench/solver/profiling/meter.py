"""What propagation costs: time for each call of a propagator, and work for each constraint that it takes up."""

import cython
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import NONE, Handle, Int, LogPtr, Long, Longs, StatePtr, TaskPtr
from cython.cimports.cspbench.solver.profiling.ledger import (
    COLUMNS,
    NANOSECONDS,
    SHARED_NANOSECONDS,
    SHARED_WORK,
    WORK,
    Ledger,
    enter,
    group_of,
)
from cython.cimports.cspbench.solver.search.frames import work_done
from cython.cimports.posix.time import CLOCK_MONOTONIC, clock_gettime, timespec

_BATCH = cython.declare(Long, 256)


@cython.final
@cython.cclass
class Meter:
    """Listens to the store's log. The clock stands still between calls, and what the meter itself takes is deducted."""

    state: StatePtr
    ledger: Ledger
    task: TaskPtr
    constraint: Int
    started: Long
    work_at_turn: Long
    work_at_revision: Long
    revisions: Long
    # The nanoseconds that a batch of each takes.
    readings_cost: Long
    revisions_cost: Long

    def __init__(self, store: Store, ledger: Ledger) -> None:
        self.state, self.ledger, self.constraint = cython.address(store.state), ledger, NONE
        log: LogPtr = self.state.log
        log.listener, log.on_turn, log.on_revision = cython.cast(Handle, self), _on_turn, _on_revision
        self.readings_cost = self.revisions_cost = 1 << 62
        _: Long
        for _ in range(16):
            _calibrate(self, log)

    def stop(self) -> None:
        """Ends the call that a limit has cut short."""
        _on_turn(cython.cast(Handle, self), cython.NULL)


@cython.cfunc
@cython.exceptval(check=False)
def _calibrate(meter: Meter, log: LogPtr) -> cython.void:
    start: Long = _now()
    _: Long
    for _ in range(_BATCH):
        _now()
    middle: Long = _now()
    for _ in range(_BATCH):
        log.on_revision(log.listener, NONE)
    meter.revisions_cost = min(meter.revisions_cost, _now() - middle)
    meter.readings_cost = min(meter.readings_cost, middle - start)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _now() -> Long:
    """The clock of CPU time is a system call, which would take longer than most calls."""
    time = cython.declare(timespec)
    clock_gettime(CLOCK_MONOTONIC, cython.address(time))
    return cython.cast(Long, time.tv_sec) * 1_000_000_000 + time.tv_nsec


@cython.cfunc
@cython.exceptval(check=False)
def _on_revision(listener: Handle, constraint: Int) -> cython.void:
    meter: Meter = cython.cast(Meter, listener)
    work: Long = work_done(meter.state)
    row: Longs = meter.ledger.constraints + cython.cast(Long, meter.constraint) * COLUMNS
    row[SHARED_WORK] += work - meter.work_at_revision
    meter.constraint, meter.work_at_revision = constraint, work
    meter.revisions += 1


@cython.cfunc
@cython.exceptval(check=False)
def _on_turn(listener: Handle, task: TaskPtr) -> cython.void:
    meter: Meter = cython.cast(Meter, listener)
    if meter.task:
        _end_turn(meter)
    meter.task = task
    if task:
        meter.work_at_turn = meter.work_at_revision = work_done(meter.state)
        meter.revisions = 0
        meter.started = _now()


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _end_turn(meter: Meter) -> cython.void:
    elapsed: Long = _now() - meter.started
    elapsed = max(elapsed - (meter.readings_cost + meter.revisions * meter.revisions_cost) // _BATCH, 0)
    _on_revision(cython.cast(Handle, meter), NONE)
    work: Long = meter.work_at_revision - meter.work_at_turn
    group: Int = group_of(meter.ledger, meter.task)
    enter(meter.ledger, group, meter.task.constraint, WORK, work)
    enter(meter.ledger, group, meter.task.constraint, NANOSECONDS, elapsed)
    if meter.task.constraint == NONE:
        enter(meter.ledger, group, NONE, SHARED_WORK, work)
        enter(meter.ledger, group, NONE, SHARED_NANOSECONDS, elapsed)
