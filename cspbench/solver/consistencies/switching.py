"""A consistency under `when`: its constraints keep `ac`, and its own propagators go behind a switch."""

from collections.abc import Sequence
from functools import partial

from cspbench.model.constraints import Constraint
from cspbench.solver.core.propagator import Counters
from cspbench.solver.core.switch import Switch
from cspbench.solver.network import AllMembers, Member, Network
from cspbench.solver.registry import Candidate, Choice, function_named
from cspbench.solver.when import TRIALS, When

# Under `trials`, a consistency is set up once the search has done this share of the work that its set-up will take.
_PATIENCE = 0.25


def post(
    network: Network, consistency: Choice, members: Sequence[Member], when: When, counters: Counters, seed: int = 0
) -> None:
    """`ac` counts in the network's counters, and the consistency and its rule in `counters`."""
    propagators, posted = network.engine.propagators, set()
    for candidate in _candidates(network, consistency, members):
        replaces_ac_on = candidate.consistency.algorithm.replaces_ac_on if when == TRIALS else None
        resting = _positions_where(replaces_ac_on, candidate, members) if replaces_ac_on else []
        posted.update(resting)
        start = len(propagators)
        for k in resting:
            network.post_ac(*members[k])
        annex = network.annex(counters)
        post_strong = partial(_post_strong, network, annex, candidate, members)
        rule = when.new_rule(annex, _chosen(candidate, members), seed) if when.entry.build else None
        due = 0 if rule else int(_PATIENCE * _set_up_work(network, candidate, members))
        starts_on = replaces_ac_on is not None
        switch = Switch(network.store, network.engine, propagators[start:], post_strong, rule, due, starts_on)
        network.switches[switch] = candidate, when
    network.post_ac_on(members, but=posted)


def _candidates(network: Network, consistency: Choice, members: Sequence[Member]) -> list[Candidate]:
    if consistency.algorithm.expands_to:
        return consistency.algorithm.candidates(_constraints(members), network.relations.sizes)
    return [Candidate(consistency, range(len(members)))]


def _constraints(members: Sequence[Member]) -> Sequence[Constraint]:
    return members.constraints if isinstance(members, AllMembers) else [each.constraint for each in members]


def _chosen(candidate: Candidate, members: Sequence[Member]) -> Sequence[Member]:
    return members if len(candidate.positions) == len(members) else [members[k] for k in candidate.positions]


def _positions_where(test: str, candidate: Candidate, members: Sequence[Member]) -> list[int]:
    holds = function_named(test)
    return [k for k in candidate.positions if holds(members[k].constraint)]


def _post_strong(network: Network, annex: Network, candidate: Candidate, members: Sequence[Member]) -> None:
    chosen = _chosen(candidate, members)
    if candidate.most_bytes is None:
        annex.post(candidate.consistency, chosen)
    else:
        annex.post_group(candidate.consistency.algorithm, chosen, most_bytes=candidate.most_bytes)
    # An engine has one propagator for all its binary constraints under `ac`, and that never rests.
    if annex.matrices:
        network.matrices.add_missing(annex.matrices)


def _set_up_work(network: Network, candidate: Candidate, members: Sequence[Member]) -> float:
    """0 where we have no estimate."""
    if candidate.set_up_work is not None:
        return candidate.set_up_work
    estimate = candidate.consistency.algorithm.set_up_work
    if estimate is None:
        return 0
    return float(function_named(estimate)(_constraints(_chosen(candidate, members)), network.relations.sizes))
