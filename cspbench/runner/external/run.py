"""One run of another solver: it gets a file that it can read, and its answer is checked."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from cspbench import status, xcsp
from cspbench.config.solvers import ExternalSolver
from cspbench.errors import CspbenchError, InputError, UnsupportedError
from cspbench.external_answers import Output
from cspbench.record import ANSWERS, Record, note_cost
from cspbench.runner.external.complaints import complaint, is_refusal
from cspbench.runner.external.presets import command_line, counts
from cspbench.runner.processes.output import Answer, Log
from cspbench.runner.processes.supervisor import Outcome, Supervisor
from cspbench.solver.settings import Limits
from cspbench.transform import shuffled
from cspbench.xcsp.reader import has_objective

COPY_NAME = "instance.xml"
# Converting and checking are not the solver's work: each has a process and a limit of its own.
_CHORE_LIMITS = Limits(time=600)
_STATUSES = {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT", "OPTIMUM FOUND": "OPTIMUM", "UNSUPPORTED": "UNSUPPORTED"}
_FOUND = ("SAT", "OPTIMUM")

T = TypeVar("T")


@dataclass
class _Checked:
    """What the instance says of a solution: fields for the record, or why there are none."""

    fields: dict[str, Any] = field(default_factory=dict)
    unreadable: str | None = None
    violation: str | None = None


def run_external(path: Path, solver: ExternalSolver, supervisor: Supervisor, log: Log, scratch: Path) -> Record:
    record, answer = Record(), Answer()

    def output(data: bytes) -> None:
        log.feed(data)
        known = answer.cost
        answer.feed(data)
        if answer.cost is not None and answer.cost != known:
            note_cost(record.costs, supervisor.estimated_cpu(), answer.cost)

    try:
        copy = _chore(supervisor, lambda: _readable_file(path, solver, scratch))
        if solver.all and solver.preset and _chore(supervisor, lambda: has_objective(copy)):
            # Asked for all solutions, cosoco calls its first one optimal. The others optimise anyway.
            solver = replace(solver, all=False)
            record.warnings.append("`all` does not apply: this solver optimises an instance that has an objective")
        command = command_line(solver, str(copy))
        directory = solver.directory if Path(solver.directory).is_dir() else str(scratch)
        outcome = supervisor.execute(command, directory, solver.limits, output, log.feed)
        record.cpu, record.wall, record.memory_mb = outcome.cpu, outcome.wall, outcome.memory
        counted, said = counts(solver, answer, log.ending()), Output(log.content(), outcome.exit_code)
        vars(record).update(counted)
        status.accept_claim(record, *_claim(answer, outcome, said, log, solver.limits))
        outcome.apply_limits(record, solver.limits)
        record.objective = answer.cost
        try:
            checked = _chore(supervisor, lambda: _check(path, answer.solution()))
        except UnsupportedError as error:
            if record.status in ANSWERS or record.objective is not None:
                record.warnings.append(f"the answer was not checked: {error.cause}")
        else:
            _judge(record, checked, answer)
        record.solutions = max(counted.get("solutions", 0), int(record.status in _FOUND or bool(record.solution)))
        status.demote_unfinished(vars(record), said, solver.all)
        if solver.all and record.status == "SAT" and "solutions" not in counted:
            record.solutions = None
            record.warnings.append("the number of solutions is unknown: the solver printed no `d FOUND SOLUTIONS`")
    except CspbenchError as error:
        status.note_exception(record, error)
        record.solutions, record.solution, record.objective = 0, None, None
    if record.objective is None or record.objective != answer.cost:
        # Its `o` lines do not lead to the cost of its solution: some negate a cost to maximise, and some print none.
        record.costs = [] if record.objective is None else [[record.cpu, record.objective]]
    latest = round(record.cpu, 6)
    for point in reversed(record.costs):  # an estimate can run ahead of the next sample
        point[0] = latest = min(point[0], latest)
    return record


def _chore(supervisor: Supervisor, function: Callable[[], T]) -> T:
    def attempt() -> T | CspbenchError:
        try:
            return function()
        except CspbenchError as error:
            return error

    log = Log()
    outcome = supervisor.call(attempt, _CHORE_LIMITS, log.feed)
    result: T | CspbenchError | None = outcome.result
    if result is None:
        raise InputError(f"converting or checking the instance failed ({outcome.ending()}){log.last_words()}")
    if isinstance(result, CspbenchError):
        raise result
    return result


def _readable_file(path: Path, solver: ExternalSolver, scratch: Path) -> Path:
    """Always a copy, unpacked and plainly named: solvers go by the extension, and some write beside their input."""
    copy = scratch / COPY_NAME
    is_xcsp3 = xcsp.format_of(path) == "xcsp3"
    if solver.format == "xcsp2" and is_xcsp3:
        raise UnsupportedError("this solver reads XCSP 2, and the instance is XCSP3")
    if solver.shuffle or (solver.format == "xcsp3" and not is_xcsp3):
        instance = xcsp.read_instance(path)
        if solver.shuffle:
            instance = shuffled(instance, solver.seed, constraints_too=solver.shuffle == "all")
        xcsp.write_instance(instance, copy)
    else:
        copy.write_bytes(xcsp.unpacked(path))
    return copy


def _claim(answer: Answer, outcome: Outcome, said: Output, log: Log, limits: Limits) -> tuple[str, str | None]:
    stated = [_STATUSES[line] for line in answer.statuses if line in _STATUSES]
    if "UNSAT" in stated and len(stated) > 1:
        return "ERROR", f"the solver contradicts itself: it printed {' and '.join(answer.statuses)}"
    if stated and stated[-1] in ANSWERS:
        return stated[-1], None
    cause = complaint(log.ending())
    if said.ran_out_of_memory and not stated:
        return "MEMOUT", None
    if stated or is_refusal(log.ending()):
        return "UNSUPPORTED", f"the solver says that it does not support this instance{cause}"
    if not answer.statuses and said.stopped_early and answer.solution() and not cause:
        return "TIMEOUT", status.STOPPED  # Choco's `s` line can then be torn by the solutions that it still prints
    if not answer.statuses:
        return "ERROR", f"the solver ended ({outcome.ending()}) without an `s` line{cause or log.last_words()}"
    if answer.statuses[-1] == "UNKNOWN" and outcome.near(limits.time):
        return "TIMEOUT", None
    if answer.statuses[-1] == "UNKNOWN" and said.stopped_early and not cause:
        return "TIMEOUT", status.STOPPED
    return "ERROR", f"the solver gave no answer: it printed 's {answer.statuses[-1]}'{cause}"


def _check(path: Path, solution: str | None) -> _Checked:
    instance = xcsp.read_instance(path)
    objective = instance.objective
    checked = _Checked({"parameters": instance.parameters, "instance_sha256": instance.sha256})
    checked.fields["sense"] = objective and ("minimize" if objective.minimize else "maximize")
    if solution is None:
        return checked
    try:
        values = xcsp.read_solution(instance, solution)
    except CspbenchError as error:
        checked.unreadable = error.cause
        return checked
    checked.violation = instance.violation(values)
    if not checked.violation:
        checked.fields["solution"] = {
            each.name: instance.shown(each, values[each.index]) for each in instance.variables
        }
        checked.fields["objective"] = objective and objective.cost(values)
    return checked


def _judge(record: Record, checked: _Checked, answer: Answer) -> None:
    vars(record).update(checked.fields)
    if checked.violation:
        raise InputError(f"the solver's solution is wrong: {checked.violation}")
    if checked.unreadable and record.status in ANSWERS:  # a run that was killed may have printed only a part
        raise InputError(f"the solver's solution cannot be read: {checked.unreadable}")
    if record.solution is not None and record.status == "UNSAT":
        raise InputError("the solver says UNSATISFIABLE, but printed a valid solution")
    if record.solution is None and (record.status in _FOUND or record.objective is not None):
        record.warnings.append("the answer was not checked: the solver printed no solution")
    if record.sense is None:
        status.without_objective(record)
    elif (
        record.status == "OPTIMUM" and isinstance(record.objective, int) and answer.cost not in (None, record.objective)
    ):
        raise InputError(f"the solver claims the optimum {answer.cost}, but its solution costs {record.objective}")
