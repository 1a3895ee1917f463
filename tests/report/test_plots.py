"""What the figures draw, read back from their lines."""

import numpy as np
from matplotlib.path import Path

import cspbench
from cspbench.report.plots.style import DISTINCT_MARKERS, line_look, series_look
from tests.report.sweeps import run, store


def figures(tmp_path, runs):
    return cspbench.report(store(tmp_path, runs), write=False).figures


def arrows(axes):
    """The points that have one, by where it points."""
    found = {}
    for line in axes.lines:
        if isinstance(arrow := line.get_marker(), Path):
            direction = {(1, 0): "right", (-1, 0): "left", (0, 1): "up", (0, -1): "down"}[
                tuple(arrow.vertices[1].round())
            ]
            found.setdefault(direction, []).extend(line.get_xydata().round(3).tolist())
    return found


def places(axes):
    return {tick.get_text(): round(tick.get_position()[0], 3) for tick in axes.get_xticklabels()}


def test_the_break_even_plane_shows_a_timeout_as_a_bound(tmp_path):
    outcomes = [
        (("SAT", 2, 99), ("SAT", 3, 49)),
        (("TIMEOUT", 100, 9999), ("SAT", 1, 9)),
        (("SAT", 1, 99), ("TIMEOUT", 100, 49)),
        (("SAT", 1, 99), ("TIMEOUT", 100, 0)),
        (("SAT", 1, 99), ("MEMOUT", 5, None)),
        (("TIMEOUT", 100, 9), ("TIMEOUT", 100, 9)),
    ]
    runs = [run(f"p-{k}", name, *own) for k, pair in enumerate(outcomes) for name, own in zip("AB", pair, strict=True)]
    plane = figures(tmp_path, runs)["break-even"].axes[0]
    np.testing.assert_allclose(plane.lines[-1].get_xydata(), [[0.5, 3], [0.001, 10], [0.5, 200], [0.01, 10_000]])
    assert arrows(plane) == {"left": [[0.001, 10]], "right": [[0.5, 200]], "up": [[0.01, 10_000]]}
    assert "1 not shown: figures unknown" in [each.get_text() for each in plane.texts]


def test_a_limit_is_beyond_every_time_but_stands_at_the_nodes_that_it_reached(tmp_path):
    runs = [
        *(run("_p-1", "A", nodes=10), run("_p-1", "B", nodes=0)),
        *(run("_p-2", "A", cpu=10, nodes=100_000), run("_p-2", "B", "TIMEOUT", 100, nodes=100)),
    ]
    drawn = figures(tmp_path, runs)
    nodes, times = (drawn[f"{measure}-A-vs-B"].axes[0] for measure in ("nodes", "cpu"))
    at = places(nodes)
    assert "limit" not in at
    assert nodes.lines[-1].get_xydata().round(3).tolist() == [[at["10"], at["0"]], [at["100k"], at["100"]]]
    assert arrows(nodes) == {"up": [[at["100k"], at["100"]]]}
    assert times.lines[-1].get_xydata().round(3).tolist()[1] == [places(times)["10"], places(times)["limit"]]
    assert [entry.get_text() for entry in drawn["nodes-A-vs-B"].legends[0].get_texts()] == ["_p", "bound (hit a limit)"]


def test_so_do_the_medians_against_a_parameter(tmp_path):
    outcomes = {1: ("SAT", 1, 500), 2: ("TIMEOUT", 100, 50), 3: ("SAT", 1, 700)}
    runs = [run(f"p-{size}", "A", *own, parameters={"size": size}) for size, own in outcomes.items()]
    assert arrows(figures(tmp_path, runs)["search-by-parameter"].axes[1]) == {"up": [[2, 50]]}


def test_the_range_of_the_seeds_is_drawn(tmp_path):
    seeds = {
        "A": [("SAT", 1, 10), ("SAT", 2, 100), ("SAT", 9, 1000), ("TIMEOUT", 100, 5000)],
        "B": [("SAT", 3, 30)] * 4,
    }
    runs = [run("p-1", name, *own, seed=seed) for name in seeds for seed, own in enumerate(seeds[name])]
    drawn = figures(tmp_path, runs)
    nodes = drawn["spread"].axes[1]
    assert nodes.collections[0].get_segments()[0][:, 0].tolist() == [10, 5000]
    assert [point[0] for point in arrows(nodes)["right"]] == [5000]
    scatter = drawn["cpu-A-vs-B"].axes[0]
    ends = scatter.collections[0].get_segments()[0][:, 0].round(3).tolist()
    assert ends == [places(scatter)["1"], places(scatter)["limit"]]
    assert len(drawn["cactus"].axes[0].collections) == 2


def test_no_marker_stands_for_both_a_series_and_a_solver():
    looks = [look for index in range(DISTINCT_MARKERS) for look in (series_look(index).marker(), line_look(index))]
    markers = {
        (look["marker"], look["markerfacecolor"] == look["color"] or look["markerfacecolor"], look.get("fillstyle"))
        for look in looks
    }
    assert len(markers) == len(looks)
    assert not {"*", "+"} & {shape for shape, _, _ in markers}  # a proof, and the baseline
