"""What a process says when it crashes with a compiled plugin. The plugins are those of methods.py."""

import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import cspbench
from tests.runner.sweeping import LESS, Bench
from tests.strong.building import clique

FILE = Path(__file__).with_name("methods.py")
SETTING_UP = f"import cspbench, os; cspbench.load_plugin({str(FILE)!r}); "


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cspbench.load_plugin(FILE)
    cspbench.save(clique(3, 3), "clique.xml")


def python(*arguments):
    def without_core_dump():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, preexec_fn=without_core_dump)
    return -done.returncode, done.stderr


@pytest.mark.parametrize(
    ("command", "name", "number"),
    [
        (["solve"], "crashing", signal.SIGSEGV),
        (["trace"], "crashing:how=1", signal.SIGSEGV),
        (["propagate", "--assign", "x0=0"], "crashing:how=2", signal.SIGABRT),
    ],
)
def test_a_command_names_the_plugin_the_signal_and_the_checks(command, name, number):
    ending, said = python("-m", "cspbench", *command, "clique.xml", "--plugin", FILE, "--consistency", name)
    assert ending == number and said.count("\n") == 1
    assert said.startswith(f"Error: crashed with {number.name} ") and f"plugin '{name}' ({FILE})" in said
    assert f"cspbench verify {name} --plugin " in said and "CSPBENCH_CHECK_PLUGINS=1" in said


def test_a_stack_that_overflows_in_the_thread_of_solutions_names_each_plugin_that_ran():
    first = "cspbench.solve('clique.xml', var_order='learning'); "
    _, said = python("-c", SETTING_UP + first + "next(cspbench.solutions('clique.xml', consistency='crashing:how=1'))")
    assert f"plugins 'crashing:how=1' ({FILE}) and 'learning' ({FILE})." in said


@pytest.mark.parametrize("number", [signal.SIGFPE, signal.SIGBUS])
def test_a_plugin_that_has_not_run_is_not_blamed(number):
    ending, said = python("-c", f"{SETTING_UP}cspbench.solve('clique.xml'); os.kill(os.getpid(), {number.value})")
    assert ending == number and number.name in said and "none of its algorithms had run" in said


def test_without_a_compiled_plugin_there_is_no_handler():
    Path("plain.py").write_text("import cspbench\ncspbench.register_var_order('plain', cspbench.VarOrder)")
    code = "import cspbench, os; cspbench.solve('clique.xml', plugins='plain.py'); os.abort()"
    assert python("-c", code) == (signal.SIGABRT, "")


def test_a_sweep_records_the_message_and_goes_on(tmp_path):
    solvers = {"A": {"consistency": "crashing"}, "B": {"consistency": "my-nsac"}}
    bench = Bench(tmp_path, {"less.xml": LESS}).configure(solvers, plugins=[str(FILE)])
    output = bench.sweep()
    crashed, sound = sorted(bench.records(), key=lambda record: record["solver"])
    assert (crashed["status"], sound["status"]) == ("ERROR", "SAT")
    assert crashed["message"].startswith("crashed with SIGSEGV") and crashed["message"] in output
    assert "'crashing'" in crashed["message"] and "my-nsac" not in crashed["message"]
