"""The bounds that an instance's constraints imply for some of its variables."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import islice

from cspbench.model.conditions import Global
from cspbench.model.consequences import consequences
from cspbench.model.constraints import Constraint, Extension, Membership
from cspbench.model.expressions import Call, Expression, variables_of
from cspbench.model.graph import constraints_around
from cspbench.model.instance import Instance
from cspbench.model.intervals import fits
from cspbench.model.listed_values import listed_values
from cspbench.model.narrowing import Bounds, narrow
from cspbench.model.variables import Domain, Variable

# A bound is sought by way of the variables with more values than this.
_LOOSE = 2**12
# Bounds can converge very slowly, so each expression is taken up at most so often.
_MOST_VISITS = 12


def narrow_to_implied_bounds(instance: Instance, variables: Sequence[Variable]) -> list[Variable]:
    """Changes their domains, and loses no solution. Returns those that have changed."""
    wanted = list(dict.fromkeys(variables))
    bounds = _narrowed(list(_expressions_around(instance, wanted)))
    changed = []
    for x in wanted:
        # Where no solution is left, any one value will do: the solver refutes it.
        kept = Domain([]) if bounds is None else x.domain & Domain([bounds.get(x, (x.domain.low, x.domain.high))])
        kept = kept if kept.size else Domain.of([_nearest_zero(x.domain)])
        if kept != x.domain:
            x.domain = kept
            changed.append(x)
    return changed


def _nearest_zero(domain: Domain) -> int:
    return min((min(max(0, low), high) for low, high in domain.ranges), key=abs)


def _expressions_around(instance: Instance, variables: list[Variable]) -> Iterator[Expression]:
    constraints_on = defaultdict(list)
    wanted = set(variables)
    for constraint in instance.stored():
        for x in constraint.scope:
            if x in wanted or x.domain.size > _LOOSE:
                constraints_on[x].append(constraint)
    for constraint in constraints_around(variables, constraints_on):
        yield from _expressions_of(constraint)


def _expressions_of(constraint: Constraint) -> Iterator[Expression]:
    if isinstance(constraint, Membership) and constraint.positive and constraint.members.size:
        yield _between(constraint.scope[0], constraint.members.low, constraint.members.high)
    elif isinstance(constraint, Extension) and constraint.relation.positive and len(constraint.relation.tuples):
        cells, stars = constraint.relation.tuples, constraint.relation.stars
        for column, x in enumerate(constraint.columns):
            if stars is None or not stars[:, column].any():
                yield _between(x, int(cells[:, column].min()), int(cells[:, column].max()))
    else:
        if isinstance(constraint, Global) and all(map(fits, constraint.parts)):
            yield from (_between(term, each.low, each.high) for term, each in listed_values(constraint) if each.size)
        # Those on each pair of terms are too many, and bound nothing.
        yield from islice(consequences(constraint), 4 * len(constraint.scope))


def _between(x: Expression, low: int, high: int) -> Expression:
    return Call("and", (Call("le", (low, x)), Call("le", (x, high))))


def _narrowed(expressions: list[Expression]) -> Bounds | None:
    """None if they cannot all hold."""
    scopes = [variables_of([expression]) for expression in expressions]
    bounds: Bounds = {x: (x.domain.low, x.domain.high) for scope in scopes for x in scope}
    places_on = defaultdict(list)
    for place, scope in enumerate(scopes):
        for x in scope:
            places_on[x].append(place)
    queue, is_queued, visits = deque(range(len(scopes))), [True] * len(scopes), [0] * len(scopes)
    while queue:
        place = queue.popleft()
        is_queued[place] = False
        visits[place] += 1
        own = {x: bounds[x] for x in scopes[place]}
        if not narrow(expressions[place], own):
            return None
        for x in [x for x in own if own[x] != bounds[x]]:
            bounds[x] = own[x]
            for other in places_on[x]:
                if not is_queued[other] and visits[other] < _MOST_VISITS:
                    is_queued[other] = True
                    queue.append(other)
    return bounds
