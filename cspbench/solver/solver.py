"""One instance under one set of settings: set-up, root propagation and search, as separate steps to be timed."""

import json
from collections import Counter
from collections.abc import Callable, Sequence
from hashlib import sha256
from math import inf
from typing import TYPE_CHECKING, Any, Protocol

from cspbench.model.instance import Instance
from cspbench.model.objective import Cost
from cspbench.model.variables import Domain
from cspbench.solver.core.propagator import Counters
from cspbench.solver.core.store import Store
from cspbench.solver.network import AllMembers, Member, Network
from cspbench.solver.plan import Part, PostingPlan, plan
from cspbench.solver.propagators import posting
from cspbench.solver.registry import VAL_ORDERS, Choice, Order, choose, orders
from cspbench.solver.relations.cache import Relations
from cspbench.solver.relations.limits import HUGE
from cspbench.solver.settings import Settings
from cspbench.solver.when import When
from cspbench.solver.work import Work, consistency_work, named_work, scheme_work

if TYPE_CHECKING:
    from cspbench.solver.core.switch import Switch
    from cspbench.solver.search.base import Search
    from cspbench.solver.search.when.scheduler import Scheduler

_WEIGHTLESS_ORDERS = ("dom/ddeg", "dom", "lex", "deg", "brelaz")


class Bound(Protocol):
    def cost(self, values: Sequence[int]) -> Cost:
        """Of the solution that search has just found, as the solver has it."""

    def proved(self) -> int | None:
        """A cost that no solution beats."""

    def tighten(self, cost: Cost) -> None:
        """From now on, only a better cost makes a solution."""


class Solver:
    """`watch` and `reserve` enforce the limits, by raising; see Store and Memory."""

    def __init__(
        self, instance: Instance, settings: Settings, watch: Callable[[], None], reserve: Callable[[int, str], None]
    ) -> None:
        self.instance = instance
        self.settings = settings
        self.plan = plan(instance, settings)
        self._limits = watch, reserve
        self._counters: dict[str, Counters] = {}
        self._preprocess_entry: dict[str, Any] | None = None
        self._preprocess_counters = Counters()
        self._shared_counters: set[Counters] = set()
        self._order_counters: dict[Order, Counters] = {}
        self._exact = True
        self._switches: dict[Switch, dict[str, object]] = {}
        self._switch_of: dict[str, Switch] = {}  # by the key of a part
        self._scheduler: Scheduler | None = None
        self.search: Search | None = None
        self.bound: Bound | None = None

    def set_up(self, on_solution: Callable[[list[int]], None] | None) -> None:
        """Without `on_solution` there will be no search, only `propagate`."""
        self.network = network = self._new_network(self.plan, self._counters_of("ac"))
        network.learns = self.settings.learning and on_solution is not None
        self._switches = network.switches
        counters_of_matrices = self._post_groups() if self.settings.search == "mac" else network.counters
        if ruled := [switch for switch in network.switches if switch.rule]:
            from cspbench.solver.search.when.scheduler import Scheduler

            self._scheduler = Scheduler(network.store, network.engine, ruled)
        if on_solution:
            self._set_up_search(on_solution)
        if self.settings.search == "mac" and any(domain.size > HUGE for domain in self.plan.domains):
            self._look_out_for_creep()
        network.counters = counters_of_matrices
        may_restart = bool(on_solution) and (self.settings.nogoods or not self.settings.all)
        network.start(may_restart, is_ac_apart=not self._kept())

    def _look_out_for_creep(self) -> None:
        from cspbench.solver.propagators.slow_convergence.lookout import Lookout

        network, watch = self.network, self.network.store.watch
        network.counters = Counters()
        lookout = Lookout(network, self.instance, getattr(self.bound, "variables", ()))

        def watch_and_look() -> None:
            watch()
            lookout.look()

        network.store.watch = watch_and_look

    def _post_groups(self) -> Counters:
        """One propagator serves the binary constraints that get `ac`. Returns the counters of the group with most."""
        network, matrices = self.network, Counter[str]()
        for part in self.plan.parts:
            key = "ac" if part.when and part.keeps_ac else part.key
            network.counters = self._counters_of(key)
            members = AllMembers(self.plan.constraints) if self.plan.is_whole else self._members(part.constraints)
            if part.when is None:
                network.post(part.consistency, members)
            elif members:
                self._post_under_rule(part, part.when, members)
            matrices[key] += len(network.matrices) - matrices.total()
        network.counters = self._counters_of("ac")
        kept = [position for part in self.plan.parts if part.keep_original for position in part.constraints]
        for member in self._members(self.plan.fallback + kept):
            network.post_ac(*member)
        matrices["ac"] += len(network.matrices) - matrices.total()
        if self.settings.cliques:
            from cspbench.solver.propagators.comparison.cliques import post_cliques

            post_cliques(network, self.instance)
        return self._counters_of(max(matrices, key=matrices.__getitem__) if network.matrices else "ac")

    def _post_under_rule(self, part: Part, when: When, members: Sequence[Member]) -> None:
        from cspbench.solver.consistencies import switching
        from cspbench.solver.consistencies.general import auto

        network = self.network
        is_auto = part.consistency.algorithm.name == "auto"
        if is_auto or not when.entry.goes_by_depth:
            network.inexact()
        if is_auto:
            auto.post(network, members, when, self.settings.seed)
            return
        whole = switching.Candidate(part.consistency, range(len(members)), {})
        switching.post(network, members, [whole], when, self._counters_of(part.key), self.settings.seed)
        self._switch_of[part.key] = next(reversed(network.switches))

    def _set_up_search(self, on_solution: Callable[[list[int]], None]) -> None:
        network = self.network
        network.counters = Counters()
        if self.settings.search != "mac":
            from cspbench.solver.search.schemes import scheme

            network.counters = self._counters_of(self.settings.search)
            self.search = self.bound = scheme(network, self.instance, self.settings, on_solution)
            return
        if self.instance.objective:
            from cspbench.solver.propagators.arithmetic.objective import post

            # The same propagators enforce the objective under every consistency.
            exact = network.exact
            self.bound = post(network, self.instance.objective, self.settings.aims)
            network.exact = exact
        self.search = search = self._new_search(on_solution)
        for setting in ("var_order", "val_order"):
            order = orders().get(getattr(self.settings, setting))
            if order and order.setting == setting:
                network.counters = self._order_counters[order] = Counters()
                search.follow(setting, order.build(network, self.instance, self.settings.seed))

    def _new_search(self, on_solution: Callable[[list[int]], None]) -> Any:
        """A run loads only the kind that it uses."""
        settings = self.settings
        bound: Any = self.bound
        parts = self.network, self.instance, settings, bound, self._scheduler, on_solution
        if (settings.plain_turns or settings.relaxation or (settings.lns and self.bound)) and not settings.all:
            from cspbench.solver.search.portfolio.portfolio import Turns

            return Turns(*parts, lambda other: Solver(self.instance, other, *self._limits), watch=self._limits[0])
        if settings.learning:
            from cspbench.solver.search.cdcl import Cdcl

            return Cdcl(*parts)
        from cspbench.solver.search.mac import Mac

        return Mac(*parts)

    def propagate(self) -> bool:
        """`preprocess`, then the maintained consistencies, at the root."""
        return self._preprocess() and self._propagate_root(self.network, self.plan)

    def _propagate_root(self, network: Network, layout: PostingPlan) -> bool:
        scheduler = self._scheduler if network is self.network else None
        return network.engine.propagate_root() and (scheduler is None or scheduler.at_root())

    def _preprocess(self) -> bool:
        """On a store of its own, so that only value removals outlive it."""
        if self.settings.preprocess is None:
            return True
        whole = plan(self.instance, Settings(consistency=self.settings.preprocess))
        self._preprocess_entry = {
            "consistency": str(self.settings.preprocess),
            "constraints": len(whole.parts[0].constraints),
            "preprocess": True,
            "fallback": len(whole.fallback),
        }
        network = self._new_network(whole, self._preprocess_counters)
        network.post(self.settings.preprocess, AllMembers(whole.constraints))
        network.start()
        self._exact = network.exact
        if not self._propagate_root(network, whole):
            return False
        return all(self.network.store.keep(x, network.store.current(x)) for x in self.instance.variables)

    def domains(self) -> list[Domain]:
        return [self.network.store.current(variable) for variable in self.instance.variables]

    def values_left(self) -> int:
        return sum(self.network.store.size(variable) for variable in self.instance.variables)

    def groups(self) -> list[dict[str, Any]]:
        """The record's entry for each consistency in use."""
        counts: Counter[str] = Counter()
        choices = {part.key: part.consistency for part in self.plan.parts}
        for part in self.plan.parts:
            counts[part.key if self.settings.search == "mac" else self.settings.search] += len(part.constraints)
        extras = {"fallback": len(self.plan.fallback), "kept": len(self._kept())}
        if any(extras.values()):
            counts["ac"] += len(self.plan.fallback)
        entries = []
        if self._preprocess_entry and self.settings.preprocess:
            entries.append(self._preprocess_entry | self._work(self.settings.preprocess, self._preprocess_counters))
        for key, count in counts.items():
            counters = self._counters_of(key)
            if self.settings.search != "mac":
                entries.append({"consistency": key, "constraints": count} | scheme_work(counters))
                continue
            choice = choices.get(key, choose("ac"))
            entry: dict[str, Any] = {"consistency": str(choice), "constraints": count} | self._work(choice, counters)
            beside = {name: number for name, number in extras.items() if number and key == "ac"}
            entries.append(entry | self._rule_facts(key) | beside)
        for order, counters in self._order_counters.items():
            if counters.named:
                entries.append(
                    {"consistency": order.name, "constraints": 0, "order": order.setting} | named_work(counters)
                )
        return entries + [facts | switch.facts() for switch, facts in self._switches.items() if facts]

    def _rule_facts(self, key: str) -> dict[str, object]:
        """If the part with this key has a rule: that, and the nodes at which it ran."""
        when = next((part.when for part in self.plan.parts if part.key == key), None)
        ran = self._switch_of[key].facts() if key in self._switch_of else {}
        return {"when": str(when), **ran} if when else {}

    def learning(self) -> dict[str, float | None] | None:
        """The record's counts, of a search that learns."""
        return self.search.learning() if self.search else None

    def lns(self) -> dict[str, int] | None:
        return self.search.lns() if self.search else None

    def tree(self) -> str | None:
        """Equal for two runs on one instance exactly when the search rule promises them equal node counts."""
        settings = self.settings
        if not (self._exact and self.network.exact) or settings.var_order not in _WEIGHTLESS_ORDERS:
            return None
        if settings.val_order not in VAL_ORDERS:  # a user's may go by the weights
            return None
        if settings.val_order == "rotate" and not all(self.plan.listed):  # it goes by the gaps of a wide domain
            return None
        if (
            settings.postpone_restarts or settings.learning or settings.lns or settings.relaxation
        ):  # work and reasons differ between algorithms
            return None
        strong = [part for part in self.plan.parts if part.consistency.exact_level != "ac" and part.constraints]
        levels = [
            (part.consistency.exact_level, part.keep_original, [*part.constraints], *[str(part.when)] * bool(part.when))
            for part in strong
        ]
        facts = settings.as_dict() | {
            "consistency": None,
            "when": None,
            "node_limit": None,
            "groups": levels,
            "preprocess": settings.preprocess and settings.preprocess.exact_level,
            "seed": settings.seed if settings.draws_by_seed else 0,
        }
        defaults = Settings().as_dict()
        stated = {key: value for key, value in facts.items() if value and value != defaults[key]}
        # These orders count a wide domain's gaps too, so records from before such domains were cut have another tree.
        if settings.val_order in ("middle", "random", "rotate") and self.plan.is_cut_to_lists:
            stated["cut"] = True
        return sha256(json.dumps(stated, sort_keys=True).encode()).hexdigest()[:16]

    def _new_network(self, layout: PostingPlan, counters: Counters) -> Network:
        store = Store(layout.domains, layout.listed, len(self.plan.constraints), *self._limits)
        sizes = [domain.size if listed else inf for domain, listed in zip(layout.domains, layout.listed, strict=True)]
        network = Network(Relations(store, sizes), counters, posting)
        network.shared_counters = self._shared_counters
        return network

    def _work(self, consistency: Choice, counters: Counters) -> Work:
        return consistency_work(consistency, counters, counters in self._shared_counters)

    def _counters_of(self, name: str) -> Counters:
        return self._counters.setdefault(name, Counters())

    def _members(self, positions: Sequence[int]) -> list[Member]:
        constraints = self.instance.constraints if positions else []
        return [Member(constraints[position], position) for position in positions]

    def _kept(self) -> list[int]:
        return [position for part in self.plan.parts if part.keeps_ac for position in part.constraints]
