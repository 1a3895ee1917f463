"""The look that all figures share, and how they are saved."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context, style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.path import Path as Outline
from matplotlib.text import Text
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import Affine2D, BboxBase
from numpy.typing import ArrayLike

from cspbench.presentation import Label, pieces_of

COLUMN_WIDTH = 3.35  # inches, as in a two-column paper
GREY = "#777777"
# Okabe and Ito's palette, less its yellow, which is too pale on white.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_SHAPES = "os^Dv<>pPXdh"
_SOLVER_SHAPES = "XvdpP<>hD^so"  # in another order, so that the first few differ in shape too
RIGHT, UP, LEFT, DOWN = 0, 90, 180, 270
_ARROW = Outline(
    [(0.28, 0), (1, 0), (0.76, 0.16), (1, 0), (0.76, -0.16)],
    [Outline.MOVETO, Outline.LINETO, Outline.MOVETO, Outline.LINETO, Outline.LINETO],
)
_STROKED: dict[str, Any] = {"linestyle": "none", "markerfacecolor": "none", "markeredgewidth": 0.6}
BOUND = "bound (hit a limit)"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (8, 2)))
DISTINCT_MARKERS = 2 * len(_SHAPES)
_RC = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with matplotlib
    "font.size": 9,
    "axes.titlesize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.0,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.7,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.4,
    "axes.axisbelow": True,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


class Key(NamedTuple):
    """What a figure's legend holds."""

    handles: list[Artist]
    names: list[str]
    handle_length: float = 3
    marker_scale: float = 1

    def add(self, handle: Artist, name: str) -> None:
        self.handles.append(handle)
        self.names.append(name)


class Look(NamedTuple):
    """A series' marker. Shape and fill alone tell two apart, so colour is never needed."""

    shape: str
    colour: str
    fill: str

    def marker(self) -> dict[str, Any]:
        return {"marker": self.shape, "color": self.colour, "markerfacecolor": self.fill}


def series_look(index: int) -> Look:
    """Hollow or pale, where a solver's is solid, so that no marker means two things in a report."""
    if index >= DISTINCT_MARKERS:
        return Look(".", GREY, GREY)
    fill = "none" if index < len(_SHAPES) else "#dddddd"
    return Look(_SHAPES[index % len(_SHAPES)], _COLOURS[index % len(_COLOURS)], fill)


def line_look(column: int) -> dict[str, Any]:
    """A solver's."""
    colour = _COLOURS[column % len(_COLOURS)]
    marker = {"marker": _SOLVER_SHAPES[column % len(_SOLVER_SHAPES)], "color": colour, "markerfacecolor": colour}
    half = {"fillstyle": "left"} if column // len(_SOLVER_SHAPES) % 2 else {}
    return {**marker, **half, "markeredgewidth": 0.4, "linestyle": _DASHES[column % len(_DASHES)]}


def point_look(column: int) -> dict[str, Any]:
    return {**line_look(column), "linestyle": "none"}


def draw_bounds(axes: Axes, across: ArrayLike, up: ArrayLike, angle: float, colour: str, size: float = 4) -> None:
    """An arrow from each point towards the true figure, which is unknown since a run hit a limit."""
    if np.size(across):
        arrow = _ARROW.transformed(Affine2D().rotate_deg(angle))
        axes.plot(across, up, marker=arrow, markersize=4.5 * size, color=colour, clip_on=False, **_STROKED)


def bound_handle(angle: float = RIGHT) -> Line2D:
    arrow = _ARROW.transformed(Affine2D().translate(-0.65, 0).rotate_deg(angle))
    return Line2D([], [], marker=arrow, markersize=7, color=GREY, **_STROKED)


def note_left_out(axes: Axes, count: int, corner: tuple[float, float]) -> None:
    if count:
        words = f"{count:,} not shown: figures unknown"
        axes.text(*corner, words, transform=axes.transAxes, color=GREY, fontsize=6.5, ha="right")


@contextmanager
def paper_style() -> Iterator[None]:
    """Ours alone: a user's matplotlibrc could send names through TeX."""
    with style.context(["default", _RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


class PaperFigure(Figure):
    """Saves and shows itself whole, with its legend, also in the hands of a user who has not our style."""

    is_cropped = True  # to what is drawn; or else it has its final size already

    def page(self) -> BboxBase:
        canvas: Any = FigureCanvasAgg(self)
        return self.get_tightbbox(canvas.get_renderer()).padded(0.03)

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with rc_context({"pdf.fonttype": _RC["pdf.fonttype"], "savefig.bbox": "tight" if self.is_cropped else None}):
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=150)
        return picture.getvalue()


def tick_text(value: float, position: float | None = None) -> str:
    for unit, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= unit:
            return f"{value / unit:g}{suffix}"
    return f"{value:g}".replace("e-0", "e-")


def use_logarithms(axis: XAxis | YAxis) -> None:
    """Call it once the data are drawn. Few decades get ticks between them."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    low, high = axis.get_view_interval()
    steps = (1, 1.5, 2, 3, 5, 7) if high < 6 * low else (1, 2, 5) if high < 60 * low else (1,)
    most = 7 if axis.axis_name == "y" else 5  # labels side by side need more room
    locator = LogLocator(subs=steps, numticks=most if len(steps) == 1 else None)
    axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]) if high < 2 * low else locator)
    axis.set_major_formatter(tick_text)
    axis.set_minor_locator(NullLocator())


def panels(count: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """A grid of panels of this size in inches, each with room for its labels and a title."""
    abreast = 2 if count == 4 else min(3, count)
    rows = math.ceil(count / abreast)
    figure = PaperFigure(figsize=(size[0] * abreast, size[1] * rows))
    left, below, right, above = 0.55 / size[0], 0.42 / size[1], 0.1 / size[0], 0.24 / size[1]
    boxes = [((k % abreast + left) / abreast, (rows - 1 - k // abreast + below) / rows) for k in range(count)]
    extent = (1 - left - right) / abreast, (1 - below - above) / rows
    return figure, [figure.add_axes((*corner, *extent)) for corner in boxes]


def write(text: Text, *parts: str, length: int = 44) -> None:
    """Puts a label into a figure: as mathematics where it has LaTeX that can be drawn, and else as plain text."""
    if (source := mathematics(Label.of(*parts))) is None:
        text.set_text("".join(shortened(part, length) for part in parts))
    else:
        text.set(text=source, parse_math=True)


def mathematics(label: str) -> str | None:
    """With its text for each piece that cannot be drawn. None if no piece has LaTeX that can."""
    pieces = pieces_of(label)
    drawn = [piece.latex if piece.latex is not None and can_draw(piece.latex) else None for piece in pieces]
    if all(each is None for each in drawn):
        return None
    return "".join(
        piece.text.replace("$", r"\$") if each is None else each for piece, each in zip(pieces, drawn, strict=True)
    )


def can_draw(latex: str) -> bool:
    """matplotlib reads LaTeX between dollar signs, and none outside them."""
    if re.search(r"[\\{}~$]", re.sub(r"\$[^$]+\$", "", latex)):
        return False
    try:
        MathTextParser("path").parse(latex)
    except (ValueError, RecursionError):
        return False
    return True


def shortened(name: str, length: int = 44) -> str:
    return name if len(name) <= length else f"{name[: length // 2 - 1]}…{name[-(length // 2) :]}"


def add_legend(figure: Figure, key: Key) -> None:
    """Under the figure, where it hides no data, in as many columns as fit."""
    entry_width = (0.46 * max(len(shortened(name)) for name in key.names) + key.handle_length + 1.3) * 8 / 72
    rows = math.ceil(len(key.names) / max(1, int(figure.get_figwidth() / entry_width)))
    legend_of(figure, key, rows, loc="upper center", bbox_to_anchor=(0.53, 0))


def legend_of(figure: Figure, key: Key, rows: int, length: int = 44, **place: Any) -> Legend:
    legend = figure.legend(
        key.handles,
        ["name"] * len(key.names),
        ncols=math.ceil(len(key.names) / rows),
        frameon=False,
        markerscale=key.marker_scale,
        handlelength=key.handle_length,
        handletextpad=0.4,
        columnspacing=0.9,
        labelspacing=0.3,
        borderaxespad=0,
        **place,
    )
    # Set afterwards, since matplotlib drops a label that starts with an underscore.
    for entry, name in zip(legend.get_texts(), key.names, strict=True):
        write(entry, name, length=length)
    return legend


def save(figure: Figure, png: Path, pdf: Path) -> None:
    box = figure.page() if isinstance(figure, PaperFigure) and figure.is_cropped else None
    figure.savefig(png, dpi=300, bbox_inches=box, pil_kwargs={"compress_level": 3})
    # Without a date, the same records give the same bytes.
    figure.savefig(pdf, bbox_inches=box, metadata={"CreationDate": None})
