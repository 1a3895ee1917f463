"""Plugins as files: compiling them, the modules beside them, and sweeps."""

import hashlib
import json
import re

import pytest

import cspbench
from cspbench.config.plugins import loading as plugins
from cspbench.errors import ConfigError
from tests.plugins.using import run
from tests.runner.sweeping import LESS, Bench
from tests.strong.building import clique

PLAIN = """import cspbench
class Mine(cspbench.Consistency):
    def propagate(self, changed):
        from kit.inner import act
        act(self)
cspbench.register_consistency("mine", Mine)
"""
COMPILED = """import cython
from cython.cimports.cspbench.plugin import Bool, Consistency, Long
import cspbench
@cython.cclass
class Mine(Consistency):
    @cython.cfunc
    def propagate(self) -> Bool:
        return 7 // (self.variable_count - 2) > 0
cspbench.register_consistency("mine", Mine)
assert __file__.endswith(".py")
"""


def write_plain(folder, action="plugin.count('found', NUMBER)", number=1):
    (folder / "kit").mkdir(parents=True, exist_ok=True)
    (folder / "kit" / "__init__.py").write_text(f"NUMBER = {number}\n")
    (folder / "kit" / "inner.py").write_text(f"from . import NUMBER\ndef act(plugin):\n    {action}\n")
    (folder / "mine.py").write_text(PLAIN)
    return folder / "mine.py"


def test_a_module_beside_the_plugin_is_imported_as_it_is_now(tmp_path):
    def found(number):
        record = cspbench.propagate(clique(2, 2), plugins=write_plain(tmp_path, number=number), consistency="mine")
        return record.groups[0]["found"]

    assert [found(1), found(2), found(1)] == [1, 2, 1]


def test_a_file_beside_the_plugin_hides_no_installed_module(tmp_path):
    for name in ("json", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit")
    (tmp_path / "mine.py").write_text("import json, numpy\n")
    plugin = plugins.load_plugin(tmp_path / "mine.py")
    # Stored sweeps know a plugin by this digest.
    assert (plugin.modules, plugin.sha256) == ((), hashlib.sha256(b"import json, numpy\n").hexdigest())


def test_a_fault_in_such_a_module_names_its_line(tmp_path):
    (tmp_path / "beside.py").write_text("\n1 / 0\n")
    (tmp_path / "mine.py").write_text("import beside\n")
    with pytest.raises(ConfigError, match=r"beside\.py, line 2: ZeroDivisionError"):
        cspbench.load_plugin(tmp_path / "mine.py")


def test_two_files_cannot_take_one_name(tmp_path):
    files = [write_plain(tmp_path / name, number=number) for number, name in enumerate("ab")]
    with pytest.raises(ConfigError, match=r"'mine' is already registered, by .*a/mine\.py"):
        plugins.load_plugins(files)


def test_a_sweep_logs_the_traceback_and_notices_an_edit_beside_the_plugin(tmp_path):
    bench = Bench(tmp_path).configure({"M": {"consistency": "mine"}}, plugins=["mine.py"])
    write_plain(tmp_path, "{}['absent']")
    assert "inner.py, line 3: KeyError" in bench.sweep()
    log = bench.log(bench.records()[0])
    assert re.search(r"Traceback.*mine\.py\", line 5.*act\(self\).*inner\.py.*KeyError: 'absent'", log, re.S)
    write_plain(tmp_path)
    bench.sweep("--overwrite")
    assert bench.records()[-1]["status"] == "SAT"
    write_plain(tmp_path, number=2)
    assert "changed: plugins" in bench.sweep(exit_code=1)


def test_an_edited_order_is_a_changed_solver(tmp_path):
    code = "import cspbench\nclass A(cspbench.ValOrder):\n    select = lambda self, x: self.values(x)[{}]\n"
    bench = Bench(tmp_path).configure({"M": {"val_order": "a"}}, plugins=["mine.py"])
    for position, exit_code in ((-1, 0), (0, 1)):
        (tmp_path / "mine.py").write_text(code.format(position) + "cspbench.register_val_order('a', A)")
        bench.sweep(exit_code=exit_code)
    assert bench.records()[0]["solution"] == {"x": 1, "y": 2}


def test_compiling_happens_once_and_an_exception_shows_the_users_line(tmp_path, monkeypatch):
    (tmp_path / "random.py").write_text(COMPILED)  # its name must not confuse the compiler's own imports
    bench = Bench(tmp_path, {"less.xml": LESS}).configure({"M": {"consistency": "mine"}}, plugins=["random.py"])
    monkeypatch.setenv("CSPBENCH_CACHE", str(tmp_path / "cache"))
    output = run("solve", bench.instances / "less.xml", "--config", tmp_path / "trial.yaml", exit_code=1)
    assert output.count("Compiling") == 1
    assert 'random.py", line 8, in Mine.propagate\n    return 7 // (self' in output
    assert "random.py, line 8: ZeroDivisionError" in output
    # The sweep's servers are new processes, which could not compile.
    monkeypatch.setenv("CC", "absent-compiler")
    bench.sweep()
    assert "return 7 // (self" in bench.log(bench.records()[0])
    (tmp_path / "random.py").write_text(COMPILED + "# edited")
    assert "needs a C compiler, and 'absent-compiler' was not found" in bench.sweep("--overwrite", exit_code=1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Long", "Lonk", "line 2: cannot compile this: cspbench.plugin has no 'Lonk'"),
        (
            "7 // (self.variable_count - 2) > 0",
            "self.size(1, 2)",
            "line 8: cannot compile this: Call with wrong",
        ),
        ("    @cython.cfunc\n", "", "line 8: Mine needs @cython.cclass, and its propagate needs @cython.cfunc"),
    ],
)
def test_a_compile_error_names_the_users_line(tmp_path, old, new, message):
    (tmp_path / "mine.py").write_text(COMPILED.replace(old, new))
    output = run("list", "--plugin", tmp_path / "mine.py", exit_code=1)
    assert f"{tmp_path / 'mine.py'}, {message}" in output
    assert "Traceback" not in output


def test_list_shows_a_plugins_orders(tmp_path):
    (tmp_path / "mine.py").write_text("import cspbench\ncspbench.register_var_order('mine', cspbench.VarOrder)")
    assert {"name": "mine"} in json.loads(run("list", "--json", "--plugin", tmp_path / "mine.py"))["var_orders"]


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(COMPILED + "# not compiled before")
    monkeypatch.setenv("CSPBENCH_CACHE", str(tmp_path / "mine.py" / "cache"))
    assert cspbench.load_plugin(tmp_path / "mine.py") == ["mine"]
