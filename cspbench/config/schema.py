"""The shape of a config. What its names and values mean is checked as they are converted."""

from typing import Any

from cspbench.config import selectors
from cspbench.config.solvers import FORMATS, PRESETS
from cspbench.solver.options import Option
from cspbench.solver.settings import OPTIONS

MAX_SEEDS = 100_000

_TEXT = {"type": "string"}
_TEXTS = {"type": "array", "items": _TEXT}
_LIMITS = {key: {"type": ["string", "null"]} for key in ("time_limit", "memory_limit")}
_TYPES = {"name": ["string"], "consistency": ["string", "object"], "rule": ["string", "object"], "patterns": ["string"]}
_SEED = {"type": "integer", "minimum": 0, "maximum": 2**63 - 1}

EXTERNAL_KEYS = {
    "command": {**_TEXTS, "minItems": 1},
    "preset": {"type": "string", "enum": list(PRESETS)},
    "args": _TEXTS,
    "directory": _TEXT,
    "format": {"type": "string", "enum": list(FORMATS)},
}


def config_schema() -> dict[str, Any]:
    group = _mapping(
        {
            "select": {"$ref": "#/$defs/selector"},
            "consistency": _one_or_grid(_TYPES["consistency"]),
            "keep_original": _one_or_grid(["boolean"]),
            "when": _one_or_grid([*_TYPES["rule"], "null"]),
        },
        required=("select", "consistency"),
    )
    settings = {option.name: _setting(option) for option in OPTIONS}
    settings |= {"groups": {"type": ["array", "null"], "items": group}, **_LIMITS}
    top = {
        "name": {**_TEXT, "minLength": 1},
        **_LIMITS,
        "seeds": {
            "type": ["integer", "array"],
            "minimum": 1,
            "maximum": MAX_SEEDS,
            "items": _SEED,
            "minItems": 1,
            "uniqueItems": True,
        },
        "repeats": {"type": "integer", "minimum": 1, "maximum": MAX_SEEDS},
        "shuffle": {"type": ["boolean", "string"]},
        "plugins": {**_TEXTS, "type": ["array", "string", "null"]},
        "defaults": _mapping(settings) | {"type": ["object", "null"]},
        "solvers": {
            "type": "object",
            "minProperties": 1,
            "additionalProperties": _mapping(settings | EXTERNAL_KEYS) | {"type": ["object", "null"]},
        },
    }
    return _mapping(top, required=("solvers",)) | {"$defs": {"selector": selectors.SCHEMA}}


def _mapping(properties: dict[str, Any], required: tuple[str, ...] = ()) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(required), "additionalProperties": False}


def _setting(option: Option) -> dict[str, Any]:
    if option.kind == "boolean" and option.choices:
        return _one_or_grid(["boolean", "string", "null"])
    return _one_or_grid([*_TYPES.get(option.kind, [option.kind]), "null"])


def _one_or_grid(types: list[str]) -> dict[str, Any]:
    return {"type": [*types, "array"], "items": {"type": types}, "minItems": 1}
