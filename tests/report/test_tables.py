"""Every expected figure here was worked out on paper from the records beside it."""

import pytest

from cspbench.display import columns
from cspbench.report import text
from cspbench.report.tables.latex_text import escape
from cspbench.report.tables.plain import as_markdown, as_terminal
from tests.report.sweeps import report_of, rows, run, store

T, M = ("TIMEOUT", 100, 999), ("MEMOUT", 5, None)
OUTCOMES = {  # of A, B and C, as status, seconds and nodes, under a limit of 100 s
    "p-1": [("SAT", 1, 99), ("SAT", 2, 9), ("SAT", 4, 9)],
    "p-2": [("SAT", 2, 199), ("SAT", 8, 19), ("SAT", 1, 199)],
    "p-3": [("UNSAT", 9, 999), ("UNSAT", 72, 0), ("UNSAT", 1, 9)],
    "p-10": [("UNSAT", 50, 5000), T, T],
    "q-1": [T, ("UNSAT", 10, 0), M],
    "q-2": [T, ("UNSAT", 20, 4), M],
    "q-3": [T, T, M],
}


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    runs = [
        run(name, solver, *each) for name, line in OUTCOMES.items() for solver, each in zip("ABC", line, strict=True)
    ]
    return store(tmp_path_factory.mktemp("sweep"), runs[::-1], solvers={"A": {}, "B": {}, "C": {}})


@pytest.fixture(scope="module")
def tables(sweep):
    return report_of(sweep).tables


def test_summary(tables):
    assert rows(tables["summary"]) == [
        ["solver", "instances", "solved", "SAT", "UNSAT", "TIMEOUT", "MEMOUT", "PAR2"],
        ["A", 7, 4, 2, 2, 3, 0, round((62 + 600) / 7, 4)],
        ["B", 7, 5, 2, 3, 2, 0, round((112 + 400) / 7, 4)],
        ["C", 7, 3, 2, 1, 1, 3, round((6 + 800) / 7, 4)],
        ["virtual best", 7, 6, "", "", "", "", round((1 + 1 + 1 + 50 + 10 + 20 + 200) / 7, 4)],
    ]


def test_solved_only_by_and_missed_by(tables):
    assert rows(tables["overlap"])[1:] == [
        ["solved by", 4, 5, 3],
        ["solved only by", 1, 2, 0],
        ["solved by A, missed by", "", 1, 1],
        ["solved by B, missed by", 2, "", 2],
        ["solved by C, missed by", 0, 0, ""],
        ["mean CPU (s) over 3 instances", 4, 27.3333, 2],
        ["median CPU (s) over 3 instances", 2, 8, 1],
    ]


def test_series_are_averaged_over_the_commonly_solved(tables):
    assert rows(tables["series"])[1:] == [
        ["p", 4, 3, "solved", 4, 3, 3],
        ["p", 4, 3, "t", 4, 27.3333, 2],
        ["p", 4, 3, "n", 432.3333, 9.3333, 72.3333],
        ["p", 4, 3, "t_m", 2, 8, 1],
        ["p", 4, 3, "n_m", 199, 9, 9],
        ["q", 3, 2, "solved", 0, 2, 0],
        ["q", 3, 2, "t", "TIMEOUT", 15, "MEMOUT"],
        ["q", 3, 2, "n", "TIMEOUT", 2, "MEMOUT"],
        ["q", 3, 2, "t_m", "TIMEOUT", 15, "MEMOUT"],
        ["q", 3, 2, "n_m", "TIMEOUT", 2, "MEMOUT"],
    ]
    assert rows(tables["medians"])[1:3] == [["p", 4, 3, "cpu (s)", 2, 8, 1], ["p", 4, 3, "nodes", 199, 9, 9]]
    assert [row for row in rows(tables["sat-unsat"]) if row[4] == "t"] == [
        ["p", "SAT", 2, 2, "t", 1.5, 5, 2.5],
        ["p", "UNSAT", 2, 1, "t", 9, 72, 1],
        ["q", "UNSAT", 2, 2, "t", "TIMEOUT", 15, "MEMOUT"],
    ]


def test_series_are_grouped_by_their_verdicts(tmp_path):
    factors = {"a": (3, 3), "b": (3, 1), "c": (3, 0.3), "d": (0.3, 1), "e": (0.3, 0.3), "f": (1, 1), "g": None}
    runs = [
        run(f"{name}-{k}", solver, *(("SAT", factor) if own else T))
        for name, own in factors.items()
        for solver, factor in zip("ABC", (1, *(own or (1, 1))), strict=True)
        for k in range(12)
    ]
    assert [row[-1] for row in rows(report_of(store(tmp_path, runs)).tables["solved"])[1:]] == [
        "a) All lose to A",
        "b) Some lose to A, and none pays",
        "c) Some pay against A, and some lose",
        "d) Some pay against A, and none loses",
        "e) All pay against A",
        "f) No difference",
        "g) Solved by none",
    ]


def test_solved_and_mean_times(tables):
    assert [row[:-1] for row in rows(tables["solved"])[1:]] == [["p", 4, 4, 3, 3, 3], ["q", 3, 0, 2, 0, 0]]
    assert rows(tables["mean-cpu"])[1][:-1] == ["p", 4, 3, 4, 27.3333, 2]


def test_ratios(tables):
    # B over A is 2, 4 and 8, and three ratios bound nothing.
    assert rows(tables["ratios"])[1] == ["B", 3, 4, "", "", 1, round((0.1 * 0.1 * 0.001) ** (1 / 3), 4), "", "", 1, "A"]
    assert rows(tables["series-ratios"])[1] == ["p", "CPU", 4, round((4 / 2 / 9) ** (1 / 3), 4)]


def test_memory(tmp_path):
    peaks = {"A": [(30, "SAT"), (40, "SAT"), (80, "SAT"), (35, "SAT")], "B": [(50, "SAT")] * 3 + [(900, "MEMOUT")]}
    runs = [run(f"p-{k}", name, status, memory_mb=mb) for name in peaks for k, (mb, status) in enumerate(peaks[name])]
    runs += [run(f"p-{k}", "unmeasured") for k in range(4)]
    assert rows(report_of(store(tmp_path, runs)).tables["memory"])[1:] == [
        ["p", 4, 3, "median", 40, 50, ""],
        ["p", 4, 3, "max", 80, 50, ""],
        ["p", 4, 3, "max of any run", 80, 900, ""],
        ["p", 4, 3, "runs out of memory", 0, 1, 0],
    ]


def test_instances_have_the_best_in_bold_and_marks_for_limits(tables):
    lines = as_markdown(tables["instances"]).splitlines()
    assert lines[2:4] == ["| p-1 | SAT | t | **1.00** | 2.00 | 4.00 |", "|  |  | n | 99 | **9** | **9** |"]
    assert lines[8] == "| p-10 | UNSAT | t | **50.0** | - | - |"
    assert lines[11] == "|  |  | n | - | **0** | mem |"


def test_solvers_and_series_are_chosen_and_ordered(sweep):
    table = report_of(sweep, solvers=["C", "[AC]"], series=["p"]).tables["solved"]
    assert rows(table) == [["series", "instances", "C", "A", "by all"], ["p", 4, 3, 4, 3]]


def test_a_run_still_to_come_is_not_a_miss(tmp_path):
    report = report_of(store(tmp_path, [run("p-1", "A"), run("p-1", "B"), run("p-2", "A", cpu=7)], planned=4, name="x"))
    assert report.study.notes == ["x is not finished: 3 of 4 runs are recorded."]
    assert rows(report.tables["overlap"])[2:4] == [["solved only by", 0, 0], ["solved by A, missed by", "", 0]]
    assert [row[-1] for row in rows(report.tables["summary"])] == ["PAR2", 1, 1, 1]


def test_seeds_and_repeats_are_merged_into_medians(tmp_path):
    seeds = {"A": [("SAT", 1, 10), ("SAT", 5, 30), T], "B": [("SAT", 1, 10), T, T], "C": [("SAT", 1, 1), ("SAT", 2, 4)]}
    runs = [run("p-1", solver, *each, seed=seed) for solver in seeds for seed, each in enumerate(seeds[solver])]
    report = report_of(store(tmp_path, runs))
    assert rows(report.tables["instances"])[1:] == [
        ["p-1", "SAT", "t", 5, "TIMEOUT", 1.5],
        ["p-1", "SAT", "n", 30, "TIMEOUT", 2.5],
    ]
    assert rows(report.tables["spread"])[1:] == [
        ["p-1", "A", 3, 1, 1, 5, 5, 10, 30, 30],
        ["p-1", "B", 3, 2, 1, "TIMEOUT", 1, 10, "TIMEOUT", 10],
        ["p-1", "C", 2, 0, 1, 1.5, 2, 1, 2.5, 4],
    ]
    assert any("finished (A and B): 3 of those 6 runs did not" in note for note in report.notes)


def test_seeds_that_changed_nothing_are_noted(tmp_path):
    runs = [
        run("p-1", name, nodes=9 + step * seed, seed=seed) for name, step in (("A", 0), ("B", 1)) for seed in (0, 1)
    ]
    assert sum("No seed changed a node count of A," in note for note in report_of(store(tmp_path, runs)).notes) == 1


def test_phases_count_a_run_that_timed_out_in_search_and_spare_an_external_solver(tmp_path):
    runs = [
        run("p-1", "A", cpu_init=0.01, cpu_preprocess=0.1, values=10, values_removed=1),
        run("p-2", "A", "TIMEOUT", cpu_init=0.03, cpu_preprocess=0.2, values=10, values_removed=3),
        run("p-3", "A", "TIMEOUT", nodes=0, cpu_init=0.05, cpu_preprocess=99, values=10, values_removed=0),
        run("p-4", "A", "UNSAT", nodes=0, cpu_init=0.02, cpu_preprocess=0.3, values=10, values_removed=2),
        run("p-1", "X", "TIMEOUT", nodes=None),
    ]
    tables = report_of(store(tmp_path, runs)).tables
    assert rows(tables["phases"])[1:] == [["p", 4, 3, "i", 20, ""], ["p", 4, 3, "p", 200, ""]]
    assert rows(tables["pruning"])[1] == ["p", 4, 3, "% removed", round((10 + 30 + 100) / 3, 4), ""]


def test_calls_to_each_consistency(tmp_path):
    adaptive = {"consistency": "apc", "constraints": 6, "str_calls": 10}
    runs = [
        run("p-1", "apc", groups=[adaptive | {"strong_calls": 0}]),
        run("p-2", "apc", groups=[adaptive | {"strong_calls": 8}]),
        run("p-1", "mix", groups=[{"consistency": "ac", "calls": 3}, {"consistency": "pc", "calls": 4}]),
        run("p-2", "mix", groups=[{"consistency": "ac", "calls": 3}, {"consistency": "ac", "calls": 4}]),
    ]
    tables = report_of(store(tmp_path, runs)).tables
    assert rows(tables["calls"]) == [
        ["series", "apc: apc: STR", "apc: apc: strong", "mix: ac", "mix: pc"],
        ["p", 10, 4, 5, 2],
    ]
    assert rows(tables["work"])[1] == ["p", "apc", "apc", 6, 10, 4, ""]


def generated(density, tightness, seed, *outcome, **fields):
    parameters = {"generator": "binary", "density": density, "tightness": tightness, "seed": seed}
    name = f"binary-{density}-{tightness}"
    return run(f"{name}-{seed}", "A", *outcome, parameters=parameters, **{"series": name} | fields)


@pytest.mark.parametrize(("fields", "title"), [({}, "binary"), ({"series": "folder"}, "folder")])
def test_medians_against_a_parameter_count_timeouts_and_keep_densities_apart(tmp_path, fields, title):
    seconds = {0.1: [1, 2, 6], 0.2: [3, 5, None], 0.3: [4, None, None]}
    runs = [
        generated(density, tightness, seed, *(("SAT", cpu * density) if cpu else T), **fields)
        for density in (1, 2)
        for tightness in seconds
        for seed, cpu in enumerate(seconds[tightness])
    ]
    found = [row for row in rows(report_of(store(tmp_path, runs)).tables["search-by-parameter"]) if "CPU" in row[4]]
    assert [row[-1] for row in found] == [2, 5, "unfinished", 4, 10, "unfinished"]
    assert found[3][:4] == [f"{title} (2, tightness)", "tightness", 0.1, 3]


def test_unrelated_series_make_no_curve(tmp_path):
    runs = [generated(density, density / 10, 0) for density in (1, 2, 3)]
    assert "search-by-parameter" not in report_of(store(tmp_path, runs)).tables


def test_initial_propagation_alone(tmp_path):
    usual = {"settings": {"node_limit": 0}, "values": 200, "cpu_init": 0.002, "memory_mb": 30}
    runs = [
        generated(1, 0.1, 0, "NODELIMIT", 1, 0, values_removed=0, cpu_preprocess=0.1, series="p", **usual),
        generated(1, 0.2, 0, "NODELIMIT", 1, 0, values_removed=40, cpu_preprocess=0.5, series="p", **usual),
        generated(1, 0.3, 0, "UNSAT", 1, 0, values_removed=7, cpu_preprocess=0.3, series="p", **usual),
    ]
    tables = report_of(store(tmp_path, runs)).tables
    assert "summary" not in tables
    assert [row[-1] for row in rows(tables["propagation"])[1:]] == [1, 2, 300, 30, 40]
    assert [row[-1] for row in rows(tables["propagation-by-parameter"])[1:]] == [100, 30, 0, 500, 30, 20, 300, 30, 100]


def test_twelve_solvers_are_cut_to_the_terminal(tmp_path):
    runs = [run("p-1", f"long-name-{number}", cpu=1 + number) for number in range(12)]
    printed = as_terminal(report_of(store(tmp_path, runs)).tables["medians"], 80)
    assert max(len(line) for line in printed.splitlines() if "\x1b" not in line) <= 80
    assert all(f"long-name-{number}" in printed and text.amount(1 + number) in printed for number in range(12))


def test_numbers_keep_three_digits():
    assert [text.amount(x) for x in (0, 0.0123, 0.9996, 9.996, 12.34, 1234.5)] == [
        *("0", "0.012", "1.00", "10.0", "12.3", "1,234")
    ]
    assert [text.short_count(x) for x in (999, 21_400, 999_990, 1.23e9)] == ["999", "21.4k", "1.0M", "1.2G"]


def test_a_counter_that_some_run_did_not_keep_is_blank(tmp_path):
    def work(checks):
        return [{"consistency": "c", "revisions": 4, "checks": checks, "revision_unit": "arc"}]

    runs = [run(f"{series}-{k}", "A", groups=work(n)) for series, k, n in [("p", 1, 8), ("p", 2, None), ("q", 1, 0)]]
    assert rows(report_of(store(tmp_path, runs)).tables["work"])[1:] == [
        ["p", "A", "c", 4, "", "arc"],
        ["q", "A", "c", 4, 0, "arc"],
    ]


def test_wide_characters_keep_the_columns_of_a_terminal(tmp_path):
    runs = [
        run(f"{series}-1", solver) for series in ("問題", "e\u0301te\u0301", "plain") for solver in ("求解器", "AC")
    ]
    lines = as_terminal(report_of(store(tmp_path, runs)).tables["solved"], 200).splitlines()
    assert (
        len({columns(line) for line in lines if line.startswith(("問題", "e\u0301t", "plain", "series", "---"))}) == 1
    )
    assert [columns(each) for each in ("問題", "e\u0301", "a")] == [4, 1, 1]


@pytest.mark.parametrize(
    ("name", "spelt"),
    [
        ("90°", r"90$^\circ$"),
        ("p≤½", r"p$\leq$1/2"),
        ("Δω", r"$\Delta$$\omega$"),
        ("n²…", r"n\textsuperscript{2}{\dots}"),
        ("\uff3cinput", r"\textbackslash{}input"),
        ("中", "{[}U+4E2D{]}"),
    ],
)
def test_symbols_are_spelt_in_latex(name, spelt):
    assert escape(name) == spelt
