"""Learning as a user meets it: settings, records, limits, plugins and `verify`."""

import json
import subprocess
import sys

import pytest

import cspbench
from cspbench.errors import ConfigError, LimitReached
from cspbench.solver.search.portfolio import time_slices
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Solver
from tests.shared import ROOT, SHARED

DUBOIS = str(ROOT / "instances/tables/dubois-10.xml")
GOLOMB = str(ROOT / "instances/puzzles/golomb-6.xml")
QUEENS = str(ROOT / "instances/xcsp2/queens-6.xml")
ACTIVITY = {"learning": True, "var_order": "activity", "restarts": "luby", "phase_saving": True}
MODELS = SHARED / "models"

DIFFERENT = """
import cspbench

class Different(cspbench.Consistency):
    def propagate(self, changed):
        for constraint in self.constraints:
            for x in constraint.scope:
                for value in self.values(x):
                    if not any(True for _ in constraint.supports(x, value)):
                        self.remove(x, value)

cspbench.register_consistency("mine", Different)
"""


def run(*arguments, cwd=None):
    line = [sys.executable, "-m", "cspbench", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, cwd=cwd)


def generated(series, folder):
    assert run("generate", series, "--out", folder).returncode == 0
    return next(folder.glob("*.xml*"))


def test_it_is_off_by_default():
    result = cspbench.solve(DUBOIS)
    assert (result.learning, result.settings["learning"], result.nodes) == (None, False, 4982)


@pytest.mark.parametrize(
    "stated", [{"learning": True}, ACTIVITY, {"config": "learning"}], ids=["alone", "activity", "config"]
)
def test_dubois_150_takes_few_conflicts(stated, tmp_path):
    result = cspbench.solve(generated("dubois-150", tmp_path), node_limit=400_000, **stated)
    assert result.status == "UNSAT"
    assert result.learning["conflicts"] < 20_000


def test_the_record_counts():
    result = cspbench.solve(DUBOIS, learning=True)
    counts = result.learning
    # The last conflict is at the root, and teaches nothing.
    assert counts["conflicts"] == result.failures == counts["nogoods"] + 1
    assert 1 <= counts["mean_length"] <= counts["longest"]
    assert counts["reasons"] > counts["conflicts"]
    assert (counts["default_reasons"], counts["restarts"], result.tree) == (0, 0, None)


def test_an_instance_refuted_at_the_root_has_learnt_nothing():
    counts = cspbench.solve(DUBOIS, learning=True, consistency="fpwc", node_limit=0).learning
    assert (counts["conflicts"], counts["nogoods"], counts["mean_length"]) == (0, 0, None)


def test_the_command_prints_the_counts():
    lines = run("solve", DUBOIS, "--learning").stdout.splitlines()
    record = json.loads(run("solve", DUBOIS, "--learning", "--json").stdout)
    assert "s UNSATISFIABLE" in lines
    assert {f"d {name.upper()} {value}" for name, value in record["learning"].items()} <= set(lines)


def test_runs_repeat_given_the_seed():
    def counts(seed):
        result = cspbench.solve(GOLOMB, **ACTIVITY, val_order="random", seed=seed)
        return result.objective, result.nodes, result.learning

    assert counts(1) == counts(1) != counts(2)
    assert counts(1)[0] == counts(2)[0] == 17


def test_the_node_limit_holds_across_turns(monkeypatch):
    monkeypatch.setattr(time_slices, "_SHORTEST_SLICE", 1)
    result = cspbench.solve(DUBOIS, config="learning", restart_base=2, node_limit=200)
    assert (result.status, result.nodes) == ("NODELIMIT", 200)
    assert 0 < result.learning["conflicts"] < result.failures


def test_the_packaged_config_counts_solutions():
    assert cspbench.solve(QUEENS, config="learning", all=True).solutions == 4


def test_fast_takes_learning_and_says_what_that_leaves_idle():
    result = cspbench.solve(GOLOMB, config="fast", learning=True)
    assert result.objective == 17
    assert result.warnings == [
        "under learning, these settings change nothing: nogoods, postpone_restarts, last_conflict"
    ]


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"var_order": "activity"}, "activity works only with learning"),
        ({"learning": True, "branching": "d-way"}, "only with binary branching"),
        ({"learning": True, "search": "fc"}, "learning is a setting of the search 'mac'"),
        ({"learning": True, "plain_turns": True}, "only with learning and restarts"),
        ({"restarts": "luby", "plain_turns": True}, "only with learning and restarts"),
    ],
)
def test_refusals(stated, message):
    with pytest.raises(ConfigError, match=message):
        Settings().updated(stated).check()


def test_trace_and_profile_say_that_they_cannot_follow_it(tmp_path):
    traced = run("trace", DUBOIS, "--config", "learning")
    assert traced.returncode != 0
    assert "not search with learning" in traced.stderr
    assert "Traceback" not in traced.stderr
    profiled = run("profile", DUBOIS, "--config", "learning", cwd=tmp_path)
    assert "it learns" in profiled.stdout + profiled.stderr


def test_near_the_memory_limit_nogoods_go_and_search_goes_on(tmp_path):
    instance = cspbench.load(generated("binary-30-17-52-31", tmp_path))

    def kept(is_tight):
        def reserve(size, what):
            if is_tight and what == "the nogoods":
                raise LimitReached("MEMOUT")

        solver = Solver(instance, Settings(learning=True, node_limit=4000), lambda: None, reserve)
        solver.set_up(lambda values: None)
        assert solver.propagate()
        with pytest.raises(LimitReached) as stop:
            solver.search.run()
        assert stop.value.status == "NODELIMIT"
        return solver.search.learning()["nogoods_kept"]

    assert kept(True) < 200 < 1500 < kept(False)


def test_a_plugin_needs_no_code_for_it(tmp_path):
    (tmp_path / "mine.py").write_text(DIFFERENT)
    done = run("verify", "mine", "--plugin", "mine.py", "--learning", "--networks", 20, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "No explanation and no nogood ruled out a solution." in done.stdout


def test_verify_finds_a_plugin_whose_removals_have_no_reason(tmp_path):
    (tmp_path / "mine.py").write_text(
        DIFFERENT.replace("if not any(", "if (len(changed) == 1 and value == 1) or not any(")
    )
    done = run("verify", "mine", "--plugin", "mine.py", "--learning", "--networks", 40, cwd=tmp_path)
    assert done.returncode == 1
    assert "rules out the solution" in done.stdout
    assert "--learning" in done.stdout.splitlines()[-1]


def test_a_plugins_order_keeps_the_name_activity(tmp_path):
    source = """
import cspbench

class Last(cspbench.VarOrder):
    def select(self):
        return [x for x in self.variables if self.size(x) > 1][-1]

cspbench.register_var_order("%s", Last)
"""
    nodes = []
    for name in ("activity", "last"):
        (tmp_path / f"{name}.py").write_text(source % name)
        for learning in ([], ["--learning"]):
            done = run("solve", DUBOIS, "--plugin", tmp_path / f"{name}.py", "--var-order", name, *learning, "--json")
            nodes.append(json.loads(done.stdout)["nodes"])
    assert nodes[:2] == nodes[2:]


@pytest.mark.parametrize("path", sorted((ROOT / "tests/cases/meaning").glob("*.xml")), ids=lambda path: path.stem)
def test_the_cases_have_the_same_answers(path):
    for stated in ({}, {"all": True}):
        plain, learnt = (cspbench.solve(path, **stated, **search) for search in ({}, ACTIVITY))
        assert (learnt.status, learnt.objective) == (plain.status, plain.objective)
        assert not stated or learnt.solutions == plain.solutions


@pytest.mark.skipif(not MODELS.is_dir(), reason="no models: set CSPBENCH_SHARED to their parent folder")
@pytest.mark.parametrize(
    ("name", "cost"), [("CableTreeWiring", 24104), ("Mapping", 970), ("MRCPSP", 24), ("TestScheduling", 1069)]
)
def test_real_models(name, cost):
    result = cspbench.solve(MODELS / f"{name}.xml.xz", config="learning", plain_turns=False)
    assert (result.status, result.objective) == ("OPTIMUM", cost)
