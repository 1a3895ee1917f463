"""A plugin's file, and the modules beside it that it imports."""

import ast
import os
import sys
from collections.abc import Iterator
from importlib.machinery import PathFinder
from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    name: str  # as it is imported
    path: str
    text: bytes


def imports_of(source: Source) -> Iterator[str]:
    """Every name that may be a module, also from inside functions. A file that does not parse has none."""
    try:
        nodes = list(ast.walk(ast.parse(source.text)))
    except (SyntaxError, ValueError):
        return
    package = source.name.split(".")[: None if is_package(source) else -1]
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [*package[: len(package) + 1 - node.level if node.level else 0], *filter(None, [node.module])]
            yield from (".".join([*base, alias.name]) for alias in node.names)


def modules_beside(main: Source) -> tuple[Source, ...]:
    """Those that the plugin imports from its own folder, directly or not. An installed module comes first."""
    folder = Path(main.path).parent
    found: dict[str, Source] = {}
    waiting = [main]
    while waiting:
        for parts in (name.split(".") for name in imports_of(waiting.pop())):
            for length in range(1, len(parts) + 1):
                name, place = ".".join(parts[:length]), folder.joinpath(*parts[:length])
                paths = place / "__init__.py", place.with_name(f"{place.name}.py")
                path = next(filter(Path.is_file, paths), None)
                if not path or path.samefile(main.path) or _is_installed(parts[0], folder):
                    break
                if name not in found:
                    found[name] = Source(name, str(path), path.read_bytes())
                    waiting.append(found[name])
    return tuple(sorted(found.values()))


def _is_installed(name: str, folder: Path) -> bool:
    """The plugin's folder does not count where it is on the path by chance, as the working directory."""
    stated = [each for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each]
    places = [each for each in sys.path if Path(each).resolve() != folder.resolve()]
    spec = PathFinder.find_spec(name, stated + places)
    return name == "cspbench" or name in sys.stdlib_module_names or bool(spec and spec.origin)


def is_compiled(source: Source) -> bool:
    return any(name.partition(".")[0] == "cython" for name in imports_of(source))


def is_package(source: Source) -> bool:
    return os.path.basename(source.path) == "__init__.py"
