"""`ac`: each constraint gets the best propagator that we have for its kind."""

from collections.abc import Sequence

from cspbench.solver.network import Member, Network


def post(network: Network, members: Sequence[Member]) -> None:
    network.post_ac_on(members)
