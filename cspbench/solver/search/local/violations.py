"""An instance as a graph, with a node for how far each constraint is from holding."""

from collections.abc import Hashable, Iterator, Sequence
from math import prod

import numpy as np
from numpy.typing import NDArray

from cspbench.model.comparison import AllDifferent, AllDifferentMatrix
from cspbench.model.conditions import Condition, Global, meets
from cspbench.model.connection import Element, ElementMatrix
from cspbench.model.constraints import Constraint, Extension, Membership
from cspbench.model.counting import NValues
from cspbench.model.decomposition import decomposition
from cspbench.model.expressions import Call, Expression, is_defined
from cspbench.model.instance import Instance
from cspbench.model.listing import allows, combinations_of, every_row, listed_rows, shape
from cspbench.model.variables import Domain, Variable
from cspbench.solver.core.store import Store
from cspbench.solver.relaxation.program import ONE, Linear, TooLargeError, total
from cspbench.solver.search.local.definitions import defined_by
from cspbench.solver.search.local.formulas import Formulas
from cspbench.solver.search.local.graph import Graph

# A constraint that has no formula is listed, if it is a table or has at most so many combinations.
_MOST_COMBINATIONS = 4096
_MOST_ROWS = 2**18
_WORK_FOR_A_ROW = 100
# Stands for the value that a global constraint computes, in its condition.
_RESULT = Variable(-1, "result", Domain(()))


class Violations:
    """It reads the variables' values from the store, which must stand at the root, and charges that with the work."""

    def __init__(self, instance: Instance, store: Store) -> None:
        self.graph = Graph(store.spend)
        # An assignment is a solution if all of these nodes are 0.
        self.nodes: list[int] = []
        self._instance, self._store = instance, store
        self._forms: dict[Variable, Linear] = {}
        self._formulas = Formulas(self.graph, self._forms.__getitem__)
        self._tables: dict[Hashable, NDArray[np.bool_]] = {}

    def build(self) -> Iterator[None]:
        """It can pause at each yield.

        Raises TooLargeError if the graph is full, or if some constraint has no formula and is too large to list.
        """
        instance, store = self._instance, self._store
        self._forms.update({x: {ONE: store.bounds(x)[0]} for x in instance.variables})
        open_ones = {x for x in instance.constrained() if store.size(x) > 1}
        constraints: list[Constraint] = []
        defining: dict[Variable, Constraint] = {}
        for constraint in instance.stored():
            if not open_ones.isdisjoint(constraint.scope):
                self.graph.make_room(edges=len(constraint.scope))
                x = defined_by(constraint, open_ones)
                if x is None or defining.setdefault(x, constraint) is not constraint:
                    constraints.append(constraint)
                yield
        for x in instance.variables:
            if x in defining:
                self._define(x, defining[x])
            elif x in open_ones:
                self._forms[x] = self.graph.variable(x, *store.bounds(x))
            yield
        for constraint in constraints:
            for violation in self._of(constraint):
                self._require(violation)
                yield

    def solution(self, values: Sequence[int]) -> list[int]:
        """The variables' values, given those of the nodes."""
        forms = map(self._forms.__getitem__, self._instance.variables)
        return [sum(weight * (1 if node == ONE else values[node]) for node, weight in form.items()) for form in forms]

    def _require(self, *violations: Linear) -> None:
        self.nodes += [self.graph.node(each) for each in violations if self.graph.bounds(each)[1] > 0]

    def _define(self, x: Variable, constraint: Constraint) -> None:
        """Search then never moves x. What is left of the constraint is that x's value must be in its domain."""
        domain = self._store.current(x)
        self._store.spend(_WORK_FOR_A_ROW * min(domain.size, _MOST_ROWS))
        if isinstance(constraint, Element | ElementMatrix):
            form = self._chosen(constraint)
        else:
            # It is solved for x, on which the difference of its sides depends with the slope 1 or -1.
            (equation,) = decomposition(constraint) or ()
            assert isinstance(equation, Call)
            form = self._solved(x, Call("sub", equation.operands))
        self._forms[x] = {self.graph.node(self._confined(form, domain.low, domain.high)): 1}
        if len(domain.ranges) > 1:
            self._require(self._listed(Membership(x, domain, positive=True)))

    def _solved(self, x: Variable, difference: Call) -> Linear:
        self._forms[x] = {ONE: 0}
        rest = self._formulas.value(difference)
        self._forms[x] = {ONE: 1}
        slope = self._formulas.value(difference).get(ONE, 0) - rest.get(ONE, 0)
        return total([(-slope, rest)])

    def _confined(self, form: Linear, low: int, high: int) -> Linear:
        """It must lie in this range. The result does, whatever the form's value."""
        inside = self.graph.clamp(form, low, high)
        if inside is not form:
            above, below = total([(1, form), (-high, {ONE: 1})]), total([(-1, form), (low, {ONE: 1})])
            self._require(self.graph.excess(above), self.graph.excess(below))
        return inside

    def _of(self, constraint: Constraint) -> Iterator[Linear]:
        match constraint:
            case Global() if not all(map(is_defined, constraint.parts)):
                yield self._listed(constraint)
            case AllDifferent():
                yield self._duplicates(constraint.terms, constraint.excepted)
            case AllDifferentMatrix():
                lines = *constraint.rows, *zip(*constraint.rows, strict=True)
                yield from (self._duplicates(line, constraint.excepted) for line in lines)
            case NValues(excepted=()):
                count = total([(len(constraint.terms), {ONE: 1}), (-1, self._duplicates(constraint.terms, ()))])
                yield self._meets(count, constraint.condition)
            case Element(rank="any") if constraint.index is not None:
                yield self._meets(self._chosen(constraint), constraint.condition)
            case ElementMatrix():
                yield self._meets(self._chosen(constraint), constraint.condition)
            case _ if (expressions := decomposition(constraint)) is not None:
                yield from map(self._formulas.violation, expressions)
            case _:
                yield self._listed(constraint)

    def _meets(self, result: Linear, condition: Condition) -> Linear:
        self._forms[_RESULT] = result
        return self._formulas.violation(meets(_RESULT, condition))

    def _duplicates(self, terms: Sequence[Expression], excepted: Sequence[int]) -> Linear:
        return self.graph.duplicates([self._formulas.value(term) for term in terms], excepted)

    def _chosen(self, element: Element | ElementMatrix) -> Linear:
        """The term at the index."""
        if isinstance(element, Element):
            assert element.index is not None
            place, terms = self._place(element.index, element.start, len(element.terms)), element.terms
        else:
            width = len(element.rows[0])
            row = self._place(element.row, element.row_start, len(element.rows))
            place = total([(width, row), (1, self._place(element.column, element.column_start, width))])
            terms = tuple([term for cells in element.rows for term in cells])
        return self.graph.select(place, [self._formulas.value(term) for term in terms])

    def _place(self, index: Expression, start: int, length: int) -> Linear:
        return self._confined(self._formulas.value(Call("sub", (index, start))), 0, length - 1)

    def _listed(self, constraint: Constraint) -> Linear:
        """By a flag for each combination of values within the bounds of the declared domains."""
        lows = [x.domain.low for x in constraint.scope]
        spans = [x.domain.high - x.domain.low + 1 for x in constraint.scope]
        strides = [prod(spans[k + 1 :]) for k in range(len(spans))]
        key = shape(constraint)
        if key not in self._tables:
            self.graph.make_room(cells=prod(spans))
            rows, are_allowed = self._rows(constraint)
            self._tables[key] = is_violated = np.full(prod(spans), are_allowed)
            is_violated[(rows - lows) @ strides] = not are_allowed
        terms = [(stride, self._forms[x]) for stride, x in zip(strides, constraint.scope, strict=True)]
        offset = sum(stride * low for stride, low in zip(strides, lows, strict=True))
        return self.graph.lookup(total([*terms, (-offset, {ONE: 1})]), self._tables[key])

    def _rows(self, constraint: Constraint) -> tuple[NDArray[np.int64], bool]:
        """Those that it allows, or else with False those that it forbids."""
        if isinstance(constraint, Membership):
            return constraint.members.to_array()[:, None], True
        if isinstance(constraint, Extension) and (rows := listed_rows(constraint, _MOST_ROWS)) is not None:
            self._store.spend(_WORK_FOR_A_ROW * len(rows))
            return rows, constraint.relation.positive
        if combinations_of(constraint.scope) > _MOST_COMBINATIONS:
            raise TooLargeError
        rows = every_row([x.domain for x in constraint.scope])
        self._store.spend(_WORK_FOR_A_ROW * len(rows))
        return rows[allows(constraint, rows)], True
