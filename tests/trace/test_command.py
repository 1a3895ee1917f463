"""`cspbench trace` in the terminal."""

import json
import re
import subprocess
import sys
from collections import Counter

import pytest

from cspbench.cli import trace
from cspbench.solver.settings import OPTIONS
from tests.shared import ROOT
from tests.trace.tracing import CLASSROOM, QUEENS, cspbench, written

EVENTS = {"decide", "remove", "fail", "backtrack", "solution", "revise"}


def events_of(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_the_manuals_sessions_are_what_the_command_prints(monkeypatch):
    monkeypatch.chdir(ROOT)
    sessions = re.findall(r"```console\n\$ cspbench (.*)\n((?s:.*?))```", (ROOT / "docs/guides/trace.md").read_text())
    assert len(sessions) >= 3
    for command, shown in sessions:
        assert re.fullmatch(re.escape(shown).replace(re.escape("...\n"), "(?s:.*)"), cspbench(*command.split()).stdout)


def test_it_has_a_flag_for_every_setting():
    assert {each.name for each in OPTIONS} <= {each.name for each in trace.command.params}


@pytest.mark.parametrize("flags", [["--search", "fc", "--all"], ["--config", "fast"], ["--consistency", "ac7"]])
def test_json_events_number_the_record(flags):
    result = cspbench("trace", QUEENS, "--json", "--verbose", *flags)
    counts, record = Counter(each["event"] for each in events_of(result)), cspbench("solve", QUEENS, "--json", *flags)
    assert set(counts) <= EVENTS
    expected = [json.loads(record.stdout)[name] for name in ("nodes", "failures", "solutions")]
    assert [counts[name] for name in ("decide", "fail", "solution")] == expected
    assert ("No revision" in result.stderr) == ("revise" not in counts)


@pytest.mark.parametrize("flags", [[], ["--search", "fc"], ["--search", "bt", "--preprocess", "ac3"]])
def test_a_failure_at_the_root_is_told_but_is_no_event(tmp_path, flags):
    path = written(tmp_path, '<var id="x"> 0..3 </var>', '<intension id="big"> gt(x,5) </intension>')
    text = cspbench("trace", path, *flags).stdout
    assert "the root is refuted, by big (on x)" in text
    assert text.endswith("UNSAT: 0 nodes, 0 failures, 0 solutions\n")
    result = cspbench("trace", path, "--json", *flags)
    assert {each["event"] for each in events_of(result)} <= {"remove"}
    assert "the root is refuted, by big" in result.stderr


@pytest.mark.parametrize(
    "flags", [[], ["--verbose", "--consistency", "ac1"], ["-v", "--consistency", "singleton:of=ac3"]]
)
def test_it_stops_at_the_event_limit_and_says_so(flags):
    whole = cspbench("trace", QUEENS, "--json", *flags).stdout.splitlines()
    for limit in (1, 5, len(whole) - 1, len(whole)):
        result = cspbench("trace", QUEENS, "--json", "--max-events", limit, *flags)
        assert (result.exit_code, result.stdout.splitlines()) == (0, whole[:limit])
        assert (f"stopped at the limit of {limit} event" in result.stderr) == (limit < len(whole))
    text = cspbench("trace", QUEENS, "--max-events", 5, *flags).stdout.splitlines()
    assert "--max-events" in text[5]
    assert text[6].startswith("unfinished: ")


def test_the_runs_own_limits_hold():
    assert "NODELIMIT: 2 nodes" in cspbench("trace", QUEENS, "--node-limit", 2).stdout
    result = cspbench("trace", QUEENS, "--json", "--time-limit", "0.000001")
    assert (result.exit_code, result.stdout) == (0, "")
    assert "TIMEOUT" in result.stderr


def test_a_configs_solvers_take_turns_and_flags_override_them(tmp_path):
    found = events_of(cspbench("trace", QUEENS, "--config", CLASSROOM, "--json", "--all"))
    assert Counter(each["solver"] for each in found if each["event"] == "decide") == {"BT": 60, "FC": 16, "MAC": 4}
    text = cspbench("trace", QUEENS, "--config", CLASSROOM, "--solver", "MAC", "--solver", "BT").stdout
    assert re.findall("== (.*) ==", text) == ["MAC", "BT"]
    (tmp_path / "c.yaml").write_text("solvers: {Own: {}, Peer: {preset: ace}}")
    result = cspbench("trace", QUEENS, "--config", tmp_path / "c.yaml")
    assert (result.exit_code, result.stderr) == (0, "Warning: Peer is left out: it is an external solver\n")


def test_a_plugins_removals_have_their_constraints(tmp_path):
    (tmp_path / "plugin.py").write_text("""
import cspbench

class Revise(cspbench.Consistency):
    def propagate(self, changed):
        for constraint in self.constraints:
            for x in constraint.scope:
                for value in self.values(x):
                    if not any(constraint.supports(x, value)):
                        self.remove(x, value, constraint)

cspbench.register_consistency("traced", Revise)
""")
    (tmp_path / "c.yaml").write_text("solvers: {Mine: {consistency: traced}}")
    flags = ["--plugin", tmp_path / "plugin.py", "--config", tmp_path / "c.yaml"]
    # In a process of its own, which keeps the registry clean.
    text = subprocess.check_output([sys.executable, "-m", "cspbench", "trace", QUEENS, *flags], text=True, cwd=ROOT)
    assert "  remove 1 2 from row[1], by #1 (on row[0] row[1])\n" in text
    assert text.endswith("SAT: 3 nodes, 1 failure, 1 solution\n")


def test_names_cannot_steer_the_terminal(tmp_path):
    path = written(
        tmp_path,
        '<array id="x" size="[2]"> 0 1 </array>',
        '<intension id="a&#155;2J&#10;b"> ne(x[0],x[1]) </intension>',
    )
    text = cspbench("trace", path).output + cspbench("trace", path, "--out", tmp_path / "A\x1b.html").output
    assert all(line.isprintable() for line in text.split("\n"))
    assert "a\\x9b2J\\nb" in text
    assert "A\\x1b.html" in text


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["absent.xml"], 1, "absent.xml"),
        ([QUEENS, "--search", "bt", "--consistency", "ac3"], 2, "maintains no consistency"),
        ([QUEENS, "--config", CLASSROOM, "--solver", "MAK"], 1, "did you mean 'MAC'"),
        ([QUEENS, "--max-events", 0], 2, "--max-events"),
        ([QUEENS, "--out", QUEENS / "page.html"], 1, "queens-4.xml"),
    ],
)
def test_bad_input_gets_one_message(arguments, code, cause):
    result = cspbench("trace", *arguments)
    assert (result.exit_code, result.stdout) == (code, "")
    assert cause in result.stderr.splitlines()[-1]


def test_it_ends_quietly_when_its_reader_has_gone():
    line = [
        sys.executable,
        "-m",
        "cspbench",
        "trace",
        ROOT / "instances/xcsp2/queens-6.xml",
        "--search",
        "gt",
        "--json",
    ]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as process:
        assert json.loads(process.stdout.readline())["event"] == "decide"
        process.stdout.close()
        assert process.stderr.read() == b""


def with_plugin(folder, line, exit_code):
    (folder / "plugin.py").write_text(f"""import cspbench
class Mine(cspbench.Consistency):
    def propagate(self, changed):
        {line}
cspbench.register_consistency("mine", Mine)
""")
    path = written(folder, '<var id="x">0..2</var>', "<intension>ne(x,2)</intension>", "<minimize>x</minimize>")
    result = cspbench("trace", path, "--plugin", folder / "plugin.py", "--consistency", "mine")
    assert result.exit_code == exit_code
    return result.output


def test_a_plugins_unnamed_removal_is_not_put_down_to_the_objective(tmp_path):
    output = with_plugin(tmp_path, "self.remove(self.variables[0], 2)", exit_code=0)
    assert "remove 2 from x, by a consistency that names no constraint" in output


def test_a_plugins_exception_shows_its_traceback(tmp_path):
    assert 'plugin.py", line 4, in propagate\n    changed.nope' in with_plugin(tmp_path, "changed.nope", exit_code=1)


def test_every_improvement_is_shown_however_long_the_checks_take(tmp_path, monkeypatch):
    monkeypatch.setattr("cspbench.runner.run.checking._CHECKING_SHARE", 0)
    monkeypatch.setattr("cspbench.runner.run.checking._FREE_CHECKING", 0)
    path = tmp_path / "costs.xml"
    path.write_text(
        '<instance format="XCSP3" type="COP"><variables><var id="x">0..9</var><var id="y">0..9</var></variables>'
        "<constraints><intension>ne(x,y)</intension></constraints>"
        "<objectives><maximize>add(x,y)</maximize></objectives></instance>"
    )
    events = events_of(cspbench("trace", str(path), "--json"))
    assert [each["objective"] for each in events if each["event"] == "solution"] == list(range(1, 18))
    for most in range(20, 26):
        assert (
            f"stopped at the limit of {most} events" in cspbench("trace", str(path), "--max-events", str(most)).stdout
        )
