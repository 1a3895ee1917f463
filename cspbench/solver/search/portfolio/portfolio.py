"""Several searches take turns, changing at restarts: plain MAC, learning, and neighbourhood search.

The first two share a network, and so the root's domains. All share the best solution. Between two rounds, the
relaxation narrows the root.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cspbench.errors import CspbenchError
from cspbench.model.instance import Instance
from cspbench.model.objective import Cost
from cspbench.solver.core.adviser import Adviser
from cspbench.solver.network import Network
from cspbench.solver.search.mac import Mac
from cspbench.solver.search.portfolio import time_slices
from cspbench.solver.search.when.scheduler import Scheduler
from cspbench.solver.settings import Settings

if TYPE_CHECKING:
    from cspbench.solver.relaxation.bounding import Relaxation
    from cspbench.solver.search.portfolio.lns import Lns

# Each is set up once search has done about the work that this takes: for each variable and constraint, and in all.
_LNS_SET_UP = 3000
_RELAXATION_SET_UP = 150_000_000
# With no objective the program is smaller, and is there only to end a search that cannot finish.
_REFUTATION_SET_UP = 50_000_000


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
        new_solver: Callable[[Settings], object],
        watch: Callable[[], None],
    ) -> None:
        self._network, self._instance, self._settings, self._bound = network, instance, settings, bound
        self._on_solution, self._new_solver, self._watch = on_solution, new_solver, watch
        self._plain: Any = None
        self._learning: Any = None
        if settings.plain_turns or not settings.learning:
            plain = _for_plain_turns(settings) if settings.learning else settings
            self._plain = Mac(network, instance, plain, bound, scheduler, self._share_solution)
        if settings.learning:
            from cspbench.solver.search.cdcl import Cdcl

            self._learning = Cdcl(network, instance, settings, bound, scheduler, self._share_solution)
            self._learning.trials = (self._plain or self._learning).trials
        self._spent = {search: 0 for search in (self._plain, self._learning) if search}
        self._current = self._plain or self._learning
        self._relaxation: Relaxation | None = None
        self._has_relaxed = False
        self._lns: Lns | None = None
        self._lns_set_up = _LNS_SET_UP * (len(instance.variables) + len(instance.stored()))
        self._lns_improved_at = 0  # in its own work
        self._news: tuple[list[int], Cost] | None = None  # a solution that it has yet to hear of

    def __getattr__(self, name: str) -> Any:
        return getattr(self._current, name)

    @property
    def nodes(self) -> int:
        return int(self._current.nodes + (self._lns.mac.nodes if self._lns else 0))

    @property
    def failures(self) -> int:
        return int(self._current.failures + (self._lns.mac.failures if self._lns else 0))

    def follow(self, setting: str, adviser: Adviser) -> None:
        for search in self._spent:
            search.follow(setting, adviser)

    def audit(self, auditor: object) -> None:
        self._learning.audit(auditor)

    def learning(self) -> dict[str, float | None] | None:
        return self._learning.learning() if self._learning else None

    def lns(self) -> dict[str, int] | None:
        return self._lns.facts() if self._lns else None

    def run(self) -> None:
        if self._learning:
            self._learning.prepare()
        while all(self._give_turn(search) for search in self._spent):
            if self._settings.relaxation and not self._relax():
                return
            if self._settings.lns and self._bound and self._current.solutions:
                self._give_lns_turn()

    def _give_turn(self, search: Any) -> bool:
        """False if it has ended the search."""
        if (owed := self._owed(search)) <= 0:
            return True
        if search is not self._current:
            search.take_over(self._current)
            self._current = search
        start, search.turn_work = self._network.store.work, owed
        if self._settings.adaptive_turns:
            search.longest_turn = time_slices.longest(owed)
        self._allow_nodes(search)
        search.run()
        self._spent[search] += self._network.store.work - start
        return bool(search.is_paused)

    def _allow_nodes(self, search: Any) -> None:
        if self._settings.node_limit is not None:
            search.allow_nodes(self._settings.node_limit - self.nodes + search.nodes)

    def _owed(self, search: Any) -> int:
        share, adapts = time_slices.LEARNING_SHARE, self._settings.adaptive_turns
        if adapts:
            share = time_slices.adapted_share(self._learning.conflicts, self._learning.skipped, self._plain.is_postponed)
        share = 1.0 if len(self._spent) == 1 else share if search is self._learning else 1 - share
        return time_slices.turn(share, self._spent[search], sum(self._spent.values()), may_pass=adapts)

    def _work(self) -> int:
        return sum(self._spent.values()) + (self._lns.work if self._lns else 0)

    def _relax(self) -> bool:
        """False if that refutes the root."""
        if not self._has_relaxed and self._work() >= (_RELAXATION_SET_UP if self._bound else _REFUTATION_SET_UP):
            from cspbench.solver.relaxation.bounding import Relaxation
            from cspbench.solver.relaxation.refuting import refutes

            self._has_relaxed = True
            if self._bound and len(self._bound.variables) == 1:
                self._relaxation = Relaxation(self._network, self._instance, self._bound.variables[0], self._watch)
            is_feasible = self._current.solutions or (self._relaxation and self._relaxation.has_optimum)
            if not is_feasible and refutes(self._network, self._instance, self._watch):
                return False
        return self._relaxation is None or self._relaxation.tighten()

    def _give_lns_turn(self) -> None:
        others = sum(self._spent.values())
        if self._lns is None:
            if others < self._lns_set_up:
                return
            from cspbench.solver.search.portfolio.lns import Lns, settings_for_neighbourhoods

            self._lns = Lns(self._new_solver(settings_for_neighbourhoods(self._settings)), self._adopt)
            self._lns_improved_at = others // 4  # a trial, as long as the others have had
        if self._news:
            self._lns.start_from(*self._news)
        if self._relaxation and self._relaxation.is_tight:
            self._lns.take_hints(self._relaxation.hints)
        solutions = self._current.solutions
        self._allow_nodes(self._lns.mac)
        self._lns.run(time_slices.lns_turn(self._lns.work, self._lns_improved_at, others))
        self._news = None
        if self._current.solutions > solutions:
            self._lns_improved_at = max(self._lns_improved_at, self._lns.work)

    def _adopt(self, values: list[int]) -> None:
        """The complete search finds the solution too, and so gives values to its auxiliary variables."""
        store, root = self._network.store, self._network.store.mark()
        is_allowed = all(store.assign(x, value) for x, value in zip(self._instance.variables, values, strict=True))
        if not (is_allowed and self._network.engine.propagate()):
            raise CspbenchError(
                "complete search has ruled out a better solution, which neighbourhood search then found"
            )
        self._current.save_solution()
        self._current.count_solution()
        store.undo(root)

    def _share_solution(self, values: list[int]) -> None:
        for search in self._spent:
            if search is not self._current:
                search.save_solution()
        self._news = (values, self._bound.cost(values)) if self._bound else None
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
