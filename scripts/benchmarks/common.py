"""What the measuring scripts share. They use cspbench through its public commands and functions alone."""

import json
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import cspbench

OUT = Path("results/benchmark")
GENERATED = Path("instances/generated/benchmark")
ANSWERS = ("SAT", "UNSAT", "OPTIMUM")


def require_program(name):
    return shutil.which(name) or sys.exit(f"This needs {name}, which is not on the PATH.")


def command(*arguments):
    line = [sys.executable, "-m", "cspbench", *map(str, arguments)]
    if code := subprocess.run(line, stdout=subprocess.DEVNULL).returncode:
        sys.exit(code)  # it has said why


def measured(*line):
    """The output, wall seconds, CPU seconds and peak MiB of a whole process."""
    launcher = sys.executable, "-I", Path(__file__).with_name("launcher.py")
    done = subprocess.run(list(map(str, [*launcher, *line])), capture_output=True, check=True)
    return done.stdout, *map(float, done.stderr.split())


def generate(folder, series, count=1, seed=0):
    """Each series in a folder of its own, under `folder`, which is returned."""
    for name in series:
        if not (GENERATED / folder / name).is_dir():
            command("generate", name, "--seed", seed, "--count", count, "--out", GENERATED / folder / name)
    return GENERATED / folder


def sweep(name, paths, solvers, time_limit, jobs=1, only=(), repeats=1):
    """Runs what results/benchmark/NAME lacks, and returns its records: of repeats, the fastest. JSON is YAML too."""
    OUT.mkdir(parents=True, exist_ok=True)
    config = OUT / f"{name}.yaml"
    config.write_text(
        json.dumps({"time_limit": time_limit, "memory_limit": 8000, "repeats": repeats, "solvers": solvers})
    )
    command(
        "sweep", *paths, "--config", config, "--out", OUT / name, "--jobs", jobs, *[f"--solver={each}" for each in only]
    )
    runs = cspbench.read_results(OUT / name)
    return runs.sort_values("cpu").drop_duplicates(["instance", "solver"]).sort_index()


def packaged(name):
    """The settings of a packaged config."""
    instance = cspbench.Instance()
    return {key: value for key, value in cspbench.solve(instance, config=name).settings.items() if value}


def show(title, table):
    print(f"\n{title}\n{table.to_string(float_format='{:.2f}'.format)}", flush=True)


def ace(*arguments):
    """ACE with our search: dom/ddeg, and no restarts, nogoods or last conflict."""
    return {"preset": "ace", "args": ["-varh=DdegOnDom", "-r_c=2147483647", "-lc=0", "-ng=NO", *arguments]}


def ace_jar():
    package = find_spec("pycsp3") or sys.exit("This needs ACE, which `pip install pycsp3` brings.")
    return next(Path(package.origin).parent.glob("solvers/ace/*.jar"))


def ace_line(path, *arguments):
    return require_program("java"), "-XX:+UseSerialGC", "-Xmx8g", "-jar", ace_jar(), path, *arguments
