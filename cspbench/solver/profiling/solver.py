"""A solver that keeps a ledger of its propagation, and searches the same tree."""

from collections.abc import Callable
from dataclasses import dataclass

from cspbench.model.instance import Instance
from cspbench.model.objective import Cost
from cspbench.solver.core.log import EventLog
from cspbench.solver.core.propagator import Counters
from cspbench.solver.network import Network
from cspbench.solver.plan import PostingPlan
from cspbench.solver.profiling.ledger import Ledger
from cspbench.solver.profiling.levels import is_strong, post_arc_consistency
from cspbench.solver.profiling.meter import Meter
from cspbench.solver.profiling.shadow import Shadow
from cspbench.solver.profiling.tally import Tally
from cspbench.solver.registry import Choice, choose
from cspbench.solver.search.mac import Mac
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Bound, Solver
from cspbench.solver.when import When


@dataclass
class Phase:
    """`preprocess`, or else the root and the search. As in a record, groups of one consistency count as one."""

    groups: list[Choice]
    rules: list[When | None]  # per group
    homes: list[int]  # per constraint, its group
    ledger: Ledger
    meter: Meter
    tally: Tally
    is_preprocess: bool
    has_root: bool = False  # False if a limit came first


class CountedSolver(Solver):
    """A plain solver that also remembers the work of `preprocess`, whose store it does not keep."""

    _preprocess_work = 0

    @property
    def work(self) -> int:
        """In the elementary steps that `auto` goes by, so it repeats exactly."""
        return self._preprocess_work + (int(self.network.store.work) if hasattr(self, "network") else 0)

    def _propagate_root(self, network: Network, layout: PostingPlan) -> bool:
        try:
            return super()._propagate_root(network, layout)
        finally:
            if network is not self.network:
                self._preprocess_work = network.store.work


class ProfiledSolver(CountedSolver):
    """For the search `mac`."""

    def __init__(
        self, instance: Instance, settings: Settings, watch: Callable[[], None], reserve: Callable[[int, str], None]
    ) -> None:
        super().__init__(instance, settings, watch, reserve)
        self.phases: list[Phase] = []
        self._shadow_bound: Bound | None = None

    def tighten_shadow(self, cost: Cost) -> None:
        """Call it with each cost that `bound` is given."""
        if self._shadow_bound is not None:
            self._shadow_bound.tighten(cost)

    def _new_network(self, layout: PostingPlan, counters: Counters) -> Network:
        network = super()._new_network(layout, counters)
        EventLog(network.store)
        return network

    def _propagate_root(self, network: Network, layout: PostingPlan) -> bool:
        phase = self._new_phase(network, layout)
        self.phases.append(phase)
        consistent = super()._propagate_root(network, layout)
        phase.tally.after_root()
        phase.has_root = True
        if isinstance(self.search, Mac) and not phase.is_preprocess:
            self.search.report_to(phase.tally)
        return consistent

    def _new_phase(self, network: Network, layout: PostingPlan) -> Phase:
        instance, is_preprocess = self.instance, network is not self.network
        choices = {part.key: part.consistency for part in layout.parts}
        homes = [0] * len(instance.constraints)
        keepers = list(homes)
        if is_preprocess:
            counters = [self._preprocess_counters]
        else:
            if layout.fallback or self._kept() or self.settings.cliques:
                choices.setdefault("ac", choose("ac"))
            numbers = {name: number for number, name in enumerate(choices)}
            counters = [self._counters_of(name) for name in choices]
            for at in layout.fallback:
                homes[at] = keepers[at] = numbers["ac"]
            for part in layout.parts:
                home = numbers[part.key]
                keeper = numbers.get("ac", home) if part.keeps_ac or self.settings.cliques else home
                for at in part.constraints:
                    homes[at], keepers[at] = home, keeper
        strong = [is_strong(choice) for choice in choices.values()]
        shadow = self._new_shadow(network, layout, is_preprocess) if any(strong) else None
        ledger = Ledger(network.store, instance, counters)
        tally = Tally(network.store, len(instance.variables), ledger, shadow, homes, keepers, strong)
        meter = Meter(network.store, ledger)
        rules = {part.key: part.when for part in layout.parts}
        return Phase(list(choices.values()), list(map(rules.get, choices)), homes, ledger, meter, tally, is_preprocess)

    def _new_shadow(self, followed: Network, layout: PostingPlan, is_preprocess: bool) -> Shadow:
        """What the solver has besides its consistencies, the shadow has too."""
        instance, network = self.instance, super()._new_network(layout, Counters())
        post_arc_consistency(network, instance.constraints, layout)
        if self.settings.cliques and not is_preprocess:
            from cspbench.solver.propagators.comparison.cliques import post_cliques

            post_cliques(network, instance)
        if instance.objective and not is_preprocess:
            from cspbench.solver.propagators.arithmetic.objective import post

            self._shadow_bound = post(network, instance.objective)
        network.start()
        return Shadow(network, self._shadow_bound, followed.store, len(instance.variables))
