"""A unary table: one pass at the root settles it."""

import cython
from cython.cimports.cspbench.solver.core.domains import remove_between
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.types import CHEAP, Bool, Long, Longs, VarPtr

from cspbench.model.constraints import Membership
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class Exclusion(Propagator):
    x: VarPtr
    ranges: Longs
    length: Long

    def __init__(self, network: Network, variable: Variable, excluded: Domain, origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        self.x = self.store.var(variable)
        self.ranges = self.store.longs_of([bound for pair in excluded.ranges for bound in pair])
        self.length = len(excluded.ranges)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        i: Long
        # From the right, since a wide domain finds the place of a gap from the left.
        for i in range(self.length - 1, -1, -1):
            if not remove_between(self.x, self.ranges[2 * i], self.ranges[2 * i + 1]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        why.domain(self.x)
        return True


def post(network: Network, constraint: Membership, origin: int) -> None:
    domain = network.domain(constraint.scope[0])
    excluded = domain - constraint.members if constraint.positive else domain & constraint.members
    Exclusion(network, constraint.scope[0], excluded, origin)
