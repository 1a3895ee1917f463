"""`cspbench verify` on plugins with known faults, and its placing of the known levels."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import cspbench
from cspbench.verification import comparing, driving, examining, placing, reference, verifying
from cspbench.verification.levels import named_level
from tests.harness.test_algorithms import ANSWERS, CASES
from tests.plugins.using import run, verdict
from tests.strong.building import variables

HEAD = """import os, cspbench
class Mine(cspbench.Consistency):
    def setup(self):
        self.memory, self.is_searching, self.is_settled = set(), False, False
    def propagate(self, changed):
        self.is_searching = self.is_searching or self.is_settled
        sizes = list(map(self.size, self.variables))
        for c in self.constraints:
            for x in c.scope:
                for a in self.values(x):
                    supports = len(list(c.supports(x, a)))
                    {}
                    if not supports:
                        self.remove(x, a, c)
        self.is_settled = sizes == list(map(self.size, self.variables))
cspbench.register_consistency("mine", Mine)
"""
RATIONED = """import cspbench
class Mine(cspbench.Consistency):
    def setup(self):
        self.whole = self.subnetwork(self.constraints)
    def propagate(self, changed):
        self.enforce(self.whole)
        free = sorted((x for x in self.variables if self.size(x) > 1), key=self.size)
        if len(self.variables) > 12:
            {action}
        for x in free[:{most}]:
            for a in self.values(x):
                survives = self.probe(self.whole, x, a)
                self.undo()
                survives or self.remove(x, a)
cspbench.register_consistency("mine", Mine, takes="any")
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fault(line, *flags):
    """What verify says of arc consistency with this line added, the counterexample, and the command's words."""
    Path("my plugin.py").write_text(HEAD.format(line))
    output = run("verify", "mine", "--plugin", "my plugin.py", "--out", "found", *flags, exit_code=1)
    assert Path("found/mine-counterexample.txt").read_text() == output
    return output, cspbench.load("found/mine-counterexample.xml"), shlex.split(output.splitlines()[-1])[1:]


def test_an_unsound_removal_is_shrunk_to_one_constraint():
    output, instance, command = fault("supports *= supports != 1 or len(c.scope) < 3")
    assert "at the root" in output and "loses the solution" in output
    assert (len(instance.constraints), len(instance.variables), command[0]) == (1, 3, "propagate")
    assert "s UNSATISFIABLE" in run(*command)
    assert reference.solutions(instance)


def test_state_that_outlives_a_backtrack_shows_in_search():
    line = "self.memory |= set() if supports else {(x, a)}; supports *= (x, a) not in self.memory"
    output, instance, command = fault(line)
    assert "search finds" in output and command[0] == "solve"
    assert json.loads(run(*command, "--json"))["solutions"] < len(reference.solutions(instance))


def test_a_closure_that_is_short_only_after_a_decision_is_shown_by_verify():
    # Once it has been woken at a fixpoint, which only a decision does, it removes nothing.
    line = "supports += self.is_searching"
    output, _, command = fault(line, "--level", "ac")
    assert "after decisions and backtracks" in output and command[0] == "verify"
    assert run(*command, exit_code=1).splitlines()[0] == output.splitlines()[0]


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("1 / supports", 'my plugin.py", line 12, in propagate'),
        ("supports or os.kill(os.getpid(), 9)", "it crashed"),
        ("supports or os._exit(0)", "it ended the process"),
    ],
)
def test_a_breakdown_is_a_fault(line, text):
    output, instance, command = fault(line)
    assert text in output and len(instance.constraints) == 1
    assert text in run(*command, exit_code=1)


def test_an_endless_loop_is_a_fault(monkeypatch):
    monkeypatch.setattr(examining, "_CPU_SECONDS", 0.3)
    assert "does not end" in fault("while True: pass")[0]


def test_a_wrong_argument_in_compiled_code_is_named():
    run("new", "consistency", "mine")
    code = Path("mine.py").read_text().replace("self.remove(x, a)", "self.remove(x, a + 100)")
    Path("mine.py").write_text(code)
    assert "remove() was given the index 100" in run("verify", "mine", "--plugin", "mine.py", exit_code=1)
    solving = ["solve", "mine-counterexample.xml", "--plugin", "mine.py", "--consistency", "mine"]
    checking = os.environ | {"CSPBENCH_CHECK_PLUGINS": "1"}
    done = subprocess.run([sys.executable, "-m", "cspbench", *solving], env=checking, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.startswith("remove() was given the index 100")


def rationed(action="pass", most=8):
    """Singleton tests on the variables with the smallest domains. With 8, that is all those of a small network."""
    Path("mine.py").write_text(RATIONED.format(action=action, most=most))
    return "verify", "mine", "--plugin", "mine.py", "--networks", 7


@pytest.mark.parametrize(("most", "placed"), [(8, r"lie (between|above) .* sac"), (100, "be (.* or )?sac")])
def test_larger_networks_tell_singleton_tests_on_some_variables_from_sac(most, placed):
    output = run(*rationed(most=most))
    assert "against the built-in algorithms on 2 larger networks, of up to 48 variables." in output
    for family in ("binary networks", "tables"):
        assert re.search(f"On {family} it seems to {placed}", output), output


@pytest.mark.parametrize(
    ("action", "flags", "text", "command"),
    [
        ("pass", ["--level", "sac"], "which sac removes", "propagate"),
        ("for x in free[-1:]: self.remove(x, self.values(x)[0])", [], "loses the solution", "propagate"),
        ("[0][len(self.variables) > 20]", [], "IndexError", "verify"),
    ],
)
def test_a_fault_that_only_a_larger_network_shows(action, flags, text, command, monkeypatch):
    monkeypatch.setattr(verifying, "_LARGER_SHRINKING_TRIES", 3)
    output = run(*rationed(action), *flags, exit_code=1)
    words = shlex.split(output.splitlines()[-1])[1:]
    assert text in output and words[0] == command
    if command == "verify":
        assert run(*words, exit_code=1) == output
    elif flags:
        mine, sac = (cspbench.propagate(words[1], consistency=name).domains for name in ("mine", "sac"))
        assert mine != sac


@pytest.mark.parametrize("action", ["while True: pass", "raise MemoryError"])
def test_what_larger_networks_cost_is_no_fault(action, monkeypatch):
    monkeypatch.setattr(comparing, "_CPU_SECONDS", 0.05)
    assert "small networks alone: the larger ones took too much" in run(*rationed(action))


@pytest.mark.parametrize(
    ("name", "level", "words"),
    [("rpc", "pic", "pic"), ("sac", "poac", "poac"), ("sac", "scdc", "scdc"), ("fpwc", "maxrpwc1", "maxrpwc1")],
)
def test_a_neighbouring_level_is_told_apart(name, level, words):
    assert words in run("verify", name, "--level", level, exit_code=1).splitlines()[0]
    file = f"{name}-counterexample.xml"
    assert cspbench.propagate(file, consistency=name).domains != cspbench.propagate(file, consistency=level).domains


@pytest.mark.parametrize(
    ("name", "family", "placed"),
    [
        *[(name, "binary networks", f"be {name}") for name in ("dac", "rpc", "pic", "nic", "srpc", "poac")],
        ("pc2", "binary networks", "be pc"),
        ("lmaxrpc", "binary networks", "lie between ac and maxrpc"),
        ("ij:i=4", "binary networks", "lie above nic, srpc and pc, and below no known level"),
        *[(name, "tables", f"be {name}") for name in ("rpwc", "rpic", "fpwc")],
    ],
)
def test_places_a_built_in_algorithm(name, family, placed, monkeypatch):
    monkeypatch.setattr(driving, "_MOST_BYTES", 2**25)  # so that `ij` gives up on the larger networks at once
    networks = 60 if name == "poac" else 30  # few networks tell POAC from SAC
    assert str(verdict(name, networks=networks).placements[family]) == placed


@pytest.mark.parametrize("ladder", [placing.BINARY, placing.TABLES], ids=["binary", "tables"])
def test_each_level_of_a_ladder_includes_those_below_it(ladder):
    for file in ANSWERS:
        instance = cspbench.load(CASES / file)
        if ladder is placing.TABLES or all(len(c.scope) == 2 for c in instance.constraints):
            closures = {name: named_level(name)(instance.constraints, reference.declared(instance)) for name in ladder}
            assert all(reference.within(closures[name], closures[weaker]) for name in ladder for weaker in ladder[name])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rpcc"], "did you mean 'rpc'"),
        (["rpc", "--level", "nsacc"], "did you mean 'nsac'"),
        (["rpc", "--level", "lmaxrpc"], "no level"),
        (["rpc", "--instance", CASES / "rpwc-over-ac-331.xml"], "takes no constraint"),
    ],
)
def test_bad_input_is_one_message(arguments, message):
    assert message in run("verify", *arguments, exit_code=1)


def test_bounds_z_takes_supports_that_were_never_declared():
    instance, x, y, z = variables(x=[0, 3], y=[0, 3], z=[1, 3])
    instance.add_function([x, y, z], lambda a, b, c: max(a, b) == c)
    left = [named_level(name)(instance.constraints, reference.declared(instance)) for name in ("bounds-z", "bounds")]
    assert [each[z] for each in left] == [{1, 3}, {3}]


def test_an_algorithm_that_goes_by_the_weights_is_not_taken_for_arc_consistency():
    assert "it seems to lie between ac and maxrpc" in run("verify", "apc-maxrpc")
