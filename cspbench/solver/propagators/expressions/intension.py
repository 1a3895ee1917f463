"""Chooses `ac`'s propagator for an expression, once for all constraints with the same relation on the same domains."""

from math import prod

from cspbench.model.constraints import Intension
from cspbench.model.expressions import Call, Expression
from cspbench.model.tabulation import shape_of
from cspbench.solver.network import Network
from cspbench.solver.propagators.tables.function import post_tabulated
from cspbench.solver.propagators.terms import Definition, Recipe
from cspbench.solver.relations.limits import EXACT_UP_TO, VECTORISED, applies

# Tabulating is counted in combinations times nodes, of about half a nanosecond each. A relation costs _OVERHEAD more.
_OVERHEAD = 2**18
# What a network may spend on relations that have a fast propagator anyway, and on those that have not.
_SPARE_BUDGET = 2**30
_BUDGET = 2**32
_WORD = 64
# After this many relations from one template, the rest share a recipe if they can.
_VARIED = 512
# Larger tables pay only for an equation, which allows few of its combinations.
_LOOSE_TABLE = 2**14
# Past the limit for GAC, distances on domains of up to this size still get it.
_CHEAP_DISTANCE = 256
# The definition of an auxiliary variable is GAC up to this many combinations.
_EXACT_DEFINITION = 2**16


def post(network: Network, constraint: Intension, origin: int, exact_up_to: int = EXACT_UP_TO) -> None:
    key = network.relations.key(constraint), exact_up_to
    if key not in network.memo:
        if _count_relation(network, constraint) > _VARIED:
            from cspbench.solver.propagators.expressions.templates import post_by_template

            if post_by_template(network, constraint, origin):
                return
        network.memo[key] = _choose(network, constraint, exact_up_to)
    recipe = network.memo[key]
    if recipe is None:
        post_tabulated(network, constraint, origin)
    else:
        recipe.follow(network, constraint.scope, origin)


def chosen(network: Network, constraint: Intension) -> Recipe | None:
    """The recipe that `post` has kept for this relation, if any."""
    return network.memo.get((network.relations.key(constraint), EXACT_UP_TO))


def is_tabulated(network: Network, constraint: Intension) -> bool:
    """Chooses as `post` would, and posts nothing. False also where `post` might go by the template."""
    key = network.relations.key(constraint), EXACT_UP_TO
    if key not in network.memo and _count_relation(network, constraint, 0) < _VARIED:
        _count_relation(network, constraint)
        network.memo[key] = _choose(network, constraint, EXACT_UP_TO)
    return key in network.memo and network.memo[key] is None


def post_definition(network: Network, constraint: Definition, origin: int) -> None:
    post(network, constraint, origin, _EXACT_DEFINITION)


def _count_relation(network: Network, constraint: Intension, more: int = 1) -> int:
    """How many the constraint's template has had."""
    key = "relations", network.relations.program(constraint.template)
    count: int = network.memo.get(key, 0) + more
    network.memo[key] = count
    return count


def _choose(network: Network, constraint: Intension, exact_up_to: int) -> Recipe | None:
    """None says to tabulate."""
    domains = [network.domain(variable) for variable in constraint.scope]
    arity, largest = len(domains), max(domain.size for domain in domains)
    combinations = prod(min(domain.size, EXACT_UP_TO + 1) for domain in domains)
    # Nothing revises faster than a matrix of one-word rows.
    if arity == 2 and largest <= _WORD and _affords(network, constraint, combinations, _SPARE_BUDGET):
        return None
    from cspbench.solver.propagators.expressions import general, pieces, primitives

    shape = shape_of(constraint)
    must_be_exact = combinations <= exact_up_to
    cases = network.relations.shared(("cases", shape), lambda: pieces.cases_of(shape))
    simple = None
    if cases is not None and primitives.fits(cases, domains):
        simple = primitives.simple(cases, domains)
        if simple and simple.exact:
            return simple
        if combinations <= _WORD and _affords(network, constraint, combinations, _SPARE_BUDGET):
            return None
        adds = must_be_exact or (len(cases) > 1 and largest <= _CHEAP_DISTANCE)
        if recipe := primitives.by_cases(cases, arity) or (adds and primitives.addition(shape, cases, domains)):
            return recipe
    if _table_pays(network, constraint, shape, combinations, must_be_exact):
        return None
    if must_be_exact:
        return general.by_intervals(network, shape, arity, exact=True)
    recipe = simple or general.by_parts(shape) or general.by_intervals(network, shape, arity, exact=False)
    return general.with_projections(recipe, cases) if cases and len(cases) > 1 else recipe


def _table_pays(network: Network, constraint: Intension, shape: Expression, combinations: int, exact: bool) -> bool:
    if combinations > EXACT_UP_TO or not applies("checkable", constraint, network.relations.sizes):
        return False
    is_equation = isinstance(shape, Call) and shape.operator == "eq"
    if len(constraint.scope) > 2 and not (exact and (is_equation or combinations <= _LOOSE_TABLE)):
        return False
    return combinations <= VECTORISED or _affords(network, constraint, combinations, _BUDGET)


def _affords(network: Network, constraint: Intension, combinations: int, budget: int) -> bool:
    spent = (
        network.memo.get("tabulated", 0)
        + combinations * network.relations.program(constraint.template).length
        + _OVERHEAD
    )
    if spent <= budget:
        network.memo["tabulated"] = spent
    return bool(spent <= budget)
