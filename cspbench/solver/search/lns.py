"""Large neighbourhood search (Shaw, CP 1998): most variables keep their values, and a short MAC search sets the rest.

It proves nothing, so it takes turns with a complete search; see turns.py. All choices go by counted work.
"""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cspbench.model.instance import Instance
from cspbench.model.variables import Variable
from cspbench.solver.network import Network
from cspbench.solver.search.mac import Mac
from cspbench.solver.search.neighbourhoods import Neighbourhoods
from cspbench.solver.search.when.scheduler import Scheduler
from cspbench.solver.settings import Settings

RULES = ("graph", "propagation", "declaration", "value", "random")
_FAILURES = int(os.environ.get("LF", 30))
_FIRST_SHARE_FREED = 0.1
_GROWTH = 1.1
# An array is one of decisions if this share of its variables needed one.
_DECIDING = 0.1


@dataclass
class _Kind:
    """A rule on a pool of variables. Its neighbourhoods grow while they are searched to the end, and else shrink."""

    rule: str
    pool: list[int]
    size: float
    work: int = 0
    tries: int = 0
    improvements: int = 0

    @property
    def debt(self) -> float:
        """The kind with the least goes next, so each gets work in step with what it has found."""
        return self.work / (1 + self.improvements) ** float(os.environ.get("LE", 0.5))


class Lns:
    """Takes what Mac takes, and reads as one."""

    def __init__(
        self,
        network: Network,
        instance: Instance,
        settings: Settings,
        bound: Any,
        scheduler: Scheduler | None,
        on_solution: Callable[[list[int]], None],
    ) -> None:
        self._store, self._instance, self._on_solution = network.store, instance, on_solution
        self._scheduler = scheduler
        self.mac = Mac(network, instance, _for_neighbourhoods(settings), bound, scheduler, self._take_solution)
        self.mac.is_confined, self.mac.turn_work = True, 0
        self._neighbourhoods = Neighbourhoods(network.store, self.mac, self.mac.ordering, settings.seed)
        self._kinds: list[_Kind] = []
        self._values: list[int] = []
        self.is_paused = True
        self.turn_work = 0

    def __getattr__(self, name: str) -> Any:
        return getattr(self.mac, name)

    def save_solution(self) -> None:
        self._neighbourhoods.save_solution()
        self._values = self._store.lows(len(self._instance.variables))

    def facts(self) -> dict[str, int]:
        found = Counter({"neighbourhoods": sum(kind.tries for kind in self._kinds)})
        for kind in self._kinds:
            found[f"improved_by_{kind.rule}"] += kind.improvements
        return dict(found)

    def run(self) -> None:
        """From a propagated root, after a solution. It ends unpaused only if the root is refuted."""
        self._end = self._store.work + self.turn_work
        self.is_paused = self.mac.settle_root()
        if self.is_paused and not self._kinds:
            self._kinds = [
                _Kind(rule, pool, _FIRST_SHARE_FREED * len(pool))
                for pool in self._pools()
                for rule in RULES
                if rule in os.environ.get("LR", rule)
            ]
        while self.is_paused and self._store.work < self._end:
            kind = min(self._kinds, key=lambda each: each.debt)
            start, solutions, root = self._store.work, self.mac.solutions, self._store.mark()
            is_finished = not self._confine(kind) or self._search()
            self._store.undo(root)
            if self.mac.solutions > solutions:
                kind.improvements += 1
                self.is_paused = self.mac.settle_root()
            else:
                kind.size = kind.size * _GROWTH if is_finished else kind.size / _GROWTH
            kind.tries += 1
            kind.work += self._store.work - start + 1

    def _confine(self, kind: _Kind) -> bool:
        neighbourhoods = self._neighbourhoods
        count = neighbourhoods.take(
            sorted(kind.pool, key=self._values.__getitem__) if kind.rule == "value" else kind.pool
        )
        kind.size = min(max(kind.size, 2), count)
        size = round(kind.size)
        if not count:
            return True
        if kind.rule == "propagation":
            return neighbourhoods.fix_by_propagation(size)
        if kind.rule == "graph":
            neighbourhoods.free_by_graph(size)
        elif kind.rule == "random":
            neighbourhoods.free_at_random(size)
        else:
            neighbourhoods.free_stretches(size)
        return neighbourhoods.fix_rest()

    def _search(self) -> bool:
        """Goes on while it improves. True if it has come to the end of the neighbourhood."""
        while True:
            solutions = self.mac.solutions
            self.mac.run_for(_FAILURES)
            if not self.mac.is_paused or self.mac.solutions == solutions or self._store.work > self._end:
                return not self.mac.is_paused

    def _pools(self) -> list[list[int]]:
        """The variables to fix: fixing one that depends on others would keep those from changing."""
        variables = self._instance.constrained()
        assert self._instance.objective
        costly = set(self._instance.objective.scope)
        orders = [variables, sorted(variables, key=costly.__contains__)]
        pools = [self._instance.decision] if self._instance.decision else map(self._deciding, orders)
        return [[x.index for x in pool] for pool in dict.fromkeys(pools)]

    def _deciding(self, order: Sequence[Variable]) -> tuple[Variable, ...]:
        """The arrays whose values settle the cost, if they are taken in this order."""
        variables, root = self._instance.variables, self._store.mark()
        decided = Counter(_array_of(variables[x]) for x in self._neighbourhoods.deciding([x.index for x in order]))
        self._store.undo(root)
        sizes = Counter(map(_array_of, order))
        arrays = {array for array, count in decided.items() if count >= _DECIDING * sizes[array]} or set(decided)
        return tuple(sorted((x for x in order if _array_of(x) in arrays), key=lambda x: x.index))

    def _take_solution(self, values: list[int]) -> None:
        self.save_solution()
        self._on_solution(values)


def _array_of(variable: Variable) -> str:
    """Where a format has no arrays, names such as x1 and x2 stand for them."""
    return variable.name.partition("[")[0] if "[" in variable.name else variable.name.rstrip("0123456789_")


def _for_neighbourhoods(settings: Settings) -> Settings:
    return replace(
        settings,
        var_order=os.environ.get("LVAR", "dom/wdeg" if settings.by_activity else settings.var_order),
        val_order=os.environ.get("LVAL", settings.val_order),
        optimisation="doubling",
        restarts="none",
        postpone_restarts=False,
        nogoods=False,
        last_conflict=int(os.environ.get("LLC", 2)),
        phase_saving=False,
        solution_saving=bool(int(os.environ.get("LSS", 0))),
    )
