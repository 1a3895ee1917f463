"""Each way to optimise, against brute force."""

import json
import subprocess
import sys
from itertools import combinations, pairwise

import pytest

import cspbench
from cspbench.errors import ConfigError
from cspbench.model.constraints import Intension
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.model.objective import Objective
from cspbench.runner.run import checking, run
from cspbench.solver.search.portfolio.neighbourhood_mac import NeighbourhoodMac
from cspbench.solver.settings import Limits, Settings
from cspbench.solver.solver import Solver
from cspbench.verification import kinds
from tests.optimisation import models
from tests.shared import ROOT

CREEP = """<instance format="XCSP3" type="COP">
<variables><var id="a">0..1000000</var><var id="b">0..1000000</var></variables>
<constraints><sum><list>a b</list><condition>(le,900000)</condition></sum></constraints>
<objectives><maximize type="sum"><list>a b</list><coeffs>2 3</coeffs></maximize></objectives></instance>"""
GOLOMB = str(ROOT / "instances/puzzles/golomb-6.xml")
RESTARTS = {"restarts": "luby", "restart_base": 1}
SEARCHES = {
    "doubling": {"optimisation": "doubling"},
    "bisection": {"optimisation": "bisection"},
    "d-way": {"optimisation": "bisection", "branching": "d-way"},
    "nogoods": {"optimisation": "doubling", "nogoods": True, "postpone_restarts": True, **RESTARTS},
    "a rule": {"optimisation": "doubling", "consistency": "sac", "when": "bandit", "lns": True, **RESTARTS},
    "learning, linear": {"learning": True, "optimisation": "linear"},
    "learning, bisection": {"learning": True, "optimisation": "bisection", **RESTARTS},
    "lns": {"lns": True, **RESTARTS},
    "relaxation": {"relaxation": True, **RESTARTS},
    "best": {"config": "best", "restart_base": 1},
    "a scheme": {"search": "fc"},
}


@pytest.fixture
def creep(tmp_path):
    (tmp_path / "creep.xml").write_text(CREEP)
    return tmp_path / "creep.xml"


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("search", SEARCHES)
def test_the_optimum_and_every_bound_on_the_way(search):
    layouts = ["word"] if search in ("a scheme", "a rule") else ["word", "words", "wide"]
    for seed, kind in enumerate(kinds.MAKERS):
        instance, solutions = models.with_objective(seed, kind, layouts[seed % len(layouts)])
        best, sign = models.optimum(instance, solutions), 1 if instance.objective.minimize else -1
        record = cspbench.solve(instance, **SEARCHES[search])
        assert (record.status, record.objective, record.bound) == ("OPTIMUM" if solutions else "UNSAT", best, best), (
            kind
        )
        for limit in {record.nodes // 3, 2 * record.nodes // 3} if solutions and record.nodes else ():
            cut = cspbench.solve(instance, node_limit=limit, **SEARCHES[search])
            assert (cut.status, cut.nodes) == ("NODELIMIT", limit)
            if search == "a scheme" or instance.objective.kind == "lex":
                assert cut.bound is None
            else:
                assert sign * cut.bound <= sign * best


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("search", ["lns", "best"])
def test_neighbourhoods_improve_and_the_optimum_is_still_proved(search):
    improvements = 0
    for seed in range(6):
        instance = models.knapsack(13, seed)
        record = cspbench.solve(instance, seed=seed, **SEARCHES[search])
        assert (record.status, record.objective) == ("OPTIMUM", models.optimum(instance, models.solutions_of(instance)))
        improvements += sum(count for key, count in record.lns.items() if key.startswith("improved_by"))
    assert improvements >= 6


def test_neighbourhoods_beat_complete_search_on_a_large_instance():
    instance, _ = models.assignment(40)
    plain, helped = (cspbench.solve(instance, config="fast", lns=lns, node_limit=150_000) for lns in (False, True))
    assert helped.objective < plain.objective
    assert plain.lns is None


def test_a_neighbourhood_keeps_to_its_failures_after_a_refuted_step():
    """Eleven pigeons. The first step leaves them five holes, and the second takes thousands of failures to refute."""
    instance = Instance()
    pigeons = [instance.add_variable(f"x{i}", range(11)) for i in range(11)]
    instance.constraints += [Intension.of(Call("ne", pair)) for pair in combinations(pigeons, 2)]
    instance.objective = Objective(True, "maximum", pigeons)
    solver = Solver(instance, Settings(optimisation="bisection"), lambda: None, lambda size, what: None)
    solver.set_up(lambda solution: None, NeighbourhoodMac)
    assert solver.propagate()
    solver.search.begin_neighbourhood(False)
    solver.search.search_for(500)
    assert solver.search.solutions == 1
    solver.search.search_for(500)
    assert solver.bound.proved() == 5
    assert 500 <= solver.search.failures < 520


def test_best_repeats_itself():
    first, second = (cspbench.solve(models.knapsack(120), config="best", node_limit=200_000) for _ in range(2))
    assert first.lns["neighbourhoods"] > 0
    for name in ("solution", "solutions", "failures", "bound", "lns", "learning"):
        assert getattr(first, name) == getattr(second, name)


@pytest.mark.parametrize("search", ["doubling", "bisection", "nogoods", "best"])
def test_costs_do_not_creep(search, creep):
    record = cspbench.solve(creep, node_limit=10_000, **SEARCHES[search])
    assert (record.status, record.objective) == ("OPTIMUM", 2_700_000)
    assert record.solutions < 190


def test_bisection_moves_the_bound_before_the_end():
    bounds = [cspbench.solve(GOLOMB, optimisation="bisection", node_limit=limit).bound for limit in range(0, 200, 5)]
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1]
    assert bounds[-1] <= 17


def test_a_cost_that_waits_for_its_check_is_reported_only_if_it_stays_the_best(creep, monkeypatch):
    monkeypatch.setattr(checking, "_CHECKING_SHARE", 0)
    monkeypatch.setattr(checking, "_FREE_CHECKING", 0)
    checked, reported, violation = [], [], Instance.violation
    monkeypatch.setattr(Instance, "violation", lambda self, values: checked.append(values) or violation(self, values))
    solving = run.Run(creep, Settings(node_limit=500), Limits(), lambda record: reported.append(record.solution))
    record = solving.solve()
    assert record.solutions > 100
    assert [list(each.values()) for each in reported] == checked
    assert len(checked) == len(record.costs) == 2
    assert record.solution == reported[-1]
    assert record.objective == record.costs[-1][1] == 2 * record.solution["a"] + 3 * record.solution["b"] > 100


def test_a_last_solution_that_fails_its_late_check_is_an_error(creep, monkeypatch):
    monkeypatch.setattr(checking, "_CHECKING_SHARE", 0)
    monkeypatch.setattr(checking, "_FREE_CHECKING", 0)
    monkeypatch.setattr(Instance, "violation", lambda self, values: "no" if any(values) else None)
    record = run.run_file(creep, Settings(node_limit=500), Limits())
    assert (record.status, record.objective, record.bound) == ("ERROR", None, None)


def test_solutions_that_are_asked_for_all_come(creep, monkeypatch):
    monkeypatch.setattr(checking, "_CHECKING_SHARE", 0)
    monkeypatch.setattr(checking, "_FREE_CHECKING", 0)
    found = list(cspbench.solutions(creep, all=False, optimisation="doubling"))
    assert len(found) == cspbench.solve(creep, optimisation="doubling").solutions
    assert all(2 * a["a"] + 3 * a["b"] < 2 * b["a"] + 3 * b["b"] for a, b in pairwise(found))


def test_best_counts_solutions():
    assert cspbench.solve(ROOT / "instances/xcsp2/queens-6.xml", config="best", all=True).solutions == 4
    instance = models.knapsack(8)
    assert cspbench.solve(instance, config="best", all=True).solutions == len(models.solutions_of(instance))


def test_the_command_prints_the_bound():
    line = [sys.executable, "-m", "cspbench", "solve", GOLOMB, "--config", "best", "--node-limit", "20"]
    record = json.loads(subprocess.run([*line, "--json"], capture_output=True).stdout)
    assert record["bound"] <= 17 <= record["objective"]
    assert f"d BOUND {record['bound']}" in subprocess.run(line, capture_output=True, text=True).stdout.splitlines()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"lns": True}, "lns works only with restarts"),
        ({"relaxation": True}, "relaxation works only with restarts"),
        ({"adaptive_turns": True}, "adaptive_turns works only with plain_turns"),
        ({"optimisation": "bisection", "search": "bt"}, "optimisation is a setting of the search 'mac'"),
        ({"seeking": True}, "seeking works only with plain_turns"),
        ({"local_search": True}, "local_search works only with plain_turns"),
        ({"symmetries": True}, "symmetries works only with plain_turns"),
        ({"cores": True}, "cores works only with learning"),
        ({"symmetric_lns": True}, "symmetric_lns works only with lns"),
        ({"optimisation": "bisect"}, "bisection"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, message):
    with pytest.raises(ConfigError, match=message):
        cspbench.solve(GOLOMB, **settings)


@pytest.mark.parametrize("flags", [["--optimisation", "doubling"], ["--lns", "--restarts", "luby"]], ids=str)
def test_a_trace_refuses_what_it_cannot_follow(flags):
    done = subprocess.run([sys.executable, "-m", "cspbench", "trace", GOLOMB, *flags], capture_output=True, text=True)
    assert done.returncode
    assert f"not search with {flags[0][2:]}" in done.stderr
