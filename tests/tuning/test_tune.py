"""`tune` from its command to its conclusion. The runs' times are made up from their settings, so nothing is timed."""

import json
import math
import random
from collections import Counter
from contextlib import contextmanager

import pytest
import yaml

from cspbench.config.loading import load_config
from cspbench.record import Record
from cspbench.runner.sweep import sweep
from cspbench.runner.sweep.job import Result
from cspbench.tuning import tuner
from tests.report.sweeps import report_of
from tests.runner.studies import PLUGIN, Study
from tests.shared import EFFORT

CONFIG = """time_limit: 10
instances:
  two: {generate: aim-like-20-2+rand-3-5-4-6-632-fcd, count: 20}
solvers:
  STR2: {consistency: str2}
  HOSTR: {consistency: hostr}
"""
SMALL_PART = {"tightness": {"max": 0.5}}


class World:
    """`seconds(settings, number)` is a run's time on the instance of that seed, and None for a wrong UNSAT."""

    def __init__(self, folder, monkeypatch, seconds, config=CONFIG, files=None):
        self.study, self.out, self.jobs, self.most = Study(folder, config, files), folder / "out", [], math.inf

        def results(feed):
            for job in filter(None, feed):
                if len(self.jobs) >= self.most:
                    raise KeyboardInterrupt
                self.jobs.append(labels := job.labels)
                time, limit = seconds(labels["settings"], number_of(labels)), labels["time_limit"]
                status = "UNSAT" if time is None else "SAT" if time < limit else "TIMEOUT"
                fields = {"status": status, "solutions": int(status == "SAT"), "cpu": min(time or 0.06, limit)}
                yield Result(Record(nodes=1, **fields, **labels))

        for module in (tuner, sweep):
            monkeypatch.setattr(module, "executing", contextmanager(lambda feed, *_: (yield results(feed))))

    def tune(self, *flags, exit_code=0):
        output = self.study.command("tune", "--config", "study.yaml", "--out", "out", *flags, exit_code=exit_code)
        return " ".join(output.split())

    def tuned(self):
        return yaml.safe_load((self.out / "tuned.yaml").read_text())["solvers"]["tuned"]

    def runs(self, folder="."):
        return [json.loads(line) for line in (self.out / folder / "runs.jsonl").read_text().splitlines()]


def number_of(labels):
    return int(labels["instance"].removesuffix(".xml").rpartition("-")[2])


def is_the_mix(settings):
    return [(each["select"], each.get("when")) for each in settings["groups"]] == [(SMALL_PART, None)]


def mix_wins(settings, number):
    return 0.2 if is_the_mix(settings) else 1 + number / 20


def test_it_finds_the_mix_and_judges_it_on_instances_that_the_race_never_saw(tmp_path, monkeypatch):
    world = World(tmp_path, monkeypatch, mix_wins)
    said = world.tune()
    assert "tuned runs hostr on the constraints with tightness at most 0.5, and str2 on the rest." in said
    assert "It pays against STR2 and HOSTR." in said
    assert world.tuned() == {"consistency": "str2", "groups": [{"select": SMALL_PART, "consistency": "hostr"}]}
    assert list(load_config(world.out / "tuned.yaml").solvers) == ["STR2", "HOSTR", "tuned"]

    raced, held_out = ({number_of(each) for each in world.runs(folder)} for folder in ("race", "."))
    assert len(raced) == len(held_out) == 10 and not raced & held_out
    assert max(k for k, job in enumerate(world.jobs) if number_of(job) in raced) == len(world.runs("race")) - 1
    assert "chosen by a race on 10 instances that are not among these" in report_of(world.out).methods.as_text()

    # Once the mix leads, a loser costs no more than twice its total in the first heat.
    losers = [each for each in world.runs("race") if "bandit" in each["solver"]]
    assert sum(each["cpu"] for each in losers) <= 2 * 3 * 0.2 + 0.06 and losers[-1]["status"] == "TIMEOUT"

    made = len(world.jobs)
    assert "It pays against STR2 and HOSTR." in world.tune() and len(world.jobs) == made


def test_an_interrupted_race_repeats_no_run(tmp_path, monkeypatch):
    world = World(tmp_path, monkeypatch, mix_wins)
    for world.most in (7, 40):
        assert "The same command resumes" in world.tune(exit_code=130)
    world.most = math.inf
    assert "It pays against" in world.tune()
    assert len({job["run_id"] for job in world.jobs}) == len(world.jobs)


def test_a_budget_cuts_the_race_and_a_larger_one_takes_it_up(tmp_path, monkeypatch):
    world = World(tmp_path, monkeypatch, mix_wins)
    said = world.tune("--budget", "1e-9")
    assert "Nothing that the budget allowed beats STR2" in said and "The budget lasted for 1 of the 10" in said
    said = world.tune()
    assert "second chance" in said and "It pays against STR2 and HOSTR." in said


def test_where_nothing_helps_luck_in_the_race_is_not_taken_for_a_gain(tmp_path, monkeypatch):
    def luck(settings, number):
        is_plain = settings["consistency"] == "str2" and not settings["groups"] and not settings["preprocess"]
        is_raced = not (world.out / "tuned.yaml").exists()
        return 1 if is_plain else 0.5 if is_raced and is_the_mix(settings) else 1.3

    world = World(tmp_path, monkeypatch, luck)
    said = world.tune()
    assert "but it did not hold up: loses against STR2" in said and "Nothing beats STR2 here." in said
    assert world.tuned() == {"consistency": "str2"}
    assert {each["settings"]["consistency"] for each in world.runs() if each["solver"] == "tuned"} == {"str2"}
    assert "did not hold up" in world.tune()


def endings_by_luck(folder, monkeypatch, trials, size, cost=1.0):
    """Each mix is `cost` times as slow as STR2, and every run is off by a lognormal factor of deviation 0.5."""
    endings = Counter()
    for trial in range(trials):

        def seconds(settings, number, trial=trial):
            luck = random.Random(repr((trial, settings, number))).lognormvariate(0, 0.5)
            is_plain = (
                settings["consistency"] in ("str2", "ac") and not settings["groups"] and not settings["preprocess"]
            )
            return luck * (1 if is_plain else cost)

        said = World(folder / str(trial), monkeypatch, seconds, CONFIG.replace("count: 20", f"count: {size}")).tune()
        endings["nothing" if "Nothing beats" in said else "pays" if "It pays against STR2" in said else "ahead"] += 1
    return endings


def test_luck_alone_is_not_said_to_pay(tmp_path, monkeypatch):
    endings = endings_by_luck(tmp_path, monkeypatch, trials=5 * EFFORT, size=20)
    assert endings["pays"] <= 0.05 * endings.total() and endings["nothing"] > endings["ahead"]


def test_a_rule_is_not_credited_with_the_speed_of_the_ac_beside_it(tmp_path, monkeypatch):
    def seconds(settings, number):
        has_ac = settings["consistency"] == "ac" or settings.get("when")
        return 0.5 if has_ac else 1 if settings["consistency"] == "str2" else 2

    assert "Nothing beats STR2 here." in World(tmp_path, monkeypatch, seconds).tune()


def test_a_wrong_answer_does_not_win(tmp_path, monkeypatch):
    world = World(tmp_path, monkeypatch, lambda settings, number: None if settings["preprocess"] else 1)
    said = world.tune()
    assert "ALARM" in said and "Nothing beats STR2 here." in said


def test_a_plugin_is_placed_like_a_built_in(tmp_path, monkeypatch):
    config = CONFIG.replace("HOSTR: {consistency: hostr}", "Mine: {consistency: nothing}") + "plugins: [plugin.py]\n"
    world = World(tmp_path, monkeypatch, mix_wins, config, {"plugin.py": PLUGIN})
    assert "tuned runs nothing on the constraints with tightness at most 0.5" in world.tune()
    assert "It pays against" in world.tune()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("time_limit: 10", "", "needs a time limit"),
        ("HOSTR:", "tuned:", "another name"),
        ("hostr", "ct", "nothing to place"),
        ("count: 20", "count: 1", "takes a series"),
    ],
)
def test_what_cannot_be_tuned_is_refused_at_once(tmp_path, monkeypatch, old, new, message):
    world = World(tmp_path, monkeypatch, mix_wins, CONFIG.replace(old, new))
    assert message in world.tune(exit_code=1) and not world.jobs


def test_with_real_runs_its_directory_is_an_ordinary_sweep(tmp_path):
    study = Study(tmp_path, "time_limit: 30\nsolvers: {AC: {}, SAC: {consistency: sac}}")
    study.command("generate", "binary-5-3-60-30", "--count", 4, "--out", "pool")
    assert "Wrote out/tuned.yaml" in study.command("tune", "pool", "--config", "study.yaml", "--out", "out")
    assert "6 kept, 6 to run" in study.command("sweep", "pool", "--config", "out/tuned.yaml", "--out", "out")
    assert any("tuned was chosen on 2 instances of this report" in note for note in report_of(tmp_path / "out").notes)
