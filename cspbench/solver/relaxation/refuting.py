"""Adds up the counting constraints to a contradiction, where the linear program has no solution.

The program minimises what every row must be lifted by to hold. As in bounding.py, only its multipliers are used, and
the sum that they give is exact.
"""

from collections.abc import Callable, Iterator

from cspbench.model.comparison import AllDifferent, Clause
from cspbench.model.constraints import Constraint, Intension
from cspbench.model.counting import Cardinality, Count, Flow, Knapsack, Sum
from cspbench.model.expressions import Call, Expression, variables_of
from cspbench.model.instance import Instance
from cspbench.model.packing import BinPacking
from cspbench.solver.network import Network
from cspbench.solver.relaxation.constraints import program_of
from cspbench.solver.relaxation.program import ONE, total
from cspbench.solver.relaxation.solving import minimise

_COUNTING = (Sum, Count, Cardinality, Knapsack, BinPacking, Flow)
_LINEAR_OPERATORS = frozenset(("add", "sub", "neg", "mul", "lt", "le", "eq", "ge", "gt"))
_SCALE = 2**40


def refutes(network: Network, instance: Instance, watch: Callable[[], None]) -> bool:
    """At a propagated root."""
    program = program_of(network, _worth_adding(instance))
    if len(program.rows) < 2:
        return False
    rows = [row for row, _ in program.rows] + [total([(-1, row)]) for row, is_equal in program.rows if is_equal]
    lift = len(program.bounds)
    optimum = minimise({lift: 1}, [row | {lift: 1} for row in rows], [], [*program.bounds, (0, None)], watch)
    if optimum is None:
        return False
    added = total((round(each * _SCALE), row) for each, row in zip(optimum.multipliers, rows, strict=True) if each > 0)
    return added.pop(ONE, 0) + sum(weight * program.bounds[k][weight > 0] for k, weight in added.items()) < 0


def _worth_adding(instance: Instance) -> Iterator[Constraint]:
    """None unless some constraint adds up: loading the LP solver takes longer than many a search."""
    constraints = instance.stored()
    if any(map(_adds_up, constraints.samples())):
        yield from constraints.like(_adds_up)
        yield from constraints.like(lambda each: not _adds_up(each) and _is_linear(each))


def _adds_up(constraint: Constraint) -> bool:
    if isinstance(constraint, Intension):
        return len(constraint.scope) > 3 and _is_arithmetic(constraint.template)
    return isinstance(constraint, _COUNTING)


def _is_linear(constraint: Constraint) -> bool:
    if isinstance(constraint, Intension):
        return _is_arithmetic(constraint.template) or _is_clause(constraint.expression)
    return isinstance(constraint, AllDifferent | Clause)


def _is_clause(node: Expression) -> bool:
    if not isinstance(node, Call) or node.operator not in ("or", "imp"):
        return False
    return all(len(variables_of([each])) < 2 for each in node.operands)


def _is_arithmetic(node: Expression) -> bool:
    return not isinstance(node, Call) or (
        node.operator in _LINEAR_OPERATORS and all(map(_is_arithmetic, node.operands))
    )
