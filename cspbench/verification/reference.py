"""Closures and the search tree, read straight from their definitions. Shares no code with the solver.

Domains are a dict from variable to a set of values; None stands for a wipe-out.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from math import inf
from operator import attrgetter, itemgetter
from typing import Any

from cspbench.model.constraints import Constraint
from cspbench.model.instance import Instance
from cspbench.model.variables import Variable

Domains = dict[Variable, set[int]]
Row = dict[Variable, int]
Constraints = Sequence[Constraint]
Closure = Callable[[Domains], Domains | None]
# From constraints, domains and the level's options.
Filtering = Callable[..., Domains | None]


def declared(instance: Instance) -> Domains:
    return {variable: set(variable.domain) for variable in instance.variables}


def satisfies(constraint: Constraint, assignment: Row) -> bool:
    return constraint.holds({variable.index: assignment[variable] for variable in constraint.scope})


@cache
def allowed(constraint: Constraint) -> list[Row]:
    """The constraint's tuples on the declared domains."""
    rows = product(*[list(variable.domain) for variable in constraint.scope])
    candidates = (dict(zip(constraint.scope, row, strict=True)) for row in rows)
    return [row for row in candidates if satisfies(constraint, row)]


def valid(constraint: Constraint, domains: Domains) -> list[Row]:
    return rows_within(allowed(constraint), domains)


def rows_within(rows: list[Row], domains: Domains) -> list[Row]:
    """The rows must all be on the same variables."""
    for x in rows[0] if rows else ():
        values = domains[x]
        rows = [row for row in rows if row[x] in values]
    return rows


class ClosureOf:
    """From a function that returns the domains less every value that fails a test, to the test's closure."""

    def __init__(self, one_pass: Filtering) -> None:
        self.one_pass = one_pass

    def __call__(self, constraints: Constraints, domains: Domains, **options: object) -> Domains | None:
        while True:
            kept = self.one_pass(constraints, domains, **options)
            if kept is None or not all(kept.values()):
                return None
            if kept == domains:
                return kept
            domains = kept


def within(inner: Domains | None, outer: Domains | None) -> bool:
    """Are these domains, or this wipe-out, no larger than those?"""
    return inner is None or (outer is not None and all(inner[x] <= outer[x] for x in outer))


def common_closure(closures: Sequence[Closure], domains: Domains) -> Domains | None:
    """The fixpoint of several groups, each a function from domains to domains."""
    while True:
        before = domains
        for closure in closures:
            if (left := closure(domains)) is None:
                return None
            domains = left
        if domains == before or len(closures) == 1:
            return domains


@lru_cache(maxsize=64)
def joined(constraints: tuple[Constraint, ...]) -> list[Row]:
    """The solutions of the constraints, on their variables."""
    rows: list[Row] = [{}] if all(c.holds(()) for c in constraints if not c.scope) else []
    for x in sorted({x for c in constraints for x in c.scope}, key=attrgetter("index")):
        rows = [row | {x: value} for row in rows for value in x.domain]
        for c in constraints:
            if c.scope and max(y.index for y in c.scope) == x.index:
                project = itemgetter(*c.scope)
                verdicts = {key: satisfies(c, row) for key, row in {project(row): row for row in rows}.items()}
                rows = [row for row in rows if verdicts[project(row)]]
    return rows


def solutions_within(constraints: Constraints, domains: Domains) -> list[Row]:
    return rows_within(joined(tuple(constraints)), domains)


def in_solutions(constraints: Constraints, domains: Domains) -> set[tuple[Variable, int]]:
    """The values that occur in a solution within the domains. They pass any test, so the slow tests skip them."""
    rows = solutions_within(constraints, domains)
    return {(x, a) for x in (rows[0] if rows else ()) for a in set(map(itemgetter(x), rows))}


def solutions(instance: Instance) -> set[tuple[int, ...]]:
    """Each solution as a tuple of values of the constrained variables."""
    variables = instance.constrained()
    rows = joined(tuple(instance.constraints))
    return {each for row in rows for each in product(*[[row[x]] if x in row else x.domain for x in variables])}


def choose_variable(instance: Instance, domains: Domains, order: str) -> Variable | None:
    unfixed = [x for x in instance.constrained() if len(domains[x]) > 1]

    def ddeg(x: Variable) -> int:
        return sum(x in c.scope and any(y is not x and y in unfixed for y in c.scope) for c in instance.constraints)

    keys: dict[str, Callable[[Variable], Any]] = {
        "dom/ddeg": lambda x: Fraction(len(domains[x]), ddeg(x)) if ddeg(x) else inf,
        "dom": lambda x: len(domains[x]),
        "lex": lambda x: 0,
        "deg": lambda x: -sum(x in c.scope and len(c.scope) > 1 for c in instance.constraints),
        "brelaz": lambda x: (len(domains[x]), -ddeg(x)),
    }
    return min(unfixed, key=keys[order], default=None)


def tree(
    instance: Instance,
    closure: Closure,
    branching: str = "binary",
    order: str = "dom/ddeg",
    then: Callable[[int, Domains], Domains | None] = lambda assignments, domains: domains,
) -> dict[str, int]:
    """The nodes, failures and solutions of a search for all solutions. `then` follows each closure that succeeds."""
    counts = {"nodes": 0, "failures": 0, "solutions": 0}

    def closed(domains: Domains, assignments: int) -> Domains | None:
        left = closure(domains)
        return None if left is None else then(assignments, left)

    def explore(domains: Domains, assignments: int) -> None:
        x = choose_variable(instance, domains, order)
        if x is None:
            counts["solutions"] += 1
            return
        values = sorted(domains[x])
        choices = [({value}, assignments + 1) for value in values]
        for choice, depth in choices if branching == "d-way" else [choices[0], (set(values[1:]), assignments)]:
            counts["nodes"] += 1
            if (left := closed(domains | {x: choice}, depth)) is None:
                counts["failures"] += 1
            else:
                explore(left, depth)

    if (root := closed(declared(instance), 0)) is not None:
        explore(root, 0)
    return counts
