"""Keeps a ledger of a solver's propagation."""

from dataclasses import dataclass

from cspbench.solver.core.log import EventLog
from cspbench.solver.core.propagator import Counters
from cspbench.solver.posting import new_network
from cspbench.solver.profiling.ledger import Ledger
from cspbench.solver.profiling.levels import is_strong, post_arc_consistency
from cspbench.solver.profiling.meter import Meter
from cspbench.solver.profiling.shadow import Shadow
from cspbench.solver.profiling.tally import Tally
from cspbench.solver.registry import Choice
from cspbench.solver.search.interfaces import Bound, Solution
from cspbench.solver.search.mac import Mac
from cspbench.solver.solver import Instrument, Solver, Stage
from cspbench.solver.when import When


@dataclass
class Phase:
    """What was measured of a stage. As in a record, groups of one consistency count as one."""

    groups: list[Choice]
    rules: list[When | None]  # per group
    homes: list[int]  # per constraint, its group
    ledger: Ledger
    meter: Meter
    tally: Tally
    is_preprocess: bool
    has_root: bool = False  # False if a limit came first


class Profiling(Instrument):
    """For the search `mac`."""

    def __init__(self) -> None:
        self.phases: list[Phase] = []
        self._shadow_bound: Bound | None = None

    def on_network(self, solver: Solver, stage: Stage) -> None:
        EventLog(stage.network.store)

    def before_root(self, solver: Solver, stage: Stage) -> None:
        self.phases.append(self._new_phase(solver, stage))

    def after_root(self, solver: Solver, stage: Stage) -> None:
        phase = self.phases[-1]
        phase.tally.after_root()
        phase.has_root = True
        if isinstance(solver.search, Mac) and not stage.is_preprocess:
            solver.search.report_to(phase.tally)

    def on_solution(self, solution: Solution) -> None:
        if self._shadow_bound is not None and solution.cost is not None:
            self._shadow_bound.tighten(solution.cost)

    def stop(self) -> None:
        for phase in self.phases:
            phase.meter.stop()

    def _new_phase(self, solver: Solver, stage: Stage) -> Phase:
        instance, store, has_cliques = solver.instance, stage.network.store, solver.settings.cliques
        accounts = dict(stage.accounts.by_key)
        homes = [0] * len(instance.constraints)
        keepers = list(homes)
        if stage.is_preprocess:
            groups = [stage.accounts.default]
        else:
            if has_cliques:
                accounts.setdefault("ac", stage.accounts.ac)
            groups, numbers = list(accounts.values()), {key: number for number, key in enumerate(accounts)}
            for at in stage.plan.fallback:
                homes[at] = keepers[at] = numbers["ac"]
            for part in stage.plan.parts:
                home = numbers[part.key]
                keeper = numbers.get("ac", home) if part.keeps_ac or has_cliques else home
                for at in part.constraints:
                    homes[at], keepers[at] = home, keeper
        choices, rules = [group.consistency for group in groups], [group.when for group in groups]
        strong = [is_strong(choice) for choice in choices]
        shadow = self._new_shadow(solver, stage) if any(strong) else None
        ledger = Ledger(store, instance, [group.counters for group in groups])
        tally = Tally(store, len(instance.variables), ledger, shadow, homes, keepers, strong)
        return Phase(choices, rules, homes, ledger, Meter(store, ledger), tally, stage.is_preprocess)

    def _new_shadow(self, solver: Solver, stage: Stage) -> Shadow:
        """What the solver has besides its consistencies, the shadow has too."""
        instance, network = solver.instance, new_network(stage.plan, Counters(), solver.enforcers)
        post_arc_consistency(network, instance.constraints, stage.plan)
        if solver.settings.cliques and not stage.is_preprocess:
            from cspbench.solver.propagators.comparison.cliques import post_cliques

            post_cliques(network, instance)
        if instance.objective and not stage.is_preprocess:
            from cspbench.solver.propagators.arithmetic.objective import post

            self._shadow_bound = post(network, instance.objective)
        network.start()
        return Shadow(network, self._shadow_bound, stage.network.store, len(instance.variables))
