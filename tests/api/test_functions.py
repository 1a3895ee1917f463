"""`info`, `save`, `sweep` and `report`, each against its command."""

import csv
import doctest
import inspect
import io
import json
import shutil

import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from PIL import Image

import cspbench
from cspbench.cli import main
from tests.report.sweeps import run, store
from tests.runner.sweeping import LEAST, LESS, Bench
from tests.shared import ROOT

QUEENS = ROOT / "instances/xcsp2/queens-6.xml"


def command(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_info_on_one_instance():
    facts = cspbench.info(QUEENS, config="fast")
    assert json.loads(json.dumps(facts)) == json.loads(command("info", QUEENS, "--config=fast", "--json"))
    assert cspbench.info(cspbench.load(QUEENS))["triangles"] == 20


def test_info_on_a_folder_or_an_archive(tmp_path):
    files = {"a/queens.xml": QUEENS.read_text(), "=least\x1b-1.xml": LEAST, "broken.xml": LESS.replace("lt", "what")}
    bench = Bench(tmp_path, files).configure({"R": {"consistency": "maxrpc"}})
    archive = shutil.make_archive(tmp_path / "set", "gztar", bench.instances)
    assert command("info", archive) == command("info", bench.instances)
    heading, least, queens, broken = command("info", archive).splitlines()
    assert dict(zip(heading.split(), queens.split(), strict=False))["triangles"] == "20"
    assert least.startswith("=least\\x1b-1.xml ")
    assert broken.split()[:3] == ["broken.xml", "line", "3:"]

    text = command("info", archive, "--csv", "--config", tmp_path / "trial.yaml")
    least, queens, broken = csv.DictReader(io.StringIO(text))
    assert (least["instance"], least["objective"]) == ("'=least\\x1b-1.xml", "minimize expression")
    keys = ("series", "variables", "constraints", "max_domain", "max_arity", "density", "R: maxrpc", "error")
    assert [queens[key] for key in keys] == ["a", "6", "15", "6", "2", "1", "15", ""]
    assert (broken["variables"], broken["R: maxrpc"], "what" in broken["error"]) == ("", "", True)
    frame = cspbench.info(archive, config=tmp_path / "trial.yaml")
    assert (list(frame.columns), list(frame["triangles"][:2])) == (list(queens), [0, 20])
    assert [json.loads(line).get("values") for line in command("info", archive, "--json").splitlines()] == [6, 36, None]
    assert len(command("info", QUEENS, "--csv").splitlines()) == 1 + len(cspbench.info([QUEENS])) == 2


@pytest.mark.parametrize("encoding", [None, "dual"])
def test_save_writes_what_convert_does(tmp_path, encoding):
    command("convert", QUEENS, tmp_path / "command.xml.gz", *(["--encoding", encoding] if encoding else []))
    for source in (QUEENS, cspbench.load(QUEENS)):
        cspbench.save(source, tmp_path / "saved.xml.gz", encoding=encoding)
        assert (tmp_path / "saved.xml.gz").read_bytes() == (tmp_path / "command.xml.gz").read_bytes()


def test_save_loses_nothing(tmp_path):
    (path := tmp_path / "less.xml").write_text(LESS)
    model = cspbench.load(path)
    model.add_function(model.variables, lambda x, y: x + y == 2)
    for source, encoding, message in (
        (model, None, "Python function"),
        (path, None, "itself"),
        (model, "duel", "dual"),
    ):
        with pytest.raises(cspbench.CspbenchError, match=message):
            cspbench.save(source, path, encoding=encoding)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], LESS)


def test_sweep_and_its_command_resume_each_other(tmp_path, capsys, monkeypatch):
    bench = Bench(tmp_path, {"less.xml": LESS, "least.xml": LEAST}).configure({"Plain": {}, "Other": {"search": "fc"}})
    monkeypatch.chdir(tmp_path)
    cspbench.sweep("instances", "trial.yaml", dry_run=True)
    assert "Worst case" in capsys.readouterr().out
    assert not (tmp_path / "results").exists()
    bench.out = cspbench.sweep([bench.instances], "trial.yaml", solvers="Other", time_limit="1m", quiet=True)
    assert capsys.readouterr() == ("", "")
    runs = cspbench.read_results(bench.out)
    assert runs[["solver", "status", "time_limit"]].values.tolist() == [["Other", "OPTIMUM", 60], ["Other", "SAT", 60]]
    assert "2 kept, 2 to run" in bench.sweep()
    cspbench.sweep("instances", config="trial.yaml")
    assert "Next: cspbench.report('results/trial')" in capsys.readouterr().out
    assert list(cspbench.report(write=False).tables["summary"]["solver"][:2]) == ["Plain", "Other"]


@pytest.mark.parametrize("setting", ["consistency", "var_order"])
def test_a_plugin_that_the_runs_cannot_know_is_one_message(tmp_path, setting):
    cspbench.register_consistency("mine", cspbench.Consistency)
    cspbench.register_var_order("mine", cspbench.VarOrder)
    bench = Bench(tmp_path).configure({"A": {setting: "mine"}})
    with pytest.raises(cspbench.CspbenchError, match="'mine' is registered only in the calling program"):
        cspbench.sweep(bench.instances, tmp_path / "trial.yaml", out=bench.out)
    assert not bench.runs.exists()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cspbench.sweep([], "fast"), "empty"),
        (lambda: cspbench.sweep(cspbench.Instance(), "fast"), "type Instance"),
        (lambda: cspbench.sweep(QUEENS, {"solvers": {}}), "type dict"),
        (lambda: cspbench.sweep(QUEENS, "fast", jobs=0), "jobs"),
        (lambda: cspbench.sweep(QUEENS, "fast", time_limit=0), "time limit"),
        (lambda: cspbench.info(QUEENS, solver="A"), "config"),
        (lambda: cspbench.report(ROOT / "tests/stored/format-1", measure="wall"), "one of cpu, solve, search"),
        (lambda: cspbench.report(ROOT / "tests/stored/format-1", pairs=("AC", "FC")), "list of pairs"),
    ],
)
def test_wrong_arguments_are_named(call, message):
    with pytest.raises(cspbench.CspbenchError, match=message):
        call()


def test_a_reports_tables_and_figures_are_those_of_its_files(tmp_path):
    runs = [run(f"p-{i}", solver, cpu=cpu * i) for i in range(1, 9) for solver, cpu in (("A", 1), ("$<b>$", 0.3))]
    directory = store(tmp_path / "sweep", [*runs, run("q-1", "A"), run("q-1", "$<b>$", "TIMEOUT")])
    assert cspbench.report(directory, write=False).page is None
    assert not (directory / "report").exists()
    report = cspbench.report(directory)
    folder = report.page.parent
    assert report.page == directory / "report" / "index.html"
    assert report.tables.keys() == {path.stem for path in folder.glob("tables/*.csv")}
    for name in ("verdict", "summary", "overlap", "ratios"):
        expected = pd.read_csv(folder / "tables" / f"{name}.csv")
        pd.testing.assert_frame_equal(report.tables[name].fillna(-1), expected.fillna(-1), check_dtype=False)
    assert "TIMEOUT" in list(report.tables["instances"]["$<b>$"])
    assert "$<b>$: pays on p" in str(report)
    assert "<b>" not in report._repr_html_()

    assert report.figures.keys() == {path.stem for path in folder.glob("plots/*.png")}
    cactus = report.figures["cactus"]
    assert isinstance(cactus, Figure)
    # Outside the report, it keeps its fonts and the legend beneath it.
    cactus.savefig(tmp_path / "own.png", dpi=300, pad_inches=0.03)
    with Image.open(tmp_path / "own.png") as own, Image.open(folder / "plots/cactus.png") as written:
        assert own.size == pytest.approx(written.size, abs=6)
    cactus.axes[0].set_title("Mine")
    report.figures["cactus"].savefig(tmp_path / "own.pdf")
    assert b"/Type3" not in (tmp_path / "own.pdf").read_bytes()


def test_the_package_does_not_hide_the_function():
    from cspbench.report import study

    assert inspect.ismodule(study)
    assert inspect.isfunction(cspbench.report)


def test_the_examples_in_the_docs(tmp_path, monkeypatch):
    for name in ("instances", "configs"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    page = str(ROOT / "docs/reference/python.md")
    failed, attempted = doctest.testfile(page, module_relative=False, globs={"cspbench": cspbench}, encoding="utf-8")
    assert (failed, attempted > 0, (tmp_path / "cactus.pdf").exists()) == (0, True, True)
