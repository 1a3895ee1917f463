"""An instance as a coloured graph, each of whose automorphisms keeps solutions and their costs (after Puget, CP 2005).

A *case* is a vertex that stands for a conjunction of literals. A constraint is a vertex joined to cases. Where that
would be too large, the constraint's variables are *pinned*: each literal gets a colour of its own, and so never moves.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

import numpy as np

from cspbench.model.comparison import AllDifferent
from cspbench.model.constraints import Constraint, Extension, Intension
from cspbench.model.decomposition import decomposition
from cspbench.model.expressions import Call, Expression, abstract, evaluate, is_defined, variables_of
from cspbench.model.instance import Instance
from cspbench.model.listing import Rows, allows, combinations_of, every_row, listed_rows, shape
from cspbench.model.objective import Objective
from cspbench.model.variables import Variable
from cspbench.solver.symmetry.graph import Graph, Vertices

# A variable with more values has no literals, and so never moves. The solver holds smaller domains just as declared.
_MOST_VALUES = 128
# Of a constraint or a term that is listed, and of a table's rows.
_MOST_COMBINATIONS, _MOST_ROWS = 1024, 20_000
_WORK_FOR_A_TERM, _WORK_FOR_A_ROW, _WORK_FOR_A_LITERAL = 4000, 1000, 200

# A coefficient for each term.
Summands = list[tuple[int, Expression]]


class Encoding:
    """The graph's first vertices are the `literals`. `spend` is told of the work, and may raise to end it."""

    def __init__(self, instance: Instance, spend: Callable[[int], None]) -> None:
        variables = [x for x in instance.constrained() if 1 < x.domain.size <= _MOST_VALUES]
        spend(_WORK_FOR_A_LITERAL * sum(x.domain.size for x in variables))
        self.literals = [(x, value) for x in variables for value in x.domain]
        self.graph = Graph(spend)
        self._spend = spend
        self._vertices = {x: self.graph.add("literal", x.domain.size) for x in variables}
        self._listed: dict[Hashable, tuple[Rows, bool] | None] = {}
        self._tabulated: dict[Hashable, tuple[Rows, list[int], int]] = {}
        self._pinned: set[Variable] = set()
        for literals in self._vertices.values():
            self._join("variable", literals)
        if instance.objective:
            self._add_objective(instance.objective)
        for constraint in instance.stored():
            if len(self._pinned) == len(variables):
                break
            self._add(constraint)

    def _add(self, constraint: Constraint) -> None:
        self._spend(_WORK_FOR_A_TERM)
        if isinstance(constraint, AllDifferent) and constraint.terms == constraint.scope:
            self._add_different(constraint)
        elif listed := self._rows_of(constraint):
            rows, are_allowed = listed
            self._join(("one of", are_allowed), self._cases(constraint.scope, rows))
        elif isinstance(constraint, Intension):
            self._add_comparison(constraint.expression)
        elif (expressions := decomposition(constraint)) is not None:
            for expression in expressions:
                self._add(Intension.of(expression))
        else:
            self._pin(constraint.scope)

    def _rows_of(self, constraint: Constraint) -> tuple[Rows, bool] | None:
        """Those that it allows, or with False those that it forbids. None if they are too many."""
        is_small = combinations_of(constraint.scope) <= _MOST_COMBINATIONS
        if not self._has_literals(constraint.scope) or not (is_small or isinstance(constraint, Extension)):
            return None
        if (key := shape(constraint)) not in self._listed:
            if is_small:
                rows = every_row([x.domain for x in constraint.scope])
                self._spend((1 if isinstance(constraint, Intension | Extension) else _WORK_FOR_A_ROW) * len(rows))
                holds = allows(constraint, rows)
                are_allowed = bool(2 * holds.sum() <= len(rows))
                self._listed[key] = rows[holds == are_allowed], are_allowed
            else:
                assert isinstance(constraint, Extension)
                fits = len(constraint.relation.tuples) <= _MOST_ROWS
                listed = listed_rows(constraint, _MOST_ROWS) if fits else None
                self._listed[key] = None if listed is None else (listed, constraint.relation.positive)
            self._spend(10 * _WORK_FOR_A_TERM)
        return self._listed[key]

    def _add_different(self, constraint: AllDifferent) -> None:
        if not all(x in self._vertices for x in constraint.scope):
            self._pin(constraint.scope)
            return
        having: dict[int, list[int]] = {}
        for x in constraint.scope:
            for value, literal in zip(x.domain, self._vertices[x].tolist(), strict=True):
                having.setdefault(value, []).append(literal)
        for value, literals in having.items():
            if value not in constraint.excepted:
                self._join("at most one", np.array(literals))

    def _add_comparison(self, expression: Expression) -> None:
        match expression:
            case Call("le" | "lt" | "ge" | "gt" | "eq" | "ne" as name, (left, right)) if is_defined(expression):
                # An equation is there with both signs, so that a symmetry may negate its terms.
                signs = {"le": [1], "lt": [1], "ge": [-1], "gt": [-1]}.get(name, [1, -1])
                for sign in signs:
                    summands = [*_summands(sign, left), *_summands(-sign, right)]
                    self._add_sum({"ge": "le", "gt": "lt"}.get(name, name), summands)
            case _:
                self._pin(variables_of([expression]))

    def _add_objective(self, objective: Objective) -> None:
        if not all(map(is_defined, objective.terms)):
            self._pin(objective.scope)
        elif objective.kind == "sum":
            self._add_sum("cost", list(_summands(1, Call("add", objective.terms))))
        else:
            for place, term in enumerate(objective.terms):
                self._add_sum(("cost", place if objective.kind == "lex" else 0), list(_summands(1, term)))

    def _add_sum(self, role: Hashable, summands: Summands) -> None:
        """A term that is too large to list is pinned, and becomes a part of the sum's colour."""
        constant, pinned, parts = 0, Counter[Expression](), []
        for coefficient, term in summands:
            self._spend(_WORK_FOR_A_TERM)
            scope = variables_of([term])
            if combinations_of(scope) <= _MOST_COMBINATIONS and self._has_literals(scope):
                rows, gains, usual = self._tabulate(term)
                constant += coefficient * usual
                parts.append((self._cases(scope, rows), [coefficient * gain for gain in gains]))
            else:
                self._pin(scope)
                pinned[term] += coefficient
        (vertex,) = self.graph.add((role, constant, frozenset(pinned.items())), 1)
        for cases, gains in parts:
            self.graph.join(np.full(len(cases), vertex), cases, gains)

    def _tabulate(self, term: Expression) -> tuple[Rows, list[int], int]:
        """The rows on which it has not its usual value, what it gains there, and that value: most rows', or else 0."""
        template, arguments = abstract(term)
        domains = tuple([x.domain for x in arguments if isinstance(x, Variable)])
        if (template, domains) not in self._tabulated:
            rows = every_row(domains)
            self._spend(_WORK_FOR_A_ROW * len(rows))
            values = [evaluate(template, (), row) for row in rows.tolist()]
            ((commonest, count),) = Counter(values).most_common(1)
            usual = commonest if 2 * count > len(values) else 0
            others = [k for k, value in enumerate(values) if value != usual]
            self._tabulated[template, domains] = rows[others], [values[k] - usual for k in others], usual
        return self._tabulated[template, domains]

    def _has_literals(self, scope: Iterable[Variable]) -> bool:
        """A variable with one value needs none."""
        return all(x in self._vertices or x.domain.size == 1 for x in scope)

    def _cases(self, scope: Sequence[Variable], rows: Rows) -> Vertices:
        columns: list[Vertices] = [
            self._vertices[x][np.searchsorted(x.domain.to_array(), column)]
            for x, column in zip(scope, rows.T, strict=True)
            if x in self._vertices
        ]
        if len(columns) == 1:
            return columns[0]
        cases = self.graph.add("all of", len(rows))
        for literals in columns:
            self.graph.join(cases, literals)
        return cases

    def _join(self, colour: Hashable, others: Vertices) -> None:
        """A new vertex to each of these."""
        self.graph.join(self.graph.add(colour, 1).repeat(len(others)), others)

    def _pin(self, variables: Iterable[Variable]) -> None:
        for x in variables:
            if x in self._vertices and x not in self._pinned:
                self._pinned.add(x)
                self.graph.single_out(self._vertices[x])


def _summands(coefficient: int, expression: Expression) -> Iterator[tuple[int, Expression]]:
    match expression:
        case Call("add", operands):
            for operand in operands:
                yield from _summands(coefficient, operand)
        case Call("sub", (left, right)):
            yield from _summands(coefficient, left)
            yield from _summands(-coefficient, right)
        case Call("mul", (int(factor), operand)) | Call("mul", (operand, int(factor))):
            yield from _summands(coefficient * factor, operand)
        case _:
            yield coefficient, expression
