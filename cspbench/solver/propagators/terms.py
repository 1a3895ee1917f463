"""Variables that stand for the terms and conditions of a global constraint."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from math import prod
from typing import NamedTuple

from cspbench.model.conditions import Condition
from cspbench.model.constraints import Intension, Membership
from cspbench.model.expressions import (
    Argument,
    Call,
    Expression,
    Parameter,
    abstract,
    evaluate,
    is_defined,
    substitute,
    variables_of,
)
from cspbench.model.intervals import interval
from cspbench.model.tabulation import sparse_image
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network

TRUTH_VALUED = frozenset(("not", "lt", "le", "gt", "ge", "eq", "ne", "iff", "xor", "in", "notin", "and", "or", "imp"))
BOOLEAN = Domain([(0, 1)])
# Beyond every value, sum and difference of the model.
INFINITE = 2**70
# Up to this many combinations, an expression's values are listed one by one.
_ENUMERATED = 128


class Definition(Intension):
    """Links an auxiliary variable to the expression that it stands for."""

    __slots__ = ()


class Recipe(NamedTuple):
    """How to post a constraint on any scope with certain domains, and whether that is GAC."""

    post: Callable[[Network, Sequence[Variable], int], object]
    exact: bool

    def follow(self, network: Network, scope: Sequence[Variable], origin: int) -> None:
        if not self.exact:
            network.inexact()
        self.post(network, scope, origin)


TRUE = Recipe(lambda network, scope, origin: None, True)
FALSE = Recipe(lambda network, scope, origin: post_expression(network, 0, origin), True)


def variable_for(network: Network, term: Expression, origin: int) -> Variable:
    """Equal terms share one auxiliary variable, whose link gives its failures to the first `origin` that asked.

    The link fails where the term divides by zero. Only a variable or a constant leaves the network exact.
    """
    if isinstance(term, Variable):
        return term
    variable: Variable | None = network.memo.get(("term", term))
    if variable is None:
        if isinstance(term, int):
            variable = network.new_variable(Domain([(term, term)]))
        else:
            network.inexact()
            template, arguments = abstract(_factored(network, term, origin) if network.learns else term)
            variable = network.new_variable(_values_of(network, template, arguments))
            _link(network, variable, template, arguments, origin)
        network.memo["term", term] = variable
    return variable


def variables_for(network: Network, terms: Iterable[Expression], origin: int) -> list[Variable]:
    """A variable may occur twice in the result, also for equal constants or expressions."""
    return [term if isinstance(term, Variable) else variable_for(network, term, origin) for term in terms]


def post_expression(network: Network, expression: Expression, origin: int) -> None:
    network.post_ac(Intension.of(expression), origin)


def result_variable(network: Network, condition: Condition, low: int, high: int, origin: int) -> Variable:
    """A variable for the left side of the condition, which lies in low..high, already bound by the condition.

    For `eq` on a variable it is that variable, so it may be wider than low..high, and may be among the terms.
    """
    operator, operand = condition
    if isinstance(operand, int | Domain):
        values = accepted(operator, operand) & Domain([(low, high)])
        if not values.size:
            post_expression(network, 0, origin)
            return variable_for(network, low, origin)
        return variable_for(network, values.low, origin) if values.size == 1 else network.new_variable(values)
    other = variable_for(network, operand, origin)
    if operator == "eq":
        return other
    result = network.new_variable(Domain([(low, high)]))
    post_expression(network, Call(operator, (result, other)), origin)
    return result


def accepted(operator: str, operand: int | Domain) -> Domain:
    """The values that meet a condition on constants."""
    if isinstance(operand, Domain):
        return operand if operator == "in" else complement(operand)
    if operator == "ne":
        return Domain([(-INFINITE, operand - 1), (operand + 1, INFINITE)])
    low = -INFINITE if operator in ("lt", "le") else operand + (operator == "gt")
    high = INFINITE if operator in ("gt", "ge") else operand - (operator == "lt")
    return Domain([(low, high)])


def complement(values: Domain) -> Domain:
    starts = [-INFINITE, *[high + 1 for _, high in values.ranges]]
    return Domain(zip(starts, [*[low - 1 for low, _ in values.ranges], INFINITE], strict=True))


def preimage(values: Domain, factor: int, constant: int) -> Domain:
    """The x for which `factor * x + constant` is one of the values. Infinite ends stay so."""
    sign, step = (1 if factor > 0 else -1), abs(factor)
    ranges = [
        (
            low if low == -INFINITE else -((constant - low) // step),
            high if high == INFINITE else (high - constant) // step,
        )[::sign]
        for low, high in values.ranges
    ]
    return Domain([(sign * low, sign * high) for low, high in ranges])


def cuts_of(network: Network, variable: Variable, values: Domain) -> list[int]:
    """The literal "the variable takes one of the values", in the form that literal.pxd reads."""
    domain = network.domain(variable)
    key = "cuts", domain.ranges[0][0], domain.ranges[-1][1], values
    cuts: list[int] | None = network.memo.get(key)
    if cuts is None:
        inside = values & Domain([(domain.low, domain.high)])
        cuts = [domain.low, *[cut for low, high in inside.ranges for cut in (low, high + 1)], domain.high + 1]
        network.memo[key] = cuts
    return cuts


def restrict(network: Network, variable: Variable, values: Domain, origin: int) -> None:
    network.post_ac(Membership(variable, values, positive=True), origin)


def _factored(network: Network, term: Expression, origin: int) -> Expression:
    """A term such as min(d, 104 - d), with d = |x - y|, becomes one on a variable for d, and so gets GAC."""
    if not isinstance(term, Call) or len(scope := variables_of([term])) < 2:
        return term
    if prod(network.domain(x).size for x in scope) <= _ENUMERATED or not is_defined(term):
        return term
    inner = next((each for each, count in Counter(_calls(term)).items() if count > 1), None)
    outer = term if inner is None else _replaced(term, inner, Parameter(0))
    return term if inner is None or variables_of([outer]) else substitute(outer, [variable_for(network, inner, origin)])


def _calls(term: Expression) -> Iterator[Call]:
    """The outermost first."""
    if isinstance(term, Call):
        yield term
        for operand in term.operands:
            yield from _calls(operand)


def _replaced(term: Expression, old: Call, new: Expression) -> Expression:
    if not isinstance(term, Call):
        return term
    return new if term == old else Call(term.operator, tuple([_replaced(each, old, new) for each in term.operands]))


def _link(
    network: Network, variable: Variable, template: Expression, arguments: Sequence[Argument], origin: int
) -> None:
    link = Call("eq", (Parameter(len(arguments)), template))
    # One object for equal templates, so that it is analysed once.
    link = network.memo.setdefault(("link", link), link)
    network.post_ac(Definition(link, (*arguments, variable)), origin)


def _values_of(network: Network, template: Expression, arguments: Sequence[Argument]) -> Domain:
    """All the values that an expression can take, and as few others as is cheap."""
    if isinstance(template, Call) and template.operator in TRUTH_VALUED:
        return BOOLEAN
    domains = tuple([network.domain(variable) for variable in arguments if isinstance(variable, Variable)])

    def build() -> Domain:
        stand_ins = [Variable(i, "", domain) for i, domain in enumerate(domains)]
        if prod(domain.size for domain in domains) > _ENUMERATED:
            image = sparse_image(template, domains)
            return image if image and image.size else Domain([interval(template, stand_ins)])
        values = set()
        for row in product(*domains):
            with suppress(ZeroDivisionError):
                values.add(evaluate(template, row, stand_ins))
        return Domain.of(values or [0])

    return network.relations.shared(("values", template, domains), build)
