"""A table, apart from the format that it is written in."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from itertools import groupby
from typing import NamedTuple

from cspbench import display
from cspbench.presentation import Label, Piece
from cspbench.report import text as spelling
from cspbench.report.clock import Noise
from cspbench.report.comparison import NOT_RUN, SPARED
from cspbench.report.sequential import Ratio

_WRAPPED = 50  # characters
_EXACT = Noise()
_MARKS = {"MEMOUT": "mem", "ERROR": "err", "UNSUPPORTED": "unsup", NOT_RUN: "n/a", SPARED: "stop"}
MARK_MEANINGS = {
    "TIMEOUT": "the time limit",
    "NODELIMIT": "the node limit",
    "MEMOUT": "the memory limit",
    "ERROR": "an error",
    "UNSUPPORTED": "unsupported",
    NOT_RUN: "not run",
    SPARED: SPARED,
}
_WHOLE_PART = re.compile(r"[<-]?[0-9][0-9,]*")


class Cell(NamedTuple):
    """`text` is for readers. `value` is for CSV and sorting: the unrounded number, or the status behind a mark."""

    text: str
    value: float | str = ""
    bold: bool = False
    ends: tuple[float, float] | None = None  # of a ratio's interval


class Column(NamedTuple):
    """Neighbours share the headings `above` their own as far as those agree, from the outermost on."""

    name: str
    above: tuple[str, ...] = ()
    is_text: bool = False
    wraps: bool = False  # for sentences
    key: str = ""  # its name for programs, if that is not `full_name`

    @property
    def full_name(self) -> str:
        return ": ".join(filter(None, (*self.above, self.name)))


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
    file: str = ""  # the stem of its files, if that is not its name

    @property
    def stem(self) -> str:
        return self.file or self.name

    def text_columns(self) -> set[int]:
        return {index for index, column in enumerate(self.columns) if column.is_text}

    def spans(self) -> list[list[tuple[str, int]]]:
        """Each line of upper headings, the top one first. A heading comes with the number of columns under it."""
        depth = max(len(column.above) for column in self.columns)
        stacks = [("",) * (depth - len(column.above)) + column.above for column in self.columns]
        lines = [
            [(stack[-1], len(list(own))) for stack, own in groupby(each[: level + 1] for each in stacks)]
            for level in range(depth)
        ]
        return [line for line in lines if any(span for span, _ in line)]

    def sections(self) -> Iterator[tuple[str, list[Block]]]:
        return ((heading, list(blocks)) for heading, blocks in groupby(self.blocks, lambda block: block.heading))

    def unrounded(self) -> Iterator[Sequence[float | str]]:
        """The columns' names, then each row with its labels, and with a status in place of each mark."""
        has_headings = any(block.heading for block in self.blocks)
        names = [str(column.key or column.full_name or "measure") for column in self.columns]
        lines = [(block, [*block.labels, *row]) for block in self.blocks for row in block.rows]
        bounded = sorted({index for _, cells in lines for index, cell in enumerate(cells) if cell.ends})
        names += [*(f"{names[index]} {end}" for index in bounded for end in ("low", "high")), *self.data_columns]
        yield [*names, "verdict"] if has_headings else names
        for block, cells in lines:
            ends = ["" if math.isnan(end) else end for k in bounded for end in cells[k].ends or (math.nan, math.nan)]
            values = [*(cell.value for cell in cells), *ends, *block.data]
            yield [*values, str(block.heading)] if has_headings else values

    def filler(self) -> Callable[[int, Cell], str]:
        """For a cell in a column, the unseen characters after it that put the column's units under each other."""
        tails: list[set[str]] = [set() for _ in self.columns]
        for line in (line for block in self.blocks for line in block.lines()):
            for own, cell in zip(tails, line, strict=True):
                if not isinstance(cell.value, str):
                    own.add(_tail(cell.text))
        longest = [reduce(Counter.__or__, map(Counter, own), Counter[str]()) for own in tails]
        fillers = [
            {tail: "".join(sorted((room - Counter(tail)).elements())) for tail in own}
            for own, room in zip(tails, longest, strict=True)
        ]
        return lambda index, cell: "" if isinstance(cell.value, str) else fillers[index][_tail(cell.text)]

    def widths(self, gap: int = 2) -> list[int]:
        filler, cells = self.filler(), (line for block in self.blocks for line in block.lines())
        lines = [[cell.text + filler(index, cell) for index, cell in enumerate(line)] for line in cells]
        names = [each.name for each in self.columns]
        widths = [max(map(display.columns, texts)) for texts in zip(names, *lines, strict=True)]
        widths = [
            min(width, _WRAPPED) if each.wraps else width for each, width in zip(self.columns, widths, strict=True)
        ]
        for line in reversed(self.spans()):
            start = 0
            for span, size in line:
                widths[start] += max(0, display.columns(span) - sum(widths[start : start + size]) - gap * (size - 1))
                start += size
        return widths

    def cut(self, characters: int, gap: int = 2) -> list["Table"]:
        """The table in as many parts as it takes for each to fit a line of this length."""
        widths = [width + gap for width in self.widths(gap)]
        room = characters + gap - sum(widths[: self.stub])
        parts: list[list[int]] = [[]]
        outermost = [next(filter(None, each.above), index) for index, each in enumerate(self.columns)]
        for _, together in groupby(range(self.stub, len(widths)), outermost.__getitem__):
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
    return Cell(text, str(text))


def symbol(name: str) -> str:
    """As the papers write a measure, in mathematics."""
    return Label.of(Piece(name, f"${name}$"))


def mark(status: str) -> Cell:
    """What stands in place of a figure that a run did not deliver."""
    return Cell(_MARKS.get(status, "-"), status)


def number(value: float, spell: Callable[[float], str]) -> Cell:
    return BLANK if math.isnan(value) else Cell(spell(value), float(value))


def numbers(values: Iterable[float], spell: Callable[[float], str]) -> list[Cell]:
    return [number(value, spell) for value in values]


def ratio_cell(ratio: Ratio) -> Cell:
    if not ratio.size:
        return BLANK
    low, high = (spelling.ratio(end) for end in (ratio.low, ratio.high))
    interval = "" if math.isnan(ratio.low + ratio.high) else f" ({low} to {high})"
    return Cell(spelling.ratio(ratio.mean) + interval, ratio.mean, ends=(ratio.low, ratio.high))


@lru_cache(maxsize=65536)
def _tail(figure: str) -> str:
    """What follows its units, with each digit as 0, since all are as wide."""
    whole = _WHOLE_PART.match(figure)
    return re.sub("[0-9]", "0", figure[whole.end() :]) if whole else ""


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
