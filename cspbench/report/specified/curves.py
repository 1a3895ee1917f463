"""Any figure against a dimension or a parameter: a table's cells, drawn as a line for each solver."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cspbench.presentation import PlotSpecification
from cspbench.record import LIMITS
from cspbench.report.comparison import Numbers
from cspbench.report.plots.curves import draw_medians, with_bounds
from cspbench.report.plots.style import BOUND, GREY, UP, Key, bound_handle, line_look, mathematics, shortened, write
from cspbench.report.selection import Selection
from cspbench.report.specified.cells import REACHED, UNFINISHED, Group, Line, Lines, has_place
from cspbench.report.specified.facets import Place, Places, groups_of, solver_places
from cspbench.report.specified.layout import Layout
from cspbench.report.specified.vocabulary import (
    DIMENSION,
    PAR,
    SERIES,
    SOLVER,
    Name,
    Statistic,
    Vocabulary,
)
from cspbench.report.tables.table import Cell

_SOLVER = Name(SOLVER, SOLVER)
_FEW_PLACES = 3  # each gets its own tick


class Curves:
    """A stack of panels for each of `panels`, with one for each figure. Along a dimension, a grid is one line."""

    def __init__(self, plot: PlotSpecification, layout: Layout, selection: Selection, vocabulary: Vocabulary) -> None:
        self._plot, self._selection, self._x = plot, selection, layout.rows[-1]
        # Leaving the unsolved out would flatten the very peak that such a curve is drawn for.
        over = plot.over or "all"
        self._lines, self._reached = (Lines(selection, layout.statistics, each, False) for each in (over, REACHED))
        self._solvers = solver_places(selection, [self._x, _SOLVER], vocabulary)
        self._members: dict[Place, list[int]] = {}  # the solvers of each line, which has the look of its first
        for places, column in zip(self._solvers, selection.columns, strict=True):
            self._members.setdefault(places[_SOLVER], []).append(column)
        self._looks = [selection.comparison.looks[columns[0]] for columns in self._members.values()]
        # A solver without the dimension is the same all along it.
        variants = selection.comparison.variants
        self._is_level = [
            self._x.kind == DIMENSION
            and self._x.key not in {**variants[column].settings, **variants[column].dimensions}
            for column in selection.columns
        ]
        self.panels: dict[int, list[tuple[Places, Group]]] = {}
        self._titles: dict[int, str] = {}
        self._drawn: set[int] = set()  # the lines that have a point
        for places, group in groups_of(selection, layout.rows):
            if not has_place(selection.comparison, self._x, group.members):
                continue
            series = places[Name(SERIES, SERIES)] if len(layout.rows) > 1 else Place(0, Cell(""), ())
            self.panels.setdefault(series.rank, []).append((places, group))
            self._titles[series.rank] = series.cell.text

    def draw(self, grid: Sequence[Sequence[Axes]]) -> Key:
        statistics, abreast, has_bounds = self._lines.statistics, len(grid[0]), False
        unused = {axes for row in grid for axes in row}
        for index, (rank, groups) in enumerate(self.panels.items()):
            stack = [
                grid[index // abreast * len(statistics) + level][index % abreast] for level in range(len(statistics))
            ]
            unused -= set(stack)
            places = self._places(groups)
            for axes, statistic, line, reached in zip(stack, statistics, self._lines, self._reached, strict=True):
                has_bounds |= self._draw_panel(axes, groups, places, statistic, line, reached)
                if index % abreast == 0:
                    write(axes.yaxis.label, self._unit(statistic))
                axes.tick_params(labelbottom=axes is stack[-1])
            write(stack[0].set_title("", pad=4), self._titles[rank])
            write(stack[-1].xaxis.label, self._selection.word(self._plot.x or ""))
        for axes in unused:
            axes.remove()
        key = Key([], [])
        for number, (look, place) in enumerate(zip(self._looks, self._members, strict=True)):
            if number in self._drawn:
                key.add(Line2D([], [], **line_look(look)), place.cell.text)
        if has_bounds:
            key.add(bound_handle(UP), BOUND)
        return key

    def _places(self, groups: Sequence[tuple[Places, Group]]) -> list[Place]:
        """Along the horizontal axis. Among numbers, a text has no place."""
        if self._x.kind == DIMENSION:
            owners = [places for places, is_level in zip(self._solvers, self._is_level, strict=True) if not is_level]
        else:
            owners = [places for places, _ in groups]
        found = sorted({places[self._x].rank: places[self._x] for places in owners or self._solvers}.values())
        numeric = sorted(
            (each for each in found if not isinstance(each.cell.value, str)), key=lambda each: each.cell.value
        )
        is_numeric = len(numeric) == len(found) or (numeric and self._x.kind != DIMENSION)
        return numeric if is_numeric else found

    def _cells(self, groups: Sequence[tuple[Places, Group]], places: Sequence[Place], line: Line) -> Numbers:
        """For each place and line: the figure, infinite past a limit, and the ends of its interval."""
        points = np.full((len(places), len(self._looks), 3), np.nan)
        position = {place.rank: index for index, place in enumerate(places)}
        for own, group in groups:
            for solver, is_level, cell in zip(self._solvers, self._is_level, line.cells(group), strict=True):
                at = slice(None) if is_level else position.get((own | solver)[self._x].rank)
                value = cell.value if not isinstance(cell.value, str) else np.nan
                if at is not None:
                    is_past_limit = cell.value in (UNFINISHED, *LIMITS)
                    points[at, solver[_SOLVER].rank] = (
                        np.inf if is_past_limit else value,
                        *(cell.ends or (np.nan,) * 2),
                    )
        return points

    def _draw_panel(
        self,
        axes: Axes,
        groups: Sequence[tuple[Places, Group]],
        places: Sequence[Place],
        statistic: Statistic,
        line: Line,
        reached: Line,
    ) -> bool:
        """Returns whether it has bounds."""
        is_numeric = not any(isinstance(place.cell.value, str) for place in places)
        across = np.array([place.cell.value for place in places] if is_numeric else range(len(places)), dtype=float)
        figures, low, high = np.moveaxis(self._cells(groups, places, line), 2, 0)
        is_count = bool(statistic.measure and self._lines.measures[statistic.measure].is_count)
        has_bounds = is_count and bool(np.isinf(figures).any())
        if has_bounds:
            figures = with_bounds(axes, across, figures, self._cells(groups, places, reached)[..., 0], self._looks)
        self._drawn.update(np.flatnonzero((~np.isnan(figures)).any(axis=0)).tolist())
        is_ratio = statistic.kind.endswith(("ratio", "relative"))
        if is_ratio:
            axes.axhline(1, color=GREY, linewidth=0.6)
            # A little apart, or one bar would hide another.
            step = (np.ptp(across) or 1) / max(80, 15 * len(self._looks))
            for column, look in enumerate(self._looks):
                shifted = across + step * (column - (len(self._looks) - 1) / 2)
                axes.vlines(shifted, low[:, column], high[:, column], color=line_look(look)["color"], linewidth=0.6)
        usual = "log" if is_ratio else "linear" if line.best is max else None
        draw_medians(axes, across, figures, self._looks, self._plot.scale or usual)
        if is_numeric and len(places) > _FEW_PLACES:
            axes.xaxis.set_major_locator(
                MaxNLocator("auto", steps=[1, 2, 5, 10], integer=bool((across % 1 == 0).all()))
            )
        else:
            names = [
                mathematics(each.cell.text) or shortened(each.cell.text, 24).replace("$", r"\$") for each in places
            ]
            axes.set_xticks(across, names, parse_math=True)
            if not is_numeric:
                axes.set_xlim(-0.4, len(places) - 0.6)
                if sum(len(place.cell.text) + 2 for place in places) > 16 * axes.bbox.width / axes.figure.dpi:
                    axes.tick_params(axis="x", labelrotation=90)
        return has_bounds

    def _unit(self, statistic: Statistic) -> str:
        if statistic.measure and statistic.kind != "relative":
            usual = f"{statistic.kind} {self._lines.measures[statistic.measure].unit}"
        else:
            usual = f"{statistic.word} (s)" if statistic.kind == PAR else statistic.word
        return self._selection.word(statistic.word, usual)
