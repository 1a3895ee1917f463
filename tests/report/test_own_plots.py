"""The plots of a config's `report`: their size, and what they draw."""

import re

import numpy as np
import pytest
from matplotlib.text import Text

from cspbench.report.plots.style import save
from tests.report.sweeps import TIMEOUT, run, series
from tests.report.test_own_tables import LABELS, grid, own


def plots(tmp_path, runs, section):
    return {plot.name: figure for plot, figure in own(tmp_path, runs, section).section.figures()}


def looks(figure):
    legend = figure.legends[0]
    entries = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return {text.get_text(): (line.get_color(), line.get_marker()) for text, line in entries}


@pytest.mark.parametrize(
    ("style", "keys", "points", "font_size"),
    [
        ("lipics", "kind: cactus, width: 0.5", 70 / 25.4 * 72, 8.5),
        ("aaai", "kind: break-even", 3.3125 * 72, 9),
        (
            "{width: 10cm, font_size: 11pt}",
            "kind: scatter, solvers: ['AC*dom*', 'M*2*lex*'], width: 0.6",
            60 / 25.4 * 72,
            11,
        ),
    ],
)
def test_a_plot_has_its_final_size_and_nothing_runs_off_it(tmp_path, style, keys, points, font_size):
    figure = plots(tmp_path, grid(), f"style: {style}\n  {LABELS}\n  plots: {{v: {{{keys}}}}}")["v"]
    figure.draw_without_rendering()
    assert {text.get_fontsize() for text in figure.findobj(Text) if text.get_text()} == {font_size}
    for text in (*figure.legends[0].get_texts(), figure.axes[0].xaxis.label, figure.axes[0].yaxis.label):
        assert all(figure.bbox.padded(1).contains(*corner) for corner in text.get_window_extent().corners())
    save(figure, tmp_path / "v.png", tmp_path / "v.pdf")
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", (tmp_path / "v.pdf").read_bytes())[1]) == pytest.approx(points)


def test_a_solver_keeps_its_look_and_its_label_is_drawn(tmp_path):
    drawn = plots(tmp_path, grid(), f"{LABELS}\n  plots: {{a: {{kind: cactus}}, b: {{kind: profile, solvers: M}}}}")
    everyone, chosen = looks(drawn["a"]), looks(drawn["b"])
    assert len({marker for _, marker in everyone.values()}) == 6
    assert next(iter(chosen)) == "$k$-SAC (k=1, dom)"
    assert chosen.items() < everyone.items()
    assert [text.get_parse_math() for text in drawn["a"].legends[0].get_texts()].count(True) == 4


def test_a_profile_has_the_share_within_each_factor(tmp_path):
    runs = series("p", 4, lambda k: {"cpu": [1, 4, 8][k]} if k < 3 else TIMEOUT, lambda k: {"cpu": 2})
    lines = plots(tmp_path, runs, "plots: {v: {kind: profile}}")["v"].axes[0].lines
    shares = [
        [line.get_ydata()[np.searchsorted(line.get_xdata(), x, "right") - 1] for x in (1, 2, 3, 4)] for line in lines
    ]
    assert shares == [[75, 100, 100, 100], [25, 50, 50, 75]]


def test_a_curve_along_a_dimension_has_a_level_line_for_a_solver_without_it(tmp_path):
    figure = plots(tmp_path, grid(), "plots: {v: {kind: curve, x: k, show: median nodes, solvers: '*dom*'}}")["v"]
    assert [line.get_xydata().tolist() for line in figure.axes[0].lines] == [[[1, 101], [2, 101]], [[1, 11], [2, 21]]]
    assert list(looks(figure)) == ["AC (dom)", "M (dom)"]


def test_a_curve_leaves_out_what_it_cannot_draw(tmp_path):
    section = "labels: {M: {latex: '\\textsc{m}', text: m}, dom: {latex: $d$}}\n  "
    section += "plots: {v: {kind: curve, x: k, show: median probes, solvers: '*dom*'}}"
    assert list(looks(plots(tmp_path, grid(), section)["v"])) == ["m ($d$)"]

    runs = [run(f"p-{n}", "A", parameters={"n": n}) for n in range(3)] + [run("q-1", "A"), run("q-2", "A")]
    figure = plots(tmp_path, runs, "plots: {v: {kind: curve, x: n, show: solved}}")["v"]
    assert [axes.get_title() for axes in figure.axes] == ["p"]


@pytest.mark.parametrize(("sizes", "panels"), [({"p": [1], "q": [2]}, 1), ({"p": [1, 2], "q": [8, 9]}, 2)])
def test_a_curve_joins_series_only_where_each_is_one_point(tmp_path, sizes, panels):
    runs = [
        run(f"{name}-{size}", "A", parameters={"size": size}) for name, own_sizes in sizes.items() for size in own_sizes
    ]
    assert len(plots(tmp_path, runs, "plots: {v: {kind: curve, x: size}}")["v"].axes) == panels
