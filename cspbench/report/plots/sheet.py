"""A figure at its final size: exactly as wide as asked, with its legend inside, and all text in the paper's size."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from cspbench.report.plots.style import Key, PaperFigure, legend_of, paper_style

_SIZES = ("font.size", "axes.titlesize", "axes.labelsize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize")
_MARGIN = 0.02  # inches


@contextmanager
def lettering(font_size: float) -> Iterator[None]:
    sizes: dict[Any, float] = dict.fromkeys(_SIZES, font_size)
    with paper_style(), rc_context(sizes), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        yield


class Sheet:
    """Panels in a grid, each `aspect` times as high as wide. Use it under `lettering`."""

    def __init__(self, width: float, rows: int, abreast: int, aspect: float, font_size: float) -> None:
        self.side = width / abreast
        self._font_size = font_size
        self._figure = PaperFigure(figsize=(width, rows * self.side * aspect))
        self._figure.is_cropped = False
        self.grid: list[list[Axes]] = self._figure.subplots(rows, abreast, squeeze=False).tolist()

    def finish(self, key: Key) -> Figure:
        figure = self._figure
        canvas: Any = FigureCanvasAgg(figure)
        renderer = canvas.get_renderer()
        for text in figure.findobj(Text):
            text.set_fontsize(self._font_size)
        width, height = figure.get_size_inches()
        # Names that stand upright under an axis must not take the panel's room.
        ticks = [each.get_window_extent(renderer).height for axes in figure.axes for each in axes.get_xticklabels()]
        height += max(0, max(ticks, default=0) / figure.dpi - 2 * self._font_size / 72)
        below = self._add_legend(key, renderer) if key.names else 0
        figure.set_size_inches(width, height + below)
        share = below / (height + below)
        engine = ConstrainedLayoutEngine(w_pad=_MARGIN, h_pad=_MARGIN, rect=(0, share, 1, 1 - share))
        engine.execute(figure)
        # A long name must not run off the page, which is not cropped to fit.
        if any([_fit_labels(axes, renderer) for axes in figure.axes]):  # noqa: C419
            engine.execute(figure)
        return figure

    def _add_legend(self, key: Key, renderer: Any) -> float:
        """In as few rows as fit, and with shorter names if none do. Returns its height in inches."""
        count, figure = len(key.names), self._figure
        tries = [(rows, 80) for rows in sorted({math.ceil(count / abreast) for abreast in range(1, count + 1)})]
        for rows, length in (*tries, *((count, length) for length in range(60, 5, -6))):
            figure.legends.clear()
            legend = legend_of(figure, key, rows, length, loc="lower center", bbox_to_anchor=(0.5, 0), borderpad=0.2)
            box = legend.get_window_extent(renderer)
            if box.width <= figure.bbox.width:
                break
        legend.set_in_layout(False)
        return box.height / figure.dpi + _MARGIN


def _fit_labels(axes: Axes, renderer: Any) -> bool:
    """Breaks each label that is longer than its side of the panel. Returns whether there was one."""
    panel, was_broken = axes.get_window_extent(renderer), False
    for text, side in ((axes.title, "width"), (axes.xaxis.label, "width"), (axes.yaxis.label, "height")):
        if getattr(text.get_window_extent(renderer), side) > getattr(panel, side):
            words = text.get_text()
            spaces = [k for k, each in enumerate(words) if each == " " and not _is_in_mathematics(text, words[:k])]
            if spaces:
                middle = min(spaces, key=lambda k: abs(k - len(words) / 2))
                text.set_text(f"{words[:middle]}\n{words[middle + 1 :]}")
                was_broken = True
    return was_broken


def _is_in_mathematics(text: Text, before: str) -> bool:
    return text.get_parse_math() and (before.count("$") - before.count(r"\$")) % 2 == 1
