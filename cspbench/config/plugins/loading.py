"""Users' Python files, which register algorithms of their own."""

import hashlib
import os
import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from cspbench.config.plugins import crashes
from cspbench.config.plugins.modules import execute, serve
from cspbench.config.plugins.sources import Source, is_compiled, modules_beside
from cspbench.errors import ConfigError, CspbenchError
from cspbench.solver import registry
from cspbench.solver.registry import Entry, shelf_of, shelves
from cspbench.tracebacks import described


@dataclass(frozen=True)
class Plugin:
    """It carries its sources, so that a run needs no access to the files and never sees a later edit."""

    main: Source
    modules: tuple[Source, ...]
    sha256: str
    names: frozenset[tuple[str, str]]  # what it registers, each after the name of its shelf

    @property
    def path(self) -> str:
        return self.main.path


_loaded: dict[tuple[str, bool], list[Entry]] = {}


def load_plugin(path: str | os.PathLike[str], checked: bool = False) -> Plugin:
    """With `checked`, compiled code tests its arguments. The environment can ask for that too."""
    checked = checked or os.environ.get(crashes.CHECKING) == "1"
    try:
        main = Source("", os.fspath(path), Path(path).read_bytes())
        modules = modules_beside(main)
    except OSError as error:
        raise ConfigError(f"cannot read this plugin: {error.strerror}", error.filename or os.fspath(path)) from None
    return load_sources(main, modules, checked)


def load_plugins(paths: Iterable[str | os.PathLike[str]], checked: bool = False) -> tuple[Plugin, ...]:
    """Files that are used together, and so must not take each other's names."""
    plugins: list[Plugin] = []
    for path in paths:
        plugin = load_plugin(path, checked)
        for other in plugins:
            shared = plugin.names & other.names
            if shared and other.sha256 != plugin.sha256:
                raise ConfigError(f"'{min(shared)[1]}' is already registered, by {other.path}", plugin.path)
        plugins.append(plugin)
    return tuple(plugins)


def load_sources(main: Source, modules: tuple[Source, ...], checked: bool = False) -> Plugin:
    """Runs the plugin, unless this process has run the same sources before. Either way, its names are then its own."""
    digest = hashlib.sha256(main.text)
    for module in modules:
        digest.update(f"\0{module.name}\0{len(module.text)}\0".encode() + module.text)
    key = digest.hexdigest(), checked
    serve(modules, *key)
    if key not in _loaded:
        run = _registered_by_compiled if any(map(is_compiled, (main, *modules))) else _registered_by
        _loaded[key] = run(main, modules, *key)
    for entry in _loaded[key]:
        registry.register(entry)
    return Plugin(main, modules, key[0], frozenset((shelf_of(each), each.name) for each in _loaded[key]))


def _registered_by_compiled(main: Source, modules: tuple[Source, ...], digest: str, checked: bool) -> list[Entry]:
    with crashes.loading(main.path):
        entries = _registered_by(main, modules, digest, checked)
    return [crashes.watched(each, main.path, checked) for each in entries]


def _registered_by(main: Source, modules: tuple[Source, ...], digest: str, checked: bool) -> list[Entry]:
    before = {what: dict(shelf) for what, shelf in shelves().items()}
    try:
        suffix = "_checked" if checked else ""
        execute(main._replace(name=f"cspbench_plugin_{digest[:16]}{suffix}"), digest, checked)
        entries = [each for shelf in shelves().values() for each in shelf.values()]
        return [each for each in entries if each is not before[shelf_of(each)].get(each.name)]
    except (Exception, SystemExit) as error:
        raise _fault(error, (main, *modules)) from None
    finally:  # a broken plugin registers nothing
        for what, shelf in shelves().items():
            shelf.clear()
            shelf.update(before[what])


def _fault(error: BaseException, sources: tuple[Source, ...]) -> CspbenchError:
    if isinstance(error, CspbenchError) and error.file:
        return error
    # Compiled code knows its file by the last part of the path alone.
    paths = {name: each.path for each in sources for name in (os.path.basename(each.path), each.path)}
    if isinstance(error, SyntaxError) and error.filename in paths:
        return ConfigError(f"{type(error).__name__}: {error.msg}", paths[error.filename], error.lineno)
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in paths]
    cause = str(error) if isinstance(error, CspbenchError) else described(error)
    if not frames:
        return ConfigError(cause, sources[0].path)
    return ConfigError(cause, paths[frames[-1].filename], frames[-1].lineno)
