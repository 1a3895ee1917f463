"""A run that hands over every solution: to a function as it comes, or to a generator on demand."""

import sys
import threading
from collections.abc import Callable, Generator
from queue import SimpleQueue

from cspbench.config.plugins.crashes import watch_this_thread
from cspbench.errors import LimitReached
from cspbench.record import Record
from cspbench.runner.run.run import Run, Source
from cspbench.solver.settings import Limits, Settings

Solution = dict[str, int | str]


class Enumeration(Run):
    """`take` gets each checked solution. Its time is not the run's, and no limit interrupts it."""

    reports_every_cost = True

    def __init__(
        self,
        source: Source,
        settings: Settings,
        limits: Limits,
        on_solution: Callable[[Record], None] | None = None,
        *,
        take: Callable[[Solution], None],
    ) -> None:
        super().__init__(source, settings, limits, on_solution)
        self._take = take

    def _search(self) -> None:
        assert self._solver and self._solver.search
        self._solver.search.handed_over = sys.maxsize
        super()._search()

    def _take_solution(self, values: list[int]) -> None:
        # With no limit in between, the record counts exactly the solutions that were handed over.
        self.guard.release()
        super()._take_solution(values)

    def _hand_over(self, values: list[int]) -> None:
        solution = self._named(values)
        with self.guard.stopped_clock():
            self._take(solution)
        if self.settings.all or self.record.sense:  # otherwise the answer is complete
            self.guard.arm()


class LazyEnumeration(Enumeration):
    """The search calls back and cannot yield, so it gets a thread. Only one of the two threads runs at a time."""

    def __init__(self, source: Source, settings: Settings, limits: Limits) -> None:
        super().__init__(source, settings, limits, take=self._wait_for_demand)
        # None ends the solutions, and so does an exception such as SystemExit from a user's function.
        self._found: SimpleQueue[Solution | BaseException | None] = SimpleQueue()
        self._demands: SimpleQueue[None] = SimpleQueue()
        self._abandoned = False

    def solutions(self, on_ready: Callable[[], None]) -> Generator[Solution, None, None]:
        """`on_ready` is called before the search starts. Once the solutions end, `record` says why."""
        try:
            # In the caller's thread, where signals can interrupt the reading and the set-up.
            if self._guarded(self._set_up).status == "UNKNOWN":
                with self.guard.stopped_clock():
                    on_ready()
                yield from self._from_thread()
        finally:
            # The search refers back to us, so its memory would otherwise wait for the collector.
            self._solver = None

    def _set_up(self) -> None:
        if not self._reach_root(self._take_solution):
            self._conclude()

    def _from_thread(self) -> Generator[Solution, None, None]:
        thread = threading.Thread(target=self._search_to_the_end, name="cspbench-solutions", daemon=True)
        try:
            thread.start()
            while (found := self._found.get()) is not None:
                if isinstance(found, BaseException):
                    raise found
                yield found
                self._demands.put(None)
        finally:
            self._abandoned = True
            self._demands.put(None)
            if thread.is_alive() and not sys.is_finalizing():  # at exit, it would never wake
                thread.join()

    def _search_to_the_end(self) -> None:
        try:
            watch_this_thread()
            self._guarded(self._search)
            self._found.put(None)
        except BaseException as error:
            self._found.put(error)

    def _wait_for_demand(self, solution: Solution) -> None:
        self._found.put(solution)
        self._demands.get()
        self._stop_if_abandoned()

    def _watch(self) -> None:
        self._stop_if_abandoned()
        super()._watch()

    def _stop_if_abandoned(self) -> None:
        if self._abandoned:
            raise LimitReached("TIMEOUT", "no more solutions were wanted")
