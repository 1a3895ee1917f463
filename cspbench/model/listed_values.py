"""The constraints that confine a term to a short list of values, whatever its domain."""

from collections.abc import Iterator

from cspbench.model.conditions import Global, Terms
from cspbench.model.connection import Channel, Circuit, Element, ElementMatrix
from cspbench.model.constraints import Constraint, Intension
from cspbench.model.counting import Cardinality
from cspbench.model.expressions import Call, Expression, Parameter, abstract, variables_of
from cspbench.model.intervals import union_of_domains
from cspbench.model.languages import Regular
from cspbench.model.tabulation import sparse_image
from cspbench.model.variables import Domain, Variable


def may_list_values(constraint: Constraint) -> bool:
    """By its form alone, so that one answer serves a whole batch."""
    match constraint:
        case Intension(template=Call("eq", (Parameter(), Call()) | (Call(), Parameter()))):
            return True
    return isinstance(constraint, Global)


def listed_values(constraint: Constraint) -> Iterator[tuple[Expression, Domain]]:
    """Each such term, with the values that it can have in a solution."""
    match constraint:
        case Intension() if may_list_values(constraint):
            yield from _images(constraint.expression)
        case Element():
            if constraint.index is not None:
                yield constraint.index, _positions(constraint.start, constraint.terms)
            yield from _results(constraint, constraint.terms)
        case ElementMatrix():
            yield from _results(constraint, tuple([term for row in constraint.rows for term in row]))
        case Regular():
            alphabet = constraint.automaton.alphabet
            yield from ((term, alphabet) for term in constraint.terms)
        case Cardinality() if constraint.closed and (values := _constants(constraint.values)):
            yield from ((term, values) for term in constraint.terms)
        case Circuit():
            nodes = _positions(constraint.start, constraint.terms)
            yield from ((term, nodes) for term in constraint.terms)
        case Channel():
            firsts = _positions(constraint.first_start, constraint.first)
            seconds = _positions(constraint.second_start, constraint.second)
            yield from ((term, seconds) for term in constraint.first)
            if len(constraint.first) == len(constraint.second):
                yield from ((term, firsts) for term in constraint.second)


def _results(element: Element | ElementMatrix, terms: Terms) -> Iterator[tuple[Expression, Domain]]:
    operator, operand = element.condition
    if operator == "eq" and not isinstance(operand, Domain):
        yield operand, union_of_domains(terms)


def _images(equation: Expression) -> Iterator[tuple[Expression, Domain]]:
    assert isinstance(equation, Call)
    for result, other in (equation.operands, equation.operands[::-1]):
        if isinstance(result, Variable) and isinstance(other, Call):
            domains = tuple([x.domain for x in variables_of([other])])
            if image := sparse_image(abstract(other)[0], domains):
                yield result, image


def _positions(start: int, terms: Terms) -> Domain:
    return Domain([(start, start + len(terms) - 1)])


def _constants(terms: Terms) -> Domain | None:
    """None unless they all are."""
    values = [term for term in terms if isinstance(term, int)]
    return Domain.of(values) if len(values) == len(terms) else None
