"""Turns what the solver reports into steps."""

from collections.abc import Callable, Iterator
from itertools import groupby

from cspbench.errors import LimitReached
from cspbench.model.instance import Instance
from cspbench.model.naming import constraint_ids
from cspbench.model.objective import Cost
from cspbench.model.variables import Domain, Variable
from cspbench.solver.core.log import Change
from cspbench.solver.plugins.filters import Runner
from cspbench.solver.search.restart_nogoods import RestartNogoods
from cspbench.trace.steps import Backtrack, Cause, Decision, Failure, Removal, Revision, Solution, Step


class Narrator:
    """Hands each step to `take`, and ends the run where there would be more than `most_steps`."""

    def __init__(self, instance: Instance, take: Callable[[Step], None], most_steps: int) -> None:
        self.instance = instance
        self.is_cut_short = False
        self.steps = self.revisions = self.nodes = self.failures = self.solutions = 0
        self.last: Step | None = None
        self._take, self._most_steps = take, most_steps
        self._names = constraint_ids(instance)
        self._branch: list[Decision] = []
        self._has_decided = False

    def decided(self, variable: int, value: int, assigns: bool) -> None:
        parent, depth = self._place()
        decision = Decision(self.nodes + 1, depth + 1, parent, self.instance.variables[variable], value, assigns)
        self._tell(decision)
        self._branch.append(decision)
        self.nodes += 1
        self._has_decided = True

    def propagated(self, changes: Iterator[Change], is_preprocess: bool = False) -> None:
        is_counted, self._has_decided = self._has_decided, False
        place = self._place()
        # The log has an entry for each value or word, where a reader wants one for each revision.
        shown = filter(self._is_shown, changes)
        for (index, cause), alike in groupby(shown, lambda each: (each.variable, self._cause(each, is_preprocess))):
            if index is not None:
                lost = Domain(run for change in alike for run in change.lost.ranges)
                self._tell(Removal(*place, self.instance.variables[index], lost, cause))
                continue
            for change in alike:
                if change.is_revision:
                    self._tell(Revision(*place, self._declared(change.revised), cause))
                    self.revisions += 1
                    continue
                self._tell(Failure(*place, self._declared(change.revised), cause, is_counted))
                self.failures += is_counted
                # If an inner engine has failed, the outer one only says so again.
                return

    def went_back(self, depth: int, how: str) -> None:
        undone, levels = self._branch[depth], len(self._branch) - depth
        del self._branch[depth:]
        self._tell(Backtrack(*self._place(), how, undone, levels))

    def solved(self, values: dict[str, int | str], cost: Cost | None) -> None:
        self._tell(Solution(*self._place(), self.solutions + 1, values, cost))
        self.solutions += 1

    def _tell(self, step: Step) -> None:
        if self.steps == self._most_steps:
            self.is_cut_short = True
            raise LimitReached("NODELIMIT")
        self._take(step)
        self.steps += 1
        self.last = step

    def _place(self) -> tuple[int, int]:
        return self._branch[-1].node if self._branch else 0, len(self._branch)

    def _declared(self, index: int | None) -> Variable | None:
        """Auxiliary variables are the solver's own affair."""
        variables = self.instance.variables
        return variables[index] if index is not None and index < len(variables) else None

    def _is_shown(self, change: Change) -> bool:
        """A removal without a cause is a decision's own, or a copy of what `preprocess` has done."""
        has_cause = change.propagator is not None or change.constraint is not None
        return change.variable is None or (has_cause and self._declared(change.variable) is not None)

    def _cause(self, change: Change, is_preprocess: bool) -> Cause:
        position, constraints = change.constraint, self.instance.constraints
        if position is not None and position < len(constraints):
            return Cause("constraint", is_preprocess, self._names[position], constraints[position])
        if isinstance(change.propagator, RestartNogoods):
            return Cause("nogood", is_preprocess)
        # Only a plugin can fail to name its constraint.
        is_objective = self.instance.objective and not isinstance(change.propagator, Runner)
        return Cause("objective" if is_objective else "unknown", is_preprocess)
