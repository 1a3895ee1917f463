"""The text of a table to a NumPy array."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from hashlib import sha256
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cspbench.errors import InputError, UnsupportedError
from cspbench.model.constraints import Relation
from cspbench.xcsp import limits
from cspbench.xcsp.document import Node, counted, quoted
from cspbench.xcsp.values import clamped

# Cells in reading order, and which of them are stars.
Cells: TypeAlias = tuple[NDArray[np.signedinteger[Any]], NDArray[np.bool_] | None]
# For each column, the numbers of the symbols, or None where it holds integers.
Columns: TypeAlias = Sequence[Mapping[str, int] | None]

# The work arrays of a block stay in the processor's cache.
_BLOCK = 1 << 16
# Below this many characters, NumPy's cost per call outweighs its speed.
_SHORT = 1000
_MAX_DIGITS = 18
_TO_SPACES = bytes.maketrans(b"(,)|", b"    ")
_HYBRID = re.compile(r"[{}≠≤≥﹤﹥<>∁]|\.\.|^c\d")


class Notation(NamedTuple):
    opening: str
    comma: str
    closing: str


XCSP3 = Notation("(", ",", ")")
XCSP2 = Notation("", "", "|")


class Relations:
    """Tables with the same text are one object."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._known: dict[tuple[object, ...], Relation] = {}

    def read(self, node: Node, arity: int, positive: bool, symbols: Columns = ()) -> Relation:
        text = node.text.strip()
        fingerprint = text if len(text) < 64 else sha256(text.encode()).digest()
        key = (fingerprint, arity, positive, *[column is None for column in symbols])
        if key not in self._known:
            tuples, stars = _read_table(node, self._notation, arity, symbols)
            self._known[key] = Relation(tuples, positive, stars)
        return self._known[key]


def _read_table(node: Node, notation: Notation, arity: int, symbols: Columns) -> Cells:
    text = node.text
    if len(text) > limits.MAX_TUPLES:
        limits.require_within(text.count(notation.closing), limits.MAX_TUPLES, "tuples in one table")
    blocks: list[Cells] = []
    for offset, block in _blocks(text, notation):
        cells = None
        if not symbols and block.isascii():
            cells = (_scan_short if len(block) < _SHORT else _scan)(block.encode(), notation, arity)
        if cells is None:
            cells = _read_slowly(block, notation, symbols or [None] * arity, node.line + text.count("\n", 0, offset))
        blocks.append((_narrowed(cells[0]), cells[1]))
    if not blocks:
        return np.empty((0, arity), np.int8), None
    values = (blocks[0][0] if len(blocks) == 1 else np.concatenate([each for each, _ in blocks])).reshape(-1, arity)
    if all(stars is None for _, stars in blocks):
        return values, None
    masks = [np.zeros(len(each), np.bool_) if stars is None else stars for each, stars in blocks]
    return values, np.concatenate(masks).reshape(-1, arity)


def _blocks(text: str, notation: Notation) -> Iterator[tuple[int, str]]:
    """Runs of whole tuples, with their offsets. XCSP 2's last tuple gets the bar that the others have."""
    start = 0
    while start < len(text):
        end = text.find(notation.closing, start + _BLOCK) + 1 or len(text)
        if block := text[start:end].rstrip():
            yield start, block + "|" if notation is XCSP2 and block[-1] != "|" else block
        start = end


def _narrowed(values: NDArray[np.signedinteger[Any]]) -> NDArray[np.signedinteger[Any]]:
    if values.dtype == np.int8:
        return values
    extremes = [0, *values.tolist()] if len(values) < 64 else [int(values.min()), int(values.max())]
    largest = max(max(extremes), ~min(extremes))
    return values.astype(np.min_scalar_type(~largest), copy=False)


@lru_cache(maxsize=64)
def _plain_tuples(notation: Notation, arity: int) -> re.Pattern[bytes]:
    opening, comma, closing = map(re.escape, notation)
    cell = rf"\s*+-?[0-9]{{1,{_MAX_DIGITS}}}+(?!-|[0-9])\s*+"
    return re.compile(rf"(?:\s*+{opening}(?:{cell}{comma}){{{arity - 1}}}{cell}{closing})*+".encode())


def _scan_short(block: bytes, notation: Notation, arity: int) -> Cells | None:
    if not _plain_tuples(notation, arity).fullmatch(block):
        return _scan(block, notation, arity)
    return np.fromstring(block.translate(_TO_SPACES), np.int64, sep=" "), None


def _scan(block: bytes, notation: Notation, arity: int) -> Cells | None:
    """Integers and stars, without a loop over them. None if the block holds anything else, or a fault."""
    if b"#" in block:
        return None
    codes = np.frombuffer(bytearray(b"  " + block + b" " * _MAX_DIGITS), np.uint8)
    digits = codes - np.uint8(ord("0"))
    in_cell = digits < 10
    if starred := b"*" in block:
        is_star = codes == ord("*")
        in_cell |= is_star
        digits[is_star] = 0
    starts = np.flatnonzero(in_cell[1:] > in_cell[:-1]) + 1
    stars = is_star.take(starts) if starred else None
    if stars is not None and (stars.sum() != block.count(b"*") or in_cell[starts[stars] + 1].any()):
        return None

    values: NDArray[np.signedinteger[Any]] = digits.take(starts).view(np.int8)
    if np.count_nonzero(in_cell) > len(starts):
        values = values.astype(np.int64)
        continuing = in_cell[1:].take(starts)
        for place in range(1, _MAX_DIGITS):
            values = np.where(continuing, values * 10 + digits[place:].take(starts), values)
            continuing &= in_cell[place + 1 :].take(starts)
            if not continuing.any():
                break
        else:
            return None
    if b"-" in block:
        negative = (codes.take(starts - 1) == ord("-")) & ~in_cell.take(starts - 2)
        if stars is not None:
            negative &= ~stars
        values = np.where(negative, -values, values)
        codes[starts[negative] - 1] = ord(" ")

    # With each cell reduced to one mark, a sound block is one tuple's skeleton over and over.
    codes[starts] = ord("#")
    skeleton = (notation.opening + notation.comma.join("#" * arity) + notation.closing).encode()
    count, rest = divmod(len(starts), arity)
    if rest or codes.tobytes().translate(None, b"0123456789 \t\n") != skeleton * count:
        return None
    return values, stars


def _read_slowly(block: str, notation: Notation, columns: Columns, line: int) -> Cells:
    """Tuple by tuple: for symbols and unusual numbers, and to name a fault."""
    cells: list[int | None] = []
    *pieces, rest = block.split(notation.closing)
    for piece in [piece + notation.closing for piece in pieces] + ([rest] if rest else []):
        written = piece.lstrip()
        try:
            cells += _read_tuple(written, notation, columns)
        except (InputError, UnsupportedError) as error:
            error.line = line + piece.count("\n", 0, len(piece) - len(written))
            raise
        line += piece.count("\n")
    stars = np.array([cell is None for cell in cells]) if None in cells else None
    return np.array([cell or 0 for cell in cells], np.int64), stars


def _read_tuple(written: str, notation: Notation, columns: Columns) -> list[int | None]:
    """None stands for a star. A tuple with an unknown symbol can never match, and comes back empty."""
    if not (written.startswith(notation.opening) and written.endswith(notation.closing)):
        raise InputError(f"expected a tuple in parentheses, found {quoted(written)}")
    words = [word.strip() for word in written[len(notation.opening) : -1].split(notation.comma or None)]
    shown = quoted(written.rstrip("|"))
    if notation is XCSP2 and ":" in written:
        raise UnsupportedError(f"weighted tuples such as {shown} are not supported")
    if notation is XCSP3 and any(
        not symbols and _HYBRID.search(word) for word, symbols in zip(words, columns, strict=False)
    ):
        raise UnsupportedError(f"hybrid tuples such as {shown} are not supported")
    if words and len(words) != len(columns):
        raise InputError(
            f"the tuple {shown} has {counted(len(words), 'value')} for {counted(len(columns), 'variable')}"
        )
    row: list[int | None] = []
    for word, symbols in zip(words, columns, strict=False):
        if word == "*":
            row.append(None)
        elif symbols is None:
            row.append(clamped(word))
        elif word in symbols:
            row.append(symbols[word])
        else:
            return []
    return row
