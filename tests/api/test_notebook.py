"""The example notebook, in a real kernel."""

import base64
from importlib.util import find_spec

import pytest

from tests.runner.sweeping import ENVIRONMENT
from tests.shared import ROOT

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

PYCSP3_CELLS = [
    "from pycsp3 import *\nx = VarArray(size=2, dom=range(3))\nsatisfy(x[0] < x[1]);",
    "print(cspbench.solve_pycsp3(sols=ALL), n_solutions())",
    "maximize(x[0])\nprint(cspbench.solve_pycsp3(), bound(), values(x))",
]


def test_the_tour_runs_and_shows_its_results(tmp_path):
    for name in ("instances", "configs"):
        (tmp_path / name).symlink_to(ROOT / name)
    (folder := tmp_path / "examples").mkdir()
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    # In the same kernel, which takes seconds to start.
    extra = PYCSP3_CELLS if find_spec("pycsp3") else []
    notebook.cells += map(nbformat.v4.new_code_cell, extra)
    environment = ENVIRONMENT | {"IPYTHONDIR": str(tmp_path / "ipython")}
    nbclient.NotebookClient(notebook, timeout=600, startup_timeout=300).execute(cwd=folder, env=environment)

    outputs = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    texts = ["".join(each.get("text") or each.data["text/plain"] for each in cell) for cell in outputs]
    assert [each.text for cell in outputs for each in cell if each.get("name") == "stderr"] == []
    solutions, domains, table, progress, verdicts = texts[:5]
    assert solutions.count("'q0'") == 2
    assert [line.count(",") > 5 for line in domains.splitlines()] == [True, False]
    assert "triangles" in table
    assert all(part in progress for part in ("| 0/16 [", "| 16/16 [", "Done in"))
    assert "L-Max-RPC" in verdicts
    assert base64.b64decode(outputs[5][0].data["image/png"]).startswith(b"\x89PNG")
    assert texts[7:] == (["SAT 3\n", "OPTIMUM 1 [1, 2]\n"] if extra else [])
    assert [each.name for each in folder.iterdir()] == ["results"]
