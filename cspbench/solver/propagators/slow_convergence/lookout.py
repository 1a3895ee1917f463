"""Called with each look at the limits. Where bounds converge slowly, it tries to refute the constraints around them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from cspbench.model.conditions import Condition
from cspbench.model.consequences import consequences, extremum
from cspbench.model.constraints import Constraint
from cspbench.model.expressions import Call, Expression, Parameter, abstract, substitute, variables_of
from cspbench.model.graph import constraints_around
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.expressions.pieces import cases_of
from cspbench.solver.propagators.slow_convergence.dead_end import DeadEnd
from cspbench.solver.propagators.slow_convergence.elimination import Choice, Elimination, choices_of, within
from cspbench.solver.propagators.slow_convergence.quotients import without_division
from cspbench.solver.relations.limits import HUGE

# The first attempt reads so many expressions, and takes so many steps. After one in vain, search gets a pause of so
# much work. Attempts then double and pauses grow eightfold, so an ordinary search loses ever less to them.
_EXPRESSIONS = 1000
_STEPS = 400_000
_PAUSE = 20_000_000


class Lookout:
    """`costs` are the variables that the objective's bound narrows."""

    def __init__(self, network: Network, instance: Instance, costs: Sequence[Variable]) -> None:
        self._network, self._instance, self._costs = network, instance, costs
        self._dead_end = DeadEnd(network)
        self._effort, self._next_work = 1, 0

    def look(self) -> None:
        store = self._network.store
        if store.work < self._next_work:
            return
        seeds = [
            x for index in self._dead_end.slowly_converging() if self._is_huge(x := self._instance.variables[index])
        ]
        if seeds and not self._refute(seeds):
            self._next_work, self._effort = store.work + self._effort**3 * _PAUSE, 2 * self._effort

    def _refute(self, seeds: list[Variable]) -> bool:
        """The fewer of the current bounds it needs, the more of the tree goes."""
        network = self._network
        expressions = list(islice(self._around(seeds), self._effort * _EXPRESSIONS))
        choices = [choice for each in without_division(expressions, network.store.count) for choice in _choices(each)]
        declared = {x: network.domain(x) for x in variables_of(expressions)}
        hulls = {x: Domain([network.store.bounds(x)]) for x in declared}
        narrowed = {
            x: hull for x, hull in hulls.items() if (hull.low, hull.high) != (declared[x].low, declared[x].high)
        }
        outer = {
            x: hull for x, hull in narrowed.items() if not self._is_huge(x) or x.index >= len(self._instance.variables)
        }
        others = {x: hull for x, hull in narrowed.items() if x in outer or x not in seeds or x in self._costs}
        attempts = {len(bounds): bounds for bounds in ({}, outer, others, narrowed)}
        for bounds in attempts.values():
            limits = [within(x.index, values) for x, values in (declared | bounds).items()]
            if Elimination(self._effort * _STEPS // len(attempts)).refutes(choices + limits):
                network.inexact()
                self._dead_end.know(bounds)
                return True
        return False

    def _is_huge(self, variable: Variable) -> bool:
        return self._network.domain(variable).size > HUGE

    def _around(self, seeds: list[Variable]) -> Iterator[Expression]:
        """The nearest first, by way of huge variables."""
        yield from self._objective()
        for constraint in constraints_around(seeds, self._constraints_on):
            yield from islice(consequences(constraint), self._effort * _EXPRESSIONS // 2)

    @cached_property
    def _constraints_on(self) -> dict[Variable, list[Constraint]]:
        found = defaultdict(list)
        for constraint in self._instance.stored():
            for variable in filter(self._is_huge, constraint.scope):
                found[variable].append(constraint)
        return found

    def _objective(self) -> Iterator[Expression]:
        """Its cost is no worse than the variable that bounds it."""
        objective = self._instance.objective
        if objective is None or len(objective.terms) > self._effort * _EXPRESSIONS // 4 or len(self._costs) != 1:
            return
        if objective.is_oversized:  # its variable stops at the largest value
            return
        condition = Condition("le" if objective.minimize else "ge", self._costs[0])
        if objective.kind in ("minimum", "maximum"):
            yield from extremum(objective.terms, condition, objective.kind == "maximum")
        elif objective.kind in ("sum", "expression"):
            yield Call(condition.operator, (Call("add", (0, *objective.terms)), self._costs[0]))


def _choices(expression: Expression) -> Iterator[Choice]:
    """With each variable's index as its position. None for what is not piecewise linear."""
    template, arguments = abstract(expression)
    cases = cases_of(substitute(template, [Parameter(x.index) for x in variables_of(arguments)]))
    return iter(()) if cases is None or not all(cases) else choices_of(cases)
