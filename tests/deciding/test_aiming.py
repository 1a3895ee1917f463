"""`generate --aim`. Where times would decide, a made-up solver takes as long as a formula says."""

import math
import re
import shlex
from contextlib import contextmanager
from fractions import Fraction

import pytest

import cspbench
from cspbench.generate.catalogue import SERIES
from cspbench.generate.series import parse_name, points
from cspbench.record import Record
from cspbench.runner.sweep.recipes import is_satisfiable
from cspbench.tasks import aiming
from tests.runner.studies import Study


@pytest.fixture
def timed(monkeypatch):
    """Takes a function from an instance's parameters to its time and status. Gives the seeds that are tried."""

    def use(ending):
        seeds = []

        def run(job):
            parameters = cspbench.load(job.path).parameters
            seeds.append(parameters.get("seed"))
            (time, status), limit = ending(parameters), job.labels["time_limit"]
            return Record(status=status if time < limit else "TIMEOUT", cpu=min(time, limit), **job.labels)

        monkeypatch.setattr(aiming, "one_at_a_time", contextmanager(lambda: (yield run)))
        return seeds

    return use


def resolved(output):
    return re.search(r"The series is (\S+),", output)[1]


@pytest.mark.parametrize("start", [4, 14, 40])
def test_it_finds_the_size_from_either_side_on_seeds_of_its_own(tmp_path, timed, start):
    seeds = timed(lambda given: (2 ** (given["variables"] - 15), "SAT"))
    study = Study(tmp_path)
    output = study.command(
        "generate", f"binary-{start}-2-20-25", "--vary", "variables", "--aim", "0.3..0.9", "--count", 3
    )
    assert resolved(output) == "binary-14-2-20-25" and max(seeds) < 0
    again = shlex.split(output.splitlines()[-1].partition("cspbench ")[2])
    study.command(*again, "--out", "again")
    written, remade = (
        {each.name: each.read_bytes() for each in (tmp_path / folder).iterdir()}
        for folder in ("instances/generated", "again")
    )
    assert written == remade and len(written) == 3


def test_it_finds_a_narrow_peak_where_the_answer_changes(tmp_path, timed):
    def ending(given):
        distance = given["tightness"] - 0.63
        return 0.001 + 5 * math.exp(-((distance / 0.02) ** 2)), "SAT" if distance < 0 else "UNSAT"

    timed(ending)
    output = Study(tmp_path).command("generate", "binary-5-3-50-20", "--vary", "tightness", "--aim", "1..10")
    assert 1 <= ending({"tightness": float(resolved(output).split("-")[-1]) / 100})[0] <= 10


def test_it_keeps_to_the_values_that_a_generator_takes(tmp_path, timed):
    timed(lambda given: (2 ** ((given["variables"] - 21) / 3), "UNSAT"))
    assert (
        resolved(Study(tmp_path).command("generate", "pret-like", "--vary", "variables", "--aim", "0.7..1.5"))
        == "pret-like-21"
    )


@pytest.mark.parametrize(
    ("time", "flags", "message"),
    [
        (lambda size: 0.1 / (1 + abs(size - 8)), [], "gets there. The nearest was dubois-8, with a median of 0.1 s"),
        (lambda size: 0.01 if size < 9 else 50, [], "one step passes over it"),
        (lambda size: 0.5, ["--budget", "1e-9"], "ran out before a median of 0.3 to 0.9 s was found"),
    ],
)
def test_an_aim_that_is_not_reached_writes_nothing(tmp_path, timed, time, flags, message):
    timed(lambda given: (time(given["size"]), "UNSAT"))
    assert message in Study(tmp_path).command(
        "generate", "dubois-5", "--vary", "size", "--aim", "0.3..0.9", *flags, exit_code=1
    )
    assert not list(tmp_path.iterdir())


def test_at_the_threshold_about_half_of_fresh_instances_are_satisfiable(tmp_path):
    study = Study(tmp_path, "solvers: {A: {var_order: lex}, B: {}}")
    flags = "--vary", "tightness", "--aim", "threshold", "--config", "study.yaml", "--solver", "B"
    series, given = parse_name(resolved(study.command("generate", "binary-8-6-100-40", *flags)))
    point = next(points(series, given))
    assert 0.25 <= sum(is_satisfiable(point.instance(seed)) for seed in range(100)) / 100 <= 0.75


@pytest.mark.parametrize(
    "series", [each for each in SERIES.values() if each.name != "crossword"], ids=lambda each: each.name
)
def test_a_resolved_name_gives_its_parameters_again(series):
    given = parse_name(series.example)[1]
    given |= {
        each.name: [Fraction(317, 1000)] for each in series.parameters if each.maximum == 1 and each.name in given
    }
    point = next(points(series, given, is_satisfiable))
    assert next(points(*parse_name(*point.arguments), is_satisfiable)).values == point.values


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("dubois-5 --vary size", "both --vary and --aim"),
        ("dubois-5 --vary sise --aim 1..2", "did you mean 'size'"),
        ("dubois-5 --vary size --aim 2", "an aim is a range of times"),
        ("dubois-5 --vary size --aim 200..500ms", "a unit goes with each end"),
        ("dubois-5..9 --vary size --aim 1..2", "--size has several"),
        ("dubois-5 --vary size --aim threshold", "not random"),
        ("rand-3-5-3-4-500 --vary tuples --aim 1..2", "no tuples to start from"),
    ],
)
def test_a_mistake_gets_one_message(tmp_path, arguments, message):
    exit_code = 2 if "both" in message else 1
    assert message in Study(tmp_path).command("generate", *arguments.split(), exit_code=exit_code)
