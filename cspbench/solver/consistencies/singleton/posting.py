"""Posts each algorithm as a plugin is posted, and says where large domains keep it short of its level."""

from collections.abc import Sequence

from cspbench.solver.consistencies.singleton.apoac import Apoac
from cspbench.solver.consistencies.singleton.base import MOST_VALUES
from cspbench.solver.consistencies.singleton.nsac import Nsac
from cspbench.solver.consistencies.singleton.poac import Poac
from cspbench.solver.consistencies.singleton.sac1 import Sac1
from cspbench.solver.consistencies.singleton.scdc import Scdc
from cspbench.solver.network import Member, Network, variables_of
from cspbench.solver.plugins.attaching import post_consistency
from cspbench.solver.relations.limits import applies


def post_sac1(network: Network, members: Sequence[Member]) -> None:
    _post(Sac1, network, members, MOST_VALUES)


def post_nsac(network: Network, members: Sequence[Member]) -> None:
    _post(Nsac, network, members, MOST_VALUES)


def post_poac(network: Network, members: Sequence[Member]) -> None:
    # Of a wide domain, the union keeps only the bounds.
    _post(Poac, network, members, exact_up_to=0)


def post_apoac(network: Network, members: Sequence[Member], **options: float) -> None:
    post_consistency(Apoac, "any", network, members, **options)


def post_scdc(network: Network, members: Sequence[Member]) -> None:
    sizes = network.relations.sizes
    if any(len(constraint.scope) == 2 and not applies("binary", constraint, sizes) for constraint, _ in members):
        network.inexact()
    _post(Scdc, network, members, MOST_VALUES)


def _post(algorithm: type, network: Network, members: Sequence[Member], exact_up_to: int) -> None:
    """`exact_up_to` is the size of the largest wide domain on which the algorithm reaches its level."""
    if any(not network.store.is_listed(x) and network.domain(x).size > exact_up_to for x in variables_of(members)):
        network.inexact()
    post_consistency(algorithm, "any", network, members)
