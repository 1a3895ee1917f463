"""Where external solvers are, how to call them, and where they print their counts."""

import os
import re
import shutil
import sys
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from cspbench.config.solvers import ExternalSolver
from cspbench.errors import ConfigError
from cspbench.runner.processes.output import Answer

# The rest of the memory limit is left to the JVM itself.
_HEAP_SHARE = 0.8
_ORTOOLS_PACKAGES = ("ortools", "cpmpy", "pycsp3")
# Choco's -csv line: state; solutions; three times; objective; nodes; backtracks; backjumps; failures; restarts.
_CHOCO_LINE = r"^[A-Z];(?:[^;\n]*;){5}"
_COUNT_PATTERNS = {
    "ace": {"nodes": r"^d WRONG DECISIONS\s+([\d,]+)"},
    "choco": {"nodes": _CHOCO_LINE + r"(\d+);", "failures": _CHOCO_LINE + r"(?:\d+;){3}(\d+);"},
    "cosoco": {"nodes": r"^c decisions\s+: (\d+)", "failures": r"^c conflicts\s+: (\d+)"},
}
_COUNT_LINES = {
    "nodes": ("NODES",),
    "failures": ("FAILURES",),
    "solutions": ("FOUND SOLUTIONS", "N_SOLUTIONS", "SOLUTIONS"),
}


def command_line(solver: ExternalSolver, instance: str) -> list[str]:
    """Raises ConfigError if the program is not on this machine, or if a placeholder has no value."""
    program, *arguments = (_filled(each, solver, instance) for each in (*_preset(solver), *solver.arguments))
    beside_config = os.path.join(solver.directory, os.path.expanduser(program))
    found = (None if os.sep in program else shutil.which(program)) or shutil.which(beside_config)
    if found is None:
        cause = "is not executable" if os.path.isfile(beside_config) else "was not found"
        raise ConfigError(f"the solver '{solver.name}' needs the program '{program}', which {cause}")
    return [os.path.abspath(found), *arguments]


def library_versions(solver: ExternalSolver) -> list[str]:
    """Of the packages that do the solver's work, but that its command line does not name."""
    packages = _ORTOOLS_PACKAGES if solver.preset == "ortools" else ()
    return [each.version for package in packages for each in metadata.distributions(name=package)]


def counts(solver: ExternalSolver, answer: Answer, ending: str) -> dict[str, int]:
    """Those of `nodes`, `failures` and `solutions` that the solver printed."""
    stated = answer.statistics
    found = {key: stated[name] for key, names in _COUNT_LINES.items() for name in names if name in stated}
    for key, pattern in _COUNT_PATTERNS.get((solver.preset or "").removesuffix("-free"), {}).items():
        if matches := re.findall(pattern, ending, re.MULTILINE):
            found[key] = int(matches[-1].replace(",", ""))
    return found


def is_given_seed(solver: ExternalSolver) -> bool:
    return solver.preset not in (None, "cosoco") or any("{seed}" in argument for argument in solver.arguments)


def _preset(solver: ExternalSolver) -> list[str]:
    # One collector thread, as CPU time is what counts; English, for the digit separators.
    java = ["java", "-XX:+UseSerialGC", "-Duser.language=en", "-Duser.country=US"]
    if solver.limits.memory:
        java.append(f"-Xmx{max(8, int(solver.limits.memory * _HEAP_SHARE))}m")
    match solver.preset:
        case "ace":
            jar = _packaged(solver, "pycsp3", "solvers/ace/ACE*.jar")
            # -ev: or it keeps the cause of a failure to itself.
            every = ["-s=all"] if solver.all else []
            return [*java, "-jar", jar, "{instance}", "-npc", "-ev", "-seed={seed}", *every]
        case "choco" | "choco-free":
            jar = _packaged(solver, "pycsp3", "solvers/choco/choco*.jar")
            main = "org.chocosolver.parser.xcsp.ChocoXCSP"
            options = ["-flt", "-csv", "-seed", "{seed}"]
            if solver.all:
                options.append("-a")
            if solver.preset == "choco-free":
                options.append("-f")
            return [*java, "-cp", jar, main, "{instance}", *options]
        case "cosoco":
            program = _packaged(solver, "cosoco_bin", "cosoco")
            # Asked for both, it prints every solution and no count.
            return [program, "{instance}", "-nbsols=0" if solver.all else "-model=2"]
        case "ortools":
            if not all(map(find_spec, _ORTOOLS_PACKAGES)):
                raise _missing(solver, " ".join(_ORTOOLS_PACKAGES))
            # -P: the script's neighbours must not hide modules of the same name.
            python = [sys.executable, "-P", "-Wignore", str(Path(__file__).with_name("cpsat.py"))]
            return [*python, "{instance}", "--seed={seed}", *(["--all"] if solver.all else [])]
    return []


def _packaged(solver: ExternalSolver, package: str, pattern: str) -> str:
    spec = find_spec(package)  # importing pycsp3 would start its compiler
    for folder in (spec and spec.submodule_search_locations) or ():
        if files := sorted(Path(folder).glob(pattern)):
            return str(files[-1])
    raise _missing(solver, "pycsp3 cosoco")


def _missing(solver: ExternalSolver, packages: str) -> ConfigError:
    cause = f"the solver '{solver.name}' needs the preset '{solver.preset}', which was not found"
    return ConfigError(f"{cause}; install it with: pip install {packages}")


def _filled(argument: str, solver: ExternalSolver, instance: str) -> str:
    limits = {"time_limit": solver.limits.time, "memory_limit": solver.limits.memory}
    values = {key: limit and f"{limit:f}".rstrip("0").rstrip(".") for key, limit in limits.items()}
    values |= {"instance": instance, "seed": str(solver.seed)}

    def value(match: re.Match[str]) -> str:
        if not values[match[1]]:
            raise ConfigError(f"the solver '{solver.name}' uses {match[0]}, but has no {match[1]}")
        return str(values[match[1]])

    return re.sub(r"\{(" + "|".join(values) + r")\}", value, argument)
