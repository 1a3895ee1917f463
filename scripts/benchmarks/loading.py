"""Start-up, and reading and set-up against ACE's."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path
from statistics import median

import click
import pandas as pd

from cspbench.xcsp import unpacked
from scripts.benchmarks.common import GENERATED, OUT, ace_line, generate, measured, show
from scripts.benchmarks.outside import UsersPath, corpus_if_present, readable_files


def ours(path, *flags):
    line = sys.executable, "-m", "cspbench", "solve", path, *flags, "--node-limit", 0, "--json"
    output, wall, cpu, _ = measured(*line)
    return {"wall": wall, "cpu": cpu, "MiB": json.loads(output)["memory_mb"]}


def disequalities(count):
    """The colouring of a random graph, with twenty edges at each vertex and as many colours."""
    path = GENERATED / "loading" / f"disequalities-{count}.xml"
    rng, n = random.Random(0), count // 10
    return write_group(path, n, "ne(%0,%1)", ("x[{}] x[{}]".format(*rng.sample(range(n), 2)) for _ in range(count)))


def write_group(path, n, expression, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    # Row by row, since a child's peak memory starts from this process's.
    with path.open("w") as file:
        file.write(f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[{n}]"> 0..19 </array>')
        file.write(f"</variables><constraints><group><intension> {expression} </intension>\n")
        file.writelines(f"<args> {row} </args>\n" for row in rows)
        file.write("</group></constraints></instance>")
    return path


def many_constraints(count):
    """A group of small expressions with five relations."""
    path = GENERATED / "loading" / f"expressions-{count}.xml"
    n = count // 10
    rows = (f"x[{k % n}] x[{(k + 1 + k // n * 7) % n}] {k % 5}" for k in range(count))
    return write_group(path, n, "gt(dist(%0,%1),%2)", rows)


def largest(paths, count):
    """As XCSP3, which ACE reads, and unpacked for both."""
    files = readable_files(paths)
    sizes = {name: len(unpacked(path)) for name, path in files.items()}
    for name in sorted(sizes, key=sizes.get, reverse=True)[:count]:
        copy = OUT / "largest" / f"{Path(name).name.partition('.xml')[0]}.xml"
        copy.parent.mkdir(parents=True, exist_ok=True)
        content = unpacked(files[name])
        if re.search(rb"<instance[^>]*XCSP3", content):
            copy.write_bytes(content)
        elif subprocess.run([sys.executable, "-m", "cspbench", "convert", files[name], copy]).returncode:
            continue  # it has said why
        yield copy


@click.command("loading")
@click.argument("paths", metavar="[PATH]...", type=UsersPath(), nargs=-1)
def main(paths):
    """Time to the first decision, whole process.

    On generated files, and on the ten largest in these folders or archives. The default is corpus/ in
    $CSPBENCH_SHARED, where that exists.
    """
    if not (paths := paths or corpus_if_present()):
        print("No folder or archive was named, so only generated files are measured.")
    tiny = [ours("instances/xcsp2/queens-6.xml")["wall"] for _ in range(9)]
    print(f"A tiny file: {median(tiny):.3f} s of wall time, the median of {len(tiny)}")
    configs = {"defaults": (), "fast": ("--config", "fast"), "best": ("--config", "best")}
    graphs = [disequalities(count) for count in (300_000, 3_000_000)]
    rows = {(path.stem, name): ours(path, *flags) for path in graphs for name, flags in configs.items()}
    show("One group of disequalities", pd.DataFrame(rows).T)
    tables = generate("loading", ["rand-8-20-5-18-800", "rand-8-20-5-72-800"])
    rows = {}
    for path in [*sorted(tables.glob("*/*.xml")), *map(many_constraints, (30_000, 300_000)), *largest(paths, 10)]:
        _, wall, cpu, memory = measured(*ace_line(path, "-search=false"))
        theirs = {"ACE wall": wall, "ACE cpu": cpu, "ACE MiB": memory}
        rows[path.stem] = {"MB": path.stat().st_size / 1e6} | ours(path) | theirs
    show("Reading, set-up and the first propagation", pd.DataFrame(rows).T)
