"""Compiles every module of the solver that imports `cython`. CSPBENCH_CHECKED=1 builds with bounds checks."""

import gc
import json
import os
import platform
import re
import runpy
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

sources = runpy.run_path("cspbench/solver/sources.py")
CHECKED = os.environ.get("CSPBENCH_CHECKED") == "1"
JOBS = int(os.environ.get("CSPBENCH_BUILD_JOBS", os.cpu_count() or 1))
C_FOLDER = Path("build/cython")

DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    # Each of these makes the generated C smaller, and so the build shorter.
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
    "optimize.unpack_method_calls": False,
}
# Propagators index raw pointers, which Cython cannot check; AddressSanitizer can.
SANITIZE = ["-fsanitize=address"] if CHECKED else []
COMPILE = ["-O0" if CHECKED else "-O2", "-g0", "-fno-strict-aliasing", "-ffp-contract=off", "-fno-plt", *SANITIZE]
MACROS = [("BOUNDS_CHECKED", str(int(CHECKED))), ("CYTHON_CLINE_IN_TRACEBACK", "0")]
GLUE_STARTS = "/* #### Code section: module_exttypes ### */"
NO_OPTIMISATION = '#ifdef __clang__\n#pragma clang optimize off\n#else\n#pragma GCC optimize("O0")\n#endif\n'


def processor_flags() -> list[str]:
    """For the processors that we build for. On macOS those may be two, or not this machine's."""
    stated = os.environ.get("ARCHFLAGS") or f"{sysconfig.get_config_var('CFLAGS')} {os.environ.get('CFLAGS', '')}"
    targets = set(re.findall(r"-arch\s+(\w+)", stated)) or {platform.machine()}
    if "x86_64" not in targets:
        return []
    return ["-mpopcnt"] if len(targets) == 1 else ["-Xarch_x86_64", "-mpopcnt"]


def extensions() -> list[Extension]:
    modules = [
        Extension(
            ".".join(path.with_suffix("").parts),
            [str(path)],
            include_dirs=["."],
            define_macros=MACROS,
            extra_compile_args=COMPILE + processor_flags(),
            extra_link_args=SANITIZE,
        )
        for path in sources["compiled_modules"](Path("cspbench/solver"))
    ]
    if "egg_info" in sys.argv or "sdist" in sys.argv or "dist_info" in sys.argv:
        return modules  # metadata needs no C
    translated = cythonize(
        modules,
        build_dir=str(C_FOLDER),
        compiler_directives=DIRECTIVES,
        nthreads=JOBS if JOBS > 1 and sys.platform == "linux" else 0,
        cache=os.environ.get("CYTHON_CACHE_DIR", False),
        quiet=True,
    )
    for module in translated:
        leave_glue_unoptimised(Path(module.sources[0]))
    return translated


def leave_glue_unoptimised(path: Path) -> None:
    """After our functions come Cython's own, which import a module and convert arguments. They are half of its C."""
    code = path.read_text(encoding="utf-8")
    if NO_OPTIMISATION not in code:
        path.write_text(code.replace(GLUE_STARTS, NO_OPTIMISATION + GLUE_STARTS, 1), encoding="utf-8")


def remove_orphans(target: Path, folder: Path) -> None:
    """What an earlier build made of sources that have since moved would still be imported."""
    for path in [*target.rglob("*.so"), *target.rglob("*.py"), *target.rglob("*.pxd")]:
        name = f"{path.name.partition('.')[0]}.py" if path.suffix == ".so" else path.name
        if not (folder / path.relative_to(target).with_name(name)).exists():
            path.unlink()


class Build(build_ext):
    def run(self) -> None:
        compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")[0]
        if not shutil.which(compiler):
            sys.exit(f"cspbench needs a C compiler, and '{compiler}' was not found. Install gcc or clang.")
        self.parallel = JOBS
        super().run()
        folder = Path("cspbench/solver")
        target = folder if self.inplace or self.editable_mode else Path(self.build_lib) / folder
        remove_orphans(target, folder)
        # Plugins are compiled as the solver was.
        flags = [*COMPILE, *processor_flags(), *(f"-D{name}={value}" for name, value in MACROS)]
        (target / "built.json").write_text(json.dumps(sources["fingerprints"](folder) | {"flags": flags}))


# Under the start methods `forkserver` and `spawn`, each of Cython's workers imports this file again.
if __name__ in ("__main__", "__mp_main__"):
    # By default the collector takes a third of Cython's time, walking syntax trees that are still in use.
    gc.set_threshold(1_000_000)
if __name__ == "__main__":
    setup(ext_modules=extensions(), cmdclass={"build_ext": Build})
