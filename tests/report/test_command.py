"""`cspbench report` from end to end, on names that each format would like to interpret."""

import csv
import os
import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner
from lxml import html

from cspbench.cli import main
from cspbench.report.text import file_names
from tests.report.sweeps import run, store

SOLVERS = ["_a $\\bad{$ & é", "</script><script>alert(1)</script>"]
SERIES = ["=1+1", '[x] 100% #~^|`"', "*../ü 中 λ\x1b[31m\n\udcff"]


def report(*arguments):
    return CliRunner().invoke(main, ["report", *map(str, arguments)], catch_exceptions=False)


def fields(size, column):
    group = {"select": {"ids": ["<i>_%$"]}, "consistency": "lmaxrpc"}
    return {"features": {"variables": size}, "settings": {"consistency": "ac3rm", "groups": [group] * column}}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    runs = [
        run(
            f"{series}-{size}",
            solver,
            cpu=size * (1 + column),
            series=series,
            parameters={"$n_": size},
            **fields(size, column),
        )
        for series in SERIES
        for size in (2, 30, 10)
        for column, solver in enumerate(SOLVERS)
    ]
    runs[0] |= {"status": "ERROR", "message": "\\input{x} <b>"}
    runs[-1] |= {"status": "UNSAT"}
    sweep = store(tmp_path_factory.mktemp("sweep"), runs, name="<i>$")
    return sweep / "report", report(sweep)


def test_alarms_come_first_and_the_terminal_gets_no_control_characters(made):
    _, result = made
    assert result.exit_code == 0
    places = [result.output.index(words) for words in ("ALARM SAT against UNSAT", "Does it pay", "Summary")]
    assert places == sorted(places)
    assert "λ\\x1b[31m\\n\\udcff" in result.output


def test_every_link_of_the_page_is_a_file_and_names_stay_text(made):
    out, _ = made
    page = html.parse(out / "index.html").getroot()
    assert len(page.findall(".//script")) == 2
    assert page.findtext(".//h1") == "<i>$"
    assert set(SOLVERS) <= {button.text for button in page.iter("button")}
    links = [link for _, _, link, _ in page.iterlinks() if not link.startswith(("#", "data:"))]
    assert all((out / link).stat().st_size for link in links)
    plots = {
        "cactus",
        "break-even",
        "gain-by-feature",
        "search-by-parameter",
        *(f"{m}-a-bad-e-vs-script-script-alert-1-script" for m in ("cpu", "nodes")),
    }
    assert {link for link in links if link.startswith("plots")} == {
        f"plots/{p}.{s}" for p in plots for s in ("png", "pdf")
    }
    assert b"/Type3" not in (out / "plots/cactus.pdf").read_bytes()


def test_the_methods_name_each_solver_and_cite_only_what_was_used(made):
    out, _ = made
    methods = html.parse(out / "index.html").getroot().get_element_by_id("methods").text
    assert f"{SOLVERS[1]} runs lmaxrpc on {{ids: [<i>_%$]}}, ac3rm on the rest (" in methods
    assert "Lecoutre and Hemery 2007" in methods
    cited = {
        key for keys in re.findall(r"\\cite\{(.*?)\}", (out / "methods.tex").read_text()) for key in keys.split(",")
    }
    assert cited == set(re.findall(r"^@\w+\{(.*?),", (out / "references.bib").read_text(), re.MULTILINE))
    assert "% Venue and year not confirmed.\n@misc{vion-integrating" in (out / "references.bib").read_text()
    assert "note =" not in (out / "references.bib").read_text()
    assert "vion-integrating (venue and year not confirmed)" in " ".join(made[1].output.split())
    assert "Mackworth" not in (out / "references.bib").read_text()


def test_csv_holds_no_formula(made):
    fields = {
        field
        for path in (made[0] / "tables").glob("*.csv")
        for row in csv.reader(path.read_text(encoding="utf-8").splitlines())
        for field in row
    }
    assert "'=1+1" in fields
    assert not any(field.startswith("=") for field in fields)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")
def test_the_latex_compiles(made, tmp_path):
    out, _ = made
    inputs = "\n\n".join(f"\\input{{tables/{path.name}}}" for path in (out / "tables").glob("*.tex"))
    inputs += "\n\\input{methods.tex}"
    document = (out / "tables.tex").read_text().replace("\\end{document}", f"{inputs}\n\\end{{document}}")
    (tmp_path / "all.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", f"-output-directory={tmp_path}"]
    result = subprocess.run([*command, tmp_path / "all.tex"], cwd=out, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout[-1000:]


@pytest.fixture
def page(browser, made):
    errors = []
    with browser.new_page() as page:
        page.on("pageerror", lambda error: errors.append(error))
        page.on("dialog", lambda dialog: errors.append(dialog.message))
        page.goto((made[0] / "index.html").as_uri())
        yield page
    assert errors == []


def times(page):
    return page.locator("#instances tbody tr:first-child td:nth-child(4)").all_inner_texts()


def test_a_folded_table_opens_sorts_and_filters(page):
    assert not page.locator("#instances").is_visible()
    page.get_by_text("CPU and nodes per instance").click()
    heading = page.locator("#instances th button").nth(2)
    heading.click()
    assert times(page) == ["2.00"] * 2 + ["10.0"] * 3 + ["30.0"] * 3 + ["err"]
    heading.click()
    assert times(page)[:2] == ["err", "30.0"]
    page.locator("#instances input").fill("=1+1-10")
    assert times(page) == ["10.0"]


def test_a_link_unfolds_its_table(page):
    page.get_by_role("link", name="The figures behind this").click()
    page.locator("#verdict table").wait_for(state="visible")
    assert page.locator("#verdict tbody").count() == len(SERIES)


def test_the_scatter_follows_its_controls_and_a_point_names_its_instance(page):
    assert page.locator(".point").count() == 8
    assert page.inner_text("#score") == f"{SOLVERS[0]} is better on 8, {SOLVERS[1]} on 0; they tie on 0."
    page.select_option("#measure", "nodes")
    assert page.inner_text("#score").endswith("they tie on 8.")
    page.select_option("#measure", "cpu")
    for box in page.locator("#legend input").all()[1:]:
        box.uncheck()
    assert page.locator(".point").count() == 3
    page.locator(".point").first.hover()
    assert page.inner_text("#tip").splitlines() == [
        *("*../ü 中 λ\\x1b[31m\\n\\udcff-2", f"{SOLVERS[0]}: 2.00", f"{SOLVERS[1]}: 4.00")
    ]
    page.locator(".point").first.click()
    assert times(page) == ["2.00"]
    page.select_option("#across", index=1)
    assert page.inner_text("#score").endswith("they tie on 3.")


@pytest.mark.parametrize("width", [400, 1280])
def test_the_verdict_is_on_the_first_screen_and_nothing_sticks_out(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    box = page.locator(".headlines").bounding_box()
    assert box["y"] + box["height"] < 800
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_newest_sweep_is_the_default_and_only_our_stale_files_go(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.utime(store(tmp_path / "results/old", [run("p-1", "A")]) / "runs.jsonl", (0, 0))
    tables = store(tmp_path / "results/new", [run("p-1", "A", "TIMEOUT"), run("p-1", "B", "ERROR")]) / "report/tables"
    assert report().output.startswith("new: 2 runs")
    (tables / "mine.csv").touch()
    assert (tables / "faults.csv").exists()
    assert "Instances solved" in report("--solver", "A", "--table", "solved").output
    assert not (tables / "faults.csv").exists()
    assert (tables / "mine.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "no sweep under results/"),
        (["nowhere"], "nowhere: not a sweep's directory"),
        (["empty"], "no run has finished yet"),
        (["newer"], "format 2 is newer"),
        (["sweep", "--solver", "str"], "no solver 'str' in this report; did you mean 'STR2'?"),
        (["sweep", "--series", "x"], "no series 'x' in this report; there are p"),
        (["sweep", "--baseline", "x"], "no solver 'x'"),
        (["sweep", "--pair", "STR2", "x"], "no solver 'x'"),
        (["sweep", "--parameter", "x"], "no numeric parameter 'x'"),
        (["sweep", "--group", "a=q*"], "no instance matches 'q*'; * stands for any text, and the names are p-1"),
        (["sweep", "--group", "=p*"], "a group needs a name and a pattern"),
        (["sweep", "--table", "median"], "did you mean 'medians'?"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    store(tmp_path / "empty", [])
    store(tmp_path / "newer", [], format=2)
    store(tmp_path / "sweep", [run("p-1", "STR2")])
    result = report(*arguments)
    assert (result.exit_code, len(result.output.splitlines())) == (1, 1)
    assert message in result.output


def test_file_names_are_distinct():
    assert file_names(["a b", "A/B", "../", "中"]) == ["a-b", "A-B-2", "unnamed", "unnamed-2"]
