"""A run of a group's <args> to batches, without an object for each constraint."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise, repeat
from typing import NamedTuple

import numpy as np

from cspbench.errors import CspbenchError
from cspbench.model.batches import Batch, Numbers
from cspbench.model.constraints import Label, Relation
from cspbench.model.expressions import Expression
from cspbench.model.instance import Instance
from cspbench.model.variables import Variable
from cspbench.xcsp.document import ROW_MARK, Rows
from cspbench.xcsp.lists import Lists

# Fewer members cost less as objects. Longer rows are few, and their compact forms could stand for very many items.
SMALLEST_BATCH = 24
_LONGEST_ROW = 64
_MARK_CODE, _UNKNOWN_CODE = -(2**31), 1 - 2**31


class Shape(NamedTuple):
    """What a group's members share. Their arguments are these `columns` of a row with the `named` appended."""

    shared: Expression | Relation
    columns: Sequence[int]
    named: Sequence[Variable] = ()


class Batching:
    def __init__(self, instance: Instance, lists: Lists) -> None:
        self._variables, self._lists = instance.variables, lists

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {ROW_MARK: _MARK_CODE} | {x.name: x.index for x in self._variables}

    def read(
        self, rows: Rows, shape_of: Callable[[int], Shape | None] | None, label: Label
    ) -> Iterator[Batch | tuple[str, int]]:
        """In order: batches, and the text and line of each row that fits none. `shape_of` takes a row's length."""
        texts = rows.text.split(ROW_MARK)[1:]
        constants: list[int] = []
        try:
            codes = self._coded(rows.text, len(texts), constants) if shape_of and len(texts) >= SMALLEST_BATCH else None
            shape = None if codes is None or shape_of is None else shape_of(codes.shape[1])
        except CspbenchError:  # the row that has the fault will report it
            codes = shape = None
        if codes is None or shape is None:
            yield from _singly(texts, rows.line)
            return
        named = np.broadcast_to(np.array([x.index for x in shape.named], np.int32), (len(codes), len(shape.named)))
        codes = np.hstack([codes, named])[:, shape.columns]
        lines = np.cumsum([rows.line, *[text.count("\n") for text in texts[:-1]]], dtype=np.int32)
        for start, end, is_regular in _stretches(codes, isinstance(shape.shared, Relation)):
            if is_regular and end - start >= SMALLEST_BATCH:
                yield Batch(shape.shared, codes[start:end], self._variables, constants, label, lines[start:end])
            else:
                yield from _singly(texts[start:end], int(lines[start]))

    def _coded(self, text: str, count: int, constants: list[int]) -> Numbers | None:
        """None unless all rows are as long as each other, and hold only variables and constants."""
        if "(" in text or "{" in text:
            return None
        words = text.replace(ROW_MARK, f" {ROW_MARK} ").split()
        flat = np.fromiter(map(self._codes.get, words, repeat(_UNKNOWN_CODE)), np.int32, len(words))
        places = np.flatnonzero(flat == _UNKNOWN_CODE)
        if len(places):
            others = [words[place] for place in places.tolist()]
            items = {word: self._lists.words(word) for word in dict.fromkeys(others)}
            if max(map(len, items.values())) > _LONGEST_ROW:
                return None
            codes = {word: [self._code(item, constants) for item in each] for word, each in items.items()}
            lengths = np.ones(len(flat), np.int64)
            lengths[places] = [len(codes[word]) for word in others]
            flat = flat.repeat(lengths)
            flat[flat == _UNKNOWN_CODE] = list(chain.from_iterable(map(codes.__getitem__, others)))
        width, rest = divmod(len(flat), count)
        if rest or not 1 < width <= _LONGEST_ROW or (flat[::width] != _MARK_CODE).any():
            return None
        return flat.reshape(count, width)[:, 1:]

    def _code(self, word: str, constants: list[int]) -> int:
        argument = self._lists.leaf(word)
        if isinstance(argument, Variable):
            return argument.index
        constants.append(argument)
        return -len(constants)


def _singly(texts: Sequence[str], line: int) -> Iterator[tuple[str, int]]:
    for text in texts:
        yield text, line
        line += text.count("\n")


def _stretches(codes: Numbers, needs_variables: bool) -> Iterator[tuple[int, int, bool]]:
    """Cuts the rows where the columns of their variables change, and around those that a batch cannot hold."""
    is_variable, ordered = codes >= 0, np.sort(codes, axis=1)
    is_regular = is_variable.all(axis=1) if needs_variables else is_variable.any(axis=1)
    is_regular &= ~((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0)).any(axis=1)
    changes = (is_variable[1:] != is_variable[:-1]).any(axis=1) | (is_regular[1:] != is_regular[:-1])
    for start, end in pairwise([0, *(np.flatnonzero(changes) + 1).tolist(), len(codes)]):
        yield start, end, bool(is_regular[start])
