"""Finds the instances that a sweep ran, and writes the `instances` section that gives them again in an artefact."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from cspbench.artefact.contents import RELOCATED, Contents
from cspbench.config.instances import DeclaredSeries, is_model
from cspbench.display import counted, printable
from cspbench.errors import InputError
from cspbench.report.text import file_names
from cspbench.runner.archives.scratch import Scratch
from cspbench.runner.sweep.gathering import Gathering
from cspbench.runner.sweep.instances import GENERATED, InstanceFile, find_instances
from cspbench.runner.sweep.recipes import Recipe, modules_of

_OF_MODELS = ("data", "variant", "parser")
_OF_GENERATORS = ("generate", "count", "seed", "dictionary")
_OF_CHOICES = ("screened_by", "sample")  # only the chosen files are packed


class Swept(NamedTuple):
    name: str
    series: str
    sha256: str | None


class PackedInstances:
    """`paths` were swept in place of the config's series, or hold files that have moved.

    `places` has the place in the artefact of each instance that is no recipe's.
    """

    def __init__(
        self,
        swept: Sequence[Swept],
        declared: Sequence[DeclaredSeries],
        paths: Sequence[Path],
        directory: Path,
        contents: Contents,
        scratch: Scratch,
    ) -> None:
        self._declared, self._contents = declared, contents
        self._paths, self._directory, self._scratch = paths, directory, scratch
        self._swept = {each.name: each for each in swept}
        self._gathering = Gathering([replace(each, optional=True) for each in declared], directory, _quietly, scratch)
        self.places: dict[Swept, str] = {}
        by_series: dict[str, list[Recipe]] = {}
        for recipe in self._gathering.recipes:
            by_series.setdefault(recipe.series, []).append(recipe)
        self._made = {each.name: each.sha256 for each in self._gathering.instances({})}
        self.recipes = {name: own for name, own in by_series.items() if self._can_be_made_again(own)}
        made = {recipe.name for own in self.recipes.values() for recipe in own}
        self._plain = [each for each in swept if each.name not in made]

    def section(self, stated: Mapping[str, Any]) -> dict[str, Any]:
        """As it is `stated`, wherever that would give the same instances."""
        section = {series.name: self._with_recipes(series, stated[series.name]) for series in self._declared}
        if self._are_as_stated():
            for file in self._gathering.files:
                self.places[self._swept[file.name]] = self._contents.add(Path(file.path))
            return {str(name): entry for name, entry in section.items()}
        for entry in section.values():
            entry["files"] = list(filter(is_model, _listed(entry.get("files", []))))
        self._relocate(section)
        return {
            str(name): {key: value for key, value in entry.items() if value != [] or "generate" not in entry}
            for name, entry in section.items()
        }

    def _can_be_made_again(self, recipes: Sequence[Recipe]) -> bool:
        """If not, what they gave is packed as plain files."""
        ran = [each for each in recipes if each.name in self._swept]
        for recipe in ran:
            # A generator gives the same bytes again, but a model may have been edited.
            digest = self._made[recipe.name] or (None if recipe.inputs else self._swept[recipe.name].sha256)
            if digest != self._swept[recipe.name].sha256:
                return False
        withheld = [
            self._contents.withholds(path, path.name, *_names(recipe.name, recipe.series))
            for recipe in recipes
            for path in recipe.inputs
        ]
        return not any(withheld) and bool(ran or not self._paths)

    def _with_recipes(self, series: DeclaredSeries, stated: Mapping[str, Any]) -> dict[str, Any]:
        entry, contents = dict(stated), self._contents
        if series.name not in self.recipes:
            entry = {
                key: value for key, value in entry.items() if key not in (*_OF_MODELS, *_OF_GENERATORS, *_OF_CHOICES)
            }
            return (
                entry if entry == stated else entry | {"files": [each for each in series.files if not is_model(each)]}
            )
        for key, words in (("dictionary", [series.dictionary]), ("parser", [series.parser])):
            for word in filter(None, words):
                path = series.path(word)
                place = contents.add(path, modules_of(path) if key == "parser" else ())
                entry[key] = stated[key] if contents.is_portable(series.folder, word) else place
        if not any(map(is_model, series.files)):
            return entry
        models = [contents.add(path, modules_of(path)) for path in self._gathering.models(series)]
        data = [contents.add(each) if isinstance(each, Path) else str(each) for each in self._gathering.data(series)]
        if not all(
            contents.is_portable(series.folder, each) for each in (*filter(is_model, series.files), *series.data)
        ):
            entry["files"] = [*(str(each) for each in series.files if not is_model(each)), *models]
            entry |= {"data": data} if data else {}
        return entry

    def _are_as_stated(self) -> bool:
        contents, files = self._contents, self._gathering.files
        words = [(series.folder, each) for series in self._declared for each in series.files if not is_model(each)]
        return (
            {Swept(each.name, each.series, each.sha256) for each in files} == set(self._plain)
            and all(contents.is_portable(*each) for each in words)
            and all(Path(each.path) == each.place and contents.is_within(Path(each.path)) for each in files)
            and not any(contents.withholds(Path(each.path), *_names(each.name, each.series)) for each in files)
            and {each.series for each in files}
            >= {each.name for each in self._declared if not all(map(is_model, each.files))}
        )

    def _relocate(self, section: dict[Any, dict[str, Any]]) -> None:
        """Each series gets a folder. An archive is unpacked, as its headers can name its owner."""
        by_content = {each.sha256 or each.name: each for each in self._candidates() if each.path}
        series = list(dict.fromkeys(each.series for each in self._plain))
        folders = {name: f"{RELOCATED}/{stem}" for name, stem in zip(series, file_names(series), strict=True)}
        missing = []
        for name, folder in folders.items():
            section.setdefault(name, {"files": []})["files"].append(folder)
        for each in self._plain:
            place = self.places[each] = f"{folders[each.series]}/{each.name.removeprefix(f'{each.series}/')}"
            found = by_content.get(each.sha256 or each.name)
            path = Path(found.path) if found else None
            # One that could not be read has only its faults on record.
            if self._contents.withholds(path, *_names(each.name, each.series)) or not (path or each.sha256):
                self._contents.withheld[place] = each.sha256
                section[each.series]["optional"] = True
            elif path:
                self._contents.files[place] = path
            else:
                missing.append(each.name)
        if missing:
            others = f" and {counted(len(missing) - 1, 'more instance')}" if missing[1:] else ""
            remedy = "name the folder that has it with --instances, or pass --leave-out"
            cause = f"no file has the content that was swept as {printable(missing[0])}{others}: {remedy}"
            raise InputError(cause, str(self._directory))

    def _candidates(self) -> Iterable[InstanceFile]:
        yield from self._gathering.files
        for path in (*self._paths, self._directory / GENERATED):
            try:
                yield from find_instances([path], None, _quietly, self._scratch)
            except InputError:
                continue  # it has gone, which matters only if an instance is then missing


def _names(instance: str, series: str) -> tuple[str, ...]:
    return instance, series, PurePosixPath(instance).name


def _listed(given: str | list[str]) -> list[str]:
    return [given] if isinstance(given, str) else given


def _quietly(warning: str) -> None:
    """The sweep has given it."""
