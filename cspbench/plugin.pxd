# All that a compiled plugin may import, as `from cython.cimports.cspbench.plugin import ...`.
# See docs/reference/plugins.md.

from cspbench.solver.core.bits cimport count as bit_count
from cspbench.solver.core.bits cimport lowest as lowest_bit
from cspbench.solver.core.types cimport NONE, Bool, Long, Longs, Real, Reals, Word
from cspbench.solver.plugins.filters cimport Consistency, Propagator, as_in_probe, take_changed
from cspbench.solver.plugins.filters cimport defer, next_deferred, share_queue
from cspbench.solver.plugins.neighbourhoods cimport local_subnetwork, probe_locally
from cspbench.solver.plugins.orders cimport ValOrder, VarOrder
from cspbench.solver.plugins.pairs cimport keep_pairs, pair_subnetwork
from cspbench.solver.plugins.rules cimport Rule
from cspbench.solver.plugins.unions cimport lost_in_all_probes
