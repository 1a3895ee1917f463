"""One Python object in an inner loop costs a factor of ten, and nothing but the generated C shows it."""

import re

import pytest

from cspbench.solver.sources import compiled_modules
from tests.shared import ROOT

SOLVER = ROOT / "cspbench" / "solver"
# Set-up code may use Python freely, and so may a function that says so in its name.
# A plugin's `name` and `kind` are texts.
ALLOWED = re.compile(r"set_up|call_python|6Memory_|5Store_|_poll$|_address$|6Plugin_(name|kind)$")
PYTHON = re.compile(
    r"PyNumber_\w+|__Pyx_PyLong_(?:From|As)\w+|__Pyx_PyObject_(?:Call|FastCall|GetAttr|GetItem|Rich|Compare|Vector)\w*"
    r"|PyObject_RichCompare|PyFloat_FromDouble|__Pyx_GetItemInt\w*|__Pyx_GetModuleGlobalName|PyTuple_New|PyList_New"
)
FUNCTION = re.compile(r"^(?:static )?[\w *]*?\b(__pyx_f_8cspbench\w+)\([^;\n]*\) \{\n(.*?)^\}", re.M | re.S)


def generated_c(module):
    return (ROOT / "build" / "cython" / module.relative_to(ROOT).with_suffix(".c")).read_text()


def python_in_c_functions(code):
    return {
        name: sorted(set(PYTHON.findall(body)))
        for name, body in FUNCTION.findall(code)
        if PYTHON.search(body) and not ALLOWED.search(name) and not re.search(r"__Pyx_Raise\(__pyx_t", body)
    }


@pytest.mark.parametrize("module", compiled_modules(SOLVER), ids=lambda path: str(path.relative_to(SOLVER)))
def test_c_functions_use_no_python_objects(module):
    code = generated_c(module)
    assert FUNCTION.search(code) or "@cython.cfunc" not in module.read_text()
    assert python_in_c_functions(code) == {}


def test_the_build_finds_where_cythons_glue_starts():
    """It goes by a comment of Cython's. Optimising the glue only lengthens the build; not optimising ours is worse."""
    for module in compiled_modules(SOLVER):
        _, glue = generated_c(module).split('#pragma GCC optimize("O0")')
        assert not FUNCTION.search(glue), module


def test_the_check_sees_a_python_object():
    code = "static int __pyx_f_8cspbench_hot(int a) {\n  t = PyNumber_Add(x, y);\n}\n"
    assert python_in_c_functions(code) == {"__pyx_f_8cspbench_hot": ["PyNumber_Add"]}
