"""What a compiled plugin can do, through the plugins of methods.py."""

import random
import re
import sys
from pathlib import Path

import pytest

import cspbench
from cspbench.config.plugins import compiler
from cspbench.config.plugins.loading import load_plugin
from cspbench.model.comparison import AllDifferent, Clause, Ordered
from cspbench.model.conditions import Condition
from cspbench.model.counting import Sum
from cspbench.solver.settings import Settings
from cspbench.verification import networks
from cspbench.verification.driving import walk
from tests.harness.test_algorithms import ANSWERS, CASES
from tests.plugins.using import searched_networks, verdict
from tests.strong.building import clique, cycle, relate, variables

FILE = Path(__file__).with_name("methods.py")


@pytest.fixture(autouse=True)
def plugin():
    return load_plugin(FILE)


@pytest.mark.parametrize(
    ("name", "level"), [("my-nsac", "nsac"), ("my-str", "ac"), ("my-str:probes=true", "sac"), ("widening", "sac")]
)
def test_reaches_its_level(name, level):
    assert verdict(name, level).fault is None


@pytest.mark.parametrize("file", [file for file in ANSWERS if "nsac" in ANSWERS[file]])
def test_nsac_matches_the_listed_closures(file):
    expected = ANSWERS[file]["nsac"]
    assert cspbench.propagate(CASES / file, consistency="my-nsac").domains == expected["domains"]
    record = cspbench.solve(CASES / file, consistency="my-nsac", var_order="dom/ddeg", all=True)
    assert record.nodes == expected["nodes_binary"]


def test_local_probes_equal_a_subnetwork_for_each_neighbourhood():
    """Clauses share a propagator, and `ordered` is posted in pieces, yet each lies inside or outside as a whole."""
    beyond_nsac = 0
    for seed in range(40):
        rng = random.Random(seed)
        instance, *x = variables(**{f"x{i}": range(2) for i in range(14)})
        for scope in [rng.sample(x, rng.choice([2, 2, 3])) for _ in range(20)]:
            cut = rng.randint(0, len(scope))
            is_clause = rng.random() < 0.85
            instance.constraints.append(Clause(scope[:cut], scope[cut:]) if is_clause else Ordered(scope, "le"))
        local, apart, whole = (
            list(walk(instance, Settings().updated({"consistency": name}), seed)) for name in ("nsac", "my-nsac", "sac")
        )
        assert local == apart, seed
        beyond_nsac += whole != local
    assert beyond_nsac


def test_removed_pairs_bind_the_subnetwork():
    record = cspbench.solve(clique(4, 6), consistency="ascending", all=True)
    assert (record.solutions, record.failures) == (15, 0)
    assert cspbench.propagate(cycle(4, 3), consistency="ascending").status == "UNSAT"


@pytest.mark.parametrize("name", ["my-nsac", "widening", "ascending", "nested", "singleton:of=my-nsac"])
def test_each_kind_of_subnetwork_counts_revisions(name):
    group = cspbench.solve(clique(4, 6), consistency=name).groups[0]
    assert group["revisions"] > 0 and (group["revision_unit"], group["checks"]) == ("mixed", None)


def test_probes_nest():
    def steps(name, instance):
        return list(walk(instance, Settings().updated({"consistency": name}), seed=0))

    instances = [clique(5, 4), clique(4, 3), *map(networks.critical, range(7))]
    assert all(steps("nested", each) == steps("singleton:of=sac", each) for each in instances)
    assert any(steps("nested", each) != steps("sac", each) for each in instances)


@pytest.mark.parametrize("name", ["my-str:probes=true", "singleton:of=my-str"])
def test_other_groups_hear_of_what_a_probing_plugin_removes(name):
    for instance in searched_networks()[:3]:
        mine, built_in = (
            cspbench.solve(
                instance, groups=[{"select": {"ids": "#1..40"}, "consistency": each}], var_order="dom", all=True
            )
            for each in (name, "sac")
        )
        assert (mine.nodes, mine.solutions) == (built_in.nodes, built_in.solutions)


def test_it_takes_a_long_all_different_and_a_wide_sum():
    instance, *x = variables(**{f"x{i}": range(12) for i in range(12)}, total=range(10**9))
    instance.constraints += [AllDifferent(x[:12]), Sum(x[:3], [1] * 3, Condition("eq", x[12]))]
    instance.constraints.append(Sum(x[:3], [1] * 3, Condition("le", 3)))
    record = cspbench.propagate(instance, consistency="my-nsac")
    assert (record.groups[0]["constraints"], record.warnings) == (3, [])
    assert record.domains["x0"] == [0, 1, 2]


def test_it_sees_supports_kinds_and_names(plugin):
    instance, x, y = variables(x=[5, 7], y=[-4, 0, 2, 9])
    relate(instance, x, y, lambda a, b: a + b > 7)
    seen = sys.modules[f"cspbench_plugin_{plugin.sha256[:16]}"].seen
    seen.clear()
    cspbench.propagate(instance, consistency="describing")
    assert seen == [(2, "extension", "y", False), (9, "extension", "y", False)]


def test_lines_that_handle_python_objects_are_noted():
    lines = FILE.read_text().splitlines()
    noted = [lines[number - 1] for number in compiler.slow_lines[str(FILE)]]
    assert any("seen.append" in line for line in noted)
    assert [line for line in noted if not re.search(r"seen.append|subnetwork|counter", line)] == []


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (0, "left a probe open"),
        (1, "no probe open"),
        (2, "in setup"),
        (3, "cannot be called"),
        (4, "no subnetwork"),
        (6, "can have no probes"),
    ],
)
def test_a_misuse_is_named(fault, message):
    with pytest.raises((RuntimeError, ValueError, IndexError), match=message):
        cspbench.solve(clique(3, 3), consistency=f"faulty:fault={fault}")


def test_a_limit_ends_a_loop_that_spends():
    assert cspbench.solve(clique(3, 3), consistency="faulty:fault=5", time_limit=0.2).status == "TIMEOUT"


def test_an_order_hears_of_assignments_and_counts():
    record = cspbench.solve(clique(4, 3), var_order="learning", branching="d-way")
    assert record.groups[-1] == {"consistency": "learning", "constraints": 0, "order": "var_order", "failed": 6}
    assert record.failures == 6


def test_a_wrong_choice_ends_the_run():
    with pytest.raises(cspbench.CspbenchError, match="x0, which is fixed"):
        cspbench.solve(clique(3, 3), var_order="learning", seed=1)
    with pytest.raises(cspbench.CspbenchError, match="index 3, which x0 lacks"):
        cspbench.solve(clique(3, 3), val_order="beyond")
    with pytest.raises(cspbench.CspbenchError, match="needs the search 'mac'"):
        cspbench.solve(clique(3, 3), var_order="learning", search="fc")
