"""The tables of a config's `report`, against figures worked out by hand or with pandas."""

import random
import re
import shutil
import subprocess

import pandas as pd
import pytest

import cspbench
from cspbench.catalogue import built_in_counters
from cspbench.errors import ConfigError
from cspbench.report.assemble import Choices
from cspbench.report.tables.latex import as_latex
from cspbench.report.tables.plain import as_markdown
from cspbench.tasks.reporting import make_report
from tests.report.sweeps import TIMEOUT, named_rows, rows, run, series, store
from tests.shared import ROOT


def own(tmp_path, runs, section, **experiment):
    (tmp_path / "study.yaml").write_text(f"solvers: {{A: {{}}}}\nreport:\n  {section}\n")
    return make_report([store(tmp_path / "out", runs, **experiment)], (), (), (), Choices(), tmp_path / "study.yaml")[0]


def table(tmp_path, runs, keys):
    return own(tmp_path, runs, f"tables:\n    t: {{{keys}}}").own_tables[0]


def grid(with_dimensions=True):
    """On p-i, AC takes 100 + i nodes and M takes 10k + i, and each takes one more under lex."""
    runs = []
    for i, (order, extra) in ((i, each) for i in range(3) for each in (("dom", 0), ("lex", 1))):
        for name, places, nodes in (("AC", {}, 100), ("M", {"k": 1}, 10), ("M", {"k": 2}, 20)):
            places = places | {"var_order": order}
            full = f"{name}[{','.join(f'{key}={value}' for key, value in places.items())}]"
            groups = (
                [{"consistency": "mine:k=1", "probes": nodes}, {"consistency": "sac", "probes": 1}]
                if places.get("k")
                else []
            )
            fields = {
                "settings": {"var_order": order, "consistency": "mine" if groups else "ac"},
                "groups": groups,
                "dimensions": places if with_dimensions else {},
            }
            runs.append(run(f"p-{i}", full, nodes=nodes + i + extra, **fields))
    return runs


def bold(made):
    return [[cell.text for cell in row if cell.bold] for block in made.blocks for row in block.rows]


@pytest.mark.parametrize("with_dimensions", [True, False], ids=["as data", "from the names of old records"])
def test_a_grids_dimensions_are_rows_and_columns(tmp_path, with_dimensions):
    made = table(tmp_path, grid(with_dimensions), "rows: k, columns: var_order, show: median nodes, solvers: M")
    assert rows(made) == [["k", "dom", "lex"], [1, 11, 12], [2, 21, 22]]
    assert bold(made) == [["11"], ["21"]]
    assert "all 4 solvers solved: here, every instance" in made.caption


def test_a_solver_is_named_without_the_dimension_that_has_a_facet(tmp_path):
    made = table(tmp_path, grid(), "rows: var_order, show: total nodes")
    assert rows(made) == [["var_order", "AC", "M[k=1]", "M[k=2]"], ["dom", 303, 33, 63], ["lex", 306, 36, 66]]
    assert made.spans() == [[("", 2), ("M", 2)]]


@pytest.mark.parametrize(
    ("word", "nodes"), [("M[k=2]", [21, 22]), ("M[var_order=lex,k=1]", [12]), ("*[var_order=dom]", [101, 11, 21])]
)
def test_a_part_of_a_grid_is_named_by_its_places(tmp_path, word, nodes):
    made = table(tmp_path, grid(), f"rows: solver, show: median nodes, solvers: '{word}'")
    assert [row[-1] for row in rows(made)[1:]] == nodes


def test_a_baseline_has_no_row_among_ratios(tmp_path):
    made = table(tmp_path, series("p", 8, lambda k: {}), "rows: [series, solver], show: [time ratio, verdict]")
    assert [row["solver"] for row in named_rows(made)] == ["B"]


def test_the_methods_name_a_grid_once(tmp_path):
    methods = own(tmp_path, grid(), "measure: cpu").methods.as_text()
    assert "M runs mine. With var_order=dom, search has dom variable order" in methods
    assert "We compared M with the AC whose other settings are nearest" in methods and "[" not in methods


def test_a_counter_is_summed_over_consistencies_and_blank_where_it_is_not_kept(tmp_path):
    made = table(tmp_path, grid(), "rows: solver, show: [mean probes, mean mine.probes], solvers: ['*dom*']")
    assert [row[1:] for row in rows(made)[1:]] == [["", ""], [11, 10], [21, 20]]
    assert bold(made) == [[], [], []]


def test_a_counter_that_one_consistency_does_not_keep_in_full_is_unknown(tmp_path):
    groups = [{"consistency": "ac", "checks": None}, {"consistency": "maxrpc", "checks": 7}]
    report = own(
        tmp_path,
        [run("p-1", "A", groups=groups, settings={"consistency": "maxrpc"})],
        "tables: {t: {rows: solver, show: [max checks, max maxrpc.checks]}}",
    )
    assert rows(report.own_tables[0])[1] == ["A", "", 7]
    assert "No solver of the table t has a full count of checks." in report.notes


@pytest.mark.parametrize(
    ("over", "expected"),
    [("common", [2, 1.5]), ("solved", [3, 1.5]), ("all", [3, "unfinished"])],
)
def test_what_an_aggregate_covers(tmp_path, over, expected):
    runs = series("p", 4, lambda k: {"cpu": 1 + k} if k < 2 else TIMEOUT, lambda k: {"cpu": [1, 3, 3, 9][k]})
    made = table(tmp_path, runs, f"show: median cpu, over: {over}, counts: false")
    assert rows(made)[1] == ["p", *expected]
    assert {"common": "both solvers solved: 2 of 4", "solved": "each solver solved", "all": "hit a limit"}[
        over
    ] in made.caption


def test_nested_facets_agree_with_pandas(tmp_path):
    draw = random.Random(1)
    runs = [
        run(f"{name}-{i}", solver, nodes=draw.randrange(1000), parameters={"size": i % 3}, features={"density": i % 2})
        | ({"status": "TIMEOUT"} if draw.random() < 0.1 else {})
        for name in "pq"
        for i in range(60)
        for solver in "AB"
    ]
    made = table(tmp_path, runs, "rows: [series, size], columns: [density, solver], show: mean nodes")
    frame = pd.DataFrame(runs).assign(
        size=[each["parameters"]["size"] for each in runs], density=[each["features"]["density"] for each in runs]
    )
    common = frame[frame.groupby("instance")["status"].transform(lambda own: (own == "SAT").all())]
    expected = common.pivot_table("nodes", ["series", "size"], ["density", "solver"], "mean").round(4)
    assert [row[2:] for row in rows(made)[1:]] == expected.to_numpy().tolist()
    first = common.groupby(["series", "size", "density"])["instance"].nunique().iloc[0]
    assert f"{first} of 10 in p, size=0, density=0" in made.caption


def test_statuses_and_penalised_scores(tmp_path):
    runs = series(
        "p", 4, lambda k: {"cpu": 2} if k else TIMEOUT, lambda k: {"cpu": 4, "status": "UNSAT" if k == 0 else "SAT"}
    )
    assert rows(table(tmp_path, runs, "rows: solver, columns: status, show: instances")) == [
        ["solver", "SAT", "UNSAT", "TIMEOUT"],
        ["A", 3, 1, 0],
        ["B", 3, 0, 1],
    ]
    made = table(tmp_path, runs, "rows: solver, show: [PAR2, par10, solved]")
    assert rows(made)[1:] == [["A", 4, 4, 4], ["B", 51.5, 251.5, 3]]
    assert bold(made) == [["4.00", "4.00", "4"], []]


def test_verdicts_and_ratios_are_those_of_the_built_in_tables(tmp_path):
    runs = series("p", 20, lambda k: {"cpu": (1 + k) / (2 + k % 3), "nodes": 99})
    report = own(
        tmp_path, runs, "tables: {t: {columns: show, solvers: B, show: [verdict, time ratio, relative nodes]}}"
    )
    [mine], [built_in] = named_rows(report.own_tables[0]), named_rows(report.tables["verdict"])
    assert mine["verdict"] == "pays"
    assert all(mine[key] == built_in[key] for key in ("time ratio", "time ratio low", "time ratio high"))
    assert mine["relative nodes"] == 0.1


def test_verdicts_on_further_groups_are_further_tests(tmp_path):
    runs = [
        each | {"parameters": {"half": int(each["instance"][2:]) % 2}}
        for each in series("p", 12, lambda k: {"cpu": 0.1})
    ]
    made = table(tmp_path, runs, "rows: half, solvers: B, show: verdict")
    # Six instances would do for one comparison, and three take seven.
    assert [row[-1] for row in rows(made)[1:]] == ["unclear", "unclear"]
    assert "3 comparisons" in made.caption


def test_the_cost_of_a_run_that_timed_out_is_shown_and_the_better_is_bold(tmp_path):
    runs = [
        run(f"{sense}-1", solver, objective=cost, sense=sense, **TIMEOUT)
        for sense in ("maximize", "minimize")
        for solver, cost in (("A", 5), ("B", 7))
    ]
    made = table(tmp_path, runs, "rows: instance, show: [objective, cpu]")
    assert rows(made)[1:3] == [["maximize-1", "objective", 5, 7], ["maximize-1", "cpu", "TIMEOUT", "TIMEOUT"]]
    assert bold(made) == [["7"], [], ["5"], []]


LABELS = r"""labels: {AC: 'G_AC & <b>', M: {latex: '$k$-SAC'}, p: {latex: '\textsc{p}', text: Pe}}"""


def test_labels_are_text_unless_they_are_latex(tmp_path):
    report = own(tmp_path, grid(), f"{LABELS}\n  tables: {{t: {{show: median nodes}}}}")
    latex, markdown = as_latex(report.own_tables[0]), as_markdown(report.own_tables[0])
    assert all(each in latex for each in (r"G\_AC \& \textless{}b\textgreater{}", "{$k$-SAC}", "\n\\textsc{p} & "))
    assert all(each in markdown for each in (r"G\_AC \& \<b\>: dom", "k-SAC: k=1: lex", "| Pe |"))
    page = report.write(tmp_path / "report").read_text()
    assert "G_AC &amp; &lt;b&gt;" in page
    assert page.index('id="answer"') < page.index('id="own-t"') < page.index('id="overall"')


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="no pdflatex or pdftotext")
def test_decimal_points_line_up_when_typeset(tmp_path):
    times = {"p": (0.012, 5), "q": (1234, 5), "r": (12.3, 99)}
    runs = [
        run(f"{name}-1", solver, cpu=cpu)
        for name, own_times in times.items()
        for solver, cpu in zip("AB", own_times, strict=True)
    ]
    body = as_latex(table(tmp_path, runs, "show: mean cpu, counts: false"))
    (tmp_path / "p.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-interaction=batchmode", "p"], cwd=tmp_path, check=True, capture_output=True)
    boxes = subprocess.check_output(["pdftotext", "-bbox", "p.pdf", "-"], cwd=tmp_path, text=True)
    found = re.findall(r'xMin="([\d.]+)".*?xMax="([\d.]+)".*?>(.*?)<', boxes)
    ends = {word: (float(left), float(right)) for left, right, word in found}
    bold_digit = 5.73  # points
    points = [ends["0.012"][0] + bold_digit, ends["1,234"][1], ends["12.3"][0] + 2 * bold_digit]
    assert max(points) - min(points) < 2


def test_a_built_in_table_yields_its_name(tmp_path):
    own(tmp_path, grid(), "tables: {summary: {show: solved}}")
    tables = cspbench.report(tmp_path / "out", config=tmp_path / "study.yaml", write=False).tables
    assert "PAR2" in tables["built-in-summary"] and "PAR2" not in tables["summary"]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (
            "tables: {t: {show: median prbes}}",
            "no figure or counter 'prbes'; did you mean 'probes'? The choices are cpu, nodes",
        ),
        ("tables: {t: {show: nodes}}", "needs an aggregate, as in 'median nodes'"),
        ("tables: {t: {show: meddian nodes}}", "did you mean 'median nodes'"),
        ("tables: {t: {show: solved, rows: serie}}", "did you mean 'series'"),
        (
            "tables: {t: {show: solved, columns: series}}",
            "among the rows or columns already, which are `series` by default",
        ),
        ("tables: {t: {show: solved, solvers: X}}", "no solver 'X'; the choices are AC, M, "),
        ("tables: {t: {show: solved, series: [x]}}", "no series 'x'; the choices are p"),
        ("tables: {t: {show: solved, columns: k, solvers: M}}", "would share a cell: add `var_order`"),
        ("tables: {t: {show: verdict, rows: status}}", "cannot be split by `status`"),
        ("tables: {../t: {show: solved}}", "will name a file"),
        ("tables: {t: {show: solved}, T: {show: solved}}", "only in case"),
        ("labels: {ACC: x}", "did you mean 'AC'"),
        ('labels: {AC: {latex: "\\textsc{a}"}}', "use single ones"),
        ("labels: {AC: {latex: '$p_2'}}", "is not closed"),
        ("labels: {AC: {latex: '50% AC'}}", "write % as \\%"),
        ("tables: {t: {show: median prbes}}\n  labels: {median probes: P}", "no figure or counter 'prbes'"),
        ("tables: {t: {show: median nodes, median cpu}}", "a list needs brackets"),
        ("plots: {v: {kind: cactus, width: 6cm}}", "a share of the text's width"),
        ("baseline: X", "no solver 'X'"),
        ("style: lipic", "did you mean 'lipics'"),
        ("style: {width: 12}", "needs a unit"),
        ("plots: {v: {kind: scatter}}", "needs two `solvers`"),
        ("plots: {v: {kind: cactus, x: k}}", "does not apply to a cactus"),
        ("plots: {v: {kind: curve}}", "needs `x`"),
        ("plots: {v: {kind: cactus, width: 0.1}}", "inches wide"),
        ("plots: {v: {kind: pie}}", "from scatter, cactus"),
    ],
)
def test_a_mistake_has_its_line_and_the_choices(tmp_path, entry, message):
    with pytest.raises(ConfigError) as caught:
        own(tmp_path, grid(), f"measure: cpu\n  {entry}")
    assert message in caught.value.cause
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "study.yaml"), 4)


def test_while_runs_are_missing_a_table_that_needs_them_is_left_out(tmp_path):
    report = own(tmp_path, grid(), "tables: {a: {show: solved}, b: {show: mean tries}}", planned=99)
    assert [each.name for each in report.own_tables] == ["a"]
    assert any(note.startswith("The table b is left out") and "'tries'" in note for note in report.notes)


def test_every_counter_in_the_manual_may_be_asked_for():
    page = (ROOT / "docs/reference/counters.md").read_text(encoding="utf-8")
    tables = re.findall(r"^\| key \| counts.*?\n\n", page + "\n", re.MULTILINE | re.DOTALL)
    keys = {
        key
        for each in tables
        for line in each.splitlines()
        if line
        for key in re.findall(r"`(\w+)`", line.split("|")[1])
    }
    assert len(keys) > 20
    assert keys - set(built_in_counters()) == {"constraints"}  # which is a feature's name
