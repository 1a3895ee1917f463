"""The user's own files in an artefact, and the place that each gets there."""

import os
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from cspbench.artefact import ORIGINAL

ELSEWHERE, RELOCATED = "elsewhere", "packed-instances"
_OURS = (ORIGINAL, ELSEWHERE, RELOCATED, "results", "README.md", "SHA256SUMS", "versions.txt", "answers.tsv")


class Contents:
    """`folder` is the config's. A file that matches `left_out`, or is over `most_bytes`, is to be withheld."""

    def __init__(self, folder: Path, left_out: Sequence[str], most_bytes: float | None) -> None:
        self._folder = Path(os.path.abspath(folder))
        self._left_out, self._most_bytes = left_out, most_bytes
        self._elsewhere: dict[Path, PurePosixPath] = {}
        self.unused_patterns = dict.fromkeys(left_out)
        self.files: dict[str, Path] = {}
        self.folders: set[str] = set()
        self.withheld: dict[str, str | None] = {}  # with the digest of its content, where that is known

    def is_within(self, path: Path) -> bool:
        place = Path(os.path.abspath(path))
        return place.is_relative_to(self._folder) and not any(place.is_relative_to(self._folder / own) for own in _OURS)

    def is_portable(self, folder: Path, stated: str) -> bool:
        """Whether a path that a config in this folder states leads to the same file in the artefact."""
        is_plain = not stated.startswith(("/", "~")) and ".." not in PurePosixPath(stated).parts
        return is_plain and Path(os.path.abspath(folder)) == self._folder and self.is_within(folder / stated)

    def folder_of(self, folder: Path) -> PurePosixPath:
        return PurePosixPath(os.path.relpath(folder, self._folder)) if self.is_within(folder) else self._outside(folder)

    def add(self, path: Path, beside: Iterable[Path] = ()) -> str:
        """Returns its place. The modules `beside` it stay there."""
        folder = self.folder_of(path.parent) if self.is_within(path) else self._outside(path.parent)
        for each in (path, *beside):
            self.files[str(folder / each.relative_to(path.parent))] = each
        return str(folder / path.name)

    def withholds(self, path: Path | None, *names: str) -> bool:
        """`names` are what the user may call it. With no path, the file was not found."""
        matching = [
            pattern
            for pattern in self._left_out
            if any(pattern == each or fnmatchcase(each, pattern) for each in names)
        ]
        for pattern in matching:
            self.unused_patterns.pop(pattern, None)
        return bool(matching) or bool(path and self._most_bytes and path.stat().st_size > self._most_bytes)

    def _outside(self, folder: Path) -> PurePosixPath:
        """It gets a number, since its name may tell too much."""
        number = str(len(self._elsewhere) + 1)
        return self._elsewhere.setdefault(Path(os.path.abspath(folder)), PurePosixPath(ELSEWHERE, number))
