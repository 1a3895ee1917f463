"""cumulative: time-tabling for an upper limit, and a sum at each task's start and end for any other condition."""

from cspbench.model.conditions import Condition, meets
from cspbench.model.counting import Sum
from cspbench.model.expressions import Call, Expression
from cspbench.model.packing import Cumulative
from cspbench.model.variables import Domain, Variable
from cspbench.solver.network import Network
from cspbench.solver.propagators.packing.timetable import Timetable
from cspbench.solver.propagators.terms import post_expression, variable_for, variables_for

Task = tuple[Variable, Variable, Variable]


def post(network: Network, constraint: Cumulative, origin: int) -> None:
    network.inexact()
    columns = [
        variables_for(network, each, origin) for each in (constraint.origins, constraint.lengths, constraint.heights)
    ]
    tasks: list[Task] = list(zip(columns[0], columns[1], columns[2], strict=True))
    for start, length, end in zip(constraint.origins, constraint.lengths, constraint.ends, strict=False):
        post_expression(network, Call("eq", (Call("add", (start, length)), end)), origin)
    condition = constraint.condition
    post_expression(network, meets(0, condition), origin)
    tasks = [task for task in tasks if network.domain(task[1]).high > 0 and network.domain(task[2]) != Domain.of([0])]
    limit, is_all = _upper_limit(condition)
    if not tasks:
        return
    if limit is not None:
        capacity = variable_for(network, limit, origin)
        Timetable(network, tasks, capacity, (), origin)
        if is_all and all(network.domain(height).low >= 0 for _, _, height in tasks):
            _post_tall_tasks(network, tasks, capacity, origin)
            return
    ends = variables_for(network, [Call("add", (start, length)) for start, length, _ in tasks], origin)
    for time in dict.fromkeys([start for start, _, _ in tasks] + ends):
        shares = [
            Call(
                "mul",
                (
                    height,
                    variable_for(network, Call("and", (Call("le", (start, time)), Call("lt", (time, end)))), origin),
                ),
            )
            for (start, _, height), end in zip(tasks, ends, strict=True)
        ]
        network.post_ac(Sum(shares, [1] * len(shares), condition), origin)


def _upper_limit(condition: Condition) -> tuple[Expression | None, bool]:
    """The most that the condition allows, and whether that is all that it asks of loads from 0 up."""
    operator, operand = condition
    if isinstance(operand, Domain):
        is_limit = operator == "in" and operand.size > 0
        return operand.high if is_limit else None, len(operand.ranges) == 1
    if operator == "lt":
        return operand - 1 if isinstance(operand, int) else Call("sub", (operand, 1)), True
    # The load 0 must meet it too, so `eq` leaves no other.
    return operand if operator in ("le", "eq") else None, True


def _post_tall_tasks(network: Network, tasks: list[Task], limit: Variable, origin: int) -> None:
    """No two tasks that take over half of the limit can overlap."""
    tall = [task for task in tasks if 2 * network.domain(task[2]).low > max(network.domain(limit).high, 0)]
    if len(tall) > 1:
        from cspbench.solver.propagators.packing.edge_finding import EdgeFinding

        EdgeFinding(network, [task[0] for task in tall], [task[1] for task in tall], origin)
