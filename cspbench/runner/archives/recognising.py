"""Tells an archive from an instance, without loading the libraries that read one."""

import re
from pathlib import Path

from cspbench.errors import CspbenchError
from cspbench.xcsp import looks_like_instance
from cspbench.xcsp.compression import is_tar
from cspbench.xcsp.files import head_of

SUFFIX = re.compile(r"(?<=[^.])\.(zip|tgz|txz|tbz2?|tar(\.(gz|bz2|xz|lzma))?)$", re.IGNORECASE)
ZIP_MARKS = (b"PK\3\4", b"PK\5\6")


def is_collection(path: Path) -> bool:
    """Whether a path that the user names is a folder or an archive, whatever it is called."""
    return is_archive(path) or _starts_as_archive(path) if path.is_file() else path.is_dir()


def is_archive(path: Path) -> bool:
    """Of a file that we come across. It goes by the name, since a jar or a document is a zip too."""
    return bool(SUFFIX.search(path.name)) and not looks_like_instance(path)


def _starts_as_archive(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) in ZIP_MARKS or is_tar(head_of(path))
    except (CspbenchError, OSError):
        return False
