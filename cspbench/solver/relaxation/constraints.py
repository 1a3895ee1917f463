"""The rows that a constraint gives. A kind that is not here gives none, which only loosens the bound."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice, pairwise, takewhile
from typing import Any

from cspbench.errors import UnsupportedError
from cspbench.model.comparison import AllDifferent, Clause, Ordered
from cspbench.model.conditions import Condition, Global
from cspbench.model.connection import Channel, ChannelValue, Circuit, Element, ElementMatrix, Extremum
from cspbench.model.constraints import Constraint, Extension, Intension
from cspbench.model.counting import Cardinality, Count, Flow, Knapsack, Sum
from cspbench.model.expressions import Call, Expression, evaluate, is_defined, variables_of
from cspbench.model.objective import Objective
from cspbench.model.packing import BinPacking
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.relaxation.expressions import MOST_COMBINATIONS, MOST_VALUES, Expressions
from cspbench.solver.relaxation.program import ONE, Linear, Program, TooLargeError, total

_MOST_TUPLES = 1024
_MOST_CONSTRAINTS = 20_000


def program_of(
    network: Network, constraints: Iterable[Constraint], goal: tuple[Objective, Variable] | None = None
) -> Program:
    """On the current domains, with as many of the constraints as it holds. `goal` has the variable for the cost."""
    store = network.store

    @cache
    def domain(x: Variable) -> Domain:
        return store.current(x) if store.size(x) <= MOST_VALUES else Domain([store.bounds(x)])

    program = Program(domain)
    rows = Rows(program)
    try:
        if goal:
            rows.add_objective(*goal)
        for constraint in takewhile(lambda _: program.load < 1, islice(constraints, _MOST_CONSTRAINTS)):
            rows.add(constraint)
    except (TooLargeError, UnsupportedError, RecursionError):  # too many rows, or numbers or products too large
        return Program(domain)
    return program


class Rows:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._expressions = Expressions(program)

    def add(self, constraint: Constraint) -> None:
        if isinstance(constraint, Intension) and is_defined(expression := constraint.expression):
            self._expressions.require(expression)
        elif isinstance(constraint, Extension):
            self._add_table(constraint)
        elif isinstance(constraint, Global) and all(map(is_defined, constraint.parts)):
            self._add_global(constraint)

    def add_objective(self, objective: Objective, cost: Variable) -> None:
        assert objective.expression
        self._program.value(cost)
        self._add_sum([1], [objective.expression], Condition("le" if objective.minimize else "ge", cost))

    def _add_global(self, constraint: Global) -> None:
        match constraint:
            case Sum():
                self._add_sum(constraint.coefficients, constraint.terms, constraint.condition)
            case Knapsack():
                self._add_sum(constraint.weights, constraint.terms, constraint.weight_condition)
                self._add_sum(constraint.profits, constraint.terms, constraint.profit_condition)
            case Flow():
                self._add_flow(constraint)
            case Count():
                tests = [Call("in", (term, *constraint.values)) for term in constraint.terms]
                self._add_sum([1] * len(tests), tests, constraint.condition)
            case Cardinality():
                self._add_loads(
                    constraint.terms,
                    [1] * len(constraint.terms),
                    zip(constraint.values, constraint.occurs, strict=True),
                )
            case BinPacking():
                self._add_bins(constraint)
            case AllDifferent() | Circuit():
                self._add_different(constraint.terms, getattr(constraint, "excepted", ()))
            case Channel():
                self._add_different(constraint.first, ())
            case ChannelValue():
                tests = [Call("eq", (term, 1)) for term in constraint.terms]
                self._add_sum([1] * len(tests), tests, Condition("eq", 1))
                self._add_sum(
                    range(constraint.start, constraint.start + len(tests)), tests, Condition("eq", constraint.value)
                )
            case Element() if constraint.index is not None:
                self._add_element([constraint.index], [constraint.start], constraint.terms, constraint.condition)
            case ElementMatrix():
                starts = constraint.row_start, constraint.column_start
                self._add_element([constraint.row, constraint.column], starts, constraint.rows, constraint.condition)
            case Extremum():
                self._add_sum([1], [Call(constraint.kind[:3], constraint.terms)], constraint.condition)
            case Ordered():
                for (first, second), length in zip(pairwise(constraint.terms), constraint.lengths, strict=True):
                    self._expressions.require(Call(constraint.operator, (Call("add", (first, length)), second)))
            case Clause():
                literals = [
                    Call("eq", (x, truth))
                    for truth, xs in enumerate([constraint.negative, constraint.positive])
                    for x in xs
                ]
                self._expressions.require(Call("or", (0, *literals)))

    def _add_sum(self, weights: Iterable[int], terms: Sequence[Expression], condition: Condition) -> None:
        linear = total(zip(weights, map(self._expressions.linear, terms), strict=True))
        self._add_between(linear, linear, condition)

    def _add_between(self, least: Linear, most: Linear, condition: Condition) -> None:
        """Something that lies between the two meets the condition."""
        name, operand = condition
        if isinstance(operand, Domain):
            if name == "in" and operand.size:
                self._program.at_least(most, {ONE: operand.low})
                self._program.at_least({ONE: operand.high}, least)
            return
        limit = total([(1, self._expressions.linear(operand)), ({"lt": -1, "gt": 1}.get(name, 0), {ONE: 1})])
        if name in ("ge", "gt", "eq"):
            self._program.at_least(most, limit, is_equal=name == "eq" and least == most)
        if name in ("le", "lt") or (name == "eq" and least != most):
            self._program.at_least(limit, least)

    def _add_flow(self, flow: Flow) -> None:
        for node, balance in enumerate(flow.balances, flow.start):
            signs = [(source == node) - (target == node) for source, target in flow.arcs]
            self._add_sum(signs, flow.terms, Condition("eq", balance))
        if flow.condition:
            costs = [Call("mul", pair) for pair in zip(flow.weights, flow.terms, strict=True)]
            self._add_sum([1] * len(costs), costs, flow.condition)

    def _values(self, terms: Sequence[Expression]) -> list[int]:
        """That the variables among them can take; none if they are too many."""
        values = Domain.union(self._program.domain(term) for term in terms if isinstance(term, Variable))
        return list(values) if values.size <= MOST_VALUES else []

    def _add_loads(
        self, terms: Sequence[Expression], weights: Sequence[int], loads: Iterable[tuple[Expression, Condition]]
    ) -> None:
        if self._values(terms) and all(isinstance(term, Variable | int) for term in terms):
            for value, condition in loads:
                if isinstance(value, int):
                    takes = [
                        self._program.takes(x, value) if isinstance(x, Variable) else {ONE: int(x == value)}
                        for x in terms
                    ]
                    load = total(zip(weights, takes, strict=True))
                    self._add_between(load, load, condition)

    def _add_different(self, terms: Sequence[Expression], excepted: Sequence[int]) -> None:
        loads = [(value, Condition("le", 1)) for value in self._values(terms) if value not in excepted]
        self._add_loads(terms, [1] * len(terms), loads)

    def _add_bins(self, bins: BinPacking) -> None:
        name, limit = bins.conditions[0]
        if bins.per_bin:
            self._add_loads(bins.terms, bins.sizes, enumerate(bins.conditions, bins.start))
        elif name in ("le", "lt") and isinstance(limit, int) and limit > 0:  # so that an empty bin meets it too
            self._add_loads(bins.terms, bins.sizes, [(value, bins.conditions[0]) for value in self._values(bins.terms)])

    def _add_element(
        self, indexes: Sequence[Expression], starts: Sequence[int], cells: Sequence[Any], condition: Condition
    ) -> None:
        scope = variables_of(indexes)
        if self._program.combinations(scope) > _MOST_TUPLES:
            return

        def chosen(side: int) -> Callable[[dict[int, int]], int]:
            def bound(values: dict[int, int]) -> int:
                cell: Any = cells
                for index, start in zip(indexes, starts, strict=True):
                    if not 0 <= (position := evaluate(index, values) - start) < len(cell):
                        return 0  # no solution has these values
                    cell = cell[position]
                return self._expressions.bounds(cell)[side]

            return bound

        self._add_between(self._program.function(scope, chosen(0)), self._program.function(scope, chosen(1)), condition)

    def _add_table(self, table: Extension) -> None:
        program, relation = self._program, table.relation
        if program.combinations(table.scope) <= MOST_COMBINATIONS:
            program.at_least(program.function(table.scope, table.holds), {ONE: 1})
        elif relation.positive and relation.stars is None and len(relation.tuples) <= _MOST_TUPLES:
            domains = [program.domain(x) for x in table.columns]
            if max(domain.size for domain in domains) <= _MOST_TUPLES:
                rows = map(tuple, relation.tuples.tolist())
                program.one_of(
                    table.columns, dict.fromkeys(row for row in rows if all(map(Domain.__contains__, domains, row)))
                )
