"""Runs a plugin's sources as modules: from memory, or compiled where they import `cython`."""

import linecache
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ExtensionFileLoader, ModuleSpec
from importlib.util import decode_source, module_from_spec, spec_from_loader
from types import ModuleType

from cspbench.config.plugins.compiler import compiled
from cspbench.config.plugins.sources import Source, is_compiled, is_package


def execute(source: Source, digest: str, checked: bool) -> None:
    spec = _spec(source, digest, checked)
    module = sys.modules[source.name] = module_from_spec(spec)
    module.__file__ = source.path  # not the cached binary's, so that it finds its data
    assert spec.loader
    spec.loader.exec_module(module)


def serve(modules: Sequence[Source], digest: str, checked: bool) -> None:
    """From now on these are what their names import, in place of any earlier version."""
    if modules and _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)
    for module in modules:
        if _served.get(module.name) != (digest, checked):
            sys.modules.pop(module.name, None)
            _finder.specs[module.name] = _spec(module, digest, checked)
            _served[module.name] = digest, checked


def _spec(source: Source, digest: str, checked: bool) -> ModuleSpec:
    loader: Loader = _TextLoader(source)
    known_as = source.path
    if is_compiled(source):
        loader = ExtensionFileLoader(source.name, str(compiled(source, digest, checked)))
        known_as = os.path.basename(source.path)
    with suppress(SyntaxError, ValueError):  # running it gives the message
        linecache.cache[known_as] = (len(source.text), None, decode_source(source.text).splitlines(True), known_as)
    spec = spec_from_loader(source.name, loader, is_package=is_package(source))
    assert spec
    return spec


class _TextLoader(Loader):
    def __init__(self, source: Source) -> None:
        self._source = source

    def exec_module(self, module: ModuleType) -> None:
        module.__file__ = self._source.path
        exec(compile(self._source.text, self._source.path, "exec", dont_inherit=True), module.__dict__)


class _Finder(MetaPathFinder):
    def __init__(self) -> None:
        self.specs: dict[str, ModuleSpec] = {}

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return self.specs.get(fullname)


_finder = _Finder()
_served: dict[str, tuple[str, bool]] = {}  # whose version of each name the finder has
