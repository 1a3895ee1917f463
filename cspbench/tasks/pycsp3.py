"""PyCSP3's current model as an instance, and our answer as what its `values`, `status` and `bound` read."""

import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from lxml import etree

from cspbench.errors import ConfigError, InputError, LimitReached
from cspbench.model.instance import Instance
from cspbench.record import Record
from cspbench.runner.run.checking import NamedSolution
from cspbench.runner.run.run import Run, Source
from cspbench.solver.settings import Limits, Settings
from cspbench.tasks.plain_python import plain_python
from cspbench.xcsp import format_solution
from cspbench.xcsp.reader import parse_instance

if TYPE_CHECKING:
    from pycsp3.classes.main.variables import Variable

_MODEL = "the PyCSP3 model"
# Solves an instance in the run that this function makes, with these settings beside the user's.
Solve = Callable[[Instance, dict[str, bool], Callable[..., Run]], Record]


def solve(sols: object, run: Solve) -> tuple[Record, object]:
    """The record, and PyCSP3's status."""
    # Importing it now would only make it read this program's arguments, and write a file at exit.
    if "pycsp3" not in sys.modules:
        raise InputError("there is no PyCSP3 model: import pycsp3 and declare one first")
    from pycsp3 import ALL

    _publish(None)  # if we fail, the last answer must not pass for this one
    model = _compiled_model()
    if not (sols is None or sols == ALL or (isinstance(sols, int) and sols > 0)):
        raise ConfigError(f"sols is a positive number of solutions, or ALL, not {sols!r}")
    kept: list[NamedSolution] = []
    runs: list[Run] = []

    def new_run(source: Source, settings: Settings, limits: Limits) -> Run:
        runs.append(Run(source, settings, limits, take=take))
        return runs[0]

    def take(solution: NamedSolution) -> None:
        if sols is None and instance.objective:
            kept.clear()
        kept.append(solution)
        if len(kept) == sols:
            raise LimitReached("SAT")

    with plain_python():
        instance = parse_instance(model, f"{_MODEL}, as compile() writes it")
        instance.name = _MODEL
        try:
            record = run(instance, {} if sols is None or instance.objective else {"all": True}, new_run)
        except KeyboardInterrupt:
            _publish(runs[0].record if runs else None, kept)  # in a notebook, the best so far is still of use
            raise
        return record, _publish(record, kept)


def _compiled_model() -> bytes:
    from pycsp3.classes.entities import VarEntities
    from pycsp3.compiler import Compilation

    if not VarEntities.items:
        Compilation.done = True
        raise InputError(f"{_MODEL} has no variable")
    destination = Compilation.pathname, Compilation.filename
    with tempfile.TemporaryDirectory(prefix="cspbench-") as folder:
        try:
            compiled = Compilation.compile(str(Path(folder, "model.xml")), verbose=0)
        finally:
            Compilation.pathname, Compilation.filename = destination
        if compiled is None:
            raise InputError("PyCSP3 compiles nothing once it has reported an error: start Python or the kernel again")
        if not Path(compiled[0]).is_file():
            raise InputError("PyCSP3 wrote no instance: leave out its options -display and -callback")
        return Path(compiled[0]).read_bytes()


def _publish(record: Record | None, solutions: Sequence[NamedSolution] = ()) -> object:
    """Replaces the last answer, with nothing if there is no record. Returns PyCSP3's status."""
    import pycsp3
    from pycsp3.classes.main.variables import Variable
    from pycsp3.solvers.solver import Instantiation, SolverProcess

    variables = _variables()
    for variable in variables:
        variable.values = [solution[variable.id] for solution in solutions]
        variable.value = variable.values[-1] if solutions else None
    for array in Variable.arrays:
        _note_values(array)
    pycsp3._solver = solver = SolverProcess(name="cspbench", command=None, cp=None)
    solver.record = record
    if record is None:
        return None
    answers = {"UNSAT": pycsp3.UNSAT, "OPTIMUM": pycsp3.OPTIMUM}
    solver.status = answers.get(record.status, pycsp3.SAT if solutions else pycsp3.UNKNOWN)
    solver.n_solutions, solver.bound = record.solutions, record.objective
    if solutions:
        last = {variable.id: variable.value for variable in variables}
        root = etree.fromstring(format_solution(last, record.objective))
        root.set("type", "optimum" if record.status == "OPTIMUM" else "solution")
        solver.last_solution = Instantiation(root, variables, list(last.values()), etree.tostring(root).decode())
    return solver.status


def _variables() -> list["Variable"]:
    from pycsp3.classes.entities import EVar, VarEntities

    return [x for item in VarEntities.items for x in ([item.variable] if isinstance(item, EVar) else item.flatVars)]


def _note_values(item: object) -> object:
    """An array keeps its cells' values too, in the same shape."""
    if not isinstance(item, list):
        return getattr(item, "value", None)
    values = [_note_values(each) for each in item]
    if hasattr(item, "values"):
        item.values = values
    return values
