"""Makes division by a constant linear, with a new variable for each quotient."""

from collections.abc import Sequence

from cspbench.model.expressions import Call, Expression, is_defined
from cspbench.model.variables import Domain, Variable


def without_division(expressions: Sequence[Expression], first_index: int) -> list[Expression]:
    """The same expressions, then those that define the new variables, which are numbered from `first_index`."""
    quotients: dict[tuple[Expression, int], Variable] = {}

    def rewritten(node: Expression) -> Expression:
        if not isinstance(node, Call):
            return node
        operands = tuple(map(rewritten, node.operands))
        if node.operator not in ("div", "mod") or not is_defined(node):
            return Call(node.operator, operands)
        dividend, divisor = operands
        assert isinstance(divisor, int)
        quotient = quotients.setdefault((dividend, divisor), Variable(first_index + len(quotients), "", Domain([])))
        return quotient if node.operator == "div" else _remainder(dividend, divisor, quotient)

    return [*map(rewritten, expressions), *[_definition(*key, quotient) for key, quotient in quotients.items()]]


def _remainder(dividend: Expression, divisor: int, quotient: Variable) -> Expression:
    return Call("sub", (dividend, Call("mul", (divisor, quotient))))


def _definition(dividend: Expression, divisor: int, quotient: Variable) -> Expression:
    """The remainder has the dividend's sign, and is smaller than the divisor."""
    rest = _remainder(dividend, divisor, quotient)
    above = Call("and", (Call("ge", (dividend, 0)), Call("ge", (rest, 0)), Call("lt", (rest, divisor))))
    below = Call("and", (Call("lt", (dividend, 0)), Call("le", (rest, 0)), Call("gt", (rest, -divisor))))
    return Call("or", (above, below))
