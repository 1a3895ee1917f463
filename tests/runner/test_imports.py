"""A limit or a signal that falls while a run imports a module."""

import sys
import time
from importlib import import_module

import pytest

from cspbench.model.instance import Instance
from cspbench.runner.run import guard, run
from cspbench.solver.settings import Limits, Settings
from cspbench.solver.solver import Instrument

SIGNALLED = "import signal\nsignal.raise_signal(signal.SIGTERM)\n"
# As an extension module does with any exception.
WRAPPING = f"try: exec({SIGNALLED!r})\nexcept BaseException as error: raise ImportError('failed') from error"


@pytest.fixture
def importing(tmp_path, monkeypatch):
    class Importing(Instrument):
        def on_network(self, solver, stage):
            import_module("late_module")
            time.sleep(60)

    def solve(source):
        (tmp_path / "late_module.py").write_text(source)
        monkeypatch.syspath_prepend(tmp_path)
        record = run.Run(Instance(), Settings(), Limits(), instrument=Importing()).solve()
        return record.status, record.message, bool(sys.modules.pop("late_module", None))

    return solve


def test_the_import_ends_first(importing, monkeypatch):
    monkeypatch.setattr(guard, "_IMPORT_SECONDS", 600)
    assert importing(WRAPPING) == ("TIMEOUT", "stopped by SIGTERM", True)


def test_one_that_takes_too_long_is_cut_short_and_is_no_error(importing, monkeypatch):
    monkeypatch.setattr(guard, "_IMPORT_SECONDS", 0)
    assert importing(WRAPPING) == ("TIMEOUT", "stopped by SIGTERM", False)


@pytest.mark.parametrize(("is_limited", "status"), [(True, "MEMOUT"), (False, "ERROR")])
def test_a_library_that_finds_no_room(importing, monkeypatch, is_limited, status):
    monkeypatch.setattr("cspbench.status.is_address_space_limited", lambda: is_limited)
    assert importing("raise ImportError('x.so: failed to map segment from shared object')")[0] == status
