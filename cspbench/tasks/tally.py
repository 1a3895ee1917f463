"""For `status`: how many of a sweep's runs are stored, and how they ended."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from cspbench.errors import InputError
from cspbench.record import FAULTS
from cspbench.report.results import name_of, read_experiment, runs_wanted
from cspbench.runner.sweep.identity import fingerprint
from cspbench.runner.sweep.plan import has_more_room
from cspbench.solver.settings import Limits
from cspbench.storage import RUNS, read_stored
from cspbench.tasks.crew import Crew

_ENDING = ("solver", "status", "time_limit", "memory_limit")
_TALLIED = (*_ENDING, "run_id", "wall", "instance", "message")

Ending = tuple[Any, ...]  # a record's values for _ENDING


class Tally:
    """The stored runs. One is still to be made if its limit has been raised, its solver changed, or it is retried."""

    def __init__(self, directory: Path, crew: Crew) -> None:
        experiment = read_experiment(directory)
        self.name = name_of(directory, experiment)
        stated = experiment.get("limits", {})
        self.limits = {name: Limits(each.get("time"), each.get("memory")) for name, each in stated.items()}
        walls, self.first_fault = _walls_by_ending(directory, experiment.get("solvers", {}))
        self.statuses: dict[str, Counter[str]] = {name: Counter() for name in experiment.get("solvers", {})}
        timed: dict[str, list[float]] = defaultdict(list)
        for (solver, status, *limits), own in walls.items():
            counts = self.statuses.setdefault(str(solver), Counter())
            if solver not in self.limits or not has_more_room(self.limits[solver], status, *limits):
                counts[status] += len(own)
            if status not in FAULTS:
                timed[solver] += own
        self.mean_wall = {solver: sum(own) / len(own) for solver, own in timed.items()}

        self.stored = sum(each.total() for each in self.statuses.values())
        self.failed = sum(each[status] for each in self.statuses.values() for status in FAULTS)
        self.planned = max(runs_wanted(experiment), sum(map(len, walls.values())))
        self.missing = self.planned - self.stored
        self.left = self._left_by_solver(experiment.get("planned_by_solver", {}))
        self.retried = min(self.failed, max(crew.runs - self.missing, 0)) if crew.retries_errors else 0
        self.spared = experiment.get("until_decided", {}).get("spared", 0)

    def _left_by_solver(self, planned: dict[str, int]) -> dict[str, float]:
        even = self.planned / max(len(self.statuses), 1)  # earlier releases stored only the sum
        left = {name: max(planned.get(name, even) - each.total(), 0) for name, each in self.statuses.items()}
        # After early stops, fewer are wanted than are left.
        return {name: size * self.missing / sum(left.values()) for name, size in left.items() if size and self.missing}


def _walls_by_ending(directory: Path, solvers: dict[str, Any]) -> tuple[dict[Ending, list[float]], str]:
    """Also the words for the first run that has failed."""
    # The latest record of each run, in few bytes: a million runs end in only a few ways.
    endings: dict[Ending, Ending] = {}
    runs: dict[object, tuple[Ending, float]] = {}
    faults: dict[object, str] = {}
    for position, record in enumerate(_current(read_stored(directory, _TALLIED), solvers)):
        key, ending = record.get("run_id") or position, tuple(map(record.get, _ENDING))
        try:
            runs[key] = endings.setdefault(ending, ending), float(record.get("wall") or 0)
        except (TypeError, ValueError):
            raise InputError("a record is not as a sweep writes it", str(directory / RUNS)) from None
        if record.get("status") in FAULTS:
            faults[key] = f"first {record.get('solver')} on {record.get('instance')}: {record.get('message')}"
    first_fault = next((text for key, text in faults.items() if runs[key][0][1] in FAULTS), "")

    walls: dict[Ending, list[float]] = defaultdict(list)
    for ending, wall in runs.values():
        walls[ending].append(wall)
    return walls, first_fault


def _current(records: Iterable[dict[str, Any]], solvers: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Without those of a solver's earlier settings, which stay until their own shard overwrites them."""
    wanted = {name: fingerprint(each) for name, each in solvers.items() if isinstance(each, dict)}
    # Records share their settings, and each object is kept so that its id stays its own.
    judged: dict[tuple[str, int], tuple[bool, object]] = {}
    for record in records:
        solver, settings = str(record.get("solver")), record.get("settings")
        if (key := (solver, id(settings))) not in judged:
            is_known = solver in wanted and settings and isinstance(settings, dict)
            judged[key] = not is_known or fingerprint(record["settings"]) == wanted[solver], settings
        if judged[key][0]:
            yield record
