"""Several searches share a run, in time slices: plain MAC, learning, and others that find or bound solutions.

The first two are *complete*. They share a network, and so the root's domains, and change over at restarts. All hear of
the best solution. See docs/algorithms/portfolio.md.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

from cspbench.errors import CspbenchError
from cspbench.model.instance import Instance
from cspbench.solver.core.adviser import Adviser
from cspbench.solver.propagators.arithmetic.objective import summands_of
from cspbench.solver.search.interfaces import NewSearch, OnSolution, SearchContext, Solution, TimeSlice
from cspbench.solver.search.portfolio import time_slices
from cspbench.solver.search.portfolio.breakers import MOST_UNRESTORED, breakers_of, restored
from cspbench.solver.search.restarting import RestartingMac
from cspbench.solver.search.restarts import NEVER
from cspbench.solver.settings import Settings

if TYPE_CHECKING:
    from cspbench.solver.search.cdcl import Cdcl
    from cspbench.solver.search.portfolio.core_member import CoreMember
    from cspbench.solver.search.portfolio.lns import Lns
    from cspbench.solver.search.portfolio.local_member import LocalMember
    from cspbench.solver.search.portfolio.root_relaxation import RootRelaxation
    from cspbench.solver.search.portfolio.symmetry_member import SymmetryMember

# Each is set up once search has done about the work that this takes: for each variable and constraint, and in all.
_NETWORK_SET_UP = 3000
_RELAXATION_SET_UP = 150_000_000
# With no objective the program is smaller, and is there only to end a search that cannot finish.
_REFUTATION_SET_UP = 50_000_000
_SEEKING_START = _LOCAL_START = 50_000_000
# Symmetries are looked for after the first, for at most the second.
_SYMMETRIES_START, _SYMMETRIES_BUDGET = 150_000_000, 80_000_000


class Member(Protocol):
    """What a portfolio needs of a search."""

    def run_for(self, time_slice: TimeSlice) -> bool:
        """False if the answer is now known."""

    def hear_of(self, solution: Solution) -> None:
        """Another member has found it. The shared network's domains hold it."""


class Portfolio:
    """A `Searcher`. A member joins by a generator in `run`'s rounds, which says when it runs and for how long.

    `new_search` makes a member's own network, and `watch` enforces the limits.
    """

    def __init__(self, context: SearchContext, new_search: NewSearch, watch: Callable[[], None]) -> None:
        self._context, self._settings, self._store = context, context.settings, context.network.store
        self._new_search, self._watch = new_search, watch
        self._plain = self._new_plain_search()
        self._learning = self._new_learning_search()
        # The work of each complete search so far.
        self._spent: dict[RestartingMac | Cdcl, int] = {each: 0 for each in (self._plain, self._learning) if each}
        self._last_complete = next(iter(self._spent))
        self._relaxation: RootRelaxation | None = None
        self._seeking: RestartingMac | None = None
        self._sought = 0  # its work
        # The second, if any, is without the `_breakers` of symmetry. The first then only restores its solutions.
        self._lns: list[Lns] = []
        self._breakers = breakers_of(context.instance) if context.settings.symmetric_lns else []
        self._unrestored = 0  # its solutions in a row that have led to none of the instance
        self._cores: CoreMember | None = None
        self._local: LocalMember | None = None
        self._symmetries: SymmetryMember | None = None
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
        members = (
            self._complete_slices,
            self._local_slices,
            self._seeking_slices,
            self._symmetry_slices,
            self._relaxation_slices,
            self._lns_slices,
            self._core_slices,
        )
        while True:
            for slices in members:
                for self._running, time_slice in slices():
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

    def _local_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        if not (self._settings.local_search and self._plain) or self._best or self._complete_work < _LOCAL_START:
            return
        if self._local is None:
            if not self._pays_for_a_network:
                return
            from cspbench.solver.search.portfolio.local_member import LocalMember

            self._local = LocalMember(self._context, self._new_search, self._adopt)
        local, complete, is_postponed = self._local, self._complete_work, self._plain.is_postponed
        work = time_slices.of_local(local.work, local.work_at_record, local.fewest_violated, complete, is_postponed)
        if work > 0 and not local.is_spent:
            yield local, TimeSlice(work, NEVER, self._nodes_left, False)

    def _symmetry_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        if not (self._settings.symmetries and self._plain) or self._complete_work < _SYMMETRIES_START:
            return
        if self._symmetries is None:
            from cspbench.solver.search.portfolio.symmetry_member import SymmetryMember

            self._symmetries = SymmetryMember(self._context, self._plain, _SYMMETRIES_BUDGET)
        yield self._symmetries, TimeSlice(NEVER, NEVER, self._nodes_left, True)

    def _seeking_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        if not (self._settings.seeking and self._plain) or self._best or self._complete_work < _SEEKING_START:
            return
        if self._seeking is None:
            context = self._context._replace(settings=_for_seeking(self._settings), on_solution=self._announce)
            self._seeking = RestartingMac(context, self._plain.trials)
        is_satisfaction = self._context.bound is None
        work = time_slices.of_seeking(self._sought, self._complete_work, is_satisfaction, self._plain.is_postponed)
        if work > 0:
            start = self._store.work
            yield self._seeking, TimeSlice(work, NEVER, self._nodes_left, True)
            self._sought += self._store.work - start
            self._last_complete = self._seeking

    def _relaxation_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        work = self._complete_work + sum(lns.work for lns in self._lns)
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
        if not self._lns:
            if not self._pays_for_a_network:
                return
            self._add_lns(self._context.instance, self._adopt)
            if self._breakers:
                self._add_lns(self._context.instance.without(self._breakers), self._restore)
        lns = self._lns[0 if self._unrestored >= MOST_UNRESTORED else -1]
        if self._relaxation:
            lns.take_hints(self._relaxation.hints)
        solutions, work = self.solutions, time_slices.of_lns(lns.work, lns.improved_at, self._complete_work)
        yield lns, TimeSlice(work, NEVER, self._nodes_left, False)
        if self.solutions > solutions:
            lns.improved_at = max(lns.improved_at, lns.work)

    def _add_lns(self, instance: Instance, on_solution: OnSolution) -> None:
        from cspbench.solver.search.portfolio.lns import Lns

        assert self._best
        lns = Lns(instance, self._settings, self._new_search, self._best, on_solution)
        lns.improved_at = self._complete_work // 4  # a trial, as long as the others have had
        self._lns.append(lns)
        self._members.append(lns)

    def _core_slices(self) -> Iterator[tuple[Member, TimeSlice]]:
        objective = self._context.instance.objective
        if not (self._settings.cores and objective and self._best and summands_of(objective) and objective.scope[1:]):
            return
        if self._cores is None:
            if not self._pays_for_a_network:
                return
            from cspbench.solver.search.portfolio.core_member import CoreMember

            self._cores = CoreMember(self._context, self._new_search, self._best, self._adopt)
            self._members.append(self._cores)
        cores, complete = self._cores, self._complete_work
        # Each rise of its bound earns it more time, which it may use in this round already.
        while not cores.is_spent:
            work = time_slices.of_cores(cores.work, cores.closed, cores.is_behind, cores.is_stalled, complete)
            if work <= 0:
                return
            yield cores, TimeSlice(work, NEVER, self._nodes_left, False)

    @property
    def _pays_for_a_network(self) -> bool:
        instance = self._context.instance
        return self._complete_work >= _NETWORK_SET_UP * (len(instance.variables) + len(instance.stored()))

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
        root = self._store.mark()
        assignments = zip(instance.variables, solution.values, strict=True)
        if not (all(self._store.assign(x, value) for x, value in assignments) and network.engine.propagate()):
            raise CspbenchError("complete search has ruled out a better solution, which another search then found")
        self._store.spend(len(solution.values))
        cost = None
        if bound:
            cost = bound.cost(solution.values)
            bound.tighten(cost)
        self._announce(Solution(solution.values, cost))
        self._store.undo(root)

    def _restore(self, solution: Solution) -> None:
        """One that may break the order of a symmetry."""
        self._lns[0].allow_nodes(self._nodes_left)
        is_restored = self._lns[0].complete(restored(self._breakers, solution.values))
        self._lns[-1].allow_nodes(self._nodes_left)
        self._unrestored = 0 if is_restored else self._unrestored + 1

    # The rest of a `Searcher`

    @property
    def nodes(self) -> int:
        return sum(int(search.nodes) for search in self._branching if search)

    @property
    def failures(self) -> int:
        return sum(int(search.failures) for search in self._branching if search)

    @property
    def _branching(self) -> "tuple[RestartingMac | Cdcl | LocalMember | Lns | CoreMember | None, ...]":
        return *self._spent, self._local, self._seeking, *self._lns, self._cores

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
        if not self._lns:
            return None
        facts = [lns.facts() for lns in self._lns]
        return {name: sum(each.get(name, 0) for each in facts) for own in facts for name in own}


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


def _for_seeking(settings: Settings) -> Settings:
    """Each run returns to the last one's values wherever it can, and so repairs an assignment as local search does."""
    return Settings(
        var_order="rotate",
        val_order="random",
        phase_saving=True,
        restarts="luby",
        restart_base=20,
        last_conflict=2,
        optimisation="doubling",
        seed=settings.seed,
    )
