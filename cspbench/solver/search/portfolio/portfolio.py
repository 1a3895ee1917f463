"""Several searches share a run, in time slices: plain MAC, learning, the relaxation and neighbourhood search.

The first two are *complete*. They share a network, and so the root's domains, and change over at restarts. All hear of
the best solution. See docs/algorithms/portfolio.md.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

from cspbench.errors import CspbenchError
from cspbench.solver.core.adviser import Adviser
from cspbench.solver.search.interfaces import SearchContext, Solution, TimeSlice
from cspbench.solver.search.portfolio import time_slices
from cspbench.solver.search.restarting import RestartingMac
from cspbench.solver.search.restarts import NEVER
from cspbench.solver.settings import Settings

if TYPE_CHECKING:
    from cspbench.solver.search.cdcl import Cdcl
    from cspbench.solver.search.portfolio.lns import Lns, NewMac
    from cspbench.solver.search.portfolio.root_relaxation import RootRelaxation

# Each is set up once search has done about the work that this takes: for each variable and constraint, and in all.
_LNS_SET_UP = 3000
_RELAXATION_SET_UP = 150_000_000
# With no objective the program is smaller, and is there only to end a search that cannot finish.
_REFUTATION_SET_UP = 50_000_000


class Member(Protocol):
    """What a portfolio needs of a search."""

    def run_for(self, time_slice: TimeSlice) -> bool:
        """False if the answer is now known."""

    def hear_of(self, solution: Solution) -> None:
        """Another member has found it. The shared network's domains hold it."""


class Portfolio:
    """A `Searcher`. A member joins by a generator in `run`'s rounds, which says when it runs and for how long.

    `new_mac` makes neighbourhood search's own network, and `watch` enforces the limits.
    """

    def __init__(self, context: SearchContext, new_mac: "NewMac", watch: Callable[[], None]) -> None:
        self._context, self._settings, self._store = context, context.settings, context.network.store
        self._new_mac, self._watch = new_mac, watch
        self._plain = self._new_plain_search()
        self._learning = self._new_learning_search()
        # The work of each complete search so far.
        self._spent: dict[RestartingMac | Cdcl, int] = {each: 0 for each in (self._plain, self._learning) if each}
        self._last_complete = next(iter(self._spent))
        self._relaxation: RootRelaxation | None = None
        self._lns: Lns | None = None
        self._lns_improved_at = 0  # in its own work
        self._members: list[Member] = list(self._spent)
        self._running: Member | None = None
        self._best: Solution | None = None
        self.solutions = 0

    def _new_plain_search(self) -> RestartingMac | None:
        if self._settings.learning and not self._settings.plain_turns:
            return None
        settings = _beside_learning(self._settings) if self._settings.learning else self._settings
        return RestartingMac(self._context._replace(settings=settings, on_solution=self._announce))

    def _new_learning_search(self) -> "Cdcl | None":
        if not self._settings.learning:
            return None
        from cspbench.solver.search.cdcl import Cdcl

        return Cdcl(self._context._replace(on_solution=self._announce), self._plain.trials if self._plain else None)

    def run(self) -> None:
        if self._learning:
            self._learning.prepare()
        while True:
            for slices in (self._complete_slices(), self._relaxation_slices(), self._lns_slices()):
                for self._running, time_slice in slices:
                    if not self._running.run_for(time_slice):
                        return

    # Each of these yields the members that are due in this round, and is resumed once they have run.

    def _complete_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        adapts = self._settings.adaptive_turns
        for search, spent in self._spent.items():
            work = time_slices.of_complete_search(self._share_of(search), spent, self._complete_work, may_pass=adapts)
            if work is not None:
                start, longest = self._store.work, time_slices.longest(work) if adapts else NEVER
                yield search, TimeSlice(work, longest, self._nodes_left, search is not self._last_complete)
                self._spent[search] += self._store.work - start
                self._last_complete = search

    def _relaxation_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        work = self._complete_work + (self._lns.work if self._lns else 0)
        if not self._settings.relaxation or work < (_RELAXATION_SET_UP if self._context.bound else _REFUTATION_SET_UP):
            return
        if self._relaxation is None:
            from cspbench.solver.search.portfolio.root_relaxation import RootRelaxation

            self._relaxation = RootRelaxation(self._context, self._watch, has_solution=self._best is not None)
            self._members.append(self._relaxation)
        yield self._relaxation, TimeSlice(NEVER, NEVER, self._nodes_left, True)

    def _lns_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        if not (self._settings.lns and self._context.bound and self._best):
            return
        if self._lns is None:
            instance = self._context.instance
            if self._complete_work < _LNS_SET_UP * (len(instance.variables) + len(instance.stored())):
                return
            from cspbench.solver.search.portfolio.lns import Lns

            self._lns = Lns(instance, self._settings, self._new_mac, self._best, self._adopt)
            self._members.append(self._lns)
            self._lns_improved_at = self._complete_work // 4  # a trial, as long as the others have had
        if self._relaxation:
            self._lns.take_hints(self._relaxation.hints)
        solutions, work = self.solutions, time_slices.of_lns(self._lns.work, self._lns_improved_at, self._complete_work)
        yield self._lns, TimeSlice(work, NEVER, self._nodes_left, False)
        if self.solutions > solutions:
            self._lns_improved_at = max(self._lns_improved_at, self._lns.work)

    def _share_of(self, search: Member) -> float:
        """Of the complete searches' work."""
        if not (self._plain and self._learning):
            return 1.0
        share = time_slices.LEARNING_SHARE
        if self._settings.adaptive_turns:
            share = time_slices.adapted_share(self._learning.failures, self._learning.skipped, self._plain.is_postponed)
        return share if search is self._learning else 1 - share

    @property
    def _complete_work(self) -> int:
        return sum(self._spent.values())

    @property
    def _nodes_left(self) -> int | None:
        return None if self._settings.node_limit is None else self._settings.node_limit - self.nodes

    # Solutions

    def _announce(self, solution: Solution) -> None:
        for member in self._members:
            if member is not self._running:
                member.hear_of(solution)
        self._best = solution
        self._context.on_solution(solution)
        self.solutions += 1

    def _adopt(self, solution: Solution) -> None:
        """One from another network. The shared one finds it too, and so gives values to its auxiliary variables."""
        network, instance, bound = self._context.network, self._context.instance, self._context.bound
        assert bound
        root = self._store.mark()
        assignments = zip(instance.variables, solution.values, strict=True)
        if not (all(self._store.assign(x, value) for x, value in assignments) and network.engine.propagate()):
            raise CspbenchError(
                "complete search has ruled out a better solution, which neighbourhood search then found"
            )
        self._store.spend(len(solution.values))
        cost = bound.cost(solution.values)
        bound.tighten(cost)
        self._announce(Solution(solution.values, cost))
        self._store.undo(root)

    # The rest of a `Searcher`

    @property
    def nodes(self) -> int:
        return sum(int(search.nodes) for search in self._spent) + (self._lns.nodes if self._lns else 0)

    @property
    def failures(self) -> int:
        return sum(int(search.failures) for search in self._spent) + (self._lns.failures if self._lns else 0)

    def last_solution(self) -> list[int]:
        assert self._best
        return self._best.values

    def hand_over_all(self) -> None:
        """It never counts solutions, so it keeps none back."""

    def follow(self, setting: str, adviser: Adviser) -> None:
        for search in self._spent:
            search.follow(setting, adviser)

    def audit(self, auditor: object) -> None:
        assert self._learning
        self._learning.audit(auditor)

    def learning(self) -> dict[str, float | None] | None:
        return self._learning.learning() if self._learning else None

    def lns(self) -> dict[str, int] | None:
        return self._lns.facts() if self._lns else None


def _beside_learning(settings: Settings) -> Settings:
    """For plain search: the restarts of the config `fast`, whose nogoods keep what a time slice has searched."""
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
