"""Expressions as nodes of a graph: the value of one, and how far a false one is from being true."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations, pairwise

from cspbench.model.expressions import Call, Expression
from cspbench.model.variables import Variable
from cspbench.solver.propagators.terms import TRUTH_VALUED
from cspbench.solver.relaxation.program import ONE, Linear, TooLargeError, total
from cspbench.solver.search.local.graph import Graph

_OPPOSITES = {"le": "gt", "lt": "ge", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
_HIGHEST_POWER = 52


class Formulas:
    """Give it only expressions that are plainly defined. `form_of` gives a variable's value."""

    def __init__(self, graph: Graph, form_of: Callable[[Variable], Linear]) -> None:
        self._graph, self._form_of = graph, form_of

    def value(self, expression: Expression) -> Linear:
        graph = self._graph
        match expression:
            case int():
                return {ONE: expression}
            case Variable():
                return self._form_of(expression)
            case Call("add", operands):
                return total((1, self.value(each)) for each in operands)
            case Call("sub", (left, right)):
                return self._difference(left, right)
            case Call("neg", (operand,)):
                return self._difference(0, operand)
            case Call("abs", (operand,)):
                return graph.distance(self.value(operand))
            case Call("dist", (left, right)):
                return graph.distance(self._difference(left, right))
            case Call("mul", operands):
                return reduce(graph.product, map(self.value, operands))
            case Call("sqr", (operand,)):
                return self.value(Call("pow", (operand, 2)))
            case Call("pow", (base, int(exponent))):
                if exponent > _HIGHEST_POWER:
                    raise TooLargeError
                return reduce(graph.product, [self.value(base)] * exponent)
            case Call("div", (dividend, int(divisor))):
                return graph.quotient(self.value(dividend), divisor)
            case Call("mod", (dividend, int(divisor))):
                form = self.value(dividend)
                return total([(1, form), (-divisor, graph.quotient(form, divisor))])
            case Call("min" | "max" as name, operands):
                return graph.least([self.value(each) for each in operands], 1 if name == "min" else -1)
            case Call("if", (condition, then, otherwise)):
                return graph.select(self._truth(condition), [self.value(otherwise), self.value(then)])
        return self._truth(expression)

    def violation(self, expression: Expression) -> Linear:
        """0 if it is true, and else positive."""
        graph = self._graph
        match _simplified(expression):
            case Call("and", operands):
                return total((1, self.violation(each)) for each in operands)
            case Call("or", operands):
                return graph.least([self.violation(each) for each in operands if each != 0] or [{ONE: 1}])
            case Call("eq", (left, right)):
                return graph.distance(self._difference(left, right))
            case Call("le" | "lt" | "ge" | "gt" as name, (left, right)):
                return graph.excess(self._overshoot(name, left, right))
        return _negation(self._truth(expression))

    def _truth(self, expression: Expression) -> Linear:
        """1 if it is true, and else 0."""
        graph = self._graph
        match _simplified(expression):
            case Call("not", (operand,)):
                return _negation(self._truth(operand))
            case Call("and", operands):
                return _negation(graph.is_positive(total((1, _negation(self._truth(each))) for each in operands)))
            case Call("or", operands):
                return graph.is_positive(total((1, self._truth(each)) for each in operands))
            case Call("xor", operands):
                count = total((1, self._truth(each)) for each in operands)
                return graph.clamp(total([(1, count), (-2, graph.quotient(count, 2))]), 0, 1)
            case Call("iff", (left, right)):
                return graph.is_zero(total([(1, self._truth(left)), (-1, self._truth(right))]))
            case Call("eq", (left, right)):
                return graph.is_zero(self._difference(left, right))
            case Call("ne", (left, right)):
                return _negation(graph.is_zero(self._difference(left, right)))
            case Call("le" | "lt" | "ge" | "gt" as name, (left, right)):
                return _negation(graph.is_positive(self._overshoot(name, left, right)))
        return _negation(graph.is_zero(self.value(expression)))

    def _difference(self, left: Expression, right: Expression) -> Linear:
        return total([(1, self.value(left)), (-1, self.value(right))])

    def _overshoot(self, name: str, left: Expression, right: Expression) -> Linear:
        """At most 0 where the comparison holds."""
        smaller, larger = (left, right) if name in ("le", "lt") else (right, left)
        return total([(1, self.value(smaller)), (-1, self.value(larger)), (name in ("lt", "gt"), {ONE: 1})])


def _negation(truth: Linear) -> Linear:
    return total([(1, {ONE: 1}), (-1, truth)])


def _simplified(expression: Expression) -> Expression:
    """Its outermost operator is then no `imp`, `in` or `notin`, and a comparison has two operands."""
    if not isinstance(expression, Call) or expression.operator not in TRUTH_VALUED:
        return expression
    match expression:
        case Call("imp", (condition, consequence)):
            return Call("or", (Call("not", (condition,)), consequence))
        case Call("in", (tested, member)):
            return Call("eq", (tested, member))
        case Call("in", (tested, *members)):
            return Call("or", tuple([Call("eq", (tested, member)) for member in members]))
        case Call("notin", (tested, *members)):
            return _all_of("ne", [(tested, member) for member in members])
        case Call("eq" | "iff" as name, operands) if len(operands) != 2:
            return _all_of(name, list(pairwise(operands)))
        case Call("ne", operands) if len(operands) != 2:
            return _all_of("ne", list(combinations(operands, 2)))
        case Call("not", (Call(name, (_, _) as operands),)) if name in _OPPOSITES:
            return Call(_OPPOSITES[name], operands)
    return expression


def _all_of(name: str, pairs: Sequence[tuple[Expression, Expression]]) -> Call:
    return Call("and", tuple([Call(name, pair) for pair in pairs]))
