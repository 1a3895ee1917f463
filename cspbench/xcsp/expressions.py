"""Expressions in functional notation, and the templates that constraints share."""

import re
from collections.abc import Callable, Sequence

from cspbench.errors import InputError, UnsupportedError, suggestion
from cspbench.model.constraints import Intension, Label
from cspbench.model.expressions import OPERATORS, Argument, Call, Expression, Parameter
from cspbench.xcsp import limits
from cspbench.xcsp.document import counted, quoted

_TOKEN = re.compile(r"[^\s(),]++(?:\s*\()?|[(),]")
_ASSOCIATIVE = frozenset(("add", "mul", "and", "or", "min", "max"))
# The other operators take any number from two up.
_ARITIES = {
    **dict.fromkeys(("neg", "abs", "sqr", "not"), 1),
    **dict.fromkeys(("sub", "div", "mod", "pow", "dist", "lt", "le", "gt", "ge", "imp", "in", "notin"), 2),
    "if": 3,
}


def parse_expression(text: str, leaf: Callable[[str], Expression]) -> Expression:
    """Without recursion, and with chains such as add(a,add(b,c)) flattened as they are read."""
    enclosing: list[tuple[str, list[Expression]]] = []
    name, depth = "", 0
    operands: list[Expression] = []
    wants_operand = True
    for token in _TOKEN.findall(text):
        if wants_operand and token[-1] == "(" and len(token) > 1:
            enclosing.append((name, operands))
            outer, name = name, token[:-1].rstrip()
            if name != outer or name not in _ASSOCIATIVE:
                _require_operator(name, outer in ("in", "notin") and len(operands) == 1)
                operands, depth = [], depth + 1
                if depth > limits.MAX_DEPTH:
                    raise InputError(f"an expression is nested more than {limits.MAX_DEPTH} deep")
        elif wants_operand and token not in "(),":
            operands.append(leaf(token))
            wants_operand = False
        elif token == "," and enclosing and not wants_operand:
            wants_operand = True
        elif token == ")" and enclosing and (not wants_operand or (name == "set" and not operands)):
            outer, siblings = enclosing.pop()
            if siblings is not operands:
                siblings.append(_call(name, operands))
                depth -= 1
            name, operands, wants_operand = outer, siblings, False
        else:
            raise InputError(f"unexpected {quoted(token)} in the expression {quoted(text)}")
    if enclosing or wants_operand:
        raise InputError(f"the expression {quoted(text)} is incomplete")
    return operands[0]


def _require_operator(name: str, set_allowed: bool) -> None:
    if name == "set" and not set_allowed:
        raise UnsupportedError("'set' is supported only as the second operand of 'in' and 'notin'")
    if name != "set" and name not in OPERATORS:
        raise UnsupportedError(f"the operator {quoted(name)} is not supported{suggestion(name, OPERATORS)}")


def _call(name: str, operands: list[Expression]) -> Expression:
    if name in _ARITIES and len(operands) != _ARITIES[name]:
        raise InputError(f"'{name}' takes {counted(_ARITIES[name], 'operand')}, not {len(operands)}")
    if name in ("in", "notin"):
        tested, members = operands
        if not isinstance(members, Call) or members.operator != "set":
            raise InputError(f"the second operand of '{name}' must be a set(...)")
        return Call(name, (tested, *members.operands))
    if len(operands) == 1 and name not in _ARITIES and name != "set":
        if name in ("eq", "ne", "iff"):
            raise InputError(f"'{name}' takes at least 2 operands")
        return Call("ne", (operands[0], 0)) if name in ("and", "or", "xor") else operands[0]
    return Call(name, tuple(operands))


class Template:
    """An expression over parameters. `leaf` gives a word's value, or a Parameter with its place among the arguments."""

    def __init__(self, text: str, leaf: Callable[[str], int | Parameter]) -> None:
        positions: dict[int, int] = {}

        def renumbered(word: str) -> Expression:
            found = leaf(word)
            return (
                Parameter(positions.setdefault(found.position, len(positions)))
                if isinstance(found, Parameter)
                else found
            )

        self.expression = parse_expression(text, renumbered)
        # An argument that the expression never uses stays out of the scope.
        self.used = list(positions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Template) and (self.expression, self.used) == (other.expression, other.used)

    def instantiate(self, arguments: Sequence[Argument], label: Label) -> Intension:
        return Intension(self.expression, [arguments[position] for position in self.used], label)
