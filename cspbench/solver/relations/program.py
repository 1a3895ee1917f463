"""An expression template as flat arrays in prefix order, and its evaluation."""

import cython
from cython.cimports.cspbench.solver.core.memory import Memory
from cython.cimports.cspbench.solver.core.types import Bool, Int, Long, Longs
from cython.cimports.cspbench.solver.relations.nodes import (
    ABS,
    ADD,
    AND,
    ARGUMENT,
    CONSTANT,
    DIST,
    DIV,
    EQ,
    GE,
    GT,
    IF_ELSE,
    IFF,
    IMP,
    IN,
    LE,
    LT,
    MAX,
    MIN,
    MOD,
    MUL,
    NE,
    NEG,
    NOT,
    NOTIN,
    OR,
    POW,
    SQR,
    SUB,
    XOR,
)

from cspbench.model.expressions import Call, Expression, Parameter
from cspbench.model.variables import Variable

_KINDS = {
    "neg": NEG, "abs": ABS, "sqr": SQR, "not": NOT, "sub": SUB, "div": DIV, "mod": MOD, "pow": POW, "dist": DIST,
    "lt": LT, "le": LE, "gt": GT, "ge": GE, "add": ADD, "mul": MUL, "min": MIN, "max": MAX, "eq": EQ, "ne": NE,
    "iff": IFF, "xor": XOR, "in": IN, "notin": NOTIN, "if": IF_ELSE, "and": AND, "or": OR, "imp": IMP,
}  # fmt: skip


def _flatten(expression: Expression, kinds: list[int], ends: list[int], payloads: list[int]) -> None:
    node = len(kinds)
    ends.append(0)
    if isinstance(expression, Call):
        kinds.append(_KINDS[expression.operator])
        payloads.append(0)
        for operand in expression.operands:
            _flatten(operand, kinds, ends, payloads)
    else:
        kinds.append(ARGUMENT if isinstance(expression, Parameter) else CONSTANT)
        assert not isinstance(expression, Variable)
        payloads.append(expression.position if isinstance(expression, Parameter) else expression)
    ends[node] = len(kinds)


@cython.cclass
class Program:
    """Arithmetic that could overflow is never an Intension, so nothing here checks for it."""

    def __init__(self, memory: Memory, template: Expression) -> None:
        kinds: list[int] = []
        ends: list[int] = []
        payloads: list[int] = []
        _flatten(template, kinds, ends, payloads)
        self.length = len(kinds)
        self.kinds = memory.ints_of(kinds)
        self.ends = memory.ints_of(ends)
        self.payloads = memory.longs_of(payloads)
        self.results = memory.new_longs(self.length)

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds(self, arguments: Longs) -> Bool:
        self.undefined = False
        return _operand(self, 0, arguments) != 0 and not self.undefined

    @cython.cfunc
    @cython.exceptval(check=False)
    def value(self, node: Int, arguments: Longs) -> Long:
        """Sets `undefined` on a division by zero, and never clears it."""
        return _operand(self, node, arguments)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _operand(program: Program, node: Int, arguments: Longs) -> Long:
    if program.kinds[node] == ARGUMENT:
        return arguments[program.payloads[node]]
    if program.kinds[node] == CONSTANT:
        return program.payloads[node]
    return _call(program, node, arguments)


@cython.cfunc
@cython.exceptval(check=False)
def _call(program: Program, node: Int, arguments: Longs) -> Long:
    kind: Int = program.kinds[node]
    a: Long = _operand(program, node + 1, arguments)
    second: Int = program.ends[node + 1]
    if kind <= NOT:
        return -a if kind == NEG else max(a, -a) if kind == ABS else a * a if kind == SQR else a == 0
    if kind <= GE:
        return _binary(program, kind, a, _operand(program, second, arguments))
    if kind == IF_ELSE:
        return _operand(program, second if a else program.ends[second], arguments)
    if kind == IMP:
        return a == 0 or _operand(program, second, arguments) != 0
    if kind in (AND, OR):
        while second < program.ends[node] and (a != 0) == (kind == AND):
            a = _operand(program, second, arguments)
            second = program.ends[second]
        return a != 0
    return _fold(program, node, a, arguments)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _binary(program: Program, kind: Int, a: Long, b: Long) -> Long:
    if kind == SUB:
        return a - b
    if kind == DIST:
        return max(a - b, b - a)
    if kind >= LT:
        return a < b if kind == LT else a <= b if kind == LE else a > b if kind == GT else a >= b
    if kind == POW:
        return _power(program, a, b)
    if b == 0:
        program.undefined = True
        return 0
    # Compiled with C's division, which truncates as XCSP's does.
    return a // b if kind == DIV else a % b


@cython.cfunc
@cython.exceptval(check=False)
def _power(program: Program, base: Long, exponent: Long) -> Long:
    if base in (1, -1):
        return base if exponent & 1 else 1
    program.undefined |= exponent < 0
    power: Long = 1
    while exponent > 0 and power:
        power *= base
        exponent -= 1
    return power


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _fold(program: Program, node: Int, a: Long, arguments: Longs) -> Long:
    """The operators that take any number of operands and evaluate them all. `a` is the first."""
    kind: Int = program.kinds[node]
    result: Long = a if kind <= MAX else a != 0 if kind == XOR else kind != IN
    program.results[node + 1] = a
    operand: Int = program.ends[node + 1]
    while operand < program.ends[node]:
        b: Long = _operand(program, operand, arguments)
        if kind == ADD:
            result += b
        elif kind == MUL:
            result *= b
        elif kind == MIN:
            result = min(result, b)
        elif kind == MAX:
            result = max(result, b)
        elif kind == EQ:
            result &= a == b
        elif kind == IFF:
            result &= (a != 0) == (b != 0)
        elif kind == XOR:
            result ^= b != 0
        elif kind == IN:
            result |= a == b
        elif kind == NOTIN:
            result &= a != b
        elif kind == NE:
            earlier: Int = node + 1
            while earlier < operand:
                result &= program.results[earlier] != b
                earlier = program.ends[earlier]
            program.results[operand] = b
        operand = program.ends[operand]
    return result
