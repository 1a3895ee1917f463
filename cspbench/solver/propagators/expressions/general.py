"""Expressions with no propagator of their own: taken apart where that helps, else filtered through intervals."""

from collections.abc import Sequence
from functools import reduce

from cspbench.model.conditions import COMPARISONS, Condition
from cspbench.model.connection import Maximum, Minimum
from cspbench.model.expressions import Call, Expression, Parameter, substitute
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.arithmetic.sum import post_sum
from cspbench.solver.propagators.expressions.filtering import ExpressionBounds, ExpressionResidues
from cspbench.solver.propagators.expressions.pieces import Case
from cspbench.solver.propagators.expressions.ranges import Ranges
from cspbench.solver.propagators.terms import Recipe, post_expression, restrict
from cspbench.solver.relations.program import Program

# Narrowing passes through products of two, so products of up to this many are nested.
_NESTED_FACTORS = 4


def ranges_of(
    network: Network, shape: Expression, arity: int, shared: bool = True, ignores_holes: bool = False
) -> Ranges:
    def build() -> Ranges:
        return Ranges(network.store, Program(network.store, basic(shape)), arity, ignores_holes)

    return network.relations.shared(("ranges", shape, ignores_holes), build) if shared else build()


def by_intervals(network: Network, shape: Expression, arity: int, exact: bool) -> Recipe:
    kind, ranges = ExpressionResidues if exact else ExpressionBounds, ranges_of(network, shape, arity)
    return Recipe(lambda network, scope, origin: kind(network, scope, ranges, origin), exact)


def by_parts(shape: Expression) -> Recipe | None:
    """A conjunction, a comparison of a long sum, or a variable that equals a minimum or a maximum."""

    def conjunction(network: Network, scope: Sequence[Variable], origin: int) -> None:
        for part in parts:
            post_expression(network, substitute(part, scope), origin)

    def total(network: Network, scope: Sequence[Variable], origin: int) -> None:
        left, right = [substitute(part, scope) for part in parts]
        post_sum(network, [left], [1], Condition(name, right), origin)

    def extremum(network: Network, scope: Sequence[Variable], origin: int) -> None:
        terms = [substitute(part, scope) for part in parts]
        network.post_ac((Maximum if name == "max" else Minimum)(terms, Condition("eq", scope[result])), origin)

    match shape:
        case Call("and", parts):
            return Recipe(conjunction, False)
        case Call(name, (_, _) as parts) if name in COMPARISONS and any(map(_is_long_sum, parts)):
            return Recipe(total, False)
        case Call("eq", (Parameter(result), Call("min" | "max" as name, parts))):
            return Recipe(extremum, False)
        case Call("eq", (Call("min" | "max" as name, parts), Parameter(result))):
            return Recipe(extremum, False)
    return None


def with_projections(recipe: Recipe, cases: Sequence[Case]) -> Recipe:
    """A variable that every case confines keeps only what some case allows, which intervals would never find."""
    forms = [form for form in cases[0] if len(form) == 1 and all(form in case for case in cases)]
    allowed = {form[0][0]: Domain.union(case[form] for case in cases) for form in forms}

    def post(network: Network, scope: Sequence[Variable], origin: int) -> None:
        for position, values in allowed.items():
            restrict(network, scope[position], values & network.domain(scope[position]), origin)
        recipe.post(network, scope, origin)

    return Recipe(post, recipe.exact)


def _is_long_sum(node: Expression) -> bool:
    return isinstance(node, Call) and node.operator == "add" and len(node.operands) > 2


def basic(node: Expression) -> Expression:
    """The same expression in the operators that Ranges knows."""
    if not isinstance(node, Call):
        return node
    name, operands = node.operator, tuple(map(basic, node.operands))
    match name:
        case "gt" | "ge":
            return Call("lt" if name == "gt" else "le", operands[::-1])
        case "neg":
            return Call("sub", (0, *operands))
        case "dist":
            return Call("abs", (Call("sub", operands),))
        case "not":
            return _negated(operands[0])
        case "imp":
            return Call("or", (_negated(operands[0]), operands[1]))
        case "notin":
            return _negated(Call("in", operands))
        case "iff":
            return Call("eq", tuple(map(_negated, operands)))
        case "xor":
            return Call("mod", (Call("add", tuple([Call("ne", (operand, 0)) for operand in operands])), 2))
        case "mul" if len(operands) == 2 and operands[0] == operands[1]:
            return Call("sqr", operands[:1])
        case "mul" if len(operands) <= _NESTED_FACTORS:
            return reduce(lambda a, b: Call("mul", (a, b)), operands)
    return Call(name, operands)


def _negated(node: Expression) -> Expression:
    return Call("eq", (node, 0))
