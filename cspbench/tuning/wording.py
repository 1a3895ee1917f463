"""What a mix does, in a sentence."""

from collections.abc import Mapping
from typing import Any

from cspbench.config.writing import selector_text
from cspbench.solver.settings import Settings
from cspbench.solver.when import When

_FLAGS = {
    ("in_triangle", True): "that are in a triangle",
    ("in_triangle", False): "that are in no triangle",
    ("intersects", True): "that share two variables with another",
    ("intersects", False): "that share two variables with no other",
}
_NAMES = {
    "kind": "of the kind {}",
    "variables": "among the variables {}",
    "class": "of the class {}",
    "ids": "named {}",
}


def what_it_does(settings: Settings) -> str:
    """As in: runs sac on the constraints with tightness at least 0.4, and ac on the rest."""
    parts = [
        f"{group.consistency} on the constraints {_which(group.select.as_dict())}{_when(group.when)}"
        for group in settings.groups
    ]
    parts.append(f"{settings.consistency}{' on the rest' if parts else ''}{_when(settings.when)}")
    if settings.preprocess:
        return f"runs {settings.preprocess} once before search, and then {', and '.join(parts)}"
    return f"runs {', and '.join(parts)}" + (" alone" if len(parts) == 1 and not settings.when else "")


def _which(keys: Mapping[str, Any]) -> str:
    return " and ".join(_key(key, value) for key, value in keys.items())


def _key(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return _FLAGS[key, value]
    if key in ("any", "not"):
        return f"that match {selector_text({key: value})}"
    if isinstance(value, dict):
        bounds = [
            f"{words} {value[side]}" for side, words in (("min", "at least"), ("max", "at most")) if side in value
        ]
        return f"with {' and '.join(bounds)} tuples" if key == "tuples" else f"with {key} {' and '.join(bounds)}"
    listed = " or ".join(map(str, value)) if isinstance(value, list) else value
    return _NAMES.get(key, f"with {key} {{}}").format(listed)


def _when(when: When | None) -> str:
    if when is None:
        return ""
    nodes = f"where the rule {when} picks it"
    if when.entry.goes_by_depth and (depth := when.options.get("max")) is not None and not when.options.get("min"):
        nodes = f"down to depth {depth}" if depth else "at the root"
    return f" (only {nodes}, with ac at every node)"
