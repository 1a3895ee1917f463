"""A series that takes only some of its files."""

import hashlib
import zipfile

import pytest

from cspbench.report.assemble import Report
from cspbench.solver.settings import Settings
from tests.report.sweeps import TIMEOUT, report_of, run, store
from tests.runner.studies import Study
from tests.runner.sweeping import LESS

FILES = {f"pool/p{k}.xml": LESS + " " * k for k in range(6)}
SOLVERS = "time_limit: 30\nsolvers: {A: {}, B: {var_order: lex}}\n"
EASY, HARD = {"cpu": 0.01}, {"cpu": 3}
# By file: how A and B did. The last file was not run.
PILOT = [(EASY, EASY), (EASY, HARD), (HARD, TIMEOUT), (TIMEOUT, TIMEOUT), (TIMEOUT, EASY)]


def study_with(tmp_path, keys, pilots=("A", "B")):
    settings = {"A": Settings().as_dict(), "B": Settings(var_order="lex").as_dict()}
    runs = [
        run(
            f"old-{k}",
            f"Old{name}",
            instance_sha256=hashlib.sha256(text.encode()).hexdigest(),
            settings=settings[name],
            **ending,
        )
        for k, (text, endings) in enumerate(zip(FILES.values(), PILOT, strict=False))
        for name, ending in zip("AB", endings, strict=True)
        if name in pilots
    ]
    store(tmp_path / "pilot", runs)
    return Study(tmp_path, f"{SOLVERS}instances:\n  s: {{files: pool, {keys}}}\n", FILES)


def taken(study):
    return sorted({int(each["instance"][3]) for each in study.records()})


def test_screening_takes_what_some_solved_and_not_all_found_easy(tmp_path, monkeypatch):
    study = study_with(tmp_path, "screened_by: pilot")
    assert "1 file of s" in study.sweep() and taken(study) == [1, 2, 4]
    report = report_of(study.results)
    said = "Of the 6 files of s, we took the 3 that at least one of OldA and OldB solved in the sweep pilot"
    assert said in report.methods.as_text() and any(said in note for note in report.notes)
    assert not any("one-sided" in note for note in report.notes)

    monkeypatch.setattr(Report, "draw", lambda self, gallery: None)
    study.command("pack", "results/study", "--out", "a.zip")
    zipfile.ZipFile(tmp_path / "a.zip").extractall(tmp_path / "elsewhere")
    assert "3 instances x 2 solvers" in Study(tmp_path / "elsewhere").sweep("--dry-run")


def test_screening_by_one_side_draws_a_warning(tmp_path):
    study = study_with(tmp_path, "screened_by: pilot", pilots="A")
    study.sweep()
    assert taken(study) == [2]
    assert any("one-sided: A took part in it, and B did not" in note for note in report_of(study.results).notes)


def test_a_sample_is_seeded_and_a_larger_one_holds_it(tmp_path):
    study = study_with(tmp_path, "sample: 2, seed: 1")
    study.sweep()
    assert len(taken(study)) == 2 and "a random sample of 2 (seed 1)" in report_of(study.results).methods.as_text()
    study.edit("sample: 2", "sample: 4")
    assert "4 kept, 4 to run" in study.sweep("--dry-run")
    study.edit("sample: 4, seed: 1", "sample: 2, seed: 2")
    assert "4 kept" not in study.sweep("--dry-run")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("screened_by: nowhere", "not a sweep's directory"),
        ("screened_by: results/study", "cannot screen its own instances"),
        ("screened_by: pilot, generate: dubois-3", "goes with a series of XCSP files alone"),
        ("seed: 3", "goes with `generate` or `sample`"),
    ],
)
def test_a_mistake_has_its_line(tmp_path, keys, message):
    said = study_with(tmp_path, keys).sweep(exit_code=1)
    assert message in said and "line 4" in said
