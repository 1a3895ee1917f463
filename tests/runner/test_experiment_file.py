"""A config that names its own instances, tables and plots."""

import re
import shutil
import zipfile
from contextlib import chdir
from importlib.util import find_spec

import pytest

import cspbench
from cspbench.config.loading import load_config
from tests.runner.studies import PLUGIN, Study
from tests.runner.sweeping import LEAST, LESS
from tests.shared import ROOT

CONFIG = """time_limit: 30
instances:
  random: {generate: "binary-6-3-50-20,40", count: 1}
  own: {files: [own, "more/*-1.xml", packed.zip]}
solvers:
  A: {var_order: [lex, dom]}
report:
  tables:
    t: {rows: series, columns: var_order, show: solved}
"""
FILES = {"own/deep/a.xml": LESS, "more/b-1.xml": LEAST, "more/b-2.xml": LESS}


@pytest.fixture
def study(tmp_path):
    made = Study(tmp_path, CONFIG, FILES)
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as archive:
        archive.writestr("c.xml", LESS)
    return made


def own_tables(study, **keywords):
    with chdir(study.folder):
        report = cspbench.report(study.results, write=False, **keywords)
    return {name: each for name, each in report.tables.items() if len(name) == 1}, repr(report)


def test_from_the_file_to_its_tables_and_on(study):
    assert "2 instances to generate\n5 instances x 2 solvers = 10 runs" in study.sweep("--dry-run")
    assert not study.results.exists()
    study.sweep()
    assert {(each["series"], each["instance"]) for each in study.records()} == {
        *(("random", f"random/binary-6-3-50-{tightness}-0.xml") for tightness in (20, 40)),
        *(("own", f"own/{name}.xml") for name in ("deep/a", "b-1", "c")),
    }
    assert {each["dimensions"]["var_order"] for each in study.records()} == {"lex", "dom"}
    assert own_tables(study)[0]["t"].to_numpy().tolist() == [["random", 2, 2, 2], ["own", 3, 3, 3]]

    kept = study.results / "generated-instances/binary-6-3-50-20-0.xml"
    study.command("generate", "binary-6-3-50-20", "--out", "by-hand")
    assert kept.read_bytes() == (study.folder / "by-hand" / kept.name).read_bytes()
    made_at = kept.stat().st_mtime_ns

    # An edited section is taken up, and costs no run.
    study.edit("    t: {", "    u: {")
    assert list(own_tables(study)[0]) == ["u"]
    assert "10 kept, 0 to run" in study.sweep("--dry-run")

    # Once more than that has changed, the file may be about another experiment.
    study.edit("count: 1", "count: 2")
    tables, printed = own_tables(study)
    assert list(tables) == ["t"] and "pass --config study.yaml" in " ".join(printed.split())
    assert list(own_tables(study, config="study.yaml")[0]) == ["u"]

    assert "2 instances to generate\n7 instances x 2 solvers = 14 runs: 10 kept, 4 to run" in study.sweep()
    assert kept.stat().st_mtime_ns == made_at
    shutil.rmtree(kept.parent)
    assert "14 kept, 0 to run" in study.sweep("--dry-run")
    (study.folder / "study.yaml").unlink()
    assert list(own_tables(study)[0]) == ["u"]


def test_paths_replace_the_section_and_pass_over_what_a_sweep_has_generated(study):
    study.write("results/other/generated-instances/x.xml")
    study.write("results/other/.lock", "")
    assert "\n4 instances x 2 solvers" in "\n" + study.sweep(".", "--dry-run")


def test_a_sweep_needs_instances(tmp_path):
    assert "an `instances` section" in Study(tmp_path, "solvers: {A: {}}").sweep(exit_code=2)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("binary-6", "binery-6", 3, "did you mean 'binary'"),
        ("-50-20,40", "", 3, "binary needs"),
        ("[own,", "[mine,", 4, "'mine' does not exist"),
        ("*-1.xml", "*-9.xml", 4, "nothing matches"),
        ("{files:", "{count: 2, files:", 4, "'count' goes with `generate`"),
        ("show: solved", "show: median prbes", 9, "did you mean 'probes'"),
        ("rows: series", "rows: tigthness", 9, "did you mean 'tightness'"),
        ("columns: var_order", "columns: values", 9, "would share a cell"),
    ],
)
def test_a_mistake_stops_the_sweep_before_it_writes_anything(study, old, new, line, message):
    study.edit(old, new)
    output = study.sweep(exit_code=1)
    assert f"study.yaml, line {line}: " in output and message in output
    assert not study.results.exists()


@pytest.mark.parametrize(
    ("name", "shown", "exit_code", "said"),
    [
        ('"tries"', "tries", 0, ""),
        ('"tries"', "triess", 1, "did you mean 'tries'"),
        ('"tr" + "ies"', "tries", 0, "only the runs"),
    ],
)
def test_a_plugins_counters_are_read_from_its_source_where_they_can_be(study, name, shown, exit_code, said):
    study.write("plugin.py", PLUGIN.replace('"tries"', name))
    study.edit("show: solved}", f"show: mean {shown}}}\nplugins: plugin.py")
    output = study.sweep("--dry-run", exit_code=exit_code)
    assert said in output if said else "warning" not in output


def test_a_model_is_compiled_for_each_of_its_data_and_again_when_it_is_edited(tmp_path):
    if not find_spec("pycsp3"):  # importing it would change this process
        pytest.skip("no PyCSP3")
    model = "from pycsp3 import *\nn, d = data\nx = VarArray(size=n, dom=range(d))\nsatisfy(AllDifferent(x))\n"
    config = "instances: {s: {files: models/m.py, data: [[3, 2], '*.json']}}\ntime_limit: 30\nsolvers: {A: {}}"
    study = Study(tmp_path, config, {"models/m.py": model, "fits.json": '{"n": 2, "d": 2}'})
    study.sweep()
    assert {each["instance"]: each["status"] for each in study.records()} == {
        "s/m-3-2.xml": "UNSAT",
        "s/m-fits.xml": "SAT",
    }
    assert [each.name for each in (tmp_path / "models").iterdir()] == ["m.py"]
    study.edit("AllDifferent", "AllDiferent", "models/m.py")
    assert "line 1: m.py -data=[3,2] gave no instance at its line 4: NameError" in study.sweep(exit_code=1)


def test_a_config_extends_another_whose_paths_and_lines_stay_its_own(study):
    study.write("pilot/small.yaml", "extends: ../study.yaml\ntime_limit: 2\n")
    study.edit("time_limit: 30", "name: full")
    config = load_config(study.folder / "pilot/small.yaml")
    assert (config.name, config.solver("A[var_order=lex]").limits.time) == ("small", 2)
    assert "5 instances" in study.command("sweep", "--config", "pilot/small.yaml", "--dry-run")
    study.edit("show: solved", "shows: solved")
    assert "study.yaml, line 9: unknown key" in study.command("sweep", "--config", "pilot/small.yaml", exit_code=1)
    study.edit("name: full", "extends: pilot/small.yaml")
    assert "in a circle" in study.sweep(exit_code=1)


def test_every_papers_config_and_the_manuals_example_would_run(tmp_path):
    page = (ROOT / "docs/reference/tables-and-plots.md").read_text(encoding="utf-8")
    study = Study(tmp_path, re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    assert "60 to run" in study.sweep("--dry-run")
    for quick in sorted((ROOT / "configs/quick").glob("*.yaml")):
        if "ace" not in quick.name:  # it needs Java
            assert "to run" in study.command("sweep", "--config", quick, "--dry-run")
        assert load_config(ROOT / "configs" / quick.name).instances
