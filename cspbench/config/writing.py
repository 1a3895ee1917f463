"""Configs as YAML text."""

from pathlib import Path
from typing import Any

import yaml

from cspbench.config.solvers import Config, ExternalSolver, InternalSolver
from cspbench.solver.settings import Settings

_EXTERNAL_DEFAULTS = {"args": [], "format": "xcsp3", "seed": 0, "shuffle": False, "all": False}


def config_text(config: Config) -> str:
    """It loads as the same solvers, from any folder. Grids come out as their solvers."""
    top: dict[str, Any] = {"name": config.name}
    if config.seeds:
        top["seeds"] = len(config.seeds) if config.seeds == tuple(range(len(config.seeds))) else list(config.seeds)
    if config.repeats != 1:
        top["repeats"] = config.repeats
    if config.plugins:
        top["plugins"] = [str(Path(plugin.path).absolute()) for plugin in config.plugins]
    solvers = {name: _entry(solver) for name, solver in config.solvers.items()}
    for key in ("time_limit", "memory_limit"):
        limits = {entry.get(key) for entry in solvers.values()}
        if len(limits) == 1 and None not in limits:
            top[key] = limits.pop()
            for entry in solvers.values():
                del entry[key]
    return yaml.dump(top | {"solvers": solvers}, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=116)


def document_text(data: dict[str, Any]) -> str:
    """It loads as a Document with this `data`."""
    style: dict[str, Any] = {"default_flow_style": None, "sort_keys": False, "allow_unicode": True, "width": 116}
    return str(yaml.dump(data, Dumper=_TextDumper, **style))


def selector_text(keys: dict[str, Any]) -> str:
    """On one line, as it would stand in a config."""
    return yaml.safe_dump(keys, default_flow_style=True, sort_keys=False, allow_unicode=True, width=2**30).strip()


class _Inline(dict[str, Any]):
    """A mapping to write in braces."""


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


_Dumper.add_representer(_Inline, lambda dumper, keys: dumper.represent_mapping("tag:yaml.org,2002:map", keys, True))


class _TextDumper(_Dumper):
    """A Document goes by its schema and not by quotes, so the text 10 needs none. Only a null must be told apart."""

    def represent_str(self, data: str) -> yaml.ScalarNode:
        tag = self.resolve(yaml.ScalarNode, data, (True, False))
        is_plain = tag.endswith((":int", ":float", ":bool"))
        return self.represent_scalar(tag if is_plain else "tag:yaml.org,2002:str", data)


_TextDumper.add_representer(str, _TextDumper.represent_str)


def _entry(solver: InternalSolver | ExternalSolver) -> dict[str, Any]:
    entry: dict[str, Any]
    if isinstance(solver, ExternalSolver):
        entry = _without(solver.as_dict(), _EXTERNAL_DEFAULTS) | {"directory": solver.directory}
    else:
        entry = {"consistency": str(solver.settings.consistency)}
        entry |= _without(solver.settings.as_dict(), Settings().as_dict())
        if groups := entry.pop("groups", None):
            entry["groups"] = [
                _without(group, {"keep_original": False}) | {"select": _Inline(group["select"])} for group in groups
            ]
    limits = {"time_limit": solver.limits.time, "memory_limit": solver.limits.memory}
    return entry | {key: int(limit) if limit == int(limit) else limit for key, limit in limits.items() if limit}


def _without(stated: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in stated.items() if key not in defaults or value != defaults[key]}
