"""The objective as a scheme sees it: one more constraint, which says that the cost beats the best so far."""

from collections.abc import Sequence

from cspbench.model.conditions import COMPARISONS
from cspbench.model.constraints import Function, Intension
from cspbench.model.expressions import Call, Parameter, abstract
from cspbench.model.objective import Cost, Objective
from cspbench.solver.consistencies.arc.checker import Checker
from cspbench.solver.network import Network

_BEYOND_ANY_COST = 2**63 - 1


class Improvement:
    """A `Bound`. Before the first solution, the constraint only refuses a cost that divides by zero."""

    variables = ()

    def __init__(self, network: Network, objective: Objective) -> None:
        self.objective = objective
        self.best: Cost | None = None
        self.constraint: Function | Intension = Function(objective.scope, self._improves)
        if (cost := objective.expression) and not objective.is_oversized:
            template, arguments = abstract(cost if objective.minimize else Call("neg", (cost,)))
            better = Call("lt", (template, Parameter(len(arguments))))
            self.constraint = Intension(better, (*arguments, _BEYOND_ANY_COST))
        self.checker = Checker(network, self.constraint, changes=True)

    def cost(self, values: Sequence[int]) -> Cost:
        return self.objective.cost(values)

    def proved(self) -> None:
        """A scheme keeps no bounds on the cost."""

    def tighten(self, cost: Cost) -> None:
        self.best = cost
        if isinstance(self.constraint, Intension) and isinstance(cost, int):
            self.checker.set_last_constant(cost if self.objective.minimize else -cost)

    def _improves(self, *values: int) -> bool:
        cost = self.objective.cost({x.index: value for x, value in zip(self.objective.scope, values, strict=True)})
        return self.best is None or bool(COMPARISONS["lt" if self.objective.minimize else "gt"](cost, self.best))
