"""Optimisation: how soon the solvers reach their costs."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cspbench.report.comparison import Comparison
from cspbench.report.costs import Costs
from cspbench.report.plots.curves import draw_counting_curves, one_column
from cspbench.report.plots.style import (
    COLUMN_WIDTH,
    Key,
    add_legend,
    line_look,
    panels,
    shortened,
    tick_text,
    use_logarithms,
)
from cspbench.report.tables.listings import short_names

MOST_PANELS = 9


def time_to_best(comparison: Comparison, costs: Costs) -> Figure | None:
    looks = map(line_look, comparison.looks)
    curves = [(name, costs.times_to_best(column), next(looks)) for column, name in enumerate(comparison.solvers)]
    if not any(len(times) for _, times, _ in curves):
        return None
    figure, axes = one_column()
    axes.set(xlabel="instances at the best cost found", ylabel=f"{comparison.clock.label} to reach it (s)")
    add_legend(figure, draw_counting_curves(axes, curves))
    return figure


def cost_against_time(comparison: Comparison, costs: Costs) -> Figure | None:
    """A panel an instance, those where the solvers end apart first. A line ends with its run; a star is a proof."""
    columns = range(len(comparison.solvers))
    drawn = []
    for row in sorted(costs.rows, key=lambda row: costs.is_best[row].all()):
        histories = [[each for each in costs.history(row, column) if type(each[1]) is int] for column in columns]
        if any(histories):
            drawn.append((row, histories))
        if len(drawn) == MOST_PANELS:
            break
    if not drawn:
        return None
    figure, boxes = panels(len(drawn), (COLUMN_WIDTH if len(drawn) < 3 else 2 * COLUMN_WIDTH / 3, 2))
    names = short_names(comparison.instances)
    for axes, (row, histories) in zip(boxes, drawn, strict=True):
        for column, history in enumerate(histories):
            if history:
                end = (max(comparison.cpu[row, column], history[-1][0]), history[-1][1])
                times, values = zip(*history, end, strict=True)
                style = line_look(comparison.looks[column])
                axes.step(times, list(map(float, values)), where="post", markevery=[0, len(history) - 1], **style)
                if comparison.status[row, column] == "OPTIMUM":
                    axes.plot(end[0], float(end[1]), marker="*", markersize=7, color=style["color"])
        use_logarithms(axes.xaxis)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.yaxis.set_major_formatter(lambda cost, _: f"{cost:,.0f}" if abs(cost) < 1e5 else tick_text(cost))
        axes.set(xlabel=f"{comparison.clock.label} (s)", ylabel=f"cost, to {costs.senses[row]}")
        axes.set_title(shortened(names[row], 30), pad=4)
        axes.grid()
    add_legend(figure, Key([Line2D([], [], **line_look(look)) for look in comparison.looks], comparison.solvers))
    return figure
