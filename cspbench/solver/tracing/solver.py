"""A solver that tells a listener of each step, and searches the same tree."""

import sys
from collections.abc import Callable, Iterator
from copy import copy

from cspbench.model.instance import Instance
from cspbench.solver.core.log import Change
from cspbench.solver.core.propagator import Counters
from cspbench.solver.network import Network
from cspbench.solver.plan import PostingPlan, plan
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Solver
from cspbench.solver.tracing.relay import Listener, Relay


class TracedSolver(Solver):
    """The listener hears of at least the first so many `revisions`."""

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        watch: Callable[[], None],
        reserve: Callable[[int, str], None],
        listener: Listener,
        revisions: int,
    ) -> None:
        super().__init__(instance, settings, watch, reserve)
        self._listener, self._revisions = listener, revisions
        self._relays: dict[Network, Relay] = {}

    def propagate(self) -> bool:
        if self.search:
            self.search.handed_over = sys.maxsize
            self.search.report_to(self._relays[self.network])
        self._listener.propagated(self._narrowed_by_plan())
        return super().propagate()

    def _new_network(self, layout: PostingPlan, counters: Counters) -> Network:
        network = super()._new_network(layout, counters)
        self._relays[network] = Relay(network.store, self._listener, self._revisions)
        return network

    def _propagate_root(self, network: Network, layout: PostingPlan) -> bool:
        consistent = super()._propagate_root(network, layout)
        # The store of `preprocess` must not outlive it.
        self._relays.pop(network).after_root(network is not self.network)
        return consistent

    def _narrowed_by_plan(self) -> Iterator[Change]:
        """A large domain starts without the values that a table rules out, so no log ever sees those go."""
        missing = {
            x: x.domain - start
            for x, start in zip(self.instance.variables, self.plan.domains, strict=True)
            if start != x.domain
        }
        alone = copy(self.instance)
        for position, constraint in enumerate(self.instance.constraints):
            if unexplained := [x for x in constraint.scope if x in missing and missing[x].size]:
                alone.constraints = [constraint]
                allowed = plan(alone, Settings()).domains
                for x in unexplained:
                    if (lost := missing[x] - allowed[x.index]).size:
                        missing[x] -= lost
                        yield Change(x.index, lost, None, position)
