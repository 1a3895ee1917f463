"""The settings of a single run: a config's solver, if any, overridden by flags or Python arguments."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cspbench.config.units import parse_memory, parse_time
from cspbench.errors import ConfigError, suggestion
from cspbench.solver.registry import choose
from cspbench.solver.settings import Group, Limits, Settings
from cspbench.solver.when import choose_rule

_GROUP_KEYS = ("select", "consistency", "keep_original", "when")


def resolve(
    config: str | os.PathLike[str] | None,
    solver: str | None,
    overrides: Mapping[str, Any],
    groups: Sequence[Mapping[str, Any]] | None = None,
) -> tuple[str, Settings, Limits]:
    """The solver's name, settings and limits."""
    name, settings, limits = "", Settings(), Limits()
    given = dict(overrides)
    if plugins := given.pop("plugins", None):
        from cspbench.config.plugins.loading import load_plugins

        load_plugins([plugins] if isinstance(plugins, str | os.PathLike) else plugins)
    if config is not None:
        from cspbench.config.loading import load_config

        chosen = load_config(os.fspath(config)).internal_solver(solver)
        name, settings, limits = chosen.name, chosen.settings, chosen.limits
    elif solver is not None:
        raise ConfigError(f"the solver '{solver}' must come from a config")
    if (time := given.pop("time_limit", None)) is not None:
        limits = replace(limits, time=parse_time(time))
    if (memory := given.pop("memory_limit", None)) is not None:
        limits = replace(limits, memory=parse_memory(memory))
    if isinstance(given.get("when"), str):
        given["when"] = _rule_from_flag(given["when"])
    settings = settings.updated(_named(given))
    if groups is not None:
        settings = replace(settings, groups=tuple(_group(_named(each)) for each in groups))
    settings.check()
    return name or (str(settings.consistency) if settings.search == "mac" else settings.search), settings, limits


def _rule_from_flag(text: str) -> object:
    """It may be written as in a config. `none` takes a config's rule away."""
    if not text.lstrip().startswith("{"):
        return None if text.strip().lower() == "none" else text
    import yaml

    try:
        return yaml.safe_load(text)
    except (yaml.YAMLError, ValueError, RecursionError):
        raise ConfigError(f"cannot read the rule '{text}'; write it as in '{{every: 2}}', or as every:2") from None


def _named(given: Mapping[str, Any]) -> dict[str, Any]:
    """With a name in place of each plugin's class."""
    named = dict(given)
    for key, value in given.items():
        if isinstance(value, type):
            from cspbench.solver.plugins.registering import name_of

            named[key] = name_of(value)
        elif isinstance(value, Mapping):
            named[key] = _named(value)
    return named


def _group(given: Mapping[str, Any]) -> Group:
    from cspbench.config.selectors import selector

    for key in given:
        if key not in _GROUP_KEYS:
            raise ConfigError(f"unknown key '{key}' in a group{suggestion(key, _GROUP_KEYS)}")
    if "select" not in given or "consistency" not in given:
        raise ConfigError("a group needs `select` and `consistency`")
    when = None if given.get("when") is None else choose_rule(given["when"])
    return Group(selector(given["select"]), choose(given["consistency"]), bool(given.get("keep_original")), when)
