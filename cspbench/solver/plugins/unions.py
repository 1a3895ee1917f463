"""For learning: the explanation for removing what every probe of a variable removes."""

import cython
from cython.cimports.cspbench.solver.core.domains import after, assign, first
from cython.cimports.cspbench.solver.core.engine import Engine
from cython.cimports.cspbench.solver.core.tracer import Tracer, log_length
from cython.cimports.cspbench.solver.core.trail import mark, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Long, StatePtr, VarPtr, Word
from cython.cimports.cspbench.solver.plugins.filters import Consistency


@cython.cfunc
@cython.exceptval(-1, check=False)
def _trace_probes(plugin: Consistency, subnetwork: Long, x: Long, y: Long, w: Long, values: Word) -> Bool:
    """Most turns remove nothing, so probes are traced only when they are made again, here."""
    if not plugin._enforce(subnetwork):
        return False
    state: StatePtr = plugin._state
    tracer: Tracer = cython.cast(Tracer, state.log.tracer)
    probed: VarPtr = plugin._scope[x]
    is_proved: Bool = True
    a: Long = first(probed)
    while a != NONE and is_proved:
        node: Long = mark(state)
        assign(probed, a)
        assumed: Long = log_length(state)
        cython.cast(Engine, plugin._subnetworks[subnetwork].engine).fixpoint()
        is_proved = tracer.after_branch(assumed, probed, plugin._scope[y], w, values)
        undo(state, node)
        a = after(probed, a)
    return tracer.after_branches(probed, plugin._scope[y], w, values, is_proved)
