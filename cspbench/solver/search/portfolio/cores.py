"""Core-guided search: OLL (Andres et al., ICLP 2012), on integer terms as in Gange et al. (CPAIOR 2020).

The cost is a weighted sum of terms. Search assumes that each has its best value, and a *core* is some that cannot all
have it. Their sum then becomes a new term, whose best value is one worse, and takes over the least of their weights.
The cost stays the same sum, its bound rises, and the next core can be about the new term.

It has a network of its own, since its sums and their nogoods would only slow the other searches.
"""

from collections.abc import Generator, Mapping, Sequence
from random import Random
from typing import NamedTuple, Protocol, TypeVar

from cspbench.model.conditions import Condition
from cspbench.model.variables import Domain, Variable
from cspbench.solver.propagators.arithmetic.objective import NO_ORIGIN, summands_of
from cspbench.solver.propagators.arithmetic.sum import linear_form, post_sum
from cspbench.solver.search.assuming import AssumingCdcl, Assumption, Outcome
from cspbench.solver.search.interfaces import SearchContext, Solution
from cspbench.solver.search.restarts import NEVER
from cspbench.solver.settings import Settings

# Learning takes no further variable once it has begun, so those for the sums are made beforehand.
_SUMS_PER_TERM, _LEAST_SUMS = 4, 1000
# Each posting copies the engine's lists of watchers, and keeps the old ones. All copies may take this many entries.
_MOST_COPIED = 2**24
_WIDEST = 2**40  # of all costs, so that no sum of sums comes near an overflow
# The conflicts allowed: for one more core before the sums are posted; before lighter terms are assumed too; for raising
# a new sum's bound; and for one try at a smaller core.
_BEFORE_POSTING, _BEFORE_NEXT_STRATUM, _FOR_EXHAUSTING, _FOR_A_TRY = 30, 100, 100, 10
_OTHER_ORDERS, _LONGEST_SHRUNK = 25, 100
_WORK_PER_TERM = 60  # of a step in plain Python

# Variables, each with the value that was assumed for it.
Core = dict[Variable, int]
T = TypeVar("T")
# What leads to a T, and yields whenever a time slice is over.
Steps = Generator[None, None, T]


class CoreAuditor(Protocol):
    def core(self, core: Mapping[Variable, int]) -> None: ...

    def summed(self, total: Variable, signs: Mapping[Variable, int], base: int) -> None: ...


class _Sum(NamedTuple):
    """`total` is at least the sum of the signed variables, less `base`."""

    total: Variable
    signs: dict[Variable, int]
    base: int
    weight: int


class _NothingLeftError(Exception):
    """No solution beats the best."""


def settings_for_cores(settings: Settings) -> Settings:
    return Settings(
        learning=True,
        var_order="activity",
        val_order="objective",
        restarts="luby",
        restart_base=50,
        phase_saving=True,
        optimisation="linear",
        cliques=settings.cliques,
        seed=settings.seed,
    )


class CoreSearch:
    """Here the cost is always minimised. A term is a variable with a weight, which is negative if high is better."""

    def __init__(self, context: SearchContext) -> None:
        objective = context.instance.objective
        assert objective and context.bound
        self._network, self._bound, self.store = context.network, context.bound, context.network.store
        self._sign = 1 if objective.minimize else -1
        summands = [(term, self._sign) for term in summands_of(objective)]
        weights, self._constant = linear_form(self._network, summands, NO_ORIGIN)
        self._weights = {x: weight for x, weight in weights.items() if weight}
        width = sum(abs(weight) * self._width(x) for x, weight in self._weights.items())
        count = _LEAST_SUMS + _SUMS_PER_TERM * len(weights) if width < _WIDEST and len(weights) > 1 else 0
        self._spare = [self._network.new_wide_variable(Domain([(0, width)])) for _ in range(count)]
        self._unposted: list[_Sum] = []
        self._copied = 0
        self._best: int | None = None
        self._on_solution, self._random = context.on_solution, Random(context.settings.seed)
        self.search = AssumingCdcl(context._replace(on_solution=self._take_solution))
        self.auditor: CoreAuditor | None = None
        self._slices, self._end = self._search(), 0

    @property
    def bound(self) -> int:
        """No solution that beats the best has a better cost than this."""
        return self._sign * self._least_cost()

    @property
    def is_spent(self) -> bool:
        return not self._spare or self._copied > _MOST_COPIED

    def hear_of(self, solution: Solution) -> None:
        assert isinstance(solution.cost, int)
        self._best = self._sign * solution.cost
        self._bound.tighten(solution.cost)

    def run_for(self, work: int) -> bool:
        """False if no solution beats the best."""
        self._end = self.store.work + work
        try:
            next(self._slices, None)
        except _NothingLeftError:
            return False
        return True

    def _take_solution(self, solution: Solution) -> None:
        self.hear_of(solution)
        self._on_solution(solution)

    def _search(self) -> Steps[None]:
        """Heavy terms are assumed first (Ansótegui et al., CP 2012), so that the first cores raise the bound most."""
        self.search.prepare()
        stratum = max(map(abs, self._weights.values()), default=0)
        while not self.is_spent:
            self._harden()
            heavy = [x for x, weight in self._weights.items() if abs(weight) >= stratum]
            heavy.sort(key=lambda x: -abs(self._weights[x]))
            lighter = max((abs(weight) for weight in self._weights.values() if abs(weight) < stratum), default=0)
            conflicts = _BEFORE_POSTING if self._unposted else _BEFORE_NEXT_STRATUM if lighter else NEVER
            if core := (yield from self._core_among(heavy, conflicts)):
                self._relax((yield from self._smallest(core, heavy)))
            elif self._unposted:
                yield from self._post_sums()
            elif lighter:
                stratum = min(lighter, stratum // 2)

    # Finding cores

    def _core_among(self, terms: Sequence[Variable], conflicts: int) -> Steps[Core]:
        """Empty if there is a solution, or if the conflicts run out. A core of one just moves the root."""
        assumptions = [Assumption(x, self._weights[x] > 0) for x in terms]
        outcome, last_failure = Outcome.UNKNOWN, self.search.failures + conflicts
        while outcome is Outcome.UNKNOWN and self.search.failures <= last_failure:
            if self.store.work >= self._end:
                yield
                self._harden()
            # A dive that is cut off starts again, so it must not be cut off for ever.
            work = max(self._end - self.store.work, self.store.work // 4)
            outcome, places = self.search.solve(assumptions, work, last_failure - self.search.failures)
        if outcome is Outcome.NOTHING_LEFT:
            raise _NothingLeftError
        core = {terms[k]: self._best_value(terms[k]) for k in places}
        if core and self.auditor:
            self.auditor.core(core)
        return core

    def _smallest(self, core: Core, terms: list[Variable]) -> Steps[Core]:
        """A small core makes a sum that says more. Which one search meets depends on the order of the assumptions."""
        core = yield from self._shrunk(core)
        for _ in range(_OTHER_ORDERS):
            if len(core) > 2:
                self._random.shuffle(terms)
                other = yield from self._core_among(terms, 2 * _FOR_A_TRY)
                core = min(core, (yield from self._shrunk(other)) or core, key=self._size)
        return core

    def _size(self, core: Core) -> tuple[int, int]:
        """Of equally many terms, narrow ones keep the sums of sums balanced."""
        return len(core), sum(map(self._width, core))

    def _shrunk(self, core: Core) -> Steps[Core]:
        """Tries it without each of its terms."""
        needed: list[Variable] = []
        untried = list(core) if len(core) <= _LONGEST_SHRUNK else []
        while untried:
            left_out = untried.pop()
            if smaller := (yield from self._core_among([*needed, *untried], _FOR_A_TRY)):
                core = smaller
                needed, untried = [x for x in needed if x in core], [x for x in untried if x in core]
            else:
                needed.append(left_out)
        return core

    # Rewriting the cost

    def _relax(self, core: Core) -> None:
        """Its sum waits until no further core is easily found among the other terms (Berg and Järvisalo, CP 2017)."""
        if any(self._best_value(x) != value for x, value in core.items()):
            return  # the root has moved since, which has raised the bound already
        weight = min(abs(self._weights[x]) for x in core)
        signs = {x: 1 if self._weights[x] > 0 else -1 for x in core}
        total, base = self._spare.pop(), sum(signs[x] * value for x, value in core.items())
        if self.auditor:
            self.auditor.summed(total, signs, base)
        self._unposted.append(_Sum(total, signs, base, weight))
        self._constant += weight * base
        for x, sign in signs.items():
            self._weights[x] -= sign * weight
            if not self._weights[x]:
                del self._weights[x]
        self.store.keep(total, Domain([(1, max(sum(map(self._width, core)), 1))]))

    def _post_sums(self) -> Steps[None]:
        sums, self._unposted = self._unposted, []
        for total, signs, base, weight in sums:
            self._weights[total] = weight
            post_sum(self._network, [*signs, total], [*signs.values(), -1], Condition("le", base), NO_ORIGIN)
        self._network.engine.start()
        self._copied += self._network.engine.watcher_count
        self.store.spend(self._network.engine.watcher_count)
        self._settle()
        for each in sums:
            yield from self._core_among([each.total], _FOR_EXHAUSTING)

    def _harden(self) -> None:
        """No term may lose more than the gap between the bound and the best cost."""
        self._settle()
        if self._best is None:
            return
        if (gap := self._best - 1 - self._least_cost()) < 0:
            raise _NothingLeftError
        for x, weight in self._weights.items():
            low, high = self.store.bounds(x)
            if (most := gap // abs(weight)) < high - low:
                self.store.remove(x, *((low + most + 1, high) if weight > 0 else (low, high - most - 1)))
        self._settle()

    def _settle(self) -> None:
        if not self.search.settle():
            raise _NothingLeftError

    def _least_cost(self) -> int:
        self.store.spend(_WORK_PER_TERM * (1 + len(self._weights)))
        waiting = sum(each.weight * self.store.bounds(each.total)[0] for each in self._unposted)
        return int(self._constant + waiting + sum(weight * self._best_value(x) for x, weight in self._weights.items()))

    def _best_value(self, x: Variable) -> int:
        return int(self.store.bounds(x)[self._weights[x] < 0])

    def _width(self, x: Variable) -> int:
        low, high = self.store.bounds(x)
        return int(high - low)
