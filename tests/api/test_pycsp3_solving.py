"""`solve_pycsp3`, with the real package. It changes Python's own types, so each script has a process of its own."""

import re
import subprocess
import sys
from importlib.util import find_spec

import pytest

import cspbench
from tests.runner.sweeping import ENVIRONMENT
from tests.shared import ROOT

pytestmark = pytest.mark.skipif(not find_spec("pycsp3"), reason="needs the 'dev' extra")

PREAMBLE = """from pycsp3 import *
import cspbench

def refused(text, **settings):
    try:
        cspbench.solve_pycsp3(**settings)
    except cspbench.CspbenchError as error:
        return text in str(error)
"""
STEP_BY_STEP = """
x = VarArray(size=3, dom=range(4))
holes = VarArray(size=[2, 2], dom=lambda i, j: None if i == j else range(2))
colour = Var(dom={"red", "green"})
free = Var(dom={7, 8})
satisfy(Increasing(x, strict=True), holes[0][1] < holes[1][0], colour != "green")
assert cspbench.solve_pycsp3(var_order="lex", val_order="max") is SAT is status()
assert (list(values(x)), value(x[0]), x[2].value, x.values) == ([1, 2, 3], 1, 3, [1, 2, 3])
assert (list(values(holes)), holes.values) == ([0, 1], [[None, 0], [1, None]])
assert (value(colour), value(free), bound(), n_solutions()) == ("red", 7, None, 1)
assert solution().values == [1, 2, 3, 0, 1, "red", 7] and "<values> 1 2 3 0 1 red 7 </values>" in str(solution())
assert solver().record.settings["val_order"] == "max"

for settings in ({"sols": ALL}, {"all": True, "config": "fast"}, {"sols": 9, "shuffle": True}):
    assert cspbench.solve_pycsp3(**settings) is SAT
    assert sorted(tuple(values(x, sol=i)) for i in range(n_solutions())) == list(combinations(range(4), 3))
assert (cspbench.solve_pycsp3(sols=2), n_solutions(), len(x[0].values)) == (SAT, 2, 2)

satisfy(x[1] in {2, 3}, x * [1, 1, 1] > 4, Maximum(x) - Minimum(x) >= 2)
maximize(x[0] + x[2])
assert (cspbench.solve_pycsp3(), bound(), list(values(x))) == (OPTIMUM, 4, [1, 2, 3])
assert (cspbench.solve_pycsp3(sols=ALL), [value(x[0], sol=i) for i in range(n_solutions())]) == (OPTIMUM, [0, 1])
assert (cspbench.solve_pycsp3(sols=1), bound()) == (SAT, 3)

satisfy(x[0] > 1)
assert (cspbench.solve_pycsp3(), bound(), n_solutions(), solution(), x[0].value) == (UNSAT, None, 0, None, None)
unpost()
assert (cspbench.solve_pycsp3(), bound()) == (OPTIMUM, 4)
assert refused("did you mean 'maxrpc'", consistency="maxrcp") and (status(), x[0].values) == (None, [])
assert refused("sols is a positive number", sols=0)
clear()
assert refused("no variable")
y = Var(range(3))
satisfy(y > 1)
assert (cspbench.solve_pycsp3(), value(y)) == (SAT, 2)
"""
LIMITS = """
pigeons = VarArray(size=16, dom=range(16))
satisfy(pigeons[i] != pigeons[j] for i, j in combinations(16, 2))
minimize(Maximum(pigeons))
assert (cspbench.solve_pycsp3(node_limit=1000), bound(), len(set(values(pigeons)))) == (SAT, 15, 16)
satisfy(Maximum(pigeons) < 15)
for limit in (0.001, 0.2):
    assert (cspbench.solve_pycsp3(time_limit=limit), solver().record.status, bound()) == (UNKNOWN, "TIMEOUT", None)
"""
OWN_CODE = """
class Raising:
    def __eq__(self, other):
        raise KeyError

class Mine(cspbench.Consistency):
    def propagate(self, changed):
        assert 1 in {1} and 2 not in (1,) and 1 in range(2) and [0] * 2 == 2 * [0] == [0, 0]
        return Raising() in [1]

cspbench.register_consistency("mine", Mine)
x = VarArray(size=2, dom=range(3))
satisfy(x[0] < x[1])
try:
    cspbench.solve_pycsp3(consistency="mine")
except KeyError:
    satisfy(x in [(1, 2), (2, 1)])
assert (cspbench.solve_pycsp3(), list(values(x))) == (SAT, [1, 2])

import signal

class Impatient(cspbench.Consistency):
    def propagate(self, changed):
        if any(list(self.values(each)) == [2] for each in self.variables if each.name == "z"):
            signal.raise_signal(signal.SIGINT)

cspbench.register_consistency("impatient", Impatient)
z = Var(range(9))
satisfy(z != x[0] + 7)
maximize(z)
try:
    cspbench.solve_pycsp3(consistency="impatient")
    raise SystemExit("not interrupted")
except KeyboardInterrupt:
    assert (status(), bound(), value(z)) == (SAT, 1, 1)
"""


def output_of(script, folder):
    (folder / "model.py").write_text(script)
    environment = ENVIRONMENT | {"TMPDIR": str(folder)}
    ended = subprocess.run([sys.executable, "model.py"], cwd=folder, env=environment, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert [path.name for path in folder.iterdir()] == ["model.py"]
    return ended.stdout


@pytest.mark.parametrize("script", [STEP_BY_STEP, LIMITS, OWN_CODE], ids=["step by step", "limits", "own code"])
def test_pycsp3_sees_our_answer(script, tmp_path):
    assert output_of(f"{PREAMBLE}{script}print('reached the end')", tmp_path) == "reached the end\n"


def test_the_example_prints_what_the_page_shows(tmp_path):
    page = (ROOT / "docs/guides/pycsp3.md").read_text(encoding="utf-8")
    script, shown = (re.search(rf"```{language}\n(.*?)```", page, re.DOTALL)[1] for language in ("python", "text"))
    assert output_of(script, tmp_path) == shown


def test_without_a_model():
    with pytest.raises(cspbench.CspbenchError, match="there is no PyCSP3 model"):
        cspbench.solve_pycsp3()
