"""The instances that a sweep makes itself, from a generator or a PyCSP3 model. Each is made once, and kept."""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path, PurePath
from typing import Any

from cspbench.config.instances import DeclaredSeries
from cspbench.config.plugins.sources import Source, modules_beside
from cspbench.display import printable
from cspbench.errors import ConfigError
from cspbench.generate.series import Point, parse_name, points
from cspbench.model.instance import Instance
from cspbench.presentation import Word, mistake
from cspbench.runner.run.run import Run
from cspbench.solver.settings import Limits, Settings
from cspbench.xcsp import write_instance

_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


@dataclass(frozen=True)
class Recipe:
    """`inputs` are the files that it is made from, and `source` the config's word for it."""

    series: str
    file: PurePath  # under the folder of kept instances
    source: Word
    inputs: Sequence[Path]
    write: Callable[[Path], None]
    # Its place among those that differ only in their seeds.
    number: int = 0
    count: int = 1

    @property
    def name(self) -> str:
        return f"{self.series}/{self.file.name}"

    def make(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        with _about(self.source):
            self.write(path)


def is_satisfiable(instance: Instance) -> bool:
    """For the generators that select their draws."""
    run = Run(instance, Settings(), Limits())
    record = run.solve()
    run.pass_on_faults()
    if record.status not in ("SAT", "UNSAT"):
        raise ConfigError(f"a drawn part could not be solved: {record.message or record.status}")
    return record.status == "SAT"


def generated(series: DeclaredSeries, source: Word, warn: Callable[[str], None]) -> Iterator[Recipe]:
    inputs = [existing_file(series, series.dictionary)] if series.dictionary else []
    with _about(source):
        generator, given = parse_name(source)
        files: dict[str, list[Any]] = {each.name: inputs for each in generator.parameters if each.kind == "file"}
        if files and not inputs:
            raise ConfigError(f"{generator.name} needs `dictionary`, a text file of words")
        chosen = list(points(generator, given | files, is_satisfiable))
    if series.count > 1 and not generator.seeded:
        warn(str(mistake(source, f"{generator.name} is not random, so `count` has no effect; give a range of sizes")))
    folder = _folder_for(inputs if files else [])
    count = series.count if generator.seeded else 1
    for point in chosen:
        for number, seed in enumerate(range(series.seed, series.seed + count)):
            file = folder / f"{point.instance_name(seed)}.xml"
            yield Recipe(series.name, file, source, inputs, partial(_draw, point, seed), number, count)


def parameters_of(series: DeclaredSeries) -> Iterator[str]:
    """Those that its generators write into their instances."""
    for source in series.generate:
        with _about(source):
            generator, _ = parse_name(source)
        yield from (*(each.name for each in generator.parameters), "generator", *["seed"] * generator.seeded)


def compiled(series: DeclaredSeries, source: Word, model: Path, data: Sequence[str | Path]) -> Iterator[Recipe]:
    """One for each of the data, which is a file or PyCSP3's own text for it. With no data, one."""
    scripts = [model, *([existing_file(series, series.parser)] if series.parser else [])]
    modules = [module for each in scripts for module in modules_of(each)]
    for datum in data or [""]:
        inputs = [*scripts, *modules, *([datum] if isinstance(datum, Path) else [])]
        words = datum.stem if isinstance(datum, Path) else re.sub(r"[^\w.]+", "-", datum).strip("-")
        stem = "-".join(filter(None, (model.stem, re.sub(r"\W+", "-", series.variant or ""), words)))
        stated = {"variant": series.variant, "data": datum, "parser": scripts[1] if series.parser else None}
        options = [
            f"-{key}={each.absolute() if isinstance(each, Path) else each}" for key, each in stated.items() if each
        ]
        file = _folder_for(inputs, series.variant or "", "" if isinstance(datum, Path) else datum) / f"{stem}.xml"
        yield Recipe(series.name, file, source, inputs, partial(_compile, model, options))


def modules_of(script: Path) -> list[Path]:
    return [Path(each.path) for each in modules_beside(Source("", str(script), script.read_bytes()))]


def existing_file(series: DeclaredSeries, stated: Word) -> Path:
    if not (path := series.path(stated)).is_file():
        raise mistake(stated, f"the file '{printable(str(path))}' does not exist")
    return path


@contextmanager
def _about(source: Word) -> Iterator[None]:
    try:
        yield
    except ConfigError as error:
        raise mistake(source, error.cause) from None


def _folder_for(inputs: Sequence[Path], *options: str) -> PurePath:
    """An edited input gets another folder, so that an instance made from the old one is never taken for it."""
    if not inputs:
        return PurePath()
    return PurePath(hashlib.sha256(repr([*map(Path.read_bytes, inputs), *options]).encode()).hexdigest()[:12])


def _draw(point: Point, seed: int, path: Path) -> None:
    write_instance(point.instance(seed), path)


def _compile(model: Path, options: Sequence[str], path: Path) -> None:
    """In a process of its own: PyCSP3 reads its program's arguments, and changes Python's built-in types."""
    if not find_spec("pycsp3"):
        raise ConfigError("a model needs PyCSP3: pip install pycsp3")
    with tempfile.TemporaryDirectory(prefix=".", dir=path.parent) as folder:
        draft = Path(folder, "model.xml").absolute()
        ended = subprocess.run(
            [sys.executable, "-B", str(model.absolute()), *options, f"-output={draft}"],
            cwd=model.parent,
            env=os.environ | {"PYTHONHASHSEED": "0"},  # or a set of texts would give another instance each time
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
        if ended.returncode or not draft.is_file():
            output = _COLOURS.sub("", (ended.stderr.strip() or ended.stdout.strip()).decode(errors="replace"))
            lines = re.findall(rf'{re.escape(model.name)}", line (\d+)', output)
            place = f" at its line {lines[-1]}" if lines else ""
            last_words = "".join(output.splitlines()[-1:]).strip()
            raise ConfigError(printable(f"{' '.join([model.name, *options])} gave no instance{place}: {last_words}"))
        draft.replace(path)
