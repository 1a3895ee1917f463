"""The preset `ortools`, through sweeps."""

from importlib.util import find_spec

import pytest

from cspbench.runner.external import presets
from tests.runner.sweeping import LEAST, LESS, Bench

needs_ortools = pytest.mark.skipif(
    not all(map(find_spec, ("ortools", "cpmpy", "pycsp3"))), reason="the `peers` extra is not installed"
)


def instance(variables, constraints, objective=""):
    kind, objectives = ("COP", f"<objectives>{objective}</objectives>") if objective else ("CSP", "")
    body = f"<variables>{variables}</variables><constraints>{constraints}</constraints>{objectives}"
    return f'<instance format="XCSP3" type="{kind}">{body}</instance>'


def golomb(marks):
    pairs = [(i, j) for i in range(marks) for j in range(i + 1, marks)]
    distances = " ".join(f"sub(x[{j}],x[{i}])" for i, j in pairs)
    return instance(
        f'<array id="x" size="[{marks}]">0..{2 * marks**2}</array>',
        f"<ordered><list>x[]</list><operator>lt</operator></ordered><allDifferent>{distances}</allDifferent>",
        f"<minimize>x[{marks - 1}]</minimize>",
    )


def swept(tmp_path, instances, **keys):
    bench = Bench(tmp_path, instances).configure({"O": {"preset": "ortools", **keys}})
    bench.sweep()
    return bench


@pytest.mark.parametrize("absent", ["ortools", "cpmpy", "pycsp3"])
def test_a_missing_package_stops_the_sweep_with_what_to_install(tmp_path, monkeypatch, absent):
    monkeypatch.setattr(presets, "find_spec", lambda package: package != absent)
    bench = Bench(tmp_path).configure({"O": {"preset": "ortools"}})
    assert "pip install ortools cpmpy pycsp3" in bench.sweep(exit_code=1)


@needs_ortools
def test_answers_costs_and_counts(tmp_path):
    instances = {
        "less.xml": LESS,
        "never.xml": LESS.replace("lt(x,y)", "lt(add(x,2),y)"),
        "least.xml": LEAST,
        "most.xml": LEAST.replace("minimize", "maximize"),
        "large.xml": instance(
            '<var id="x">2..4</var><var id="y">1..6</var>',
            "<intension>lt(x,y)</intension>",
            '<maximize type="sum"><list>x y</list><coeffs>9000000000000000 -1</coeffs></maximize>',
        ),
    }
    records = swept(tmp_path, instances, seed=2**63 - 1).by("instance")
    answers = [(records[name]["status"], records[name]["objective"]) for name in instances]
    assert answers == [("SAT", None), ("UNSAT", None), ("OPTIMUM", 1), ("OPTIMUM", 2), ("OPTIMUM", 36 * 10**15 - 5)]
    assert [record["warnings"] for record in records.values()] == [[]] * 5
    assert records["least.xml"]["solution"] == {"x": 0, "y": 1}
    assert (records["less.xml"]["failures"], records["least.xml"]["failures"]) == (0, None)


@needs_ortools
def test_all_counts_the_solutions_of_the_instance_and_not_of_its_translation(tmp_path):
    instances = {
        "unused.xml": LESS.replace("</variables>", '<var id="z">1..4</var><var id="w">1 5..6</var></variables>'),
        # CPMpy drops the term, but a constraint names z.
        "idle.xml": instance(
            '<var id="x">0..2</var><var id="z">1..4</var>',
            "<sum><list>x z</list><coeffs>1 0</coeffs><condition>(ge,1)</condition></sum>",
        ),
        # Where y is 0, CPMpy's variable for the quotient is free.
        "guarded.xml": LESS.replace("lt(x,y)", "or(eq(y,0),eq(div(x,y),1))"),
        "least.xml": LEAST,
    }
    records = swept(tmp_path, instances, all=True).by("instance")
    counted = [(records[name]["status"], records[name]["solutions"]) for name in instances]
    assert counted == [("SAT", 3), ("SAT", 8), ("SAT", 5), ("OPTIMUM", 1)]
    assert "`all` does not apply" in records["least.xml"]["warnings"][0]


@needs_ortools
def test_the_time_limit_keeps_the_best_solution_and_the_count_so_far(tmp_path):
    permutations = instance('<array id="x" size="[15]">0..14</array>', "<allDifferent>x[]</allDifferent>")
    records = swept(tmp_path, {"ruler.xml": golomb(12), "many.xml": permutations}, all=True, time_limit=6).records()
    many, ruler = sorted(records, key=lambda record: record["instance"])
    assert (many["status"], ruler["status"]) == ("TIMEOUT", "TIMEOUT")
    assert many["solutions"] > 1
    assert many["nodes"] > 0
    assert ruler["objective"] == ruler["solution"]["x[11]"] == ruler["costs"][-1][1]
    assert ruler["cpu"] < 1.05 * ruler["wall"]


@needs_ortools
def test_what_cannot_be_translated_is_unsupported_and_the_log_says_why(tmp_path):
    reasons = {
        "clause.xml": "it lacks ctr_clause",
        "power.xml": "constant integer exponent",
    }
    instances = {
        "clause.xml": instance('<array id="b" size="[2]">0 1</array>', "<clause>b[0] not(b[1])</clause>"),
        "power.xml": LESS.replace("lt(x,y)", "eq(pow(x,y),4)"),
    }
    bench = swept(tmp_path, instances)
    for name, reason in reasons.items():
        record = bench.by("instance")[name]
        assert (record["status"], record["nodes"]) == ("UNSUPPORTED", None)
        assert reason in bench.log(record)
        assert "Traceback" not in bench.log(record)


@needs_ortools
def test_args_are_parameters_and_a_bad_one_is_named(tmp_path):
    given = {"plain": "interleave_search=false", "unknown": "colour=red", "invalid": "num_workers=-1"}
    solvers = {name: {"preset": "ortools", "args": [argument]} for name, argument in given.items()}
    bench = Bench(tmp_path, {"least.xml": LEAST}).configure(solvers)
    bench.sweep()
    plain, unknown, invalid = map(bench.by("solver").get, given)
    assert (plain["status"], plain["failures"]) == ("OPTIMUM", 0)
    assert (unknown["status"], invalid["status"]) == ("ERROR", "ERROR")
    assert "cannot read the parameter 'colour=red'" in unknown["message"]
    assert "num_workers" in invalid["message"]


@needs_ortools
def test_resuming_warns_of_another_version(tmp_path, monkeypatch):
    bench = swept(tmp_path, None)
    assert "has changed" not in bench.sweep()
    monkeypatch.setattr("cspbench.runner.sweep.sweep.library_versions", lambda solver: ["99"])
    assert "the program of 'O' has changed" in bench.sweep()
