"""`when` in configs, flags, sweeps, reports and profiles."""

import json

import pytest

import cspbench
from cspbench.config.loading import load_config
from cspbench.errors import ConfigError
from cspbench.runner.sweep.identity import fingerprint, resolved
from cspbench.solver.registry import RESERVED, built_in
from cspbench.solver.settings import Settings
from tests.plugins.using import code_on, run
from tests.profile.building import profiled
from tests.profile.test_counts import same_tree
from tests.runner.sweeping import Bench
from tests.shared import ROOT

DUBOIS = ROOT / "instances" / "tables" / "dubois-10.xml"
ODD = """
import cspbench

class Odd(cspbench.Rule):
    def picks(self, depth):
        self.count("questions")
        return depth % 2 == self.options["rest"]

cspbench.register_rule("odd", Odd, options={"rest": 1})
"""
NAMESAKE = """
import cspbench

class Mine(cspbench.Consistency):
    def propagate(self, changed):
        self.count("mine")

cspbench.register_consistency("rpc3", Mine)
"""


def loaded(folder, solvers):
    (folder / "config.yaml").write_text(f"solvers:\n{solvers}")
    return load_config(folder / "config.yaml").solvers


@pytest.mark.parametrize(
    ("stated", "text"),
    [
        ("{depth: {max: 3}}", "depth:max=3"),
        ("{depth: {max: 0, min: 0}}", "depth:min=0,max=0"),
        ("{every: 2}", "every:2"),
        ("{every: {n: 2}}", "every:2"),
        ("{name: every, n: 2}", "every:2"),
        ("Every:n=2", "every:2"),
        ("PrePeak", "prepeak"),
        ("{prepeak: {after: 10}}", "prepeak:after=10"),
        ("{bandit: {}}", "bandit"),
        ("trials", "trials"),
    ],
)
def test_a_rule_reads_the_same_everywhere(tmp_path, stated, text):
    group = f"{{select: {{}}, consistency: sac, when: {stated}}}"
    (solver,) = loaded(tmp_path, f"  S: {{consistency: sac, when: {stated}, groups: [{group}]}}").values()
    settings = solver.settings.as_dict()
    assert settings["when"] == settings["groups"][0]["when"] == text
    for flag in (stated, text):
        output = run("solve", DUBOIS, "--consistency", "sac", "--when", flag, "--json")
        assert json.loads(output)["groups"][0]["when"] == text


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ("sometimes", "unknown rule 'sometimes' for when; choose from depth, every"),
        ("prepeek", "did you mean 'prepeak'"),
        ("depth", "needs `min` or `max`"),
        ("{depth: 3}", "as in depth:max=3 or {depth: {max: 3}}"),
        ("{depth: {min: 3, max: 1}}", "picks no node"),
        ("{depth: {most: 3}}", "has no option 'most'"),
        ("{depth: {max: -1}}", "max must be at least 0"),
        ("{depth: {max: []}}", "must not be an empty list"),
        ("{every: 0}", "in the rule every, n must be at least 1"),
        ("{every: 1.5}", "must be a whole number"),
        ("{every: 99999999999999999999}", "must be at most"),
        ("{every: 2, depth: {max: 3}}", "takes one rule"),
        ("{}", "takes one rule"),
        ("{bandit: 3}", "takes no options"),
    ],
)
def test_a_wrong_rule_is_named_with_its_line(tmp_path, stated, cause):
    with pytest.raises(ConfigError) as caught:
        loaded(tmp_path, f"  S:\n    groups:\n      - select: {{}}\n        consistency: sac\n        when: {stated}")
    assert (caught.value.line, cause in caught.value.cause) == (6, True), caught.value


def test_rules_make_grids(tmp_path):
    solvers = loaded(
        tmp_path,
        "  A: {consistency: sac, when: [null, bandit, {every: [2, 3]}]}\n"
        "  B: {groups: [{select: {}, consistency: sac, when: {depth: {min: 1, max: [1, 2]}}}]}",
    )
    assert list(solvers) == [
        *("A[when=none]", "A[when=bandit]", "A[when=every:2]", "A[when=every:3]"),
        *("B[group1.when=depth:min=1,max=1]", "B[group1.when=depth:min=1,max=2]"),
    ]
    # So that adding an item renames nothing.
    assert list(loaded(tmp_path, "  C: {consistency: sac, when: {every: [2]}}")) == ["C[when=every:2]"]


def test_a_rule_with_nothing_to_run_draws_a_warning():
    assert "`when` changes nothing" in run("solve", DUBOIS, "--when", "bandit")
    record = cspbench.solve(DUBOIS, groups=[{"select": {}, "consistency": "ac", "when": "bandit"}])
    assert record.warnings == ["group 1 has ac at every node, so its `when` changes nothing"]
    assert "that is a rule, for `when`" in run("solve", DUBOIS, "--consistency", "prepeak", exit_code=2)
    assert "is a setting of the search 'mac'" in run("solve", DUBOIS, "--when", "bandit", "--search", "fc", exit_code=2)
    idle = cspbench.solve(DUBOIS, groups=[{"select": {"arity": 9}, "consistency": "sac", "when": "bandit"}])
    assert (idle.status, idle.groups[0]["constraints"]) == ("UNSAT", 0)


def test_a_solver_without_a_rule_keeps_its_identity(tmp_path):
    (solver,) = loaded(tmp_path, "  S: {groups: [{select: {arity: 2}, consistency: sac}]}").values()
    assert fingerprint(resolved(solver, ())) == {"groups": [{"select": {"arity": 2}, "consistency": "sac"}]}


def test_a_plugins_rule_is_swept_and_reported(tmp_path):
    bench = Bench(tmp_path, {"dubois.xml": DUBOIS.read_text()})
    (tmp_path / "odd.py").write_text(ODD)
    solvers = {"AC": {}, "S": {"consistency": "sac", "when": ["odd", {"odd": {"rest": 0}}, "every:2", "bandit"]}}
    bench.configure(solvers, plugins=["odd.py"]).sweep()
    records = bench.by("solver")
    odd, even, every = (records[f"S[when={rule}]"] for rule in ("odd", "odd:rest=0", "every:2"))
    assert even["nodes"] == every["nodes"] != odd["nodes"]
    assert odd["groups"][0]["questions"] == odd["groups"][0]["nodes_asked"] + 1
    assert ("plugins" in odd["settings"], "plugins" in every["settings"]) == (True, False)
    bench.sweep()
    assert len(bench.records()) == 5
    run("report", bench.out)
    methods = " ".join(next((bench.out / "report").rglob("methods.tex")).read_text().split())
    assert "sac beside ac, at the nodes that the rule bandit picks" in methods
    assert "balafrej2015multi" in methods


def test_the_manuals_rule_runs(tmp_path):
    (tmp_path / "rule.py").write_text(code_on("concepts/when.md")[0])
    output = run("verify", "small", "--plugin", tmp_path / "rule.py", "--networks", 20)
    assert "small passes on 20 networks" in output


@pytest.mark.parametrize("rule", ["every:2", "bandit", "trials"])
def test_a_profile_searches_the_same_tree(rule):
    entry = same_tree(DUBOIS, Settings().updated({"consistency": "sac", "when": rule}))
    strong, kept = entry["groups"]
    assert (strong["when"], kept["when"], kept["removed_beyond_ac"]) == (rule, None, 0)
    assert kept["removed"] > 0


def test_a_profile_shows_where_a_group_ran_and_keeps_its_rule(tmp_path):
    config = {"solvers": {"S": {"consistency": "sac", "when": {"depth": {"min": 2, "max": 3}}}}}
    result, profile, suggested = profiled(tmp_path, DUBOIS, config)
    (switched,) = profile["solvers"]["S"]["switched"]
    assert [bool(count) for count in switched["nodes_on_by_depth"]] == [False, False, True, True]
    sentence = f"sac when depth:min=2,max=3 ran at {switched['nodes_on']} of"
    assert sentence in result.output
    page = (tmp_path / "deep" / "out" / "index.html").read_text()
    assert sentence in page
    assert f"depth 3: {switched['nodes_on_by_depth'][3]}" in page.partition("At which nodes")[2]
    solver = suggested["solvers"]["S"]
    assert [each["when"] for each in (solver, *solver.get("groups", ())) if "when" in each] == ["depth:min=2,max=3"]


def test_verify_finds_a_plugin_that_needs_its_first_call_at_the_root(tmp_path):
    source = """
import cspbench

class Remembering(cspbench.Consistency):
    def setup(self):
        self.first = None

    def propagate(self, changed):
        self.first = self.first or {x: self.values(x) for x in self.variables}
        for x in self.variables:
            for value in set(self.values(x)) - set(self.first[x]):
                self.remove(x, value)

cspbench.register_consistency("remembering", Remembering)
"""
    (tmp_path / "mine.py").write_text(source)
    arguments = ["verify", "remembering", "--plugin", tmp_path / "mine.py", "--networks", 20, "--out", tmp_path]
    assert "passes" in run(*arguments)
    assert "--consistency remembering --when depth:min=1 --all" in run(*arguments, "--when", "depth:min=1", exit_code=1)


def test_a_later_built_in_name_yields_to_a_plugin(tmp_path):
    assert RESERVED["consistency"] < built_in().keys()
    bench = Bench(tmp_path)
    (tmp_path / "mine.py").write_text(NAMESAKE)
    bench.configure({"A": {"consistency": "rpc3"}, "B": {}}, plugins=["mine.py"]).sweep()
    record = bench.by("solver")["A"]
    assert record["groups"][0]["mine"] > 0
    assert record["warnings"][0].startswith("rpc3 is your plugin's here, not the built-in algorithm")
    assert len(record["settings"]["plugins"]) == 1
    run("report", bench.out)
    assert "stergiou" not in next((bench.out / "report").rglob("methods.tex")).read_text()
