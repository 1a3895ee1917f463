"""The limits hold while a linear program is solved. Most tests put another script in the place of HiGHS's."""

import os
import sys
from pathlib import Path

import psutil
import pytest

import cspbench
from cspbench.runner.run.guard import resident_mib
from cspbench.runner.run.run import run_file
from cspbench.solver.relaxation import highs, solving
from cspbench.solver.search.portfolio import portfolio
from cspbench.solver.settings import Limits, Settings
from tests.optimisation import models

RELAXING = Settings(relaxation=True, restarts="luby", restart_base=50)
DEAF = "import os, signal\nsignal.signal(signal.SIGTERM, signal.SIG_IGN)\nsignal.alarm(60)\n{}\nwhile True: pass"
CRAMPED = f"""import numpy, psutil, resource, runpy
resource.setrlimit(resource.RLIMIT_AS, [psutil.Process().memory_info().vms + 50 * 2**20] * 2)
runpy.run_path({highs.__file__!r}, run_name="__main__")"""


@pytest.fixture
def solve_with(tmp_path, monkeypatch):
    def solve(script, **limits):
        Path(tmp_path, "script.py").write_text(script)
        monkeypatch.setattr(highs, "__file__", str(tmp_path / "script.py"))
        monkeypatch.setattr(portfolio, "_RELAXATION_SET_UP", 0)
        before = set(psutil.Process().children())
        record = run_file(models.knapsack(60), RELAXING, Limits(**limits))
        assert set(psutil.Process().children()) <= before
        return record

    return solve


def test_its_time_counts_and_the_limit_keeps_the_solution(solve_with):
    record = solve_with(DEAF.format(""), time=0.3)
    assert (record.status, record.message, bool(record.solution)) == ("TIMEOUT", None, True)


def test_a_signal_is_heard(solve_with):
    record = solve_with(DEAF.format(f"os.kill({os.getpid()}, signal.SIGTERM)"))
    assert (record.status, record.message, bool(record.solution)) == ("TIMEOUT", "stopped by SIGTERM", True)


def test_its_memory_counts(solve_with):
    limit = resident_mib() + 50
    record = solve_with(DEAF.format("block = b'x' * (100 << 20)"), memory=limit)
    assert (record.status, record.message, bool(record.solution)) == ("MEMOUT", None, True)
    assert record.memory_mb >= round(limit, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on the address space")
def test_scipy_is_not_loaded_without_the_room_for_it(solve_with, monkeypatch):
    assert "SciPy failed on the linear relaxation: OSError: [Errno 12]" in solve_with(CRAMPED).message
    monkeypatch.setattr(solving, "is_address_space_limited", lambda: True)
    record = solve_with("raise ImportError")
    assert (record.status, bool(record.solution)) == ("MEMOUT", True)


@pytest.mark.usefixtures("eager")
def test_a_program_is_given_up_by_counted_work(monkeypatch):
    def bound():
        return cspbench.solve(models.assignment(12)[0], relaxation=True, restarts="luby", node_limit=300).bound

    solved = bound()
    monkeypatch.setattr(highs, "_MOST_WORK", 2000)
    assert bound() < solved
