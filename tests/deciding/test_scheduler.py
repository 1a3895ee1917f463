"""What --until-decided runs, and when it stops, on made-up times."""

import math

import numpy as np
import pytest

from tests.deciding.simulating import LIMIT, Simulation
from tests.report.sweeps import named_rows, report_of, rows, store
from tests.report.test_own_tables import own
from tests.report.test_simulations import TWINS
from tests.shared import EFFORT


def short_runs_favour_one(rng, shape):
    """Neither is ahead, but a scheduler that went by the runs that end first would find B twice as fast."""
    is_short = rng.random(shape[1:]) < 0.5
    return np.array([np.where(is_short, 0.2, 20), np.where(is_short, 0.1, 40)]) * rng.lognormal(0, 0.02, shape)


def beyond_the_noise(rng, shape):
    return rng.lognormal(0, 0.1, shape) * np.array([1, 1.11]).reshape(2, 1, 1)


# How to draw the times, and the verdicts that are then false.
WORLDS = {name: (draw, ("pays", "loses")) for name, draw in TWINS.items()}
WORLDS["short runs favour one"] = short_runs_favour_one, ("pays", "loses", "no difference")
WORLDS["11% slower"] = beyond_the_noise, ("pays", "no difference")


def false_verdicts(world, trials, size, cores, seed=0):
    """The share of sweeps, each of one series, that end in one."""
    draw, false = WORLDS[world]
    series = zip(*draw(np.random.default_rng(seed), (2, trials, size)), strict=True)
    return np.mean(
        [Simulation({"p": {"A": a, "B": b}}, cores).run().told["p", "B"].outcome in false for a, b in series]
    )


def test_early_stopping_seldom_gives_a_false_verdict():
    assert false_verdicts("solved with chance 50%", trials=40 * EFFORT, size=16, cores=32) <= 0.05


def test_short_runs_do_not_stop_a_solver_even_for_a_moment():
    """An interruption would leave it so. While the second instance runs, all that have ended favour B."""
    is_long = (np.arange(40) % 8 == 1) | (np.arange(40) >= 20)
    times = {"A": np.where(is_long, 10, 0.2), "B": np.where(is_long, 80, 0.1)}
    assert "pays" not in Simulation({"p": times}, cores=32).run().ever_stopped_at


def test_runs_that_end_out_of_turn_wait_for_the_others():
    """B wins on all but the second, where both are slow. The verdict must have counted that one."""
    times = {"A": [2, 50] + [2] * 38, "B": [1, 90] + [1] * 38}
    simulation = Simulation({"p": times}, cores=64).run()
    assert simulation.told["p", "B"].outcome == "pays"
    assert {each["instance"] for each in simulation.records} == {f"p/{k}" for k in range(len(simulation.records) // 2)}
    assert 8 <= simulation.told["p", "B"].instances == len(simulation.records) // 2 <= 20


def steady(seconds, size=60, deviation=0.02, seed=0):
    return seconds * np.random.default_rng([seed, int(1000 * seconds)]).lognormal(0, deviation, size)


@pytest.fixture(scope="module")
def study():
    """B is decided at once, and C takes longer."""
    return Simulation(
        {
            "clear": {"A": steady(4), "B": steady(1), "C": steady(10, deviation=0.8)},
            "easy": {"A": steady(0.01), "B": steady(0.002), "C": steady(0.02)},
            "hopeless": {name: np.full(12, LIMIT) for name in "ABC"},
            "level": {"A": steady(2), "B": steady(2, seed=1), "C": steady(6)},
        },
        cores=2,
    ).run()


def test_each_solver_stops_on_each_series_by_itself(study):
    outcomes = {key: standing.outcome for key, standing in study.told.items()}
    assert outcomes == {
        ("clear", "B"): "pays",
        ("clear", "C"): "loses",
        ("level", "B"): "no difference",
        ("level", "C"): "loses",
        **{
            (series, name): outcome
            for name in "BC"
            for series, outcome in (("easy", "too easy"), ("hopeless", "unclear"))
        },
    }
    sizes = {key: standing.instances for key, standing in study.told.items()}
    assert 9 <= sizes["clear", "B"] <= 11 < sizes["clear", "C"] < 60
    assert 9 <= sizes["easy", "B"] <= 12 == sizes["hopeless", "B"]
    assert len(study.records) == study.experiment["planned"] - study.experiment["until_decided"]["spared"]


def test_a_series_that_promises_no_verdict_comes_last(study):
    series = [each["series"] for each in study.records]
    last_of_others = max(k for k, name in enumerate(series) if name in ("easy", "level"))
    assert series[:last_of_others].count("hopeless") <= 3 * 4


def test_a_few_hard_instances_keep_an_easy_series_open():
    is_hard = np.arange(100) % 8 == 0
    times = {"A": np.where(is_hard, steady(5, 100), 0.01), "B": np.where(is_hard, steady(1, 100), 0.01)}
    assert Simulation({"p": times}).run().told["p", "B"].outcome == "pays"


def test_no_instance_is_begun_once_the_budget_is_spent():
    simulation = Simulation({"p": {"A": steady(4), "B": steady(1)}}).run(budget=1e-9)
    assert simulation.records == [] and list(simulation.decider.open_questions()) == [("p", "B")]


def test_the_report_has_the_same_verdicts_and_tells_stopped_from_not_run(study, tmp_path):
    report = report_of(store(tmp_path, study.records, **study.experiment))
    verdicts = {(row["series"], row["solver"]): row for row in named_rows(report.tables["verdict"])}
    assert {(str(each.series), each.solver): each.outcome for each in report.findings.all} == {
        key: standing.outcome for key, standing in study.told.items()
    }
    size = study.told["clear", "B"].instances
    assert f"Stopped, decided, after {size} of 60 instances" in verdicts["clear", "B"]["why"]
    assert "not run" not in verdicts["clear", "B"]["why"] and "topped" not in verdicts["hopeless", "B"]["why"]
    assert report.study.is_finished and "seeded random order" in report.methods.as_text()
    assert {row["B"] for row in named_rows(report.tables["instances"]) if row["instance"] == f"clear/{size}"} == {
        "stopped, decided"
    }

    other = report_of(tmp_path, baseline="C").findings
    assert "at the verdict 'no difference', by the sweep's own" in other.why(other.by_series["level"][1])


def test_an_unfinished_sweep_says_what_is_not_run(tmp_path):
    simulation = Simulation({"p": {"A": steady(4), "B": steady(1)}}).run()
    undecided = {"instances": {"p": 60}, "stopped": {}, "spared": 0}
    report = report_of(store(tmp_path, simulation.records[:6], **simulation.experiment | {"until_decided": undecided}))
    assert "Not run yet: 57 of the series' 60 instances" in report.findings.why(report.findings.all[0])
    assert not report.study.is_finished


def test_no_figure_sets_solvers_side_by_side_on_different_instances(study, tmp_path):
    show = "[solved, total cpu, PAR2, compared]"
    section = f"tables: {{t: {{rows: solver, show: {show}, series: clear, over: solved}}}}"
    report = own(tmp_path, study.records, section, **study.experiment)
    shared, more = (study.told["clear", name].instances for name in "BC")
    for (name, solved, total, par2, compared), paired in zip(
        rows(report.own_tables[0])[1:], ("", shared, more), strict=True
    ):
        expected = study.times["clear"][name][:shared].sum()
        assert (solved, compared) == (shared, paired)
        assert math.isclose(total, expected, rel_tol=0.01) and math.isclose(par2, expected / shared, rel_tol=0.01)
    assert f"Only the {shared} that all of them ran" in report.own_tables[0].caption
    assert len({(row["instances"], row["solved"]) for row in named_rows(report.tables["summary"])}) == 1
    assert all(row["A"] == row["B"] == row["C"] for row in named_rows(report.tables["solved"]))
