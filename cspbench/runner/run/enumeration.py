"""The solutions of a run as a generator, searched for only on demand."""

import sys
import threading
from collections.abc import Callable, Generator
from queue import SimpleQueue

from cspbench.config.plugins.crashes import watch_this_thread
from cspbench.errors import LimitReached
from cspbench.runner.run.checking import NamedSolution
from cspbench.runner.run.run import Run, Source
from cspbench.solver.settings import Limits, Settings


class Enumeration:
    """The search calls back and cannot yield, so it gets a thread. Only one of the two threads runs at a time."""

    def __init__(self, source: Source, settings: Settings, limits: Limits) -> None:
        self.run = Run(source, settings, limits, take=self._wait_for_demand)
        self.run.also_watch(self._stop_if_abandoned)
        # None ends the solutions, and so does an exception such as SystemExit from a user's function.
        self._found: SimpleQueue[NamedSolution | BaseException | None] = SimpleQueue()
        self._demands: SimpleQueue[None] = SimpleQueue()
        self._abandoned = False

    def solutions(self, on_ready: Callable[[], None]) -> Generator[NamedSolution, None, None]:
        """`on_ready` is called before the search starts. Once the solutions end, the run's record says why."""
        try:
            # In the caller's thread, where signals can interrupt the reading and the set-up.
            if self.run.set_up().status == "UNKNOWN":
                with self.run.guard.stopped_clock():
                    on_ready()
                yield from self._from_thread()
        finally:
            # The search refers back to us, so its memory would otherwise wait for the collector.
            self.run.solver = None

    def _from_thread(self) -> Generator[NamedSolution, None, None]:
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
            self.run.search()
            self._found.put(None)
        except BaseException as error:
            self._found.put(error)

    def _wait_for_demand(self, solution: NamedSolution) -> None:
        self._found.put(solution)
        self._demands.get()
        self._stop_if_abandoned()

    def _stop_if_abandoned(self) -> None:
        if self._abandoned:
            raise LimitReached("TIMEOUT", "no more solutions were wanted")
