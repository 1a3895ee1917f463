"""What `compare` takes for a difference, and what only for a matter of time."""

import pytest

from tests.report.sweeps import TIMEOUT, run, series, store
from tests.runner.studies import Study

TREE = {"tree": "t"}
OPTIMUM = {"status": "OPTIMUM", "sense": "minimize", "objective": 5, "solutions": 1}
COUNTING = {"settings": {"all": True}}
AT_ROOT = {"status": "NODELIMIT", "nodes": 0, "settings": {"node_limit": 0}, **TREE}


def plugin(digest, order="dom/ddeg"):
    return {"settings": {"plugins": [digest], "var_order": order, "val_order": "lex"}}


def compare(tmp_path, a, b, *flags, exit_code):
    store(tmp_path / "a", a), store(tmp_path / "b", b)
    return " ".join(Study(tmp_path).command("compare", "a", "b", *flags, exit_code=exit_code).split())


@pytest.mark.parametrize(
    ("a", "b", "exit_code", "said"),
    [
        (TREE, TREE | {"cpu": 3}, 0, "B takes 3.0 times A's CPU time"),
        ({}, {"status": "UNSAT"}, 1, "S on p-1: SAT in A, UNSAT in B"),
        (TREE, TREE | TIMEOUT | {"nodes": 3}, 0, "1 run: answered in A, and at a limit in B"),
        (TREE, TREE | TIMEOUT | {"nodes": 11}, 1, "10 nodes in A, over 11 in B"),
        ({"status": "UNSAT"}, TIMEOUT | {"solutions": 1}, 1, "TIMEOUT with 1 found in B"),
        ({}, {"status": "ERROR", "message": "a wrong solution"}, 1, "ERROR (a wrong solution) in B"),
        (OPTIMUM, OPTIMUM | {"objective": 6}, 1, "OPTIMUM at cost 5 in A, OPTIMUM at cost 6 in B"),
        (OPTIMUM, OPTIMUM | TIMEOUT | {"objective": 6, "cpu": 2}, 0, "no run ended in both"),
        ({}, TIMEOUT, 0, "after over 10 times as long as A took, which fails only under --strict"),
        (OPTIMUM, OPTIMUM | TIMEOUT | {"objective": 4}, 1, "1 answer differs"),
        (OPTIMUM | {"objective": [1, 2]}, OPTIMUM | {"objective": [1, 3]}, 1, "1 answer differs"),
        (COUNTING | {"solutions": 4}, COUNTING | {"solutions": 5}, 1, "SAT with 4 found in A"),
        (TREE, TREE | {"nodes": 11}, 1, "1 node count differs"),
        (TREE, {"tree": "another", "nodes": 11}, 0, "fails only under --strict"),
        ({}, {"nodes": 11}, 0, "10 nodes in A, 11 in B"),
        (AT_ROOT | {"values_removed": 1}, AT_ROOT | {"values_removed": 2}, 1, "before search are 1 in A, 2 in B"),
        (plugin("1"), plugin("2") | {"cpu": 0.5}, 0, "S, which has changed, takes 0.50 times"),
        (plugin("1"), plugin("2") | {"nodes": 11}, 1, "Changed in S: the plugin's code"),
        (plugin("1", "dom/wdeg"), plugin("2", "dom/wdeg") | {"nodes": 11}, 0, "fails only under --strict"),
    ],
)
def test_one_run(tmp_path, a, b, exit_code, said):
    assert said in compare(tmp_path, [run("p-1", "S") | a], [run("p-1", "S") | b], exit_code=exit_code)


def test_strict_binds_every_node_count(tmp_path):
    assert "1 node count" in compare(tmp_path, [run("p-1", "S")], [run("p-1", "S", nodes=11)], "--strict", exit_code=1)


def test_strict_fails_where_a_run_stalls(tmp_path):
    said = compare(tmp_path, [run("p-1", "S")], [run("p-1", "S", **TIMEOUT)], "--strict", exit_code=1)
    assert said.endswith("B does not reproduce A: B timed out in 1 run after over 10 times as long as A took.")


def test_runs_pair_up_by_content_and_those_of_one_side_are_named(tmp_path):
    a = [run("p-1", "S"), run("p-2", "S"), run("p-3", "S")]
    b = [run("q-9", "S", instance_sha256="sha of p-1"), run("p-2", "S", instance_sha256="another")]
    output = compare(tmp_path, a, b, exit_code=0)
    assert "2 only in A" in output and "The content of p-2 is not the same" in output
    assert output.endswith("B reproduces A, on the 1 run that both have.")
    assert "no run in common" in compare(tmp_path, a, [run("p-1", "T")], exit_code=1)


def test_a_verdict_that_turns_is_told_and_is_no_failure(tmp_path):
    a, b = (series("p", 12, lambda k, factor=factor: {"cpu": factor * (1 + k)}) for factor in (0.5, 2))
    assert "B on p: pays in A, loses in B" in compare(tmp_path, a, b, exit_code=0)
