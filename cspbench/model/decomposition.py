"""A constraint as expressions that together mean exactly what it does."""

from collections.abc import Iterable, Iterator, Sequence

from cspbench.model.comparison import AllEqual, Clause, Instantiation, Lex, Ordered
from cspbench.model.conditions import Condition, Global, meets
from cspbench.model.connection import Channel, ChannelValue, Element, Extremum
from cspbench.model.consequences import consequences, sum_as_expression
from cspbench.model.constraints import Constraint, Intension, Membership
from cspbench.model.counting import Cardinality, Count, Knapsack, Sum
from cspbench.model.expressions import Call, Expression, is_defined
from cspbench.model.packing import BinPacking, NoOverlap

# The expression for two rows grows with the square of their length.
_LONGEST_LEX = 100


def decomposition(constraint: Constraint) -> Iterable[Expression] | None:
    """None for the other kinds, and where a term may divide by zero. There can be far more than it has terms."""
    if isinstance(constraint, Global) and not all(map(is_defined, constraint.parts)):
        return None
    match constraint:
        case Intension() if is_defined(expression := constraint.expression):
            return [expression]
        case Membership():
            return [meets(constraint.scope[0], Condition("in" if constraint.positive else "notin", constraint.members))]
        case Sum() | Count() | Ordered() | NoOverlap() | AllEqual(excepted=()) | Element(index=None):
            return consequences(constraint)
        case Lex(matrix=False) if len(constraint.rows[0]) <= _LONGEST_LEX:
            return consequences(constraint)
        case Extremum():
            return [meets(Call(constraint.kind[:3], constraint.terms), constraint.condition)]
        case Instantiation():
            return [Call("eq", pair) for pair in zip(constraint.terms, constraint.values, strict=True)]
        case Clause():
            literals = [*[(x, 1) for x in constraint.positive], *[(x, 0) for x in constraint.negative]]
            return [Call("or", (0, 0, *[Call("eq", literal) for literal in literals]))]
        case Knapsack():
            weight = Sum(constraint.terms, constraint.weights, constraint.weight_condition)
            profit = Sum(constraint.terms, constraint.profits, constraint.profit_condition)
            return [sum_as_expression(weight), sum_as_expression(profit)]
        case Cardinality():
            return _cardinality(constraint)
        case BinPacking(per_bin=True):
            bins = enumerate(constraint.conditions, constraint.start)
            return (_load(constraint.terms, constraint.sizes, *each) for each in bins)
        case Channel():
            return _channel(constraint)
        case ChannelValue():
            return _channel_value(constraint)
    return None


def _load(terms: Sequence[Expression], sizes: Sequence[int], value: Expression, condition: Condition) -> Expression:
    """The sizes of the terms that have this value add up to meet the condition."""
    return sum_as_expression(Sum([Call("eq", (term, value)) for term in terms], sizes, condition))


def _cardinality(constraint: Cardinality) -> Iterator[Expression]:
    for value, occurs in zip(constraint.values, constraint.occurs, strict=True):
        yield _load(constraint.terms, [1] * len(constraint.terms), value, occurs)
    if constraint.closed:
        yield from (Call("in", (term, *constraint.values)) for term in constraint.terms)


def _channel(channel: Channel) -> Iterator[Expression]:
    for i, term in enumerate(channel.first, channel.first_start):
        places = enumerate(channel.second, channel.second_start)
        pairs = [Call("and", (Call("eq", (term, j)), Call("eq", (other, i)))) for j, other in places]
        yield Call("or", (0, 0, *pairs))


def _channel_value(channel: ChannelValue) -> Iterator[Expression]:
    yield Call("in", (channel.value, *range(channel.start, channel.start + len(channel.terms))))
    for position, term in enumerate(channel.terms, channel.start):
        yield Call("eq", (Call("eq", (term, 1)), Call("eq", (channel.value, position))))
