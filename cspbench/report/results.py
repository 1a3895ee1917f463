"""A sweep's directory as a DataFrame."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from cspbench.errors import InputError
from cspbench.external_answers import read_judged
from cspbench.record import Record, check_format

RUNS = "runs.jsonl"
_DEFAULTS = Record(version="").as_dict()
_COUNTS = ("solutions", "nodes", "failures", "values", "values_removed", "unconstrained")
_AMOUNTS = (*(name for name in _DEFAULTS if name.startswith("cpu")), "wall", "memory_mb", "time_limit", "memory_limit")
_NULL = type(None)
_TYPES: dict[str, set[type]] = {
    **{name: {int, _NULL} for name in _COUNTS},
    **{name: {int, float, _NULL} for name in _AMOUNTS},
    **{name: {str, _NULL} for name in ("message", "sense", "tree", "instance_sha256", "run_id")},
    **{name: {str} for name in ("instance", "series", "solver", "status", "version", "host")},
    **{name: {int} for name in ("seed", "repeat")},
    "cpu": {int, float},
    **{name: {int, list, _NULL} for name in ("objective", "bound")},
    **{name: {list} for name in ("groups", "costs", "warnings")},
    "config_groups": {list, _NULL},
    **{name: {dict} for name in ("parameters", "features", "settings", "baselines", "dimensions")},
}


@dataclass(frozen=True)
class Sweep:
    name: str
    runs: pd.DataFrame
    solvers: list[str]
    planned: int | None
    experiment: dict[str, Any]

    @property
    def is_finished(self) -> bool:
        return len(self.runs) >= (self.planned or 0)


def read_results(directory: str | os.PathLike[str]) -> pd.DataFrame:
    """The runs of a sweep: a row for each run, a column for each field of the record.

    Of a run that was retried, only the last record is kept. The sweep may still be running.
    """
    return _read_runs(Path(directory), leave_out=())


def read_sweep(directory: Path) -> Sweep:
    """What a report needs of a sweep. Solutions are left out, since they can outweigh all the rest."""
    runs = _read_runs(directory, leave_out=("solution", "domains"))
    experiment = _read_experiment(directory / "experiment.json")
    solvers = list(dict.fromkeys([*experiment.get("solvers", {}), *runs["solver"].unique()]))
    name = str(experiment.get("name") or directory.resolve().name)
    return Sweep(name, runs, solvers, experiment.get("planned"), experiment)


def _read_runs(directory: Path, leave_out: tuple[str, ...]) -> pd.DataFrame:
    path = directory / RUNS
    if not path.is_file():
        raise InputError(f"not a sweep's directory: it has no {RUNS}", str(directory))
    defaults = {name: default for name, default in _DEFAULTS.items() if name not in leave_out}
    latest: dict[object, list[Any]] = {}
    for position, record in enumerate(read_judged(path)):
        key = str(record["run_id"]) if record.get("run_id") else position
        latest.pop(key, None)
        latest[key] = list(map(record.get, defaults, defaults.values()))
    # As objects first: pandas would round a column of large integers that has a gap.
    runs = pd.DataFrame(list(latest.values()), columns=list(defaults), dtype=object)
    columns = {name: runs[name].tolist() for name in (*_TYPES, "format")}
    for name, allowed in _TYPES.items():
        if not set(map(type, columns[name])) <= allowed:
            wrong = next(value for value in columns[name] if type(value) not in allowed)
            raise InputError(f"a record's '{name}' cannot be {json.dumps(wrong)[:40]}", str(path))
    types = dict.fromkeys((*_COUNTS, "format", "seed", "repeat"), "Int64") | dict.fromkeys(_AMOUNTS, "float64")
    # Counts past 64 bits, such as the values of huge domains, stay Python integers.
    largest = {name: max(map(abs, filter(None, columns[name])), default=0) for name in types}
    return runs.astype({name: kind for name, kind in types.items() if largest[name] < 2**63})


def _read_experiment(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        experiment: dict[str, Any] = json.loads(path.read_bytes())
    except ValueError as error:
        raise InputError("not valid JSON", str(path), getattr(error, "lineno", None)) from None
    check_format(experiment, str(path))
    if not isinstance(experiment.get("solvers", {}), dict) or not isinstance(experiment.get("planned") or 0, int):
        raise InputError("'solvers' must be a mapping and 'planned' a number", str(path))
    answers = experiment.get("answers", {})
    for key in ("series", "series_order", "path_routes"):
        if not isinstance(names := experiment.get(key, []), list) or not all(isinstance(name, str) for name in names):
            raise InputError(f"'{key}' must be a list of names", str(path))
    if not isinstance(answers, dict) or not all(map(_is_answer, answers.values())):
        raise InputError("'answers' must map each instance's digest to its known figures", str(path))
    return experiment


def _is_answer(answer: object) -> bool:
    return isinstance(answer, dict) and all(isinstance(value, int) for value in answer.values())
