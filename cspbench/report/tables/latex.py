"""Tables as booktabs LaTeX. All but a user's own LaTeX is ASCII, so it compiles under any engine and font encoding."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cspbench.report.tables.latex_text import escape, typeset
from cspbench.report.tables.table import Cell, Table

_ROWS_ON_A_PAGE = 40
_CHARACTERS_ON_A_LINE = 135

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\LTleft}{0pt}
\setlength{\tabcolsep}{4pt}
\begin{document}
\footnotesize
"""


def as_latex(table: Table, keeps_columns_apart: bool = False) -> str:
    """The bare table, to \\input into a float; a longtable if it is taller than a page."""
    is_long = sum(len(block.rows) for block in table.blocks) > _ROWS_ON_A_PAGE
    needs = r"\usepackage{booktabs,longtable} and two runs" if is_long else r"\usepackage{booktabs}"
    tabular = _tabular(table, is_long)
    if keeps_columns_apart:  # Springer's class leaves so little between them that two figures read as one
        tabular = f"\\begingroup\\ifdim\\tabcolsep<4pt \\tabcolsep=4pt\\fi%\n{tabular.rstrip()}\\endgroup\n"
    return f"% {escape(table.caption)}\n% Needs {needs}\n{tabular}"


def as_document(title: str, tables: Sequence[Table]) -> str:
    """All tables with their captions, cut to the page: a longtable's columns would line up only on a second run."""
    parts = [_PREAMBLE, f"\\section*{{{escape(title)}}}\n"]
    for table in tables:
        caption = re.sub(r"\b([tn])\\_m\b", r"$\1_m$", escape(table.caption))
        parts.append(f"\\subsection*{{{escape(table.title)}}}\n{caption}\\par\\nopagebreak\\smallskip")
        if _is_prose(table):
            parts.append(_tabular(table, is_long=True))
        else:
            pages = (page for part in table.cut(_CHARACTERS_ON_A_LINE) for page in _pages(part))
            parts += [f"{_tabular(page, is_long=False)}\\par\\bigskip" for page in pages]
    return "\n".join([*parts, "\\end{document}\n"])


def _pages(table: Table) -> Iterator[Table]:
    tallest = max(len(block.rows) for block in table.blocks)
    size = max(1, int(_ROWS_ON_A_PAGE / (tallest + 0.5 * (tallest > 1))))  # half a row between blocks
    return (replace(table, blocks=table.blocks[start : start + size]) for start in range(0, len(table.blocks), size))


def _is_prose(table: Table) -> bool:
    return all(column.is_text for column in table.columns)


def _tabular(table: Table, is_long: bool) -> str:
    environment = "longtable" if is_long else "tabular"
    lines = [f"\\begin{{{environment}}}{{{_alignment(table)}}}", r"\toprule"]
    lines += [line for spans in table.spans() for line in _span_lines(spans)]
    lines += [" & ".join(typeset(column.name) for column in table.columns) + r" \\", r"\midrule"]
    if is_long:
        lines.append(r"\endhead")
    is_spaced = any(len(block.rows) > 1 for block in table.blocks)
    filler = table.filler()
    for section, (heading, blocks) in enumerate(table.sections()):
        if section:
            lines.append(r"\midrule")
        if heading:
            lines.append(f"\\multicolumn{{{len(table.columns)}}}{{l}}{{\\emph{{{typeset(heading)}}}}} \\\\*")
        for position, block in enumerate(blocks):
            if position and is_spaced:
                lines.append(r"\addlinespace")
            rows = [" & ".join(_cell(cell, filler(k, cell)) for k, cell in enumerate(line)) for line in block.lines()]
            lines.append(" \\\\*\n".join(rows) + r" \\")
    return "\n".join([*lines, r"\bottomrule", f"\\end{{{environment}}}\n"])


def _alignment(table: Table) -> str:
    if not _is_prose(table):
        return "".join(r"p{0.3\linewidth}" if each.wraps else "l" if each.is_text else "r" for each in table.columns)
    # Messages have no bound on their length, so they wrap.
    widths = [min(width, 70) + 2 for width in table.widths()]
    return "".join(f"p{{{0.88 * width / sum(widths):.2f}\\linewidth}}" for width in widths)


def _span_lines(spans: Sequence[tuple[str, int]]) -> list[str]:
    cells, rules, start = [], [], 1
    for span, size in spans:
        cells.append(f"\\multicolumn{{{size}}}{{c}}{{{typeset(span)}}}")
        if span:
            rules.append(f"\\cmidrule(lr){{{start}-{start + size - 1}}}")
        start += size
    return [" & ".join(cells) + r" \\", " ".join(rules)]


def _cell(cell: Cell, filler: str) -> str:
    spelt = "--" if cell.text == "-" and cell.value != "-" else typeset(cell.text)
    if not cell.bold:
        return spelt + _unseen(filler)
    if isinstance(cell.value, str) or "." not in spelt:
        return f"\\textbf{{{spelt}}}{_unseen(filler)}"
    figure, space, interval = spelt.partition(" ")
    if interval:
        return f"\\textbf{{{figure}}}{space}{interval}{_unseen(filler)}"
    # Bold digits can be wider, and would push the decimal point out of line. So they take the room of plain ones.
    return f"\\rlap{{\\textbf{{{figure}}}}}{_unseen(re.sub('[0-9]', '0', figure) + filler)}"


def _unseen(characters: str) -> str:
    """With ties, since several spaces in a row would be one."""
    return f"\\phantom{{{characters.replace(' ', '~')}}}" if characters else ""
