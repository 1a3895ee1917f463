"""The statistical promises, on seeded simulations that would show a broken one."""

import math

import numpy as np
import pytest

from cspbench.report.comparison import Comparison
from cspbench.report.pairing import Pairing
from cspbench.report.sequential import SequentialTest, winnings
from cspbench.report.study import load_study
from cspbench.report.verdicts import Finding
from tests.report.sweeps import TIMEOUT, report_of, series, store

LIMIT = 100


def solved_with_chance(chance):
    def times(rng, shape):
        return np.where(rng.random(shape) < chance, rng.lognormal(0, 0.3, shape), 2 * LIMIT)

    return times


TWINS = {
    "lognormal": lambda rng, shape: rng.lognormal(0, 0.3, shape),
    "heavy tails": lambda rng, shape: np.minimum(0.1 + rng.pareto(0.5, shape), 2 * LIMIT),
    "solved with chance 15%": solved_with_chance(0.15),
    "solved with chance 50%": solved_with_chance(0.5),
}


def ever_found(test, differences):
    """For each row of differences, whether a look after any instance finds either side ahead."""
    return np.any(
        [test.is_won(winnings(own).cumsum(axis=1)).any(axis=1) for own in (differences, -differences)], axis=0
    )


@pytest.mark.parametrize("kind", TWINS)
def test_twins_seldom_differ_however_often_one_looks(kind):
    one, other = TWINS[kind](np.random.default_rng(0), (2, 2000, 200))
    assert 0.01 < ever_found(SequentialTest(), np.log(one / other)).mean() <= 0.05


def test_nor_does_any_of_many_comparisons():
    differences = np.random.default_rng(1).normal(0, 0.5, (500 * 10, 50))
    assert ever_found(SequentialTest(10), differences).reshape(500, 10).any(axis=1).mean() <= 0.05
    assert ever_found(SequentialTest(1), differences).reshape(500, 10).any(axis=1).mean() > 0.1


def findings(tmp_path, baseline, own):
    """Through records and the whole rule. Each row of times is a series, judged as a report's only one."""

    def fields(times):
        return lambda k: {"cpu": float(times[k])} if times[k] < LIMIT else TIMEOUT

    trials = enumerate(zip(own, baseline, strict=True))
    runs = [run for number, pair in trials for run in series(f"s{number}", own.shape[1], *map(fields, pair))]
    comparison = Comparison(load_study([store(tmp_path, runs)]), propagation_only=False)
    comparison.test, pairing = SequentialTest(), Pairing(comparison, 1)
    return [Finding(comparison, pairing, name) for name in comparison.series]


@pytest.mark.parametrize(("size", "chance"), [(12, 0.15), (4, 0.5), (20, 0.5)])
def test_twins_with_timeouts_seldom_get_a_verdict(tmp_path, size, chance):
    found = findings(tmp_path, *solved_with_chance(chance)(np.random.default_rng(2), (2, 200, size)))
    assert np.mean([each.verdict != "unclear" for each in found]) <= 0.05


def test_half_the_time_on_twelve_instances_is_found(tmp_path):
    rng = np.random.default_rng(3)
    baseline = rng.lognormal(1, 0.8, (200, 12))
    found = findings(tmp_path, baseline, baseline * rng.lognormal(math.log(0.5), 0.4, baseline.shape))
    assert np.mean([each.verdict == "pays" for each in found]) >= 0.8


def test_a_difference_beyond_the_noise_is_seldom_called_none_and_a_twin_mostly_is(tmp_path):
    rng = np.random.default_rng(4)
    baseline = rng.lognormal(1, 0.5, (100, 30))
    for ratio, least, most in ((1.1, 0, 0.05), (1, 0.8, 1)):
        found = findings(tmp_path, baseline, baseline * rng.lognormal(math.log(ratio), 0.08, baseline.shape))
        assert least <= np.mean([each.ties for each in found]) <= most


def test_the_forecast_of_instances_is_about_right(tmp_path):
    rng = np.random.default_rng(5)
    differences = rng.normal(math.log(0.75), 0.4, (200, 200))
    first_found = 1 + SequentialTest().is_won(winnings(-differences).cumsum(axis=1)).argmax(axis=1)
    found = findings(tmp_path, np.ones((200, 10)), np.exp(differences[:, :10]))
    is_open = [each.needed is not None for each in found]
    forecast = np.median([each.needed for each in found if each.needed])
    assert 0.5 < forecast / np.median(first_found[is_open] - 10) < 2


@pytest.mark.parametrize("draw", [lambda rng: rng.normal(0, 0.5, 25), lambda rng: rng.standard_t(1.5, 25).clip(-9, 9)])
def test_the_interval_holds_the_true_ratio_and_agrees_with_p(draw):
    rng, test = np.random.default_rng(6), SequentialTest()
    samples = [draw(rng) + math.log(0.7) for _ in range(200)]
    ratios = [test.ratio(each) for each in samples]
    assert np.mean([each.low < 0.7 < each.high for each in ratios]) >= 0.95
    assert [not each.low < 1 < each.high for each in ratios] == [test.p_value(each) < 0.05 for each in samples]


def test_the_interval_goes_on_narrowing_where_ratios_scatter_widely():
    ratio = SequentialTest().ratio(np.random.default_rng(7).normal(0, 2, 5000))
    assert ratio.high / ratio.low < 1.3


@pytest.mark.parametrize("comparisons", [1, 2, 5, 50])
def test_the_fewest_instances_are_what_it_says(comparisons):
    test = SequentialTest(comparisons)
    assert [test.p_value(np.full(size, 50.0)) < 0.05 for size in (test.fewest - 1, test.fewest)] == [False, True]


def test_a_whole_report_on_twins_finds_nothing(tmp_path):
    rng = np.random.default_rng(8)

    def noisy(k):
        cpu = 1.3**k * rng.lognormal(0, 0.5)
        return {"cpu": cpu} if cpu < LIMIT else TIMEOUT

    runs = [each for number in range(100) for each in series(f"s{number}", 2 + number % 25, noisy, noisy)]
    findings = report_of(store(tmp_path, runs)).findings
    assert {each.verdict for each in (*findings.all, findings.headlines[0].overall)} == {"unclear"}
