"""The public base classes of plugins in plain Python. docs/guides/plugins-python.md describes them.

Users' names share these classes, so ours are mangled, and no method here calls another that a user may have replaced.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from cspbench.model.variables import Variable

if TYPE_CHECKING:
    from cspbench.solver.plugins.scripted import Cell
    from cspbench.solver.plugins.views import GroupConstraint, View


class Plugin:
    variables: list[Variable]
    constraints: list["GroupConstraint"]
    _cspbench_view: "View"

    def setup(self) -> None:
        """Called once, before any propagation."""

    def constraints_on(self, variable: Variable) -> list["GroupConstraint"]:
        return self._cspbench_view.constraints_on[variable]

    def values(self, variable: Variable) -> list[int]:
        return list(self._cspbench_view.store.current(variable))

    def size(self, variable: Variable) -> int:
        return self._cspbench_view.store.size(variable)

    def bounds(self, variable: Variable) -> tuple[int, int]:
        domain = self._cspbench_view.store.current(variable)
        return domain.low, domain.high

    def cell(self, value: object) -> "Cell":
        """Its `value` is restored on backtrack."""
        return self._cspbench_view.cell(value)

    def count(self, name: str, amount: int = 1) -> None:
        """Adds to a counter of this name in the record."""
        self._cspbench_view.count(name, amount)


class Filter(Plugin):
    options: dict[str, Any]

    def propagate(self, changed: list[Variable]) -> None:
        """Called with all variables at the root, then with those that have lost values, here or elsewhere."""
        raise NotImplementedError("a plugin that filters must define propagate")

    def remove(self, variable: Variable, value: int, constraint: "GroupConstraint | None" = None) -> bool:
        """If the domain empties, `propagate` ends here and the constraint gains weight; in a probe, returns False."""
        return self._cspbench_view.remove(variable, [(value, value)], constraint)

    def keep_between(
        self, variable: Variable, low: int, high: int, constraint: "GroupConstraint | None" = None
    ) -> bool:
        """Removes the other values, as `remove` does."""
        declared = variable.domain
        outside = [(declared.low, min(low - 1, declared.high)), (max(high + 1, declared.low), declared.high)]
        return self._cspbench_view.remove(variable, [(a, b) for a, b in outside if a <= b], constraint)


class Consistency(Filter):
    """Subclass this, define `propagate`, and pass the class to `register_consistency`."""

    def subnetwork(self, constraints: Iterable["GroupConstraint"], consistency: str = "ac") -> int:
        """In `setup`: a registered consistency on some of the constraints, to enforce or to probe with."""
        return self._cspbench_view.prober.new_subnetwork([each._number for each in constraints], consistency)

    def enforce(self, subnetwork: int) -> bool:
        """A failure ends `propagate`; in a probe, it returns False."""
        view = self._cspbench_view
        return view.prober.enforce_subnetwork(subnetwork) or view.fail(view.prober.culprit())

    def probe(self, subnetwork: int | None, variable: Variable, value: int) -> bool:
        """Assigns the value and enforces the subnetwork, if any. Whatever the answer, `undo` must follow."""
        view = self._cspbench_view
        return view.prober.open_probe(-1 if subnetwork is None else subnetwork, view.numbers[variable], value)

    def undo(self) -> None:
        self._cspbench_view.prober.close_probe()


class Propagator(Filter):
    """Subclass this, define `propagate`, and pass the class to `register_propagator`."""

    parameters: dict[str, Any]


class VarOrder(Plugin):
    """Subclass this, define `select`, and pass the class to `register_var_order`."""

    seed: int

    def select(self) -> Variable:
        """An unfixed variable, of which there is at least one."""
        raise NotImplementedError("a variable order must define select")

    def tried(self, variable: Variable, consistent: bool) -> None:
        """Called after an assignment of the variable has been propagated."""


class ValOrder(Plugin):
    """Subclass this, define `select`, and pass the class to `register_val_order`."""

    seed: int

    def select(self, variable: Variable) -> int:
        """One of the variable's current values."""
        raise NotImplementedError("a value order must define select")


class Rule(Plugin):
    """Subclass this, define `picks`, and pass the class to `register_rule`."""

    options: dict[str, Any]
    seed: int

    def picks(self, depth: int) -> bool:
        """Asked at the root and at each node, once arc consistency holds: is the strong consistency to run here?"""
        raise NotImplementedError("a rule must define picks")

    def ran(self, depth: int, consistent: bool, pruned: bool) -> None:
        """Called after it has run."""

    def finished(self, depth: int, was_picked: bool, work: int) -> None:
        """Called as search leaves a node that was asked about, with the work of its subtree."""

    def backtracked(self, depth: int) -> None:
        """Called as search comes back to undo the assignment that made this depth."""
