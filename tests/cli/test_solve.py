"""`solve`, `propagate` and `list`, as a user runs them."""

import json
import os
import resource
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from cspbench.cli import main
from tests.shared import ROOT

QUEENS = str(ROOT / "instances" / "xcsp2" / "queens-6.xml")
GOLOMB = str(ROOT / "instances" / "puzzles" / "golomb-6.xml")
MEANING = ROOT / "tests" / "cases" / "meaning"
COUNTS = json.loads((MEANING / "answers.json").read_text())


def run(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)


def instance_file(folder, constraints, size=2):
    path = folder / "instance.xml"
    path.write_text(
        f'<instance format="XCSP3" type="CSP">\n<variables><array id="x" size="[{size}]">0 1</array></variables>\n'
        f"<constraints>{constraints}</constraints></instance>"
    )
    return path


@pytest.mark.parametrize("name", COUNTS)
def test_meaning_cases(name):
    for flags in ([], ["--consistency", "ac3rm"], ["--consistency", "str2"], ["--search", "fc"]):
        record = json.loads(run("solve", MEANING / name, "--all", "--json", *flags).stdout)
        assert record["solutions"] == COUNTS[name]["solutions"], flags


def test_the_competitions_lines_pass_check(tmp_path):
    result = run("solve", GOLOMB)
    lines = result.stdout.splitlines()
    assert {line[:2] for line in lines} <= {"c ", "o ", "s ", "v ", "d "}
    assert [line for line in lines if line[0] == "s"] == ["s OPTIMUM FOUND"]
    assert [line for line in lines if line[0] == "o"][-1] == "o 17"
    (tmp_path / "out").write_text(result.stdout)
    assert run("check", GOLOMB, tmp_path / "out").exit_code == 0


def test_a_flag_overrides_the_config(tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text(
        "time_limit: 2m\nsolvers:\n  A: {all: true}\n  B: {all: true, consistency: str2, var_order: lex}\n"
    )
    record = json.loads(
        run("solve", QUEENS, "--config", config, "--solver", "B", "--var-order", "dom", "--json").stdout
    )
    assert (record["solver"], record["solutions"], record["time_limit"]) == ("B", 4, 120)
    assert (record["settings"]["consistency"], record["settings"]["var_order"]) == ("str2", "dom")


def test_propagate_shows_what_is_left(tmp_path):
    path = instance_file(tmp_path, "<intension>lt(x[0],x[1])</intension>")
    assert "c x[1]: 1\n" in run("propagate", path).stdout
    record = json.loads(run("propagate", path, "--json").stdout)
    assert (record["status"], record["domains"], record["values_removed"]) == ("UNKNOWN", {"x[0]": [0], "x[1]": [1]}, 2)
    record = json.loads(run("propagate", instance_file(tmp_path, "<intension>lt(x[0],0)</intension>"), "--json").stdout)
    assert (record["status"], record["domains"]) == ("UNSAT", None)


@pytest.mark.parametrize(
    ("constraints", "status", "cause"),
    [("<intension>lt(x[0],y)</intension>", "ERROR", "'y'"), ("<stretch/>", "UNSUPPORTED", "stretch")],
)
def test_a_bad_instance_is_one_message_and_exit_code_1(tmp_path, constraints, status, cause):
    result = run("solve", instance_file(tmp_path, constraints), "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, status)
    assert len(result.stderr.splitlines()) == 1
    assert all(part in result.stderr for part in ("instance.xml", "line 3", cause))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--consistency", "lmaxrp"], "did you mean 'lmaxrpc'"),
        (["--consistency", "rmc:m=x"], "whole number"),
        (["--var-order", "dom/wdg"], "did you mean 'dom/wdeg'"),
        (["--time-limit", "soon"], "soon"),
        (["--node-limit", "-1"], "node"),
    ],
)
def test_a_wrong_flag_is_wrong_usage(flags, message):
    result = run("solve", QUEENS, *flags)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_plugins_fault_names_its_line(tmp_path):
    plugin = tmp_path / "mine.py"
    plugin.write_text(
        "import cspbench\nclass Mine(cspbench.Consistency):\n    def propagate(self, changed):\n        changed.nope\n"
        "cspbench.register_consistency('mine', Mine)\n"
    )
    command = [sys.executable, "-m", "cspbench", "solve", QUEENS, "--consistency", "mine", "--plugin", plugin]
    result = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert result.returncode == 1
    cause = "AttributeError: 'list' object has no attribute 'nope'"
    assert result.stderr.splitlines() == [
        "Traceback (most recent call last):",
        f'  File "{plugin}", line 4, in propagate',
        "    changed.nope",
        cause,
        f"Error: {plugin}, line 4: {cause}",
    ]


def endless_optimisation(tmp_path):
    """The command for an instance that has a solution at once, and no proof within hours."""
    pigeons = "".join(f"<intension>or(ne(x[{i}],x[{j}]),eq(y,0))</intension>" for i in range(20) for j in range(i))
    path = tmp_path / "pigeons.xml"
    path.write_text(
        '<instance format="XCSP3" type="COP"><variables><var id="y">0 1</var><array id="x" size="[20]">1..19</array>'
        f"</variables><constraints>{pigeons}</constraints><objectives><maximize>y</maximize></objectives></instance>"
    )
    return [sys.executable, "-m", "cspbench", "solve", path]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGXCPU])
def test_a_signal_prints_what_is_known(tmp_path, number):
    with subprocess.Popen(endless_optimisation(tmp_path), stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        assert process.stdout.readline() == "o 0\n"
        os.kill(process.pid, number)
        output = process.stdout.read()
    assert process.returncode == 0
    assert all(part in output for part in ("s SATISFIABLE\nv <instantiation", "d STATUS TIMEOUT", number.name))


@pytest.mark.parametrize("hard", [resource.RLIM_INFINITY, 2])
def test_the_systems_limit_on_cpu_time_loses_no_solution(tmp_path, hard):
    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (2, hard))

    python, _, _, *arguments = endless_optimisation(tmp_path)
    # On a busy machine, Linux's limit goes by a clock that runs ahead of the exact one.
    lagging = "import time; exact = time.process_time; time.process_time = lambda: exact() / 2\n"
    program = lagging * (sys.platform == "linux") + "from cspbench.cli import run; run()"
    output = subprocess.check_output([python, "-c", program, *arguments], text=True, cwd=ROOT, preexec_fn=limit)
    assert all(part in output for part in ("s SATISFIABLE\nv <instantiation", "d STATUS TIMEOUT", "c stopped by"))


def test_a_count_cut_short_says_so_beside_its_solution():
    lines = run("solve", QUEENS, "--all", "--node-limit", 20).stdout.splitlines()
    assert [lines[0], lines[1][:2], lines[2]] == ["s SATISFIABLE", "v ", "d INCOMPLETE EXPLORATION"]
    assert run("solve", QUEENS, "--all", "--node-limit", 1).stdout.startswith("s UNKNOWN\n")
    whole = run("solve", QUEENS, "--all").stdout
    assert "INCOMPLETE" not in whole
    assert "None" not in whole


def test_a_memory_limit_without_its_unit_is_doubted():
    assert "c warning: the memory limit is only 4 MiB" in run("solve", QUEENS, "--memory-limit", 4).stdout
    assert "warning" not in run("solve", QUEENS, "--memory-limit", "4GB").stdout


def test_solve_imports_nothing_heavy():
    script = (
        f"import sys\nfrom cspbench.cli import main\nmain(['solve', {QUEENS!r}], standalone_mode=False)\n"
        "assert not {'pandas', 'matplotlib', 'scipy', 'yaml', 'jsonschema'} & set(sys.modules)"
    )
    assert "s SATISFIABLE" in subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT)


def test_list_names_everything():
    listing = json.loads(run("list", "--json").stdout)
    names = [each["name"] for key in ("consistencies", "var_orders", "searches", "encodings") for each in listing[key]]
    assert {"ac", "lmaxrpc", "rmc", "dom/wdeg", "bj", "hidden"} <= set(names)
    assert all(name in run("list").stdout for name in names[::7])
    first_words = {line.split()[0] for line in run("list").stdout.splitlines() if line}
    assert {each["name"] for each in listing["consistencies"] + listing["settings"]} <= first_words
