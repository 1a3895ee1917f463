"""Sweeps of our own solver: what is run, what it is called, and how a run is cut short."""

from collections import Counter
from itertools import groupby

import pytest
from click.testing import CliRunner

from cspbench.cli import main
from cspbench.config.loading import load_config
from cspbench.runner.sweep.instances import find_instances, series_of
from cspbench.runner.sweep.plan import SweepPlan
from tests.runner.sweeping import LESS, Bench

MANY_SOLUTIONS = """<instance format="XCSP3" type="CSP">
<variables><array id="x" size="[40]">0 1</array></variables>
<constraints><sum><list>x[]</list><condition>(ge,0)</condition></sum></constraints>
</instance>"""


def test_seeds_repeats_and_grids_multiply(tmp_path):
    bench = Bench(tmp_path).configure({"G": {"var_order": ["dom", "lex"], "all": True}}, seeds=[3, 5], repeats=2)
    output = bench.sweep("--jobs", "2")
    assert sorted((each["solver"], each["seed"], each["repeat"], each["solutions"]) for each in bench.records()) == [
        (f"G[var_order={order}]", seed, repeat, 3) for order in ("dom", "lex") for seed in (3, 5) for repeat in (0, 1)
    ]
    assert all(record["settings"]["seed"] == record["seed"] for record in bench.records())
    assert f"cspbench report {bench.out}" in output
    assert "\r" not in output  # no progress bar without a terminal


def test_the_seed_reaches_the_shuffle(tmp_path):
    bench = Bench(tmp_path, {"ne.xml": LESS.replace("lt", "ne")}).configure({"A": {}}, shuffle=True, seeds=8)
    bench.sweep()
    assert {record["solution"]["x"] for record in bench.records()} == {0, 1}


def test_an_instances_solvers_run_together_in_a_seeded_order(tmp_path):
    bench = Bench(tmp_path, {f"less-{k}.xml": LESS for k in range(600)}).configure({name: {} for name in "ABC"})
    instances = find_instances([bench.instances], None)
    plans = [SweepPlan(load_config(tmp_path / "trial.yaml"), instances, {}, False) for _ in range(2)]
    first, again = ([(job.labels["instance"], job.labels["solver"]) for job in plan.jobs()] for plan in plans)
    assert first == again
    orders = Counter("".join(solver for _, solver in own) for _, own in groupby(first, key=lambda job: job[0]))
    assert sorted(orders) == ["ABC", "ACB", "BAC", "BCA", "CAB", "CBA"]
    assert all(70 < count < 130 for count in orders.values())


@pytest.mark.parametrize(
    ("solver", "top", "is_vain"),
    [
        ({}, {"seeds": 2}, True),
        ({"seed": [1, 2]}, {}, True),
        ({"command": ["true", "{instance}"]}, {"seeds": 2}, True),
        ({"command": ["true", "{instance}", "{seed}"]}, {"seeds": 2}, False),
        ({}, {"repeats": 2, "seeds": [4]}, False),
        ({}, {"seeds": 2, "shuffle": "all"}, False),
        ({"val_order": "random"}, {"seeds": 2}, False),
        ({"lns": True, "restarts": "luby"}, {"seeds": 2}, False),
    ],
)
def test_seeds_that_cannot_change_a_run_draw_a_warning(tmp_path, solver, top, is_vain):
    output = Bench(tmp_path).configure({"A": solver}, **top).sweep("--dry-run")
    assert ("the seed cannot change a run of 'A" in output) == is_vain


def test_resuming_with_nothing_to_run_does_not_change_how_the_runs_were_made(tmp_path):
    bench = Bench(tmp_path).configure({"A": {}})
    bench.sweep("--jobs", "2")
    bench.sweep()
    assert bench.experiment()["jobs_used"] == [2]


def test_a_dry_run_writes_nothing(tmp_path):
    bench = Bench(tmp_path).configure({"G": {"seed": [1, 2, 3]}, "Other": {}}, time_limit="10m", repeats=4)
    output = bench.sweep("--dry-run", "--solver", "G", "--jobs", "2")
    assert "1 instance x 3 solvers x 4 repeats = 12 runs" in output
    assert "Worst case: 2 h of CPU, about 60 min with 2 jobs" in output
    assert not bench.out.exists()


def test_overcommitting_the_machine_draws_warnings(tmp_path):
    output = Bench(tmp_path).configure({"A": {}}).sweep("--dry-run", "--jobs", "4000", "--memory-limit", "1TB")
    assert "runs are not pinned" in output
    assert "the memory limits add up to" in output


def test_a_broken_instance_is_one_error_and_other_files_are_passed_over(tmp_path):
    files = {
        "good.xml": LESS,
        "set/cut.xml": LESS[:120],
        "README.md": "# Notes",
        "runs.jsonl": "{}",
        ".hidden.xml": LESS,
    }
    bench = Bench(tmp_path, files).configure({"A": {}})
    (bench.instances / "set" / "loop").symlink_to(bench.instances)
    assert "error: A on set/cut.xml" in bench.sweep()
    assert [(record["instance"], record["series"], record["status"]) for record in bench.records()] == [
        ("good.xml", "good", "SAT"),
        ("set/cut.xml", "set", "ERROR"),
    ]


def test_the_default_directory_and_bad_paths(tmp_path, monkeypatch):
    Bench(tmp_path).configure({"A": {}})
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    for path, exit_code, words in [("absent", 1, "no such file"), ("empty", 1, "no XCSP"), ("instances", 0, "1 SAT")]:
        result = CliRunner().invoke(main, ["sweep", path, "--config", "trial.yaml"])
        assert (result.exit_code, words in result.output) == (exit_code, True)
        assert (tmp_path / "results/trial/runs.jsonl").exists() == (exit_code == 0)


@pytest.mark.parametrize(
    ("name", "series"),
    [
        ("a/b/c-1.xml", "a/b"),
        ("dubois-20.xml.lzma", "dubois"),
        ("rand-3-20-fcd-5_ext.xml", "rand-3-20-fcd"),
        ("queens8.xcsp", "queens"),
        ("zebra.xml", "zebra"),
        ("12.xml", "12"),
    ],
)
def test_series(name, series):
    assert series_of(name) == series


def test_equal_names_under_two_paths_are_told_apart(tmp_path):
    root = Bench(tmp_path, dict.fromkeys(["a/x-10.xml", "a/x-9.xml", "b/x-9.xml", "c/z.xml"], LESS)).instances
    found = find_instances([root / "a", root / "b", root / "c", root / "c/z.xml"], tmp_path / "out")
    assert [each.name for each in found] == ["a/x-9.xml", "a/x-10.xml", "b/x-9.xml", "z.xml"]


def test_an_endless_enumeration_keeps_its_count(tmp_path):
    bench = Bench(tmp_path, {"many.xml": MANY_SOLUTIONS}).configure({"A": {"all": True}}, time_limit=1)
    bench.sweep()
    (record,) = bench.records()
    assert (record["status"], 0 < record["solutions"] < 2**40) == ("TIMEOUT", True)
    assert 0.9 <= record["cpu"] < 2.5


UNRULY = """
import os, signal, time
from cspbench.solver.registry import Algorithm, register

def stuck(*_, **__):
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    sum(range(10**15))

def greedy(*_, **__):
    block = b"x" * (300 << 20)
    time.sleep(600)

def crashing(*_, **__):
    print("about to crash", flush=True)
    os._exit(9)

def signalled(*_, **__):
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(1)

for post in (stuck, greedy, crashing, signalled):
    register(Algorithm(f"unruly-{post.__name__}", "", "any", "ac", "", post))
"""


def test_plugins_reach_their_runs_and_limits_hold_without_their_help(tmp_path):
    (tmp_path / "unruly.py").write_text(UNRULY)
    solvers = {name: {"consistency": f"unruly-{name}"} for name in ("stuck", "greedy", "crashing", "signalled")}
    solvers["stuck"]["time_limit"] = 0.1
    bench = Bench(tmp_path).configure(solvers | {"plain": {}}, plugins=["unruly.py"], memory_limit=200)
    with bench.start() as sweep:  # in a process of its own, as plugins cannot be unloaded
        output = sweep.stdout.read()
    stuck, greedy, crashing, signalled, plain = bench.in_order()
    assert [each["status"] for each in (stuck, greedy, plain)] == ["TIMEOUT", "MEMOUT", "SAT"], output
    assert plain["memory_mb"] < 200 < greedy["memory_mb"]
    assert "(exit code 9); its last line was: about to crash" in crashing["message"]
    assert "signal from outside" in signalled["message"]

    (tmp_path / "unruly.py").write_text(UNRULY + "# edited")
    with bench.start() as sweep:
        assert "other settings of 'greedy', 'stuck' (changed: plugins)" in sweep.stdout.read()
