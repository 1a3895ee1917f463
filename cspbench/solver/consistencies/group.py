"""Vion's scheme (section 3): a subset of the constraints, wrapped as one propagator with a consistency of its own."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.reviser import Reviser

from cspbench.solver.network import Member, Network, variables_of


@cython.cclass
class GroupPropagator(Reviser):
    """A closed world that exchanges only domains with the rest.

    `changed` holds the variables that others have narrowed, and serves as the algorithm's own queue: `propagate` runs
    to the group's fixpoint, and fails through `blame`. Degrees are computed from the instance, not from propagators,
    so the members still count in ddeg and wdeg.
    """

    def __init__(self, network: Network, members: Sequence[Member], priority: int, idempotent: bool = True) -> None:
        self.variables = variables_of(members)
        self.position_of = {variable: i for i, variable in enumerate(self.variables)}
        Reviser.__init__(self, network, [variable.index for variable in self.variables], priority, idempotent)
