"""The programs of a config's external solvers, as far as they can go into an artefact."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cspbench.artefact.contents import Contents
from cspbench.artefact.privacy import Privacy
from cspbench.runner.sweep.sweep import PROGRAM_SUFFIXES


def packed_entry(entry: Mapping[str, Any], folder: Path, contents: Contents, privacy: Privacy) -> dict[str, Any]:
    """An external solver's entry, with the files that its arguments name. `folder` is that of its config.

    A program that is installed elsewhere on this machine is left to the reader's PATH.
    """
    directory = folder / Path(entry.get("directory", ".")).expanduser()
    place = contents.folder_of(directory)
    contents.folders.add(str(place))
    for position, argument in enumerate((*entry.get("command", ()), *entry.get("args", ()))):
        if not os.path.isfile(path := directory / argument):
            continue
        is_program = position == 0 and "command" in entry
        if is_program and os.path.isabs(argument) and not argument.endswith(PROGRAM_SUFFIXES):
            privacy.arguments[argument] = path.name
            continue
        is_beside = not os.path.isabs(argument) and ".." not in Path(argument).parts
        packed = str(place / argument) if is_beside else contents.add(path)
        if contents.withholds(path, argument, path.name):
            contents.files.pop(packed, None)
            contents.withheld[packed] = None
        else:
            contents.files[packed] = path
        if not is_beside:
            privacy.arguments[argument] = "./" * is_program + os.path.relpath(packed, place)
    cleaned = privacy.settings(entry)
    is_as_stated = contents.is_portable(folder, entry.get("directory", "."))
    return cleaned if is_as_stated else cleaned | {"directory": str(place)}
