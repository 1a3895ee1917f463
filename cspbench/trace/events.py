"""Steps as the JSON objects that docs/guides/trace.md lists."""

from typing import Any

from cspbench.model.instance import Instance
from cspbench.model.variables import Domain, Variable
from cspbench.trace.steps import Backtrack, Cause, Decision, Failure, Removal, Revision, Solution, Step

_MOST_LISTED = 1000


def as_event(instance: Instance, step: Step) -> dict[str, Any] | None:
    """None for a failure that the record does not count, so that `fail` events number its `failures`."""
    details: dict[str, Any]
    match step:
        case Decision(variable=x):
            event, value = "decide", instance.shown(x, step.value)
            operator = "=" if step.assigns else "!="
            details = {"parent": step.parent, "variable": x.name, "operator": operator, "value": value}
        case Removal(variable=x):
            event, details = "remove", {"variable": x.name, "values": _values(instance, x, step.lost)}
            details |= _cause(step.cause)
        case Revision():
            event, details = "revise", {"variable": step.variable and step.variable.name} | _cause(step.cause)
        case Failure(is_counted=True):
            event, details = "fail", {"variable": step.emptied and step.emptied.name} | _cause(step.cause)
        case Backtrack():
            event, details = "backtrack", {"kind": step.how, "levels": step.levels}
        case Solution():
            event, details = "solution", {"solution": step.values, "objective": step.cost}
        case _:
            return None
    return {"event": event, "node": step.node, "depth": step.depth} | details


def _cause(cause: Cause) -> dict[str, Any]:
    return {"cause": cause.kind, "constraint": cause.name, "preprocess": cause.is_preprocess}


def _values(instance: Instance, x: Variable, lost: Domain) -> list[int | str]:
    if lost.size <= _MOST_LISTED or x.symbolic:
        return [instance.shown(x, value) for value in lost]
    return [low if low == high else f"{low}..{high}" for low, high in lost.ranges]
