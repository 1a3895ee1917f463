"""No solution reaches a record before it has been checked against the model's plain meaning."""

from collections.abc import Callable
from typing import NamedTuple

from cspbench.errors import CspbenchError, UnsupportedError
from cspbench.model.instance import Instance
from cspbench.model.variables import MAX_VALUE
from cspbench.record import Record, note_cost
from cspbench.runner.run.guard import Guard
from cspbench.runner.run.timing import timing
from cspbench.solver.search.interfaces import Solution

NamedSolution = dict[str, int | str]
# Checking may take this share of the time, or else these seconds. A cost that is beaten while it waits is not reported.
_CHECKING_SHARE = 0.03
_FREE_CHECKING = 0.02


class WrongSolutionError(CspbenchError):
    """The independent check refused what the solver found."""


class _Improvement(NamedTuple):
    solution: Solution
    cpu: float


class SolutionChecker:
    """`on_checked` gets a solution's values once it is in the record. With `may_defer`, the check can come later."""

    def __init__(
        self,
        instance: Instance,
        decode: Callable[[list[int]], list[int]],
        record: Record,
        guard: Guard,
        on_checked: Callable[[list[int]], None],
        may_defer: bool,
    ) -> None:
        self._instance, self._decode, self._record, self._guard = instance, decode, record, guard
        self._on_checked, self._may_defer = on_checked, may_defer
        self._waiting: _Improvement | None = None
        self.checked = 0

    def take(self, solution: Solution) -> None:
        if solution.cost is None:
            self._report(solution)
            return
        self._waiting = _Improvement(solution, self._guard.cpu)
        if not self._may_defer or self._has_time():
            self.catch_up()

    def catch_up(self) -> None:
        """Checks the solution that is waiting, if any."""
        if self._waiting:
            self._report(self._waiting.solution)

    def catch_up_if_cheap(self) -> None:
        if self._waiting and self._has_time():
            self.catch_up()

    def check(self, solution: Solution) -> list[int]:
        """Returns the values of the instance as it was given."""
        with timing(self._record, "cpu_check", self._guard):
            values, cost, objective = self._decode(solution.values), solution.cost, self._instance.objective
            if violation := self._instance.violation(values):
                raise WrongSolutionError(f"the solver found a wrong solution: {violation}")
            if cost is not None and objective and objective.cost(values) != cost:
                if cost in (-MAX_VALUE, MAX_VALUE):
                    raise UnsupportedError(
                        f"arithmetic that overflows: a solution's cost passes ±{MAX_VALUE}", line=objective.line
                    )
                raise WrongSolutionError(f"the solver took a solution of cost {objective.cost(values)} for {cost}")
        return values

    def named(self, values: list[int]) -> NamedSolution:
        instance = self._instance
        return {x.name: instance.shown(x, value) for x, value in zip(instance.variables, values, strict=True)}

    def _has_time(self) -> bool:
        """For one more check, as long as those so far were in the mean."""
        spent = self._record.cpu_check or 0.0
        return spent + spent / max(self.checked, 1) <= max(_CHECKING_SHARE * self._guard.cpu, _FREE_CHECKING)

    def _report(self, solution: Solution) -> None:
        record, improvement = self._record, self._waiting
        values = self.check(solution)
        if improvement or not self.checked:
            with timing(record, "cpu_check", self._guard):
                named = self.named(values)
            # One call, so that a limit cannot strike between a solution and its cost.
            vars(record).update(solution=named, objective=solution.cost, solutions=self.checked + 1)
        self.checked += 1
        if improvement and solution.cost is not None:
            self._waiting = None
            note_cost(record.costs, improvement.cpu, solution.cost)
        self._on_checked(values)
