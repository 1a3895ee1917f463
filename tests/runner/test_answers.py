"""Known answers, from the table to the alarm."""

import gzip
import tarfile

import pytest

import cspbench
from cspbench.errors import InputError
from cspbench.runner.sweep.answers import known_answers, read_answers
from cspbench.runner.sweep.instances import find_instances
from tests.runner.sweeping import LEAST, LESS, Bench

CLEAN = "file\tstatus\toptimum\tsolutions\na/x.xml\tUNSAT\t\t\ny.xml\tOPTIMUM\t-3\t\nz.xml\t\t\t4\n"
MEANT = {
    "a/x": {"satisfiable": False},
    "y": {"satisfiable": True, "optimum": -3},
    "z": {"satisfiable": True, "solutions": 4},
}


def test_a_folders_answers_raise_the_alarm_and_can_be_given_or_mended_later(tmp_path):
    bench = Bench(tmp_path, {"sub/less.xml": LESS, "least.xml": LEAST}).configure({"A": {}})
    assert "Known answers" not in bench.sweep()
    bench.add("answers.tsv", "file\tstatus\toptimum\nsub/less.xml\tUNSAT\nleast.xml\t\t1\n")
    output = bench.sweep()
    assert "0 to run\nKnown answers are listed for 2 of 2 instances." in output
    assert "ALARM known answer contradicted: sub/less.xml: a solution, where UNSAT is known: A" in output
    (bench.instances / "answers.tsv").unlink()
    assert "ALARM" in bench.sweep()
    (tmp_path / "typo.tsv").write_text("file\tstatus\nlses.xml\tSAT\n")
    output = bench.sweep("--answers", str(tmp_path / "typo.tsv"))
    assert "lists none of these instances" in output
    assert "ALARM" in output
    (tmp_path / "mended.tsv").write_text("file\tstatus\toptimum\nless.xml\tSAT\nleast.xml\t\t1\n")
    assert "ALARM" not in bench.sweep("--answers", str(tmp_path / "mended.tsv"))
    assert "1 is confirmed: 1 by a known answer" in " ".join(repr(cspbench.report(bench.out, write=False)).split())


def test_a_bad_table_stops_a_sweep_only_if_it_was_asked_for(tmp_path):
    bench = Bench(tmp_path, {"less.xml": LESS, "answers.tsv": "file\tstatus\nless.xml\tmaybe\n"}).configure({"A": {}})
    message = "answers.tsv, line 2: the status is SAT, UNSAT, OPTIMUM or empty, not 'maybe'"
    assert message in bench.sweep("--answers", str(bench.instances / "answers.tsv"), exit_code=1)
    assert not bench.out.exists()
    assert f"{message}; this table's answers are not checked" in bench.sweep("--dry-run")
    assert "No such file" in bench.sweep("--answers", "nowhere.tsv", exit_code=1)


def test_a_table_is_found_above_a_folder_and_reaches_compressed_files_and_archives(tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a/x.xml.gz").write_bytes(gzip.compress(LESS.encode()))
    (tmp_path / "a/y.xml").write_text(LESS + "\n")
    (tmp_path / "y.xml").write_text(LEAST)
    with tarfile.open(tmp_path / "pack.tgz", "w:gz") as archive:
        archive.add(tmp_path / "y.xml", "y.xml")
    (tmp_path / "answers.tsv").write_text(CLEAN + "pack/y.xml\tSAT\n")
    instances = find_instances([tmp_path / "a", tmp_path / "pack.tgz"], None)
    found = known_answers(instances, None, pytest.fail)
    assert {each.name: found.get(each.sha256) for each in instances} == {
        "a/x.xml.gz": {"satisfiable": False},
        "a/y.xml": None,
        "pack/y.xml": {"satisfiable": True},
    }


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").replace("a/x", ".\\a\\x").encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("-3", "-3.0").replace("\t\t", "\tNA\t").encode(),
        ("# ours\n\n" + CLEAN.lower().replace("file", "File").replace("\t", " \t") + "\t\t\n").encode(),
        CLEAN.replace("y.xml", '"y.xml"').replace("UNSAT", "UNSATISFIABLE").rstrip().encode(),
    ],
)
def test_a_table_as_people_save_it(tmp_path, saved):
    (tmp_path / "t.tsv").write_bytes(saved)
    assert read_answers(tmp_path / "t.tsv") == MEANT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: the header needs the column 'file'"),
        ("file,status\nx.xml,SAT", "line 1: the header needs"),
        ("file\tstatus\nx.xml SAT", "line 2: this row has spaces between its columns"),
        ("file\toptimum\n\nx.xml\t1,234", "line 3: optimum must be a whole number"),
        ("file\tstatus\tsolutions\nx.xml\tUNSAT\t2", "line 2: this row says both"),
        ("file\tstatus\nx.xml\tSAT\nx.xml.xz\tUNSAT", "line 3: 'x.xml.xz' is listed before with another answer"),
    ],
)
def test_a_bad_table_gets_one_message(tmp_path, content, message):
    (tmp_path / "t.tsv").write_text(content)
    with pytest.raises(InputError, match=f"t.tsv, {message}"):
        read_answers(tmp_path / "t.tsv")
