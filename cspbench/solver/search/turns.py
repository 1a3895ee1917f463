"""Several searches take turns on one network, changing at restarts: plain MAC, learning, and neighbourhood search.

They share the root's domains and the best solution. MAC's runs are postponed while they are on course to finish, so
where learning only slows the nodes down, MAC soon has most of the time.
"""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cspbench.model.instance import Instance
from cspbench.solver.core.adviser import Adviser
from cspbench.solver.network import Network
from cspbench.solver.search.mac import Mac
from cspbench.solver.search.when.scheduler import Scheduler
from cspbench.solver.settings import Settings

# In counted work, so that runs repeat. A unit takes two or three times as long with learning as without.
_PLAIN_SHARE = 0.35
_SHORTEST_TURN = 2_000_000
_GROWTH = 1.25
# Neighbourhood search gets this much for each unit of the others' work, and more while it improves the cost.
_LEAST_LNS = float(os.environ.get("L0", 0.1))
_MOST_LNS = float(os.environ.get("L1", 1.0))
_LNS_PATIENCE = float(os.environ.get("LP", 4))


class Turns:
    """Stands in for the search whose turn it is: its counters are read through this."""

    def __init__(
        self,
        network: Network,
        instance: Instance,
        settings: Settings,
        bound: Any,
        scheduler: Scheduler | None,
        on_solution: Callable[[list[int]], None],
    ) -> None:
        self._store, self._on_solution = network.store, on_solution

        def made(kind: Any, settings: Settings) -> Any:
            return kind(network, instance, settings, bound, scheduler, self._share_solution)

        self._plain = self._learning = self._lns = None
        if settings.plain_turns or not settings.learning:
            self._plain = made(Mac, _for_plain_turns(settings) if settings.learning else settings)
        if settings.learning:
            from cspbench.solver.search.cdcl import Cdcl

            self._learning = made(Cdcl, settings)
        self._complete = [each for each in (self._plain, self._learning) if each is not None]
        self._current = self._complete[0]
        self._complete[-1].trials = self._current.trials
        if settings.lns and instance.objective:
            from cspbench.solver.search.lns import Lns

            self._lns = made(Lns, settings)
            self._lns.mac.trials = self._current.trials
        self._searches = self._complete + [self._lns] * (self._lns is not None)
        self._spent = dict.fromkeys(self._searches, 0)
        self._lns_credit = 0.0

    def __getattr__(self, name: str) -> Any:
        return getattr(self._current, name)

    def follow(self, setting: str, adviser: Adviser) -> None:
        for search in self._searches:
            search.follow(setting, adviser)

    def audit(self, auditor: object) -> None:
        assert self._learning
        self._learning.audit(auditor)

    def learning(self) -> dict[str, float | None] | None:
        return self._learning.learning() if self._learning else None

    def lns(self) -> dict[str, int] | None:
        return self._lns.facts() if self._lns else None

    def run(self) -> None:
        if self._learning:
            self._learning.prepare()
        while all(self._give_turn(search, self._owed(search)) for search in self._complete) and self._give_lns_turn():
            pass

    def _owed(self, search: Any) -> int:
        share = 1 if len(self._complete) == 1 else _PLAIN_SHARE if search is self._plain else 1 - _PLAIN_SHARE
        return max(int(_GROWTH * share * self._complete_work()) - self._spent[search], _SHORTEST_TURN)

    def _complete_work(self) -> int:
        return sum(self._spent[search] for search in self._complete)

    def _give_lns_turn(self) -> bool:
        if self._lns is None or not (solutions := self._current.solutions):
            return True
        others = self._complete_work()
        owed = min(max(_LEAST_LNS * others, self._lns_credit), _MOST_LNS * others) - self._spent[self._lns]
        goes_on = owed <= 0 or self._give_turn(self._lns, int(owed))
        if self._current.solutions > solutions:
            self._lns_credit = _LNS_PATIENCE * self._spent[self._lns]
        return goes_on

    def _give_turn(self, search: Any, work: int) -> bool:
        """False if it has ended the search."""
        if search is not self._current:
            search.take_over(getattr(self._current, "mac", self._current))
            self._current = search
        start, search.turn_work = self._store.work, work
        search.run()
        self._spent[search] += self._store.work - start
        return bool(search.is_paused)

    def _share_solution(self, values: list[int]) -> None:
        for search in self._searches:
            if search is not self._current:
                search.save_solution()
        self._on_solution(values)


def _for_plain_turns(settings: Settings) -> Settings:
    """The restarts of the config `fast`, whose nogoods keep what a turn has searched."""
    return replace(
        settings,
        var_order="dom/wdeg" if settings.by_activity else settings.var_order,
        restarts="inner-outer",
        restart_base=4,
        postpone_restarts=True,
        nogoods=True,
        last_conflict=2,
        phase_saving=False,
        optimisation=settings.optimisation or "linear",
    )
