"""Tells a listener of each step of a solver."""

from collections.abc import Callable, Iterator
from copy import copy

from cspbench.model.instance import Instance
from cspbench.solver.core.log import Change
from cspbench.solver.plan import plan
from cspbench.solver.search.base import Search
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Instrument, Solver, Stage
from cspbench.solver.tracing.relay import Listener, Relay


class Tracing(Instrument):
    """`listener_for` gets the instance that is searched. Its result hears of at least the first so many `revisions`."""

    def __init__(self, listener_for: Callable[[Instance], Listener], revisions: int) -> None:
        self._listener_for, self._revisions = listener_for, revisions
        self._relays: list[Relay] = []  # the search's, then that of `preprocess`

    def on_network(self, solver: Solver, stage: Stage) -> None:
        if not stage.is_preprocess:
            self._listener = self._listener_for(solver.instance)
        self._relays.append(Relay(stage.network.store, self._listener, self._revisions))

    def before_propagation(self, solver: Solver) -> None:
        if isinstance(solver.search, Search):
            solver.search.report_to(self._relays[0])
        self._listener.propagated(_narrowed_by_plan(solver))

    def after_root(self, solver: Solver, stage: Stage) -> None:
        # The store of `preprocess` must not outlive it.
        self._relays.pop().after_root(stage.is_preprocess)


def _narrowed_by_plan(solver: Solver) -> Iterator[Change]:
    """A large domain starts without the values that a table rules out, so no log ever sees those go."""
    instance = solver.instance
    missing = {
        x: x.domain - start
        for x, start in zip(instance.variables, solver.plan.domains, strict=True)
        if start != x.domain
    }
    alone = copy(instance)
    for position, constraint in enumerate(instance.constraints):
        if unexplained := [x for x in constraint.scope if x in missing and missing[x].size]:
            alone.constraints = [constraint]
            allowed = plan(alone, Settings()).domains
            for x in unexplained:
                if (lost := missing[x] - allowed[x.index]).size:
                    missing[x] -= lost
                    yield Change(x.index, lost, None, position)
