"""A table, apart from the format that it is written in."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from cspbench import display
from cspbench.report.clock import Noise
from cspbench.report.comparison import NOT_RUN

_WRAPPED = 50  # characters
_EXACT = Noise()
_MARKS = {"MEMOUT": "mem", "ERROR": "err", "UNSUPPORTED": "unsup", NOT_RUN: "n/a"}


class Cell(NamedTuple):
    """`text` is for readers. `value` is for CSV and sorting: the unrounded number, or the status behind a mark."""

    text: str
    value: float | str = ""
    bold: bool = False


class Column(NamedTuple):
    """Neighbours with the same `span` share that heading above their own."""

    name: str
    span: str = ""
    is_text: bool = False
    wraps: bool = False  # for sentences

    @property
    def full_name(self) -> str:
        return f"{self.span}: {self.name}" if self.span else self.name


@dataclass
class Block:
    """Rows that stay together, such as an instance's time and nodes. Its labels are shown once, on the first row."""

    labels: list[Cell]
    rows: list[list[Cell]]
    heading: str = ""
    data: Sequence[float | str] = ()  # under the table's `data_columns`

    def lines(self) -> Iterator[list[Cell]]:
        yield [*self.labels, *self.rows[0]]
        for row in self.rows[1:]:
            yield [*[BLANK] * len(self.labels), *row]


@dataclass
class Table:
    """The first `stub` columns say what a row is, and are repeated when a wide table is cut.

    Only programs get the `data_columns`, at the end of each row. Readers find their content in the others' text.
    """

    name: str
    title: str
    caption: str
    columns: list[Column]
    blocks: list[Block] = field(default_factory=list)
    stub: int = 1
    data_columns: Sequence[str] = ()

    def text_columns(self) -> set[int]:
        return {index for index, column in enumerate(self.columns) if column.is_text}

    def spans(self) -> list[tuple[str, int]]:
        """The upper headings, each with the number of columns under it; empty if there is none."""
        spans = [(span, len(list(columns))) for span, columns in groupby(column.span for column in self.columns)]
        return spans if any(span for span, _ in spans) else []

    def sections(self) -> Iterator[tuple[str, list[Block]]]:
        return ((heading, list(blocks)) for heading, blocks in groupby(self.blocks, lambda block: block.heading))

    def unrounded(self) -> Iterator[Sequence[float | str]]:
        """The columns' names, then each row with its labels, and with a status in place of each mark."""
        has_headings = any(block.heading for block in self.blocks)
        names = [column.full_name or "measure" for column in self.columns]
        yield [*names, *self.data_columns, "verdict"] if has_headings else [*names, *self.data_columns]
        for block in self.blocks:
            for row in block.rows:
                values = [*(cell.value for cell in (*block.labels, *row)), *block.data]
                yield [*values, block.heading] if has_headings else values

    def widths(self, gap: int = 2) -> list[int]:
        lines = [[cell.text for cell in line] for block in self.blocks for line in block.lines()]
        names = [each.name for each in self.columns]
        widths = [max(map(display.columns, texts)) for texts in zip(names, *lines, strict=True)]
        widths = [
            min(width, _WRAPPED) if each.wraps else width for each, width in zip(self.columns, widths, strict=True)
        ]
        start = 0
        for span, size in self.spans():
            widths[start] += max(0, display.columns(span) - sum(widths[start : start + size]) - gap * (size - 1))
            start += size
        return widths

    def cut(self, characters: int, gap: int = 2) -> list["Table"]:
        """The table in as many parts as it takes for each to fit a line of this length."""
        widths = [width + gap for width in self.widths(gap)]
        room = characters + gap - sum(widths[: self.stub])
        parts: list[list[int]] = [[]]
        for _, together in groupby(range(self.stub, len(widths)), lambda index: self.columns[index].span or index):
            indices = list(together)
            for unit in [indices] if sum(widths[i] for i in indices) <= room else [[i] for i in indices]:
                if parts[-1] and sum(widths[i] for i in parts[-1] + unit) > room:
                    parts.append([])
                parts[-1] += unit
        return [self] if len(parts) == 1 else [self._with_columns([*range(self.stub), *part]) for part in parts]

    def _with_columns(self, kept: list[int]) -> "Table":
        labels = len(self.blocks[0].labels)
        blocks = [
            replace(block, rows=[[row[index - labels] for index in kept[labels:]] for row in block.rows])
            for block in self.blocks
        ]
        return replace(self, columns=[self.columns[index] for index in kept], blocks=blocks)


BLANK = Cell("")


def text_columns(*names: str) -> list[Column]:
    return [Column(name, is_text=True) for name in names]


def label(text: str) -> Cell:
    return Cell(text, text)


def mark(status: str) -> Cell:
    """What stands in place of a figure that a run did not deliver."""
    return Cell(_MARKS.get(status, "-"), status)


def number(value: float, spell: Callable[[float], str]) -> Cell:
    return BLANK if math.isnan(value) else Cell(spell(value), float(value))


def numbers(values: Iterable[float], spell: Callable[[float], str]) -> list[Cell]:
    return [number(value, spell) for value in values]


def with_best(cells: Sequence[Cell], best: Callable[[list[float]], float] = min, noise: Noise = _EXACT) -> list[Cell]:
    """The best figure in bold, and all that read the same or are within the noise of it. Where all are, none is."""
    figures = {cell.value: cell.text for cell in cells if not isinstance(cell.value, str)}
    if not figures:
        return list(cells)
    winner = best(list(figures))
    tied = {value for value, text in figures.items() if text == figures[winner] or noise.hides(value, winner)}
    if all(cell.value in tied or cell.value == "" for cell in cells):
        return list(cells)
    return [Cell(cell.text, cell.value, bold=True) if cell.value in tied else cell for cell in cells]
