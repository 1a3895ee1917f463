"""Which solver each is set against: like with like, where the baseline is a grid or was run in several sweeps."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from cspbench.display import printable
from cspbench.record import Dimension

Settings = Mapping[str, Any]

_GRID_NAME = re.compile(r"(.+)\[(.+)\]")
# What a comparison of consistencies is meant to vary.
_CONSISTENCY = ("consistency", "groups", "when", "preprocess", "plugins")
_ALGORITHM = ("consistency", "groups", "preset", "command", "args")


class Variant(NamedTuple):
    """A solver as one of its config's entry. `labels` tell it from the others: its place in a grid, and its sweep.

    `dimensions` has the same as data.
    """

    entry: str
    labels: tuple[str, ...]
    settings: Settings
    dimensions: Mapping[str, Dimension]


def variant_of(name: str, settings: Settings, sweep: str = "", dimensions: Mapping[str, Any] | None = None) -> Variant:
    found = _GRID_NAME.fullmatch(name)
    entry, labels = (found[1], tuple(found[2].split(","))) if found else (name, ())
    places = {printable(key): _scalar(value) for key, value in (dimensions or _spelt_in(labels, settings)).items()}
    return Variant(entry, (*labels, sweep) if sweep else labels, settings, places | ({"sweep": sweep} if sweep else {}))


def _spelt_in(labels: Sequence[str], settings: Settings) -> dict[str, Any]:
    """A grid's dimensions from a solver's name, which is all that a record from before 0.10.0 has."""
    texts: dict[str, str] = {}
    key = ""
    for label in labels:
        name, _, value = label.partition("=")
        if key and ":" in texts[key] and name not in settings and not name.startswith("group"):
            texts[key] += f",{label}"  # a further option, as in hostr:base=str1,lookup=binary
        else:
            key, value = (name, value) if value and ":" not in name else ("consistency", label)
            texts[key] = value
    is_data = re.compile(r"true|false|-?(0|[1-9][0-9]{0,30})(\.[0-9]+)?(e[+-][0-9]+)?").fullmatch
    return {key: json.loads(text) if is_data(text) else None if text == "none" else text for key, text in texts.items()}


def _scalar(value: object) -> Dimension:
    return value if value is None or isinstance(value, bool | int | float) else printable(str(value))


def choose_baselines(solvers: Mapping[str, Variant], named: str | None) -> dict[str, str]:
    """For each solver that has one. `named` is a solver or an entry; by default it is the first solver's entry."""
    if named is not None and named in solvers:
        return {name: named for name in solvers if name != named}
    entries = [each.entry for each in solvers.values()]
    family = [name for name, each in solvers.items() if each.entry == (named if named in entries else entries[0])]
    # A grid of consistencies holds its own baseline, which is its first.
    plain = [name for name in family if _algorithm(solvers[name]) == _algorithm(solvers[family[0]])]

    def nearest(name: str, candidates: list[str]) -> str:
        return min(candidates, key=lambda candidate: _distance(solvers[name], solvers[candidate]))

    chosen = {}
    for name, own in solvers.items():
        if name not in plain:
            twins = [] if name in family else [each for each in family if solvers[each].labels == own.labels]
            chosen[name] = nearest(name, twins or plain)
    in_use = [name for name in plain if name in chosen.values()] or plain[:1]
    chosen |= {name: nearest(name, in_use) for name in plain if name not in in_use}
    return {name: chosen[name] for name in solvers if name in chosen}


def other_differences(own: Settings, baseline: Settings) -> list[str]:
    """The settings in which two solvers differ beside the consistency."""
    return [key for key in differing_settings(own, baseline) if key not in _CONSISTENCY]


def differ_in_consistency(own: Settings, baseline: Settings) -> bool:
    return any(key in _CONSISTENCY for key in differing_settings(own, baseline))


def differing_settings(own: Settings, baseline: Settings) -> list[str]:
    """A setting that a record lacks came with a later release, and was off."""
    keys = [key for key in {**own, **baseline} if key != "seed"]
    stated = [
        key for key in keys if (key in own and key in baseline) or type(own.get(key, baseline.get(key))) is not int
    ]
    return [key for key in stated if _on(own.get(key)) != _on(baseline.get(key))]


def _on(value: object) -> object:
    return None if not value or value == "none" else value


def _algorithm(variant: Variant) -> list[object]:
    return [variant.settings.get(key) for key in _ALGORITHM]


def _distance(own: Variant, other: Variant) -> tuple[int, int]:
    return len(other_differences(own.settings, other.settings)), len(set(own.labels) ^ set(other.labels))
