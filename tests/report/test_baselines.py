"""Like with like: which solver each is set against, and what a report says where they differ in more."""

import pytest

import cspbench
from cspbench.config.loading import load_config
from tests.report.sweeps import named_rows, report_of, run, store

ORDERS = "defaults: {var_order: [dom, lex]}\n"


def swept(tmp_path, config, seconds=lambda settings: 1.0):
    """Made-up records, under the names and settings that this config really gives."""
    (tmp_path / "c.yaml").write_text(config)
    solvers = {name: each.settings.as_dict() for name, each in load_config(tmp_path / "c.yaml").solvers.items()}
    runs = [run(f"p-{k}", name, cpu=seconds(own), settings=own) for k in range(12) for name, own in solvers.items()]
    return store(tmp_path / "out", runs)


def pairs(report):
    return {row["solver"]: row["baseline"] for row in named_rows(report.tables["verdict"])}


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        (
            ORDERS + "solvers: {A: {}, B: {consistency: rpc}}",
            {"B[var_order=dom]": "A[var_order=dom]", "B[var_order=lex]": "A[var_order=lex]"},
        ),
        (
            ORDERS + "solvers: {S: {consistency: [ac, rpc]}}",
            {"S[rpc,var_order=dom]": "S[ac,var_order=dom]", "S[rpc,var_order=lex]": "S[ac,var_order=lex]"},
        ),
        (ORDERS + "solvers: {A: {}}", {"A[var_order=lex]": "A[var_order=dom]"}),
        (
            ORDERS + "solvers: {A: {}, B: {consistency: rpc, var_order: lex}}",
            {"A[var_order=dom]": "A[var_order=lex]", "B": "A[var_order=lex]"},
        ),
        (
            "defaults: {preprocess: [null, sac]}\nsolvers: {A: {}, B: {consistency: rpc}}",
            {"B[preprocess=none]": "A[preprocess=none]", "B[preprocess=sac]": "A[preprocess=sac]"},
        ),
        (
            "defaults: {seed: [1, 2], shuffle: true}\nsolvers: {A: {}, B: {consistency: rpc}}",
            {"B[seed=1]": "A[seed=1]", "B[seed=2]": "A[seed=2]"},
        ),
        ("solvers: {A: {}, B: {var_order: lex}, C: {consistency: rpc, var_order: lex}}", {"B": "A", "C": "A"}),
    ],
)
def test_the_default_baseline(tmp_path, config, expected):
    assert pairs(report_of(swept(tmp_path, config))) == expected


def test_a_grid_says_whether_the_verdict_holds_and_an_exact_baseline_keeps_its_meaning(tmp_path):
    def seconds(settings):
        return (10 if settings["var_order"] == "lex" else 1) * (0.3 if settings["consistency"] == "rpc" else 1)

    def sometimes(settings):
        return 0.3 if (settings["var_order"], settings["consistency"]) == ("lex", "rpc") else 1

    config = ORDERS + "solvers: {A: {}, B: {consistency: rpc}}"
    printed = " ".join(repr(cspbench.report(swept(tmp_path, config, sometimes), write=False)).split())
    assert "does not hold across the grid on p (no difference under var_order=dom; pays under var_order=lex)" in printed
    sweep = swept(tmp_path, config, seconds)
    report = report_of(sweep)
    assert list(report.findings.across_grids()) == [("B", "The verdict holds across the grid: pays on p.")]
    for row in named_rows(report.tables["verdict"]):
        assert (row["time ratio"], row["holds across grid"], "They differ" in row["why"]) == (0.3, "true", False)
    assert [row["CPU: ratio"] for row in named_rows(report.tables["ratios"])] == [0.3, 0.3]

    exact = {row["solver"]: row for row in named_rows(report_of(sweep, baseline="A[var_order=dom]").tables["verdict"])}
    assert [row["baseline"] for row in exact.values()] == ["A[var_order=dom]"] * 3
    assert exact["B[var_order=lex]"]["why"].endswith("more than the consistency: var_order (lex against dom).")
    assert exact["A[var_order=lex]"]["why"].endswith("other things than the consistency: var_order (lex against dom).")
    assert pairs(report_of(sweep, baseline="B")) == {f"A[var_order={k}]": f"B[var_order={k}]" for k in ("dom", "lex")}


def test_a_grid_is_chosen_by_its_name(tmp_path):
    sweep = swept(tmp_path, ORDERS + "solvers: {A: {}, B: {consistency: rpc}, C: {consistency: pic}}")
    assert pairs(report_of(sweep, solvers=["A", "C"])) == {
        f"C[var_order={k}]": f"A[var_order={k}]" for k in ("dom", "lex")
    }


def test_an_unfinished_grid_waits_for_the_right_baseline(tmp_path):
    planned = {f"{name}[var_order={k}]": {"consistency": name, "var_order": k} for name in "AB" for k in ("dom", "lex")}
    runs = [run("p-1", name, settings=own) for name, own in list(planned.items())[1:]]
    report = report_of(store(tmp_path, runs, solvers=planned, planned=8))
    assert pairs(report) == {"B[var_order=lex]": "A[var_order=lex]"}
    assert "Not all of the planned runs had been made." in report.methods.as_text()


def test_solvers_that_never_ran_a_series_have_no_say_in_their_grid(tmp_path):
    grid = swept(tmp_path, ORDERS + "solvers: {A: {}, B: {consistency: rpc}}")
    plain = store(tmp_path / "plain", [run("q-1", "A", settings={"consistency": "ac"}), run("q-1", "B")])
    findings = report_of(grid, plain).findings
    assert [words for _, words in findings.across_grids()] == ["The verdict holds across the grid: no difference on p."]
    assert [each.series for each in findings.by_interest if "[" in each.solver] == ["p", "p"]


def test_a_pair_from_two_sweeps_is_said_to_be_so(tmp_path):
    first, second = (store(tmp_path / name, [run("p-1", "A"), run("p-1", name)]) for name in "BC")
    rows = named_rows(report_of(first, second).tables["verdict"])
    assert ["ran in different sweeps" in row["why"] for row in rows] == [True, False]


def two_sweeps(tmp_path, series):
    def runs(name, order):
        solvers = {"A": {"consistency": "ac", "var_order": order}, "B": {"consistency": "rpc", "var_order": order}}
        return [run(f"{name}-{k}", solver, settings=own) for k in range(3) for solver, own in solvers.items()]

    orders = zip(series, ("ddeg", "wdeg"), strict=True)
    return report_of(*(store(tmp_path / order, runs(name, f"dom/{order}")) for name, order in orders))


def test_two_sweeps_of_the_same_instances_are_compared_within_each(tmp_path):
    assert pairs(two_sweeps(tmp_path, "pp")) == {"B (ddeg)": "A (ddeg)", "B (wdeg)": "A (wdeg)"}


def test_the_methods_and_the_solvers_are_true_of_every_run(tmp_path):
    report = two_sweeps(tmp_path, "pq")
    methods = report.methods.as_text()
    assert "On p, search has dom/ddeg variable order (Bessiere and Régin 1996)." in methods
    assert "On q, search has dom/wdeg variable order (Boussemart et al. 2004)." in methods
    assert [(row["solver"], row["search"][:8], row["on"]) for row in named_rows(report.tables["solvers"])] == [
        (solver, *place) for solver in "AB" for place in (("dom/ddeg", "p"), ("dom/wdeg", "q"))
    ]
    assert not any("They differ" in row["why"] for row in named_rows(report.tables["verdict"]))


def test_the_methods_cover_limits_jobs_and_runs_that_only_propagate(tmp_path):
    first = store(tmp_path / "a", [run("p-1", "A"), run("p-2", "A", time_limit=None)], jobs=1, jobs_used=[4, 1])
    second = store(tmp_path / "b", [run("p-1", "R", settings={"consistency": "sac", "node_limit": 0})], jobs=4)
    methods = report_of(first, second).methods.as_text()
    assert "2 solvers on 2 instances in 1 series (3 of the 4 combinations)" in methods
    assert "R runs sac. In R, search has no nodes" in methods
    assert "1 or 4 at a time. Runs were limited to 100 s of CPU time (some runs had no limit)." in methods
