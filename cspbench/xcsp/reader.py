"""From a path to an instance, whichever the format."""

import os
import re
from hashlib import sha256
from itertools import chain

from cspbench.errors import CspbenchError, InputError
from cspbench.model.instance import Instance
from cspbench.system import without_collection
from cspbench.xcsp.document import Document, has_element, root_of
from cspbench.xcsp.files import FilePath, as_utf8, head_of, naming, unpacked

_EXTENSION = re.compile(r"(\.(?:xml|xcsp[23]?))?(?:\.(?:gz|bz2|xz|lzma))?$", re.IGNORECASE)
_FIRST_CHILD = re.compile(rb"<[^>]*>(?:[^<]+|<!--.*?-->|<\?.*?\?>)*+<(?:[\w.-]+:)?(\w+)", re.DOTALL)
_XCSP2_FIRST = ("presentation", "domains", "agents")


def read_instance(path: FilePath) -> Instance:
    """Raises InputError or UnsupportedError, with the file and the line."""
    instance = parse_instance(unpacked(path), path)
    instance.name = _EXTENSION.sub("", os.path.basename(path), count=1)
    return instance


def parse_instance(content: bytes, path: FilePath = "") -> Instance:
    instance = Instance()
    instance.sha256 = sha256(content).hexdigest()
    with without_collection(), naming(path):
        _read_document(Document(as_utf8(content)), instance)
    return instance


def _read_document(document: Document, instance: Instance) -> None:
    try:
        sections = document.children()
        first = next(sections, None)
        if first is None:
            raise InputError("the instance has no variable")
        if first.tag in _XCSP2_FIRST:
            from cspbench.xcsp.xcsp2 import read_xcsp2

            read_xcsp2(document, chain([first], sections), instance)
        else:
            from cspbench.xcsp.xcsp3 import read_xcsp3

            read_xcsp3(document, chain([first], sections), instance)
    except CspbenchError as error:
        error.line = error.line or document.line
        raise


def format_of(path: FilePath) -> str:
    """Either "xcsp2" or "xcsp3", from the start of the file."""
    with naming(path):
        head = as_utf8(head_of(path))
        name, start = root_of(head)
        first = _FIRST_CHILD.match(head, start)
        if name != "instance" or not first:
            raise InputError("not an XCSP instance")
    return "xcsp2" if first[1].decode() in _XCSP2_FIRST else "xcsp3"


def has_objective(path: FilePath) -> bool:
    """Of an XCSP3 file, whether we support it or not."""
    with naming(path):
        return has_element(as_utf8(unpacked(path)), "minimize", "maximize")


def looks_like_instance(path: FilePath) -> bool:
    """By the start of the content. A broken file that is named like an instance counts, so that its fault is seen."""
    try:
        name = root_of(as_utf8(head_of(path)))[0] if os.path.isfile(path) else None
    except CspbenchError:
        name = None
    if name is not None and name.lower() != "html":  # a web page is what a failed download leaves
        return name == "instance"
    return named_like_instance(path) and not os.path.isdir(path)


def named_like_instance(path: FilePath) -> bool:
    extension = _EXTENSION.search(os.fspath(path))
    return bool(extension and extension[1])
