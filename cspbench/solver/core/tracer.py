"""Explanations for a consistency that probes. A probe's events go when it is undone, so they are traced at once."""

import cython
from cython.cimports.cspbench.solver.core.types import Bool, Long, VarPtr, Word


@cython.cclass
class Tracer:
    """What it concludes becomes the explanation for the removals that follow."""

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def after_failure(self, opened: Long, start: Long) -> Bool:
        """The log had the first length before the probe's assumption, and the second after it."""
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def after_branch(self, start: Long, x: VarPtr, y: VarPtr, w: Long, bits: Word) -> Bool:
        """A probe of one value of x is open. False unless it has failed or has removed these values of y."""
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def after_branches(self, x: VarPtr, y: VarPtr, w: Long, bits: Word, is_proved: Bool) -> Bool:
        """They are all undone. `is_proved` says that there was one for each value of x."""
        raise NotImplementedError
