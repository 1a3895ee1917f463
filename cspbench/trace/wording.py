"""Steps and outcomes in words, for the terminal and the page alike."""

from cspbench.display import counted, printable
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain, Variable, first_names
from cspbench.record import LIMITS
from cspbench.trace.run import Tracer
from cspbench.trace.steps import Backtrack, Cause, Decision, Failure, Removal, Revision, Solution, Step

_MOST_NAMES = 6
_LONGEST_LISTED_RUN = 4
_DEEPEST_INDENT = 24
_UNNAMED = {"objective": "the objective", "nogood": "a nogood", "unknown": "a consistency that names no constraint"}
_WAYS_BACK = {"step": "backtrack", "jump": "jump back", "restart": "restart"}
# These say nothing that the scope does not.
_PLAIN_KINDS = ("intension", "extension")


def line(instance: Instance, step: Step) -> str:
    """What follows from a decision is indented under it."""
    if isinstance(step, Decision):
        return f"{'  ' * min(step.depth - 1, _DEEPEST_INDENT)}{sentence(instance, step)}  [node {step.node}]"
    return "  " * min(step.depth, _DEEPEST_INDENT + 1) + sentence(instance, step)


def sentence(instance: Instance, step: Step) -> str:
    return printable(_sentence(instance, step))


def _sentence(instance: Instance, step: Step) -> str:
    match step:
        case Decision():
            return f"decide {_decision(instance, step)}"
        case Removal(variable=x):
            return f"{_phase(step.cause)}remove {values(instance, x, step.lost)} from {x.name}, by {_cause(step.cause)}"
        case Revision():
            subject = f"{step.variable.name} against " if step.variable else ""
            return f"{_phase(step.cause)}revise {subject}{_cause(step.cause)}"
        case Failure():
            verb = "fail" if step.is_counted else "dead end" if step.depth else "the root is refuted"
            emptied = f": no value is left for {step.emptied.name}" if step.emptied else ""
            return f"{_phase(step.cause)}{verb}, by {_cause(step.cause)}{emptied}"
        case Backtrack():
            others = f" and {counted(step.levels - 1, 'decision')} below it" if step.levels > 1 else ""
            return f"{_WAYS_BACK[step.how]}: undo {_decision(instance, step.undone)}{others}"
    assert isinstance(step, Solution)
    cost = "" if step.cost is None else f", of cost {step.cost}"
    return f"solution {step.number}{cost}: " + " ".join(f"{name}={value}" for name, value in step.values.items())


def values(instance: Instance, x: Variable, domain: Domain) -> str:
    words: list[object] = []
    for low, high in domain.ranges:
        if high - low < _LONGEST_LISTED_RUN or x.symbolic:
            words += [instance.shown(x, value) for value in range(low, high + 1)]
        else:
            words.append(f"{low}..{high}")
    return " ".join(map(str, words))


def outcome(tracer: Tracer) -> str:
    """The counts are of the steps shown."""
    record, told = tracer.record, tracer.narrator
    if told is None:
        return f"{record.status} before search"
    counts = (counted(told.nodes, "node"), counted(told.failures, "failure"), counted(told.solutions, "solution"))
    status = "unfinished" if told.is_cut_short else record.status
    cost = f" {record.objective}" if status == "OPTIMUM" else ""
    return f"{status}{cost}: {', '.join(counts)}"


def stop_note(tracer: Tracer) -> str | None:
    """Why the trace ends before the search does."""
    record, told = tracer.record, tracer.narrator
    if told and told.is_cut_short:
        return f"The trace stopped at the limit of {counted(told.steps, 'event')}; --max-events raises it."
    if record.status in LIMITS:
        return f"The trace stopped early, with {record.status}{f': {record.message}' if record.message else ''}."
    return None


def _decision(instance: Instance, step: Decision) -> str:
    return f"{step.variable.name} {'=' if step.assigns else '!='} {instance.shown(step.variable, step.value)}"


def _phase(cause: Cause) -> str:
    return "preprocess: " if cause.is_preprocess else ""


def _cause(cause: Cause) -> str:
    if cause.constraint is None:
        return _UNNAMED[cause.kind]
    scope, kind = cause.constraint.scope, cause.constraint.kind
    names = first_names(scope, _MOST_NAMES)
    return f"{cause.name} ({'' if kind in _PLAIN_KINDS else f'{kind} '}on {names or 'no variable'})"
