"""A consistency under `when`: its constraints keep `ac`, and its own propagators go behind a switch."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from cspbench.model.constraints import Constraint, Extension
from cspbench.model.graph import overlaps, triangles
from cspbench.solver.core.propagator import Counters
from cspbench.solver.core.switch import Switch
from cspbench.solver.network import Member, Network
from cspbench.solver.registry import Choice
from cspbench.solver.relations.limits import most_tuples
from cspbench.solver.when import TRIALS, When

# Under `trials`, a consistency is set up once the search has done this share of the work that its set-up will take.
_PATIENCE = 0.25


class Candidate(NamedTuple):
    """A consistency for the members at these positions. `facts` go to the record."""

    consistency: Choice
    positions: Sequence[int]
    facts: dict[str, object]
    set_up_work: float | None = None  # if it is known already
    most_bytes: float | None = None  # for `fpwc`, which is left out if it needs more


def post(
    network: Network,
    members: Sequence[Member],
    candidates: Sequence[Candidate],
    when: When,
    counters: Counters,
    seed: int = 0,
) -> None:
    """`ac` counts in the network's counters, and the candidates and their rules in `counters`."""
    propagators, posted = network.engine.propagators, set()
    for candidate in candidates:
        is_fpwc_on_trial = when == TRIALS and str(candidate.consistency) == "fpwc"
        # fpwc's tables do all that Compact-Table does, so where it stays on for long, those can rest.
        resting = [k for k in candidate.positions if _has_own_table(members[k].constraint)] if is_fpwc_on_trial else []
        posted.update(resting)
        start = len(propagators)
        for k in resting:
            network.post_ac(*members[k])
        annex = network.annex()
        annex.counters = counters
        post_strong = partial(_post_strong, network, annex, candidate, members)
        rule = when.new_rule(annex, _chosen(candidate, members), seed) if when.entry.build else None
        due = 0 if rule else int(_PATIENCE * _set_up_work(network, candidate, members))
        switch = Switch(network.store, network.engine, propagators[start:], post_strong, rule, due, is_fpwc_on_trial)
        network.switches[switch] = candidate.facts | ({"when": str(when)} if candidate.facts and rule else {})
    network.post_ac_on(members, but=posted)


def _chosen(candidate: Candidate, members: Sequence[Member]) -> Sequence[Member]:
    return members if len(candidate.positions) == len(members) else [members[k] for k in candidate.positions]


def _has_own_table(constraint: Constraint) -> bool:
    return isinstance(constraint, Extension) and constraint.relation.positive and len(constraint.scope) > 2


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
    """Roughly, with the first propagation; a unit takes about 4 ns. 0 where we have no estimate."""
    if candidate.set_up_work is not None:
        return candidate.set_up_work
    if str(candidate.consistency) not in ("lmaxrpc-bit", "fpwc"):
        return 0
    constraints = [member.constraint for member in _chosen(candidate, members)]
    if str(candidate.consistency) == "lmaxrpc-bit":
        return lmaxrpc_work(triangles(constraints))
    links = [overlap.intersections for overlap in overlaps(constraints)]
    # A table that overlaps none may go to `ac`'s propagator of matrices, which cannot be added to later.
    return fpwc_work(constraints, links, network.relations.sizes) if all(links) else 0


def lmaxrpc_work(triangle_counts: Sequence[int]) -> float:
    return 2500 * len(triangle_counts) + 25 * sum(triangle_counts)


def fpwc_work(tables: Sequence[Constraint], links: Sequence[int], sizes: Sequence[float]) -> float:
    pairs = zip(tables, links, strict=True)
    return sum(12_000 + count * (2500 + most_tuples(table, sizes) / 8) for table, count in pairs)
