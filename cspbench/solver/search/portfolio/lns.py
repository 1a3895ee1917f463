"""Large neighbourhood search (Shaw, CP 1998): most variables keep their values, and a short MAC search sets the rest.

It has a network of its own, whose root knows no bound. So where it is stuck, it can walk on through solutions that are
a little worse than the best (record-to-record travel, Dueck 1993). It proves nothing; see portfolio.py.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, sqrt
from random import Random
from typing import Any

from cspbench.model.instance import Instance
from cspbench.model.objective import Cost
from cspbench.model.variables import Variable
from cspbench.solver.search.interfaces import Bound, NewSearch, OnSolution, Solution, TimeSlice
from cspbench.solver.search.portfolio.neighbourhood_mac import FAILURES, NeighbourhoodMac, settings_for_neighbourhoods
from cspbench.solver.search.portfolio.neighbourhoods import Neighbourhoods
from cspbench.solver.settings import Settings

RULES = ("graph", "propagation", "declaration", "value", "random")
# A neighbourhood may take one failure more for every so many tries since the best cost last improved.
_TRIES_PER_FAILURE = 10
_FIRST_SHARE_FREED = 0.1
_GROWTH = 1.1
# An array is one of decisions if this share of its variables needed one.
_DECIDING = 0.1
# After this many tries in vain, half of them allow a step aside. The slack is kept such that this share of those move.
_STUCK = 20
_STEPS_ASIDE = 0.3
_LEAST_SLACK, _MOST_SLACK = 0.5, 2.0**40


@dataclass
class _Kind:
    """A rule on a pool of variables. Its neighbourhoods grow while they are searched to the end, and else shrink."""

    rule: str
    pool: list[int]
    is_greedy: bool
    size: float
    work: int = 0
    tries: int = 0
    descents: int = 0
    improvements: int = 0

    @property
    def debt(self) -> float:
        """The kind with the least goes next, so one that has found more gets more work."""
        return self.work / sqrt(1 + self.descents)


class Lns:
    """A member of the portfolio. It starts from `best`, and `on_solution` gets each solution that beats the best."""

    def __init__(
        self, instance: Instance, settings: Settings, new_search: NewSearch, best: Solution, on_solution: OnSolution
    ) -> None:
        assert instance.objective
        self._mac = new_search(instance, settings_for_neighbourhoods(settings), self._take_solution, NeighbourhoodMac)
        self._bound: Bound = self._mac.objective_bound
        self._store = self._mac.store
        self._instance, self._objective, self._on_solution = instance, instance.objective, on_solution
        self._sign = 1 if instance.objective.minimize else -1
        self._neighbourhoods = Neighbourhoods(self._mac, settings.seed)
        self._random = Random(settings.seed).random
        self._kinds: list[_Kind] = []
        self._slack = _LEAST_SLACK
        self.improved_at = 0  # in its own work, for the portfolio to keep
        self._hints: Mapping[int, tuple[int, float]] = {}
        self.hear_of(best)

    @property
    def nodes(self) -> int:
        return int(self._mac.nodes)

    @property
    def failures(self) -> int:
        return int(self._mac.failures)

    @property
    def work(self) -> int:
        return int(self._store.work)

    def facts(self) -> dict[str, int]:
        found = Counter({"neighbourhoods": sum(kind.tries for kind in self._kinds)})
        for kind in self._kinds:
            found[f"improved_by_{kind.rule}"] += kind.improvements
        return dict(found)

    def hear_of(self, solution: Solution) -> None:
        """It is the best, and the walk goes on from there."""
        assert solution.cost is not None
        self._best, self._in_vain = solution.cost, 0
        self._move_to(solution.values, solution.cost)

    def take_hints(self, hints: Mapping[int, tuple[int, float]]) -> None:
        """For each variable, its value in a relaxation that is nearly tight, and how firmly that wants it."""
        self._hints = hints

    def run_for(self, time_slice: TimeSlice) -> bool:
        self._end = self.work + time_slice.work
        self.allow_nodes(time_slice.nodes)
        if not self._kinds:
            self._kinds = [
                _Kind(rule, pool, is_greedy, _FIRST_SHARE_FREED * len(pool))
                for pool in self._pools()
                for is_greedy in (False, True)
                for rule in RULES
            ]
        if self._hints and self._kinds[-1].rule != "relaxation":
            debt = min(kind.debt for kind in self._kinds)
            alike = [kind for kind in self._kinds if kind.rule == "random"]
            self._kinds += [_Kind("relaxation", each.pool, each.is_greedy, each.size, int(debt / 2)) for each in alike]
        while self.work < self._end:
            kind = min(self._kinds, key=lambda each: each.debt)
            start, root = self.work, self._store.mark()
            self._try(kind)
            self._store.undo(root)
            kind.tries += 1
            kind.work += self.work - start + 1
        return True

    def allow_nodes(self, nodes: int | None) -> None:
        self._mac.allow_nodes(nodes)

    def complete(self, values: Mapping[Variable, int]) -> bool:
        """Looks briefly for solutions that have these values and beat the best. True if it has found one."""
        self._bound.tighten(self._best)
        return bool(self._mac.complete(values))

    def _try(self, kind: _Kind) -> None:
        best, cost, solutions = self._best, self._cost, self._mac.solutions
        beaten = self._cost_to_beat()
        steps_aside = beaten != cost
        self._bound.tighten(beaten)
        self._in_vain += 1
        is_finished = not self._confine(kind, steps_aside) or self._search(kind)
        has_moved = self._mac.solutions > solutions
        kind.descents += self._is_better(self._cost, cost)
        kind.improvements += self._best != best
        if not self._is_better(self._cost, cost):
            kind.size = kind.size * _GROWTH if is_finished else kind.size / _GROWTH
        if steps_aside:
            self._slack = min(max(self._slack * _GROWTH ** (2 * (_STEPS_ASIDE - has_moved)), _LEAST_SLACK), _MOST_SLACK)

    def _cost_to_beat(self) -> Cost:
        """That of the solution in hand, or a worse one for a step aside."""
        if self._in_vain < _STUCK or isinstance(self._best, list) or self._random() > 0.5:
            return self._cost
        allowed = self._best + self._sign * (1 + int(self._slack * self._random()))
        return allowed if self._is_better(self._cost, allowed) else self._cost

    def _is_better(self, cost: Any, other: Any) -> bool:
        return bool(cost < other if self._sign > 0 else cost > other)

    def _confine(self, kind: _Kind, steps_aside: bool) -> bool:
        """False if that refutes the neighbourhood."""
        neighbourhoods = self._neighbourhoods
        count = neighbourhoods.take(self._ordered(kind))
        kind.size = min(max(kind.size, 2), count)
        size = round(kind.size)
        if kind.rule == "graph":
            neighbourhoods.free_by_graph(size)
        elif kind.rule == "random":
            neighbourhoods.free_at_random(size)
        elif kind.rule == "relaxation":
            neighbourhoods.free_first(size)
        elif kind.rule != "propagation":
            neighbourhoods.free_stretches(size)
        if steps_aside:
            neighbourhoods.forbid_one()
        if kind.rule == "propagation":
            return neighbourhoods.fix_by_propagation(size)
        return neighbourhoods.fix_rest()

    def _ordered(self, kind: _Kind) -> list[int]:
        if kind.rule == "value":
            return sorted(kind.pool, key=self._values.__getitem__)
        return sorted(kind.pool, key=self._agreement) if kind.rule == "relaxation" else kind.pool

    def _agreement(self, x: int) -> float:
        """Least where the relaxation wants another value (RINS, Danna et al. 2005), then where it hardly minds."""
        if x not in self._hints:
            return inf
        value, firmness = self._hints[x]
        return (firmness + 0.01) * self._random() * (1 if value == self._values[x] else -1)

    def _search(self, kind: _Kind) -> bool:
        """Goes on while it improves. True if it has come to the end of the neighbourhood."""
        self._mac.begin_neighbourhood(kind.is_greedy)
        while True:
            solutions = self._mac.solutions
            if not self._mac.search_for(FAILURES + self._in_vain // _TRIES_PER_FAILURE):
                return True
            if self._mac.solutions == solutions or self.work > self._end:
                return False

    def _take_solution(self, solution: Solution) -> None:
        assert solution.cost is not None
        if self._is_better(solution.cost, self._best):
            self.hear_of(solution)
            self._on_solution(solution)
        else:
            self._move_to(solution.values, solution.cost)

    def _move_to(self, values: list[int], cost: Cost) -> None:
        self._values, self._cost = values, cost
        self._neighbourhoods.centre_on(values)

    def _pools(self) -> list[list[int]]:
        """The variables to fix: fixing one that depends on others would keep those from changing."""
        variables = self._instance.constrained()
        costly = set(self._objective.scope)
        orders = dict.fromkeys([tuple(variables), tuple(sorted(variables, key=costly.__contains__))])
        pools = [self._instance.decision] if self._instance.decision else map(self._deciding, orders)
        return [[x.index for x in pool] for pool in dict.fromkeys(pools)]

    def _deciding(self, order: Sequence[Variable]) -> tuple[Variable, ...]:
        """The arrays whose values fix the others, if they are taken in this order."""
        variables, root = self._instance.variables, self._store.mark()
        decided = Counter(_array_of(variables[x]) for x in self._neighbourhoods.deciding([x.index for x in order]))
        self._store.undo(root)
        sizes = Counter(map(_array_of, order))
        arrays = {array for array, count in decided.items() if count >= _DECIDING * sizes[array]} or set(decided)
        return tuple(sorted((x for x in order if _array_of(x) in arrays), key=lambda x: x.index))


def _array_of(variable: Variable) -> str:
    """Where a format has no arrays, names such as x1 and x2 stand for them."""
    return variable.name.partition("[")[0] if "[" in variable.name else variable.name.rstrip("0123456789_")
