"""One subnetwork that serves every neighbourhood: during a local probe, the constraints outside it are skipped."""

from itertools import islice

import cython
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.queues import clear
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import Bool, Handle, Int, IntRows, Ints, Long
from cython.cimports.cspbench.solver.plugins.base import HeldPtr
from cython.cimports.cspbench.solver.plugins.filters import Consistency
from cython.cimports.cspbench.solver.plugins.probes import SubnetworkPtr
from cython.cimports.cspbench.solver.propagators.tables.arcs import Region, RegionPtr, Wiring, WiringPtr, leaves_out

from cspbench.solver.counters import count_subnetwork
from cspbench.solver.network import Member, Network


@cython.final
@cython.cclass
class Neighbourhoods:
    region: Region  # of the variable that was probed last
    wiring: WiringPtr  # of the bit matrices, which test their own constraints; without any, `unwired`
    unwired: Wiring

    def __init__(self, plugin: Consistency) -> None:
        origins: Long = max([member.origin + 1 for member in plugin._members], default=0)
        self.region.stamps = plugin._store.new_ints(plugin.variable_count)
        self.region.scopes = cython.cast(IntRows, plugin._store.allocate(origins, cython.sizeof(Ints)))
        self.region.arities = plugin._store.new_ints(origins)
        self.region.verdicts = plugin._store.new_ints(origins)
        c: Long
        for c in range(plugin.constraint_count):
            held: HeldPtr = plugin._held + c
            self.region.scopes[held.origin], self.region.arities[held.origin] = held.scope, held.arity
        self.wiring = cython.address(self.unwired)
        plugin._store.owned.append(self)


@cython.final
@cython.cclass
class Gate(Propagator):
    """Takes a propagator's calls from the engine, and hands on those that the probe allows."""

    inner: Propagator
    neighbourhoods: Neighbourhoods
    origin: Int

    def __init__(self, inner: Propagator, origin: Int, neighbourhoods: Neighbourhoods) -> None:
        self.inner, self.origin, self.neighbourhoods = inner, origin, neighbourhoods
        self.counters, self.counts, self.grounds = inner.counters, inner.counts, inner.grounds
        inner.task.owner = cython.cast(Handle, self)
        inner.store.owned.append(self)

    @cython.cfunc
    def propagate(self) -> Bool:
        if not leaves_out(self.neighbourhoods.wiring.region, self.origin):
            return self.inner.propagate()
        self.counts.calls -= 1  # the engine has counted a run that does not take place
        clear(self.inner.changed)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        return self.inner.explain(why)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _set_up_local_subnetwork(plugin: Consistency) -> Long:
    network, neighbourhoods = plugin._set_up_network(), Neighbourhoods(plugin)
    count_subnetwork(network.counters)
    for member in plugin._members:
        _post_behind_gates(network, member, neighbourhoods)
    number: Long = plugin._set_up_engine(network, plugin._members)
    if network.matrices:
        address: cython.size_t = network.engine.eager.wiring_address()
        neighbourhoods.wiring = cython.cast(WiringPtr, address)
    plugin._subnetworks[number].neighbourhoods = cython.cast(Handle, neighbourhoods)
    return number


def _post_behind_gates(network: Network, member: Member, neighbourhoods: Neighbourhoods) -> None:
    propagators, memo = network.engine.propagators, network.memo
    posted, remembered = len(propagators), len(memo)
    network.post_ac(*member)
    for propagator in propagators[posted:]:
        Gate(propagator, member.origin, neighbourhoods)
    # A gate is for one constraint, so the next must not join this one's propagator, as clauses would.
    for key in list(islice(reversed(memo), len(memo) - remembered)):
        if isinstance(memo[key], Propagator):
            del memo[key]


@cython.cfunc
@cython.exceptval(-1, check=False)
def _probe_locally(plugin: Consistency, subnetwork: Long, x: Long, a: Long) -> Bool:
    plugin._enforce(subnetwork)  # if that fails, so will the probe
    inner: SubnetworkPtr = plugin._subnetworks + subnetwork
    if not inner.neighbourhoods:
        raise ValueError("probe_locally() needs a subnetwork from local_subnetwork()")
    region: RegionPtr = cython.address(cython.cast(Neighbourhoods, inner.neighbourhoods).region)
    wiring: WiringPtr = cython.cast(Neighbourhoods, inner.neighbourhoods).wiring
    if region.stamp != x + 1:
        _centre_on(plugin, region, x)
    settled_at: Long = inner.settled_at
    wiring.region = region
    consistent: Bool = plugin._probe(subnetwork, x, a)
    wiring.region = cython.NULL
    # The constraints outside have yet to hear of the probe's changes.
    inner.settled_at = settled_at
    return consistent


@cython.cfunc
@cython.exceptval(-1, check=False)
def _centre_on(plugin: Consistency, region: RegionPtr, x: Long) -> Bool:
    stamp: Int = x + 1
    region.stamp = stamp
    work: Long = 0
    k: Int
    i: Int
    for k in range(plugin._first_incident[x], plugin._first_incident[x + 1]):
        held: HeldPtr = plugin._held + plugin._incident[k]
        region.verdicts[held.origin] = stamp
        work += held.arity
        for i in range(held.arity):
            region.stamps[held.scope[i]] = stamp
    spend(plugin._state, work)
    return True
