"""Tables as terminal text, CSV and Markdown."""

import textwrap
from collections.abc import Callable, Sequence

import click

from cspbench.csv_text import csv_text
from cspbench.display import columns, padded
from cspbench.report.tables.table import Cell, Table, label

_GAP = "  "
_MARKDOWN_ESCAPES = str.maketrans({character: f"\\{character}" for character in "\\`*_[]<>|&$~"})


def as_terminal(table: Table, width: int) -> str:
    lines = [click.style(table.title, bold=True), *textwrap.wrap(table.caption, min(width, 110))]
    for part in table.cut(width):
        widths, filler = part.widths(), part.filler()
        lines.append("")
        lines += [_span_line(spans, widths) for spans in part.spans()]
        lines.append(_terminal_line(part, widths, filler, [label(column.name) for column in part.columns]))
        lines.append("-" * (sum(widths) + len(_GAP) * (len(widths) - 1)))
        for heading, blocks in part.sections():
            lines += [heading] if heading else []
            lines += [_terminal_line(part, widths, filler, line) for block in blocks for line in block.lines()]
    return "\n".join(lines)


def as_csv(table: Table) -> str:
    return csv_text(table.unrounded())


def as_markdown(table: Table) -> str:
    rows = [[_markdown(column.full_name) for column in table.columns]]
    rows.append([":--" if column.is_text else "--:" for column in table.columns])
    for heading, blocks in table.sections():
        if heading:
            rows.append([f"*{_markdown(heading)}*", *[""] * (len(table.columns) - 1)])
        for block in blocks:
            rows += [
                [f"**{_markdown(c.text)}**" if c.bold else _markdown(c.text) for c in line] for line in block.lines()
            ]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows) + f"\n{_markdown(table.caption)}\n"


def _span_line(spans: Sequence[tuple[str, int]], widths: list[int]) -> str:
    texts, start = [], 0
    for span, size in spans:
        width = sum(widths[start : start + size]) + len(_GAP) * (size - 1)
        has_rule = span and columns(span) + 2 <= width
        texts.append(padded(f" {span} ", width, "^", "-") if has_rule else padded(span, width, "^"))
        start += size
    return _GAP.join(texts).rstrip()


def _terminal_line(table: Table, widths: list[int], filler: Callable[[int, Cell], str], cells: Sequence[Cell]) -> str:
    texts = []
    for index, (column, width, cell) in enumerate(zip(table.columns, widths, cells, strict=True)):
        text = padded(cell.text + " " * len(filler(index, cell)), width, "<" if column.is_text else ">")
        texts.append(click.style(text, bold=True) if cell.bold else text)
    return _GAP.join(texts).rstrip()


def _markdown(text: str) -> str:
    return text.translate(_MARKDOWN_ESCAPES)
