"""Selectors: which constraints of an instance a group of a config asks for."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from math import inf, isfinite
from typing import Any

from cspbench.config.structure import Structure
from cspbench.errors import ConfigError, suggestion
from cspbench.model.instance import Instance
from cspbench.model.patterns import matcher
from cspbench.solver.settings import Selector

KINDS = (
    *("extension", "intension", "function", "regular", "mdd", "allDifferent", "allEqual", "ordered", "lex"),
    *("precedence", "sum", "count", "nValues", "cardinality", "minimum", "maximum", "minimumArg", "maximumArg"),
    *("element", "channel", "stretch", "noOverlap", "cumulative", "binPacking", "knapsack", "circuit", "clause"),
    *("instantiation", "flow"),
)
_MAX_DEPTH = 32
_NUMBERS = re.compile(r"#([0-9]{1,18})(?:\.\.([0-9]{1,18}))?")

_SELECTOR = {"$ref": "#/$defs/selector"}
_NAMES = {"type": ["string", "array"], "items": {"type": "string"}, "minItems": 1}


def _range_schema(kind: str, **bounds: int) -> dict[str, Any]:
    number = {"type": kind, **bounds}
    return {
        **bounds,
        "type": [kind, "array", "object"],
        "items": number,
        "minItems": 1,
        "properties": {"min": number, "max": number},
        "additionalProperties": False,
        "minProperties": 1,
    }


# Cheap keys come first, since each key is tested only on the constraints that passed those before it.
_KEYS: dict[str, dict[str, Any]] = {
    "kind": _NAMES,
    "arity": _range_schema("integer", minimum=0),
    "ids": _NAMES,
    "class": _NAMES,
    "variables": _NAMES,
    "in_triangle": {"type": "boolean"},
    "intersects": {"type": "boolean"},
    "degree": _range_schema("integer", minimum=0),
    "any": {"type": "array", "items": _SELECTOR, "minItems": 1},
    "not": _SELECTOR,
    "tuples": _range_schema("integer", minimum=0),
    "tightness": _range_schema("number", minimum=0, maximum=1),
}
SCHEMA: dict[str, Any] = {"type": "object", "properties": _KEYS, "additionalProperties": False}


def selector(mapping: Mapping[str, Any]) -> Selector:
    """Checks a selector as a config writes it."""
    return _Selector(_checked(mapping, 0))


@dataclass(frozen=True)
class _Selector:
    keys: dict[str, Any]

    def matches(self, instance: Instance) -> Sequence[bool]:
        positions = range(len(instance.constraints))
        chosen = set(select_among(self.keys, Structure(instance), positions))
        return [position in chosen for position in positions]

    def as_dict(self) -> dict[str, Any]:
        return deepcopy(self.keys)


def _checked(given: object, depth: int) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise ConfigError(f"a selector is a mapping such as {{arity: 2}}, not '{given}'")
    if depth > _MAX_DEPTH:
        raise ConfigError(f"selectors are nested more than {_MAX_DEPTH} deep")
    return {key: _checked_value(key, value, depth) for key, value in given.items()}


def _checked_value(key: str, value: Any, depth: int) -> Any:
    if key not in _KEYS:
        hint = suggestion(str(key), _KEYS) or f"; choose from {', '.join(sorted(_KEYS))}"
        raise ConfigError(f"unknown selector key '{key}'{hint}")
    if isinstance(value, tuple):
        value = list(value)
    if key == "not":
        return _checked(value, depth + 1)
    if key == "any":
        if not isinstance(value, list) or not value:
            raise ConfigError(f"any takes a list of selectors, not '{value}'")
        return [_checked(each, depth + 1) for each in value]
    if _KEYS[key] is _NAMES:
        _check_names(key, value)
    elif _KEYS[key]["type"] != "boolean":
        value = dict(value) if isinstance(value, Mapping) else value
        _check_range(key, value)
    elif not isinstance(value, bool):
        raise ConfigError(f"{key} must be true or false, not '{value}'")
    return deepcopy(value)


def _check_names(key: str, value: Any) -> None:
    if not all(isinstance(each, str) for each in _listed(value)) or not _words(value):
        raise ConfigError(f"{key} takes a name or a list of names, not '{value}'")
    for name in _words(value) if key == "kind" else ():
        if name.lower() not in map(str.lower, KINDS):
            hint = suggestion(name, KINDS) or "; kinds are XCSP3's names, such as extension, intension or allDifferent"
            raise ConfigError(f"unknown kind '{name}'{hint}")


def _check_range(key: str, value: Any) -> None:
    numbers = list(value.values()) if isinstance(value, dict) else _listed(value)
    whole = _KEYS[key]["items"]["type"] == "integer"
    expected = "a whole number from 0" if whole else "a number from 0 to 1"

    def fits(number: Any) -> bool:
        if isinstance(number, float):
            return isfinite(number) and number >= 0 and (number.is_integer() if whole else number <= 1)
        return type(number) is int and 0 <= number <= (inf if whole else 1)

    if not numbers or not all(map(fits, numbers)) or (isinstance(value, dict) and value.keys() - {"min", "max"}):
        raise ConfigError(f"{key} takes {expected}, a list of them, or {{min: ..., max: ...}}, not '{value}'")
    if isinstance(value, dict) and value.get("min", 0) > value.get("max", inf):
        raise ConfigError(f"{key} has a min of {value['min']} above its max of {value['max']}")


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _words(value: str | list[str]) -> list[str]:
    return " ".join(_listed(value)).split()


def select_among(keys: Mapping[str, Any], structure: Structure, positions: Sequence[int]) -> Sequence[int]:
    for key in _KEYS:
        if key in keys:
            positions = list(filter(_test(key, keys[key], structure, positions), positions))
    return positions


def _test(key: str, value: Any, structure: Structure, candidates: Sequence[int]) -> Callable[[int], bool]:
    """Whether the constraint at a position, one of the candidates, passes this key."""
    constraints = structure.constraints
    if key == "any":
        return {at for each in value for at in select_among(each, structure, candidates)}.__contains__
    if key == "not":
        return set(candidates).difference(select_among(value, structure, candidates)).__contains__
    if key == "kind":
        kinds = {name.lower() for name in _words(value)}
        return lambda at: constraints[at].kind.lower() in kinds
    if key == "ids":
        return _id_test(_words(value), structure)
    if _KEYS[key] is _NAMES:
        fits = cache(matcher(_words(value)))
        if key == "variables":
            return lambda at: all(fits(variable.name) for variable in constraints[at].scope)
        return lambda at: any(map(fits, constraints[at].label.classes))
    measures: dict[str, Callable[[int], float]] = {
        "arity": lambda at: len(constraints[at].scope),
        "in_triangle": lambda at: structure.triangles[at] > 0,
        "intersects": lambda at: structure.overlaps[at].intersections > 0,
        "degree": lambda at: structure.overlaps[at].degree,
        "tuples": lambda at: structure.count(at).allowed,
        "tightness": lambda at: structure.count(at).tightness,
    }
    if isinstance(value, dict):
        return lambda at: bool(value.get("min", 0) <= measures[key](at) <= value.get("max", inf))
    return lambda at: measures[key](at) in _listed(value)


def _id_test(words: Sequence[str], structure: Structure) -> Callable[[int], bool]:
    """A constraint also answers to its number, as in #12 or #3..17, since it may have no id of its own."""
    constraints = structure.constraints
    fits = cache(matcher(word for word in words if not _NUMBERS.fullmatch(word)))
    numbers: set[int] = set()
    for stretch in filter(None, map(_NUMBERS.fullmatch, words)):
        numbers.update(range(int(stretch[1]), min(int(stretch[2] or stretch[1]), len(constraints)) + 1))
    return lambda at: structure.number(at) in numbers or any(map(fits, constraints[at].label.ids))
