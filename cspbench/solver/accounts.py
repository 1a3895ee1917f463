"""Where each consistency's propagators count, and the entries that this gives in a record's `groups`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cspbench.solver.core.propagator import Counters
from cspbench.solver.counters import consistency_work, named_work, scheme_work
from cspbench.solver.plan import PostingPlan
from cspbench.solver.registry import Candidate, Choice, Order, choose
from cspbench.solver.settings import Settings
from cspbench.solver.when import When

if TYPE_CHECKING:
    from cspbench.solver.core.switch import Switch

Entry = dict[str, Any]


@dataclass
class Account:
    """One consistency in use. Groups that have the same one and no rule share an account."""

    consistency: Choice
    constraints: int = 0
    when: When | None = None
    counters: Counters = field(default_factory=Counters)
    switch: "Switch | None" = None  # under a rule


class Accounts:
    """For one plan: the settings' own, or that of `preprocess`. They are filled in as its network is posted."""

    def __init__(self, plan: PostingPlan) -> None:
        self._fallback, self._kept = len(plan.fallback), len(plan.kept)
        self.by_key: dict[str, Account] = {}
        for part in plan.parts:
            account = self.by_key.setdefault(part.key, Account(part.consistency, when=part.when))
            account.constraints += len(part.constraints)
        # It counts for what no part has taken, too, and has an entry only if it has constraints.
        self.ac = self.by_key.get("ac") or Account(choose("ac"))
        if self._fallback or self._kept:
            self.by_key["ac"] = self.ac
            self.ac.constraints += self._fallback
        self.orders: dict[Order, Counters] = {}
        self.scheme = Counters()
        # These two are the network's.
        self.switches: dict[Switch, tuple[Candidate, When]] = {}
        self.shared_with_ac: set[Counters] = set()

    @property
    def default(self) -> Account:
        """Of a plan without groups."""
        return next(iter(self.by_key.values()))

    def entries(self, settings: Settings) -> Iterator[Entry]:
        if settings.search != "mac":
            yield {"consistency": settings.search, "constraints": self.ac.constraints} | scheme_work(self.scheme)
            return
        yield from map(self._consistency_entry, self.by_key.values())
        for order, counters in self.orders.items():
            if counters.named:
                yield {"consistency": order.name, "constraints": 0, "order": order.setting} | named_work(counters)
        for switch, (candidate, when) in self.switches.items():
            if candidate.chosen_by:
                yield candidate_facts(candidate) | ({"when": str(when)} if switch.rule else {}) | switch.facts()

    def preprocess_entry(self) -> Entry:
        entry = {"consistency": str(self.default.consistency), "constraints": self.default.constraints}
        return entry | {"preprocess": True, "fallback": self._fallback} | self._counts(self.default)

    def _consistency_entry(self, account: Account) -> Entry:
        entry = {"consistency": str(account.consistency), "constraints": account.constraints} | self._counts(account)
        if account.when:
            entry["when"] = str(account.when)
        if account.switch:
            entry |= account.switch.facts()
        if account is self.ac and self._fallback:
            entry["fallback"] = self._fallback
        if account is self.ac and self._kept:
            entry["kept"] = self._kept
        return entry

    def _counts(self, account: Account) -> Entry:
        return consistency_work(account.consistency, account.counters, account.counters in self.shared_with_ac)


def candidate_facts(candidate: Candidate) -> Entry:
    consistency, constraints = str(candidate.consistency), len(candidate.positions)
    return {"consistency": consistency, "constraints": constraints, "chosen_by": candidate.chosen_by}
