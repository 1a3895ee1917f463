"""Grids: a list in place of one value stands for one variant per item, and several lists for their product."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from cspbench.config.document import BOOLEANS, Document, Place
from cspbench.errors import ConfigError
from cspbench.record import Dimension
from cspbench.solver.options import Option
from cspbench.solver.registry import algorithms, choose, convert
from cspbench.solver.when import choose_rule, name_and_options

MAX_VARIANTS = 1000


@dataclass(frozen=True)
class Variant:
    """A converted value, and its place along each dimension of its grid."""

    value: Any
    dimensions: tuple[tuple[str, Dimension], ...] = ()


def combined(axes: Mapping[Any, list[Variant]]) -> list[Variant]:
    """Every way to take one variant per key. The values of the result are mappings with the same keys."""
    _check_size(math.prod(len(variants) for variants in axes.values()))
    return [
        Variant(
            {key: variant.value for key, variant in zip(axes, chosen, strict=True)},
            tuple(dimension for variant in chosen for dimension in variant.dimensions),
        )
        for chosen in product(*axes.values())
    ]


def variants(document: Document, place: Place, option: Option, given: Any, prefix: str = "") -> list[Variant]:
    """The values that `given` stands for. `prefix` starts the names of their dimensions."""
    # The consistency is what a solver is about, so its options go without the key: "m", "group1.m".
    key = prefix if option.name == "consistency" else f"{prefix}{option.name}."
    with document.at(place):
        if isinstance(given, list) and option.kind != "patterns":
            if not given:
                raise ConfigError(f"'{option.name}' must not be an empty list")
            values = [
                variant.value
                for index, item in enumerate(given)
                for variant in variants(document, (*place, index), option, item)
            ]
            _check_size(len(values))
            return [Variant(value, ((key[:-1] or "consistency", _as_data(value)),)) for value in values]
        if isinstance(given, dict) and option.kind == "rule":
            return _rules(given, key)
        if isinstance(given, dict) and option.kind == "consistency":
            return _consistencies(document, place, given, key)
        return [Variant(_converted(option, given))]


def _consistencies(document: Document, place: Place, given: Mapping[str, Any], prefix: str) -> list[Variant]:
    name = given.get("name")
    if not isinstance(name, str):
        raise ConfigError("a consistency with options needs one `name`, as in {name: rmc, m: 3}")
    algorithm = algorithms().get(name.strip().lower())
    known = {option.name: option for option in algorithm.options} if algorithm else {}
    axes = {}
    for key, value in given.items():
        if key.lower() in known:
            axes[key] = variants(document, (*place, key), known[key.lower()], value, prefix)
        elif key != "name":
            with document.at((*place, key if algorithm else "name")):
                choose({"name": name, key: value})  # raises, with the registry's suggestion
    return [Variant(choose({"name": name, **_stated(each.value.items())}), each.dimensions) for each in combined(axes)]


def _rules(given: Mapping[str, Any], prefix: str) -> list[Variant]:
    """As in {every: [2, 4]} or {depth: {max: [0, 1]}}."""
    name, stated = name_and_options(given)
    options = stated if isinstance(stated, Mapping) else {None: stated}
    is_grid = any(isinstance(value, list) for value in options.values())
    axes = {key: list(map(Variant, value if isinstance(value, list) else [value])) for key, value in options.items()}
    if not all(axes.values()):
        raise ConfigError(f"an option of the rule {name} must not be an empty list")
    rules = [choose_rule({name: each.value.get(None, each.value)}) for each in combined(axes)]
    return [Variant(rule, ((prefix[:-1], str(rule)),) * is_grid) for rule in rules]


def _stated(options: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    return {key: value for key, value in options if value is not None}


def _converted(option: Option, given: Any) -> Any:
    if given is None or (option.default is None and str(given).lower() == "none" and "none" not in option.choices):
        return None if option.default is None else convert(option, option.default)
    return convert(option, BOOLEANS.get(str(given).lower(), given) if option.kind == "boolean" else given)


def _as_data(value: object) -> Dimension:
    return value if value is None or isinstance(value, bool | int | float) else str(value)


def _check_size(count: int) -> None:
    if count > MAX_VARIANTS:
        raise ConfigError(f"this grid makes {count:,} solvers: the limit is {MAX_VARIANTS:,}")
