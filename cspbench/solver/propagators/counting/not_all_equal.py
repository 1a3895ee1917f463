"""At least two distinct values: the commonest nValues, which needs no counting."""

from collections.abc import Sequence

import cython
from cython.cimports.cspbench.solver.core.domains import is_fixed, low, remove_value
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.types import CHEAP, ON_FIXED, Bool, Int, Scope, VarPtr

from cspbench.model.variables import Variable
from cspbench.solver.network import Network


@cython.final
@cython.cclass
class NotAllEqual(Propagator):
    """On two or more distinct variables. Nothing can be removed while two are unfixed."""

    scope: Scope
    arity: Int

    def __init__(self, network: Network, variables: Sequence[Variable], origin: int) -> None:
        Propagator.__init__(self, network, origin, CHEAP, True)
        self.watch(variables, ON_FIXED)
        self.scope, self.arity = self.store.scope_of(variables), len(variables)

    @cython.cfunc
    def propagate(self) -> Bool:
        self.counts.revisions += 1
        self.state.fuel -= self.arity
        fixed: VarPtr = cython.NULL
        unfixed: VarPtr = cython.NULL
        i: Int
        for i in range(self.arity):
            x: VarPtr = self.scope[i]
            if not is_fixed(x):
                if unfixed:
                    return True
                unfixed = x
            elif fixed and low(x) != low(fixed):
                return self.retire()
            else:
                fixed = x
        return unfixed != cython.NULL and remove_value(unfixed, low(fixed)) and self.retire()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        """All are fixed to one value."""
        i: Int
        for i in range(self.arity):
            why.domain(self.scope[i])
        return True
