"""What a config's `report` asks for, as plain data. docs/reference/tables-and-plots.md has the keys."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from cspbench.errors import ConfigError, suggestion

PLOT_KINDS = ("scatter", "cactus", "break-even", "profile", "curve")
COVERAGES = ("common", "solved", "all")
_MOST_CHOICES = 80


class Word(str):
    """A name from a config. It knows its line, since only a sweep's instances or records can show it to be wrong."""

    file: str
    line: int

    @classmethod
    def at(cls, text: str, file: str, line: int) -> Self:
        word = cls(text)
        word.file, word.line = file, line
        return word


def mistake(word: str, cause: str) -> ConfigError:
    return ConfigError(cause, word.file, word.line) if isinstance(word, Word) else ConfigError(cause)


def choices(name: str, known: Iterable[str]) -> str:
    """The end of a message on an unknown name: the nearest, and all the others."""
    names = list(dict.fromkeys(known))
    listed = ", ".join(names[:_MOST_CHOICES]) + (", ..." if len(names) > _MOST_CHOICES else "")
    hint = suggestion(name, names)
    return f"{hint} The choices are {listed}" if hint else f"; the choices are {listed}"


class Piece(NamedTuple):
    text: str
    latex: str | None = None


class Label(str):
    """A text of which some pieces have a form of their own in LaTeX."""

    pieces: tuple[Piece, ...]

    @classmethod
    def of(cls, *parts: str | Piece) -> Self:
        pieces = [piece for part in parts for piece in ([part] if isinstance(part, Piece) else pieces_of(part))]
        label = cls("".join(piece.text for piece in pieces))
        label.pieces = tuple(pieces)
        return label


def pieces_of(text: str) -> tuple[Piece, ...]:
    return text.pieces if isinstance(text, Label) else (Piece(text),)


class Style(NamedTuple):
    """Widths are in inches, and the size of a figure's text in points."""

    text_width: float
    column_width: float
    font_size: float


DEFAULT_STYLE = Style(6.7, 3.35, 8)
# From each publisher's class file. AAAI takes no text under 9 points in a figure.
STYLES = {
    "lipics": Style(140 / 25.4, 140 / 25.4, 8.5),
    "lncs": Style(122 / 25.4, 122 / 25.4, 8),
    "aaai": Style(7, 3.3125, 9),
    "ijcai": Style(7, 3.375, 9),
}


@dataclass(frozen=True, kw_only=True)
class Specification:
    """What tables and plots share. No `solvers` or `series` stands for all."""

    name: str
    title: str = ""
    show: Sequence[str] = ()
    solvers: Sequence[str] = ()
    series: Sequence[str] = ()
    baseline: str | None = None
    over: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class TableSpecification(Specification):
    rows: Sequence[str] = ("series",)
    columns: Sequence[str] | None = None
    counts: bool = True
    abbreviate: bool = False


@dataclass(frozen=True, kw_only=True)
class PlotSpecification(Specification):
    kind: str
    width: float  # in inches
    aspect: float | None = None
    x: str | None = None
    panels: str | None = None
    scale: str | None = None
    virtual_best: bool = False


@dataclass(frozen=True)
class Presentation:
    style: Style = DEFAULT_STYLE
    labels: Mapping[str, str] = field(default_factory=dict)
    tables: Sequence[TableSpecification] = ()
    plots: Sequence[PlotSpecification] = ()
    baseline: str | None = None
    measure: str | None = None

    def baseline_and_measure(self, baseline: str | None = None, measure: str | None = None) -> tuple[str | None, str]:
        """Of the verdicts. What the command line gives comes first."""
        return self.baseline if baseline is None else baseline, measure or self.measure or "cpu"
