"""What MAC and search with learning share: the propagation of a node, which is in propagating.pxd, and time slices."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cspbench.solver.core.adviser import Adviser
from cython.cimports.cspbench.solver.core.types import Bool, Long
from cython.cimports.cspbench.solver.search.base import Search
from cython.cimports.cspbench.solver.search.objective_probing import Probing
from cython.cimports.cspbench.solver.search.orders.ordering import Ordering
from cython.cimports.cspbench.solver.search.orders.values import Values
from cython.cimports.cspbench.solver.search.propagating import schedule_bound
from cython.cimports.cspbench.solver.search.when.trials import Trials

from cspbench.model.instance import Instance
from cspbench.solver.search.interfaces import SearchContext, TimeSlice
from cspbench.solver.search.when.trials import trials_of


@cython.cclass
class PropagatingSearch(Search):
    if TYPE_CHECKING:
        trials: Any

    def __init__(self, context: SearchContext, ordering: Ordering, values: Values, trials: Trials | None) -> None:
        """Without `trials` it makes its own, if the network has switches for them."""
        Search.__init__(self, context.network.store, context.instance, context.settings, context.on_solution)
        self.engine, self.ordering, self.values = context.network.engine, ordering, values
        self.bound = self.objective_bound = context.bound
        self.scheduler = context.scheduler
        self.trials = trials or trials_of(context.network, ordering)
        self.slice_work: Long = 2**63 - 1
        self.longest_slice: Long = 2**63 - 1
        self.is_paused: Bool = False

    def follow(self, setting: str, adviser: Adviser) -> None:
        """A user's order, for var_order or val_order."""
        if setting == "var_order":
            self.ordering.follow(adviser)
        else:
            self.values.adviser = adviser

    def run_for(self, time_slice: TimeSlice) -> bool:
        """For a search that restarts. False if it has ended, and else it stands at the root."""
        self.slice_work, self.longest_slice = time_slice.work, time_slice.longest
        self.allow_nodes(time_slice.nodes)
        self.run()
        return bool(self.is_paused)

    def begin_trials(self) -> None:
        if self.trials is not None and not self.trials.has_begun:
            self.trials.begin()

    @cython.cfunc
    def set_up_probing(self, instance: Instance, optimisation: str) -> Probing:
        """Search can probe only a cost that one variable has."""
        bound = self.objective_bound
        if not (self.optimising and instance.objective and bound) or optimisation == "linear" or bound.variables[1:]:
            return Probing(cython.NULL, False, False, 0)
        cost = bound.variables[0]
        return Probing(self.store.var(cost), instance.objective.minimize, optimisation == "bisection", 0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_up_candidate(self) -> Bool:
        """The next consistency that `trials` is to try, at the root. False if that refutes the root."""
        self.trials.set_up_next()
        schedule_bound(self)
        consistent: Bool = self.engine.fixpoint()
        if self.observer is not None:
            self.observer.after_propagation()
        self.trials.begin()
        return consistent
