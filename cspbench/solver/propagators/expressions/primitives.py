"""Recognises the expressions that have a propagator of their own."""

from collections.abc import Sequence

from cspbench.model.expressions import Call, Expression, Parameter
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.arithmetic.clause import post_clause
from cspbench.solver.propagators.arithmetic.differences import MAX_MAGNITUDE, Disjunction, Positions
from cspbench.solver.propagators.arithmetic.sum import linear_recipe
from cspbench.solver.propagators.expressions.addition import Addition
from cspbench.solver.propagators.expressions.cases import Cases, CaseTable, WordCases
from cspbench.solver.propagators.expressions.pieces import MAX_CASES, Case, Form
from cspbench.solver.propagators.terms import FALSE, INFINITE, Recipe, preimage
from cspbench.solver.relations.limits import ALWAYS_LISTED

# No difference of two values within MAX_MAGNITUDE comes near its ends.
_DIFFERENCES = Domain([(-4 * MAX_MAGNITUDE, 4 * MAX_MAGNITUDE)])


def fits(cases: list[Case], domains: Sequence[Domain]) -> bool:
    """Can the propagators here add these forms up without overflow?"""
    return all(
        sum(abs(weight) * max(-domains[i].low, domains[i].high) for i, weight in form) <= MAX_MAGNITUDE
        for case in cases
        for form in case
    )


def simple(cases: list[Case], domains: Sequence[Domain]) -> Recipe | None:
    """A conjunction of linear conditions, a clause, or a choice between two precedences."""
    if not cases:
        return FALSE
    if len(cases) == 1:
        parts = [_condition(form, values, domains) for form, values in cases[0].items()]
        if len(parts) == 1:
            return parts[0]

        def post(network: Network, scope: Sequence[Variable], origin: int) -> None:
            for part in parts:
                part.post(network, scope, origin)

        return Recipe(post, _is_disjoint(cases[0]) and all(part.exact for part in parts))
    if all(len(case) == 1 and len(form) == 1 for case in cases for form in case):
        positions = [form[0][0] for case in cases for form in case]
        sets = [values for case in cases for values in case.values()]
        return Recipe(
            lambda network, scope, origin: post_clause(network, [scope[i] for i in positions], sets, origin), True
        )
    return _choice(cases[0], cases[1], domains) if len(cases) == 2 else None


def _condition(form: Form, values: Domain, domains: Sequence[Domain]) -> Recipe:
    if len(form) == len(values.ranges) == 2:
        sides: list[Case] = [{form: Domain([each])} for each in values.ranges]
        if recipe := _choice(sides[0], sides[1], domains):
            return recipe
    recipe = linear_recipe(form, domains, values)
    return recipe if recipe.exact else by_cases([{form: values}], len(domains)) or recipe


def _is_disjoint(case: Case) -> bool:
    return len({position for form in case for position, _ in form}) == sum(map(len, case))


def _choice(first: Case, second: Case, domains: Sequence[Domain]) -> Recipe | None:
    """Two opposite precedences, perhaps with a variable of two values that says which holds."""
    guard = None
    if len(first) == len(second) == 2:
        form = min(first, key=len)
        guard = form[0][0]
        if len(form) > 1 or form not in second or domains[guard].size != 2:
            return None
        sides = [[value in case[form] for value in domains[guard]] for case in (first, second)]
        if sorted(sides) != [[False, True], [True, False]] or not (_is_disjoint(first) and _is_disjoint(second)):
            return None
        first, second = [{key: case[key] for key in case if key != form} for case in (first, second)][
            :: 1 if sides[0][1] else -1
        ]
    for ahead in _edges(first):
        for behind in _edges(second):
            if (ahead[0], ahead[3]) == (behind[3], behind[0]) and not set(ahead[1]) & set(behind[1]):
                return _disjunction(ahead, behind, guard)
    return None


def _disjunction(ahead: Positions, behind: Positions, guard: int | None) -> Recipe:
    return Recipe(lambda network, scope, origin: Disjunction(network, scope, ahead, behind, guard, origin), True)


def _edges(case: Case) -> list[Positions]:
    """The ways to read a case as one precedence."""
    if len(case) != 1:
        return []
    ((form, values),) = case.items()
    if len(values.ranges) > 1 or (values.low == -INFINITE) == (values.high == INFINITE):
        return []
    sign, limit = (1, values.high) if values.low == -INFINITE else (-1, -values.low)
    if sorted(sign * weight for _, weight in form) not in ([-1, 1], [-1, 1, 1]) or abs(limit) > MAX_MAGNITUDE:
        return []
    (y,) = [position for position, weight in form if sign * weight < 0]
    before = [position for position, _ in form if position != y]
    return [(x, [length for length in before if length != x], -limit, y) for x in before]


def by_cases(cases: list[Case], arity: int) -> Recipe | None:
    """Cases whose conditions are on single variables and on differences, with no variable twice in a case."""
    if len(cases) > 2 * MAX_CASES or arity > 2 * MAX_CASES or not all(map(_is_disjoint, cases)):
        return None
    rows = []
    for case in cases:
        links = []
        for form, values in case.items():
            if [weight for _, weight in form] not in ([1], [1, -1]) or len(values.ranges) > MAX_CASES:
                return None
            # A condition on one variable is on its difference with zero, which comes after the scope.
            x, y = form[0][0], form[1][0] if len(form) == 2 else arity
            values &= _DIFFERENCES
            links.append((x, y, values.ranges, preimage(values, -1, 0).ranges))
        rows.append(links)

    def post(network: Network, scope: Sequence[Variable], origin: int) -> None:
        kind = WordCases if all(_is_one_word(network.domain(x)) for x in scope) else Cases
        kind(network, scope, network.relations.shared(post, lambda: CaseTable(network.store, rows, arity)), origin)

    return Recipe(post, True)


def _is_one_word(domain: Domain) -> bool:
    return len(domain.ranges) == 1 and domain.size <= 64


def addition(shape: Expression, cases: list[Case], domains: Sequence[Domain]) -> Recipe | None:
    """z = y ± x + k or x = |y - z|, on bitsets."""
    if len(domains) != 3 or any(domain.size > ALWAYS_LISTED for domain in domains):
        return None
    for x, y, z, signs, constant in _additions(shape, cases, domains):
        if len({x, y, z}) == 3 and len(domains[y].ranges) == len(domains[z].ranges) == 1:
            return _addition((x, y, z), signs, constant)
    return None


def _addition(positions: tuple[int, int, int], signs: tuple[int, int], constant: int) -> Recipe:
    return Recipe(
        lambda network, scope, origin: Addition(network, [scope[i] for i in positions], signs, constant, origin), True
    )


def _additions(
    shape: Expression, cases: list[Case], domains: Sequence[Domain]
) -> list[tuple[int, int, int, tuple[int, int], int]]:
    match shape:
        case Call("eq", (Parameter(x), side) | (side, Parameter(x))):
            match side:
                case Call("dist", (Parameter(y), Parameter(z))) | Call(
                    "abs", (Call("sub", (Parameter(y), Parameter(z))),)
                ):
                    return [(x, y, z, (-1, 1), 0)]
    if len(cases) != 1 or len(cases[0]) != 1:
        return []
    ((form, values),) = cases[0].items()
    if values.size > 1 or abs(values.low) > MAX_MAGNITUDE or [abs(weight) for _, weight in form] != [1, 1, 1]:
        return []
    # The work grows with the size of x.
    by_size = sorted(form, key=lambda term: domains[term[0]].size)
    return [
        (x, y, z, (sign, sign), -values.low)
        for x, sign in by_size
        for y, rising in form
        for z, falling in form
        if rising > falling
    ]
