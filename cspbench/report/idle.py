"""Which groups of a run took no constraint."""

import re
from typing import Any

from cspbench.display import printable

_OLD_WARNING = re.compile(r"group \d+ \((.*)\) takes no constraint(: .*)?")


def idle_groups(
    config_groups: list[Any] | None, groups: list[Any], settings: dict[str, Any], warnings: list[Any]
) -> str:
    """Their consistencies, from these fields of its record."""
    if config_groups is None:
        idle = _as_stored_up_to_0_8(groups, settings, warnings)
    else:
        idle = [str(group.get("consistency")) for group in config_groups if _is_empty(group)]
    return printable(", ".join(dict.fromkeys(idle))) if idle else ""


def _is_empty(group: object) -> bool:
    return isinstance(group, dict) and group.get("constraints") == 0


def _as_stored_up_to_0_8(groups: list[Any], settings: dict[str, Any], warnings: list[Any]) -> list[str]:
    """In `groups`, those with one consistency share an entry, so there only the warning of those releases tells."""
    idle = [found[1] for each in warnings if (found := _OLD_WARNING.fullmatch(str(each)))]
    defaults = "ac", settings.get("consistency"), settings.get("search")
    for group in filter(_is_empty, groups):
        if not {"preprocess", "order"} & group.keys() and group.get("consistency") not in defaults:
            idle.append(str(group.get("consistency")))
    return idle
