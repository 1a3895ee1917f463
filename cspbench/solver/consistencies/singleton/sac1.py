"""SAC-1 (Debruyne and Bessiere 1997): one probe for each value, again until nothing changes."""

import cython
from cython.cimports.cspbench.plugin import Bool, Long
from cython.cimports.cspbench.solver.consistencies.singleton.base import Probing


@cython.final
@cython.cclass
class Sac1(Probing):
    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter(self) -> Bool:
        return self.cycle(self.variable_count)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_value(self, x: Long, a: Long) -> Bool:
        survives: Bool = self.probe(self.whole, x, a)
        self.undo()
        return survives or self.refute(x, a)
