"""`sweep --until-decided` on real runs, which are all too easy and so are decided alike on any machine."""

import json

import pytest

import cspbench
from cspbench.errors import ConfigError
from tests.runner.studies import Study

CONFIG = """time_limit: 30
instances:
  tiny: {generate: binary-4-2-50-25, count: 16}
solvers:
  A: {}
  B: {consistency: sac}
  Root: {node_limit: 0}
report: {measure: search}
"""


def test_it_makes_what_it_needs_resumes_and_is_filled_in_without_the_flag(tmp_path):
    study = Study(tmp_path, CONFIG)
    assert "at most 48 to run" in study.sweep("--until-decided", "--dry-run") and not study.results.exists()
    assert "The budget is spent" in study.sweep("--until-decided", "--budget", "1e-9")
    assert "too easy       B on tiny, after" in study.sweep("--until-decided", "--jobs", 2)
    first = study.records()
    made = sorted(each.name for each in (study.results / "generated-instances").iterdir())
    assert 6 <= len(made) < 16 and made == sorted(f"binary-4-2-50-25-{k}.xml" for k in range(len(made)))
    assert len(first) == 3 * len(made)

    study.edit("count: 16", "count: 17")
    assert f"spared {3 * 17 - len(first)} of 51 runs" in study.sweep("--until-decided")
    assert study.records() == first

    study.sweep()
    assert study.records()[: len(first)] == first and len({each["run_id"] for each in study.records()}) == 51
    assert "until_decided" not in json.loads((study.results / "experiment.json").read_text())


def test_it_runs_on_a_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    study = Study(tmp_path, CONFIG)
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, dashboard_address=None, protocol="tcp", host="127.0.0.1"
    ) as cluster:
        assert "too easy       B on tiny" in study.sweep("--until-decided", "--scheduler", cluster.scheduler_address)
    assert 18 <= len(study.records()) < 48


@pytest.mark.parametrize(
    ("flags", "exit_code", "message"),
    [
        (["--budget", "5m"], 2, "--budget goes with --until-decided"),
        (["--until-decided", "--budget", "soon"], 2, "a budget is a positive number"),
        (["--until-decided", "--solver", "B"], 1, "needs two solvers that search"),
    ],
)
def test_what_cannot_work_is_refused_before_any_run(tmp_path, flags, exit_code, message):
    study = Study(tmp_path, CONFIG)
    assert message in study.sweep(*flags, exit_code=exit_code)
    assert not (study.results / "runs.jsonl").exists()


def test_a_budget_needs_the_flag_in_python_too():
    with pytest.raises(ConfigError, match="until_decided=True"):
        cspbench.sweep(config="fast", budget=5)
