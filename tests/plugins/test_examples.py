"""The plugins in examples/, on the page of the docs, and from `cspbench new`."""

import re
import subprocess
import sys

import pytest

import cspbench
from cspbench.config.plugins import compiler
from cspbench.model.conditions import Condition
from cspbench.model.counting import Sum
from cspbench.verification import networks
from tests.plugins.using import EXAMPLES, code_on, run, searched_networks, verdict
from tests.shared import ROOT
from tests.strong.building import relate, variables
from tests.strong.test_shared_queue import SPARSE, confined, queued, solved


def load(name):
    names = cspbench.load_plugin(EXAMPLES / name)
    assert compiler.slow_lines[str(EXAMPLES / name)] == []
    return names


def test_rpc_searches_the_tree_of_the_built_in_one():
    assert load("rpc.py") == ["my-rpc"]
    assert verdict("my-rpc", "rpc").fault is None
    for instance in searched_networks():
        mine, built_in, weak = (
            cspbench.solve(instance, consistency=name, var_order="dom/ddeg", all=True)
            for name in ("my-rpc", "rpc", "ac")
        )
        assert (mine.nodes, mine.solutions) == (built_in.nodes, built_in.solutions)
        assert mine.nodes < weak.nodes


@pytest.mark.parametrize("rest", ["ac", "ac3bit", "my-rpc"])
def test_rpc_shares_the_queue(rest):
    load("rpc.py")
    assert queued(SPARSE, confined(rest, "my-rpc")) == (["SharedQueue"], False)
    for learning in False, True:
        whole = cspbench.solve(SPARSE, consistency="rpc", var_order="dom/ddeg", learning=learning)
        split = solved(SPARSE, confined(rest, "my-rpc").updated({"learning": learning}))
        assert split.status == whole.status
        assert learning or (split.nodes, split.failures) == (whole.nodes, whole.failures)


def test_the_sum_is_arc_consistent_and_counts():
    load("weighted_sum.py")
    assert verdict("my-sum", "ac").fault is None
    instance, x, y = variables(x=range(10**9), y=range(1, 9))
    instance.constraints += [Sum([x, y, x], [1, 3, 1], Condition("le", 8)), Sum([x, y], [1, 1], Condition("ne", 9))]
    record = cspbench.propagate(instance, consistency="my-sum")
    assert record.domains == {"x": [0, 1, 2], "y": [1, 2]}
    assert (record.groups[0]["constraints"], record.groups[0]["checks"]) == (1, None)
    assert record.groups[0]["removals"] == 10**9 - 3 + 6


def test_the_variable_order_searches_the_tree_of_dom_wdeg():
    load("dom_wdeg.py")
    for instance in [*searched_networks(), networks.tables(0), networks.odd(0)]:
        mine, built_in = (cspbench.solve(instance, var_order=name, all=True) for name in ("my-dom/wdeg", "dom/wdeg"))
        assert (mine.nodes, mine.solutions, mine.tree) == (built_in.nodes, built_in.solutions, None)


@pytest.mark.parametrize("branching", ["binary", "d-way"])
def test_the_value_order_takes_the_value_with_the_fewest_conflicts(branching):
    load("min_conflicts.py")
    instance, x, y = variables(x=range(5), y=range(9))
    relate(instance, x, y, lambda a, b: b <= 4 - abs(a - 3))
    assert cspbench.solve(instance, val_order="min-conflicts", branching=branching).solution["x"] == 3
    assert verdict("min-conflicts").fault is None


def test_the_page_shows_singleton_arc_consistency_and_a_propagator(tmp_path):
    first, _, propagator = code_on("guides/plugins.md")
    (tmp_path / "sac.py").write_text(first.replace("Longs\n", "Longs, Propagator\n", 1) + propagator)
    instance = searched_networks()[0]
    mine, built_in = (
        cspbench.solve(instance, plugins=[tmp_path / "sac.py"], consistency=name, var_order="dom/ddeg", all=True)
        for name in ("my-sac", "sac")
    )
    assert mine.nodes == built_in.nodes
    assert mine.groups[0]["probes"] > 0
    assert verdict("my-sac", "sac").fault is None
    assert verdict("below", "ac").fault is None


def test_the_page_lists_the_whole_public_module():
    page, package = (ROOT / "docs/reference/plugins.md").read_text(), ROOT / "cspbench"
    declarations = "".join(path.read_text() for path in (package / "solver" / "plugins").glob("*.pxd"))
    classes = "".join(re.findall(r"^cdef class .*\n(?:(?: .*)?\n)*", declarations, re.M))
    methods = re.findall(r"^    cdef (?:inline |readonly )?\w+ ([a-z]\w*)", classes, re.M)
    exported = re.findall(r"cimport (?:\w+ as )?(.*)", (package / "plugin.pxd").read_text())
    names = [*methods, *", ".join(exported).split(", ")]
    assert {"row", "probe", "variable_count", "lowest_bit", "VarOrder"} <= set(names)
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("kind", ["consistency", "propagator", "var-order", "value_order", "rule"])
def test_a_new_plugin_passes_verify(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "cspbench verify 2nd-try --plugin 2nd-Try.py" in run("new", kind, "2nd-Try")
    assert "add --plugin 2nd-Try.py" in run("verify", "2nd-Try", exit_code=1)
    output = run("verify", "2nd-try", "--plugin", "2nd-Try.py", "--networks", 8)
    assert "passes on 8 networks" in output
    assert "2nd-Try.py, line" not in output
    for command in (["check", "--ignore", "I,SIM110"], ["format", "--check"]):
        configured = ["--config", ROOT / "pyproject.toml", "--no-cache"]
        subprocess.run([sys.executable, "-m", "ruff", *command, *configured, "2nd-Try.py"], check=True)


def test_new_overwrites_nothing_and_refuses_a_bad_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("precious")
    assert "exists already" in run("new", "consistency", "mine", exit_code=1)
    assert "built-in" in run("new", "consistency", "sac", exit_code=1)
    assert "no name" in run("new", "consistency", '../x"', exit_code=1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]
