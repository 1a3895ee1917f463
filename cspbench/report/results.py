"""A sweep's directory as a DataFrame."""

import json
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from jsonschema import Draft202012Validator

from cspbench.errors import InputError
from cspbench.record import Record, check_format
from cspbench.storage import RUNS, read_notes, read_stored, with_notes

_DEFAULTS = Record(version="").as_dict()
_COUNTS = ("solutions", "nodes", "failures", "values", "values_removed", "unconstrained")
_AMOUNTS = (*(name for name in _DEFAULTS if name.startswith("cpu")), "wall", "memory_mb", "time_limit", "memory_limit")
_BULKY = ("solution", "domains")  # they can outweigh all the rest, and no report reads them
# What verdicts and alarms read.
FOR_VERDICTS = tuple(_DEFAULTS.keys() - {*_BULKY, "parameters", "features", "costs", "learning", "lns", "baselines"})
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


def _mapping(of: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": of}


def _with_keys(*optional: str, **keys: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": keys, "required": [key for key in keys if key not in optional]}


_NUMBER, _TEXT = {"type": "integer"}, {"type": "string"}
_TEXTS = {"type": "array", "items": _TEXT}
_SCHEMAS = {
    "until_decided": _with_keys(
        instances=_mapping(_NUMBER), stopped=_mapping(_mapping({"type": ["string", "null"]})), spared=_NUMBER
    ),
    "chosen": _mapping(
        _with_keys(
            *("screening", "sample"),
            files=_NUMBER,
            screening=_with_keys(sweep=_TEXT, solvers=_TEXTS, alike=_TEXTS, kept=_NUMBER, not_run=_NUMBER),
            sample=_with_keys(size=_NUMBER, seed=_NUMBER),
        )
    ),
    "tuned_on": _TEXTS,
    "limits": _mapping(_mapping({"type": ["number", "null"]})),
    "planned_by_solver": _mapping(_NUMBER),
}


@dataclass(frozen=True)
class Sweep:
    name: str
    runs: pd.DataFrame
    solvers: list[str]
    experiment: dict[str, Any]

    @property
    def planned(self) -> int:
        return runs_wanted(self.experiment)

    @property
    def is_finished(self) -> bool:
        return len(self.runs) >= self.planned


def read_results(directory: str | os.PathLike[str]) -> pd.DataFrame:
    """The runs of a sweep: a row for each run, a column for each field of the record.

    Of a run that was retried, only the last record is kept. The sweep may still be running.
    """
    path = _runs_file(Path(directory))
    return _as_frame(read_stored(path.parent), str(path), leave_out=())


def read_sweep(directory: Path, fields: Collection[str] | None = None) -> Sweep:
    """With only some `fields`, the others have their defaults."""
    experiment = read_experiment(directory)
    return sweep_of(name_of(directory, experiment), read_stored(directory, fields), experiment, str(directory / RUNS))


def name_of(directory: Path, experiment: Mapping[str, Any]) -> str:
    return str(experiment.get("name") or directory.resolve().name)


def read_experiment(directory: Path) -> dict[str, Any]:
    _runs_file(directory)
    notes = read_notes(directory)
    return with_notes(_checked_experiment(directory / "experiment.json"), notes)


def sweep_of(name: str, records: Iterable[dict[str, Any]], experiment: dict[str, Any], file: str = RUNS) -> Sweep:
    """What a report needs of a sweep."""
    runs = _as_frame(records, file, leave_out=_BULKY)
    return Sweep(
        name, runs, list(dict.fromkeys([*experiment.get("solvers", {}), *runs["solver"].unique()])), experiment
    )


def without_solutions(record: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in record.items() if name not in _BULKY}


def runs_wanted(experiment: Mapping[str, Any]) -> int:
    """Those that are planned, less those that a verdict has made needless."""
    wanted: int = (experiment.get("planned") or 0) - experiment.get("until_decided", {}).get("spared", 0)
    return wanted


def _runs_file(directory: Path) -> Path:
    if not (directory / RUNS).is_file():
        cause = f"it has no {RUNS}" if directory.exists() else "it does not exist"
        raise InputError(f"not a sweep's directory: {cause}", str(directory))
    return directory / RUNS


def _as_frame(records: Iterable[dict[str, Any]], file: str, leave_out: tuple[str, ...]) -> pd.DataFrame:
    defaults = {name: default for name, default in _DEFAULTS.items() if name not in leave_out}
    latest: dict[object, list[Any]] = {}
    for position, record in enumerate(records):
        key = str(record["run_id"]) if record.get("run_id") else position
        latest.pop(key, None)
        latest[key] = list(map(record.get, defaults, defaults.values()))
    # As objects first: pandas would round a column of large integers that has a gap.
    runs = pd.DataFrame(list(latest.values()), columns=list(defaults), dtype=object)
    columns = {name: runs[name].tolist() for name in (*_TYPES, "format")}
    for name, allowed in _TYPES.items():
        if not set(map(type, columns[name])) <= allowed:
            wrong = next(value for value in columns[name] if type(value) not in allowed)
            raise InputError(f"a record's '{name}' cannot be {json.dumps(wrong)[:40]}", file)
    types = dict.fromkeys((*_COUNTS, "format", "seed", "repeat"), "Int64") | dict.fromkeys(_AMOUNTS, "float64")
    # Counts past 64 bits, such as the values of huge domains, stay Python integers.
    largest = {name: max(map(abs, filter(None, columns[name])), default=0) for name in types}
    return runs.astype({name: kind for name, kind in types.items() if largest[name] < 2**63})


def _checked_experiment(path: Path) -> dict[str, Any]:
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
    for key, schema in _SCHEMAS.items():
        if key in experiment and not Draft202012Validator(schema).is_valid(experiment[key]):
            raise InputError(f"'{key}' is not as a sweep writes it; sweep again to mend it", str(path))
    return experiment


def _is_answer(answer: object) -> bool:
    return isinstance(answer, dict) and all(isinstance(value, int) for value in answer.values())
