"""Draws a report's figures, and keeps the list of them for the page."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from matplotlib.figure import Figure

from cspbench.report.comparison import Comparison
from cspbench.report.costs import Costs
from cspbench.report.measures import field
from cspbench.report.pairing import Pairing
from cspbench.report.plots.costs import cost_against_time, time_to_best
from cspbench.report.plots.curves import TRENDS_IN_A_FIGURE, cactus, trend_figure
from cspbench.report.plots.gains import PLANES_IN_A_FIGURE, break_even, gain_by_feature, has_plane
from cspbench.report.plots.scatter import Scale, make_scale, scatter
from cspbench.report.plots.spread import spread_figure
from cspbench.report.selection import Selection
from cspbench.report.specified.section import Section
from cspbench.report.spread import MEASURES, Spread
from cspbench.report.text import file_names, free_name
from cspbench.report.trends import Trend

T = TypeVar("T")


class Picture(NamedTuple):
    topic: str  # the part of the page that it belongs to
    name: str
    title: str


class Gallery:
    """`take` gets each figure with its name."""

    def __init__(self, take: Callable[[str, Figure], None]) -> None:
        self._take = take
        self.pictures: list[Picture] = []
        # For the page's interactive plot.
        self.scales: dict[str, Scale] = {}
        self.first_pair = (0, 0)

    def on(self, topic: str) -> list[Picture]:
        return [picture for picture in self.pictures if picture.topic == topic]

    def draw_own(self, section: Section) -> None:
        """Before the built-in figures, which yield their names to these."""
        for plot, figure in section.figures():
            self._add("own", plot.name, plot.title or plot.name, figure)

    def draw_search(self, search: Comparison, pairings: Sequence[Pairing], costs: Costs, spread: Spread | None) -> None:
        planes = [each for each in pairings if has_plane(each, search.all_rows)]
        for name, batch in _batches("break-even", planes, PLANES_IN_A_FIGURE):
            self._add("why", name, "The break-even plane", break_even(Selection(search), batch))
        if pairings:
            self._add("features", "gain-by-feature", "Speed-up against structure", gain_by_feature(search, pairings))
        self._add("overall", "cactus", "Each solver's times, in increasing order", cactus(Selection(search), spread))
        if spread:
            self._add("spread", "spread", "The range of the seeds and repeats", spread_figure(search, spread))
        self._add("costs", "time-to-best", "Time to the best cost", time_to_best(search, costs))
        self._add("costs", "cost-against-time", "Cost against time", cost_against_time(search, costs))

    def draw_trends(self, part: str, comparison: Comparison, trends: Sequence[Trend]) -> None:
        for name, batch in _batches(f"{part}-by-parameter", trends, TRENDS_IN_A_FIGURE):
            title = f"Medians of {part} against a parameter: {'; '.join(trend.title for trend in batch)}"
            self._add("trends", name, title, trend_figure(comparison, batch))

    def draw_scatters(self, search: Comparison, pairs: Sequence[tuple[int, int]], spread: Spread | None) -> None:
        if not pairs:
            return
        everything, self.first_pair = Selection(search), pairs[0]
        self.scales = {key: make_scale(everything, field(search, key), spread) for key in MEASURES}
        titles = [" vs ".join(search.solvers[column] for column in pair) for pair in pairs]
        for pair, title, stem in zip(pairs, titles, file_names(titles), strict=True):
            for measure, scale in self.scales.items():
                figure = scatter(everything, scale, *pair)
                self._add("scatters", f"{measure}-{stem}", f"{title}: {scale.unit}", figure)

    def _add(self, topic: str, name: str, title: str, figure: Figure | None) -> None:
        if figure:
            name = free_name(name, [each.name for each in self.on("own")])
            self._take(name, figure)
            self.pictures.append(Picture(topic, name, title))


def _batches(name: str, items: Sequence[T], size: int) -> Iterator[tuple[str, Sequence[T]]]:
    starts = range(0, len(items), size)
    return zip(file_names([name] * len(starts)), (items[start : start + size] for start in starts), strict=True)
