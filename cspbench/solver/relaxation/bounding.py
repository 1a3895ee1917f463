"""Solves the program in floating point, and keeps only its multipliers.

Rounded to whole numbers, they add the rows up to one inequality, exactly. So an error of the LP solver can loosen the
bound, and never makes it wrong.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from cspbench.model.expressions import is_defined
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain, Variable
from cspbench.solver.core.propagator import Counters
from cspbench.solver.network import Network
from cspbench.solver.relaxation.constraints import program_of
from cspbench.solver.relaxation.losses import Losses
from cspbench.solver.relaxation.program import ONE, Linear, total
from cspbench.solver.relaxation.solving import minimise

_SCALES = (2**30, 2**20, 2**10)
_LARGEST_SUM = 2**59
# The inequality becomes a propagator once it has closed this share of the gap between the old bound and the best cost.
_WORTHWHILE = 0.7


class Hint(NamedTuple):
    """A variable's value in the program's solution, and how much the bound suffers at least from another."""

    value: int
    firmness: float


class Relaxation:
    """Make it at a propagated root. `cost` is the variable that the objective's bound narrows."""

    def __init__(
        self, network: Network, instance: Instance, cost: Variable, watch: Callable[[], None] = lambda: None
    ) -> None:
        assert instance.objective
        self._watch = watch
        self._network, self._cost, self._minimize = network, cost, instance.objective.minimize
        self._old_bound = self._cost_range()[0]
        self._is_posted = False
        self.hints: dict[int, Hint] = {}
        # In every solution, the variables' gains and the constant add up to 0 or more.
        self._slopes: dict[Variable, int] = {}
        self._gains: dict[Variable, dict[int, int]] = {}
        self._constant = 0
        expression = instance.objective.expression
        if expression is None or not is_defined(expression) or instance.objective.is_oversized:
            return
        self._program = program = program_of(network, instance.stored(), (instance.objective, cost))
        if cost in program.columns and program.rows:
            self._solve(program.columns[cost], 1 if self._minimize else -1)

    def tighten(self) -> bool:
        """At the root, again whenever the best cost may have changed. False if that refutes it."""
        network, store, cost = self._network, self._network.store, self._cost
        if self._is_posted or not self.has_optimum:
            return True
        gains = {x: {v: gain for v, gain in each.items() if store.has(x, v)} for x, each in self._gains.items()}
        best = {x: max(each.values()) for x, each in gains.items()}
        slack = self._constant + sum(best.values())
        slack += sum(slope * store.bounds(x)[slope > 0] for x, slope in self._slopes.items())
        tables = {x: {value: best[x] - gain for value, gain in each.items()} for x, each in gains.items()}
        bound, worst = self._cost_range()
        if slack < 0:
            return False
        if self._slopes.get(cost, 0) * (worst - bound) > 0:
            reach = slack // abs(self._slopes[cost])
            bound = max(bound, worst - reach) if self._minimize else min(bound, worst + reach)
            store.keep(cost, Domain([(min(bound, worst), max(bound, worst))]))
        if cost not in self._slopes or abs(bound - self._old_bound) >= _WORTHWHILE * abs(worst - self._old_bound):
            annex, self._is_posted = network.annex(Counters()), True
            Losses(annex, tables, {x: -slope for x, slope in self._slopes.items()}, slack)
            network.engine.start()
        return bool(network.engine.propagate())

    @property
    def has_optimum(self) -> bool:
        return bool(self._slopes or self._gains)

    @property
    def is_tight(self) -> bool:
        return self._is_posted

    def _cost_range(self) -> tuple[int, int]:
        """From the best that the root allows to the worst."""
        low, high = self._network.store.bounds(self._cost)
        return (low, high) if self._minimize else (high, low)

    def _solve(self, cost: int, sign: int) -> None:
        program = self._program
        bounds: list[tuple[Any, Any]] = list(program.bounds)
        # Its own bounds would take the multipliers' place, or leave no solution just where they prove the optimum.
        bounds[cost] = None, None
        inequalities, equations = (
            [row for row, is_equal in program.rows if is_equal == each] for each in (False, True)
        )
        optimum = minimise({cost: sign}, inequalities, equations, bounds, self._watch)
        if optimum is None:
            return
        for scale in _SCALES:
            rounded = [round(each * scale) for each in optimum.multipliers]
            added = total(pair for pair in zip(rounded, inequalities + equations, strict=True) if pair[0])
            if (
                sum(abs(weight) * max(map(abs, program.bounds[k])) for k, weight in added.items() if k != ONE)
                < _LARGEST_SUM
            ):
                self._keep(added)
                self._take_hints(optimum.point, scale)
                return

    def _keep(self, inequality: Linear) -> None:
        program = self._program
        self._constant = inequality.pop(ONE, 0)
        for x, indicators in program.indicators.items():
            slope = inequality.pop(program.columns[x], 0)
            self._gains[x] = {value: slope * value + inequality.pop(column, 0) for value, column in indicators.items()}
        self._slopes = {x: inequality.pop(column) for x, column in program.columns.items() if column in inequality}
        self._constant += sum(weight * program.bounds[column][weight > 0] for column, weight in inequality.items())

    def _take_hints(self, point: list[float], scale: int) -> None:
        for x, column in self._program.columns.items():
            if x in self._gains:
                shares = self._program.indicators[x]
                second, best = sorted(self._gains[x].values())[-2:]
                self.hints[x.index] = Hint(max(shares, key=lambda value: point[shares[value]]), (best - second) / scale)
            elif (value := round(point[column])) in self._program.domain(x):
                self.hints[x.index] = Hint(value, abs(self._slopes.get(x, 0)) / scale)
