"""An expression whose steps may pass 64 bits: exact, in Python's integers, and far slower than any other."""

import cython
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import COSTLY, ON_BOUNDS, Bool, Long

from cspbench.model.constraints import Oversized
from cspbench.model.expressions import leaves
from cspbench.model.narrowing import narrow
from cspbench.model.variables import Domain
from cspbench.solver.network import Network

_WORK_PER_LEAF = 2000


@cython.final
@cython.cclass
class OversizedBounds(Propagator):
    constraint: Oversized
    work: Long

    def __init__(self, network: Network, constraint: Oversized, origin: int) -> None:
        Propagator.__init__(self, network, origin, COSTLY, False)
        self.watch(constraint.scope, ON_BOUNDS)
        self.constraint, self.work = constraint, _WORK_PER_LEAF * len(list(leaves(constraint.expression)))

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        spend(self.state, self.work)
        return self.call_python_to_narrow()

    @cython.cfunc
    def call_python_to_narrow(self) -> Bool:
        return _narrow(self.store, self.constraint)


def _narrow(store: Store, constraint: Oversized) -> bool:
    before = {x: store.bounds(x) for x in constraint.scope}
    bounds = dict(before)
    if not narrow(constraint.expression, bounds):
        return False
    if all(low == high for low, high in before.values()):
        return constraint.holds({x.index: low for x, (low, _) in before.items()})
    return all(store.keep(x, Domain([bounds[x]])) for x in bounds if bounds[x] != before[x])


def post(network: Network, constraint: Oversized, origin: int) -> None:
    network.inexact()
    OversizedBounds(network, constraint, origin)
