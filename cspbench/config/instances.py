"""Reads a config's `instances`: the series of an experiment, and where each comes from. No file is opened here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cspbench.config.document import Document, Place
from cspbench.presentation import Word


@dataclass(frozen=True)
class DeclaredSeries:
    """Paths start from `folder`. `data`, `variant` and `parser` are for the PyCSP3 models among `files`."""

    name: Word
    folder: Path
    generate: tuple[Word, ...]
    count: int
    seed: int
    dictionary: Word | None
    files: tuple[Word, ...]
    data: tuple[Word, ...]
    variant: str | None
    parser: Word | None
    optional: bool
    screened_by: Word | None
    sample: int | None

    def path(self, stated: str) -> Path:
        return self.folder / Path(stated).expanduser()


def is_model(stated: str) -> bool:
    return stated.endswith(".py")


def declared_series(document: Document) -> tuple[DeclaredSeries, ...]:
    section = document.data.get("instances") or {}
    return tuple(_series(document, name, entry) for name, entry in section.items())


def _series(document: Document, name: str, entry: Mapping[str, Any]) -> DeclaredSeries:
    place = ("instances", name)
    if not name.strip() or not name.isprintable():
        raise document.error(place, "a series needs a name, on one line and without control characters")
    if "generate" not in entry and "files" not in entry:
        raise document.error(place, f"the series '{name}' needs `generate` or `files`")
    generate, files, data, dictionary, parser, screened_by = (
        tuple(_words(document, (*place, key), entry.get(key, [])))
        for key in ("generate", "files", "data", "dictionary", "parser", "screened_by")
    )
    for keys, is_used, partner in (
        (("count", "dictionary"), bool(generate), "`generate`"),
        (("seed",), bool(generate) or "sample" in entry, "`generate` or `sample`"),
        (("screened_by", "sample"), not generate and not any(map(is_model, files)), "a series of XCSP files alone"),
        (("data", "variant", "parser"), any(map(is_model, files)), "a PyCSP3 model (a .py) under `files`"),
    ):
        for key in keys:
            if key in entry and not is_used:
                raise document.error((*place, key), f"'{key}' goes with {partner}")
    return DeclaredSeries(
        Word.at(name, *document.where(place)),
        document.folder(place),
        generate,
        entry.get("count", 1),
        entry.get("seed", 0),
        next(iter(dictionary), None),
        files,
        data,
        entry.get("variant"),
        next(iter(parser), None),
        entry.get("optional", False),
        next(iter(screened_by), None),
        entry.get("sample"),
    )


def _words(document: Document, place: Place, given: str | list[Any]) -> Iterator[Word]:
    """An inner list is one of PyCSP3's data, as in -data=[3,4]."""
    for index, item in enumerate([given] if isinstance(given, str) else given):
        text = item if isinstance(item, str) else f"[{','.join(item)}]"
        if "\0" in text:
            raise document.error((*place, index), "this cannot hold a null character")
        yield Word.at(text, *document.where((*place, index)))
