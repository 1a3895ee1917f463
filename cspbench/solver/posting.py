"""Turns a plan into propagators on a network."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from cspbench.model.instance import Instance
from cspbench.solver.accounts import Accounts
from cspbench.solver.core.propagator import Counters
from cspbench.solver.core.store import Store
from cspbench.solver.network import AllMembers, Member, Network
from cspbench.solver.plan import Part, PostingPlan
from cspbench.solver.propagators import posting
from cspbench.solver.relations.cache import Relations
from cspbench.solver.relations.limits import HUGE
from cspbench.solver.search.interfaces import Bound
from cspbench.solver.settings import Settings
from cspbench.solver.when import When


class Enforcers(NamedTuple):
    """They enforce a run's limits, by raising; see Store and Memory."""

    watch: Callable[[], None]
    reserve: Callable[[int, str], None]


def new_network(plan: PostingPlan, counters: Counters, enforcers: Enforcers) -> Network:
    """With the plan's domains, and no constraint yet."""
    store = Store(plan.domains, plan.listed, len(plan.constraints), *enforcers)
    sizes = [domain.size if listed else inf for domain, listed in zip(plan.domains, plan.listed, strict=True)]
    return Network(Relations(store, sizes), counters, posting)


def post_groups(
    network: Network, instance: Instance, settings: Settings, plan: PostingPlan, accounts: Accounts
) -> Counters:
    """One propagator will serve all binary constraints that get `ac`. Returns the counters of the group with most."""
    matrices = Counter[Counters]()
    for part in plan.parts:
        members = AllMembers(plan.constraints) if plan.is_whole else _members(instance, part.constraints)
        account = accounts.ac if part.when and part.keeps_ac else accounts.by_key[part.key]
        if part.when is None:
            network.counting_in(account.counters).post_taken(part.consistency, members)
        elif members:
            _post_under_rule(network.counting_in(account.counters), part, part.when, members, accounts, settings.seed)
        matrices[account.counters] += len(network.matrices) - matrices.total()
    under_ac = network.counting_in(accounts.ac.counters)
    kept = [position for part in plan.parts if part.keep_original for position in part.constraints]
    for member in _members(instance, plan.fallback + kept):
        under_ac.post_ac(*member)
    matrices[accounts.ac.counters] += len(network.matrices) - matrices.total()
    if settings.cliques:
        from cspbench.solver.propagators.comparison.cliques import post_cliques

        post_cliques(under_ac, instance)
    return max(matrices, key=matrices.__getitem__) if network.matrices else accounts.ac.counters


def _members(instance: Instance, positions: Sequence[int]) -> list[Member]:
    constraints = instance.constraints if positions else []
    return [Member(constraints[position], position) for position in positions]


def _post_under_rule(
    network: Network, part: Part, when: When, members: Sequence[Member], accounts: Accounts, seed: int
) -> None:
    from cspbench.solver.consistencies import switching

    algorithm, account = part.consistency.algorithm, accounts.by_key[part.key]
    if algorithm.at_least or not when.entry.goes_by_depth:
        network.inexact()
    switching.post(network, part.consistency, members, when, account.counters, seed)
    if not algorithm.expands_to:  # whose switches have entries of their own
        account.switch = next(reversed(network.switches))


def post_objective(network: Network, instance: Instance, settings: Settings) -> Bound | None:
    """The same propagators enforce it under every consistency, so it leaves node counts comparable."""
    if instance.objective is None:
        return None
    from cspbench.solver.propagators.arithmetic import objective

    exact, uncounted = network.exact, network.counting_in(Counters())
    bound: Bound = objective.post(uncounted, instance.objective, settings.probes_objective)
    if network.learns and not settings.all:
        from cspbench.solver.propagators.arithmetic import substitution

        substitution.post(uncounted, instance.objective, bound.variables[0], instance.stored().samples())
    network.exact = exact
    return bound


def post_lookout(network: Network, instance: Instance, plan: PostingPlan, bound: Bound | None) -> None:
    """For slow convergence, where a domain is large enough for that. It looks whenever the limits are checked."""
    if not any(domain.size > HUGE for domain in plan.domains):
        return
    from cspbench.solver.propagators.slow_convergence.lookout import Lookout

    lookout = Lookout(network.counting_in(Counters()), instance, bound.variables if bound else ())
    watch = network.store.watch

    def watch_and_look() -> None:
        watch()
        lookout.look()

    network.store.watch = watch_and_look
