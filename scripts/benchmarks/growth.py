"""How time and memory grow with the size of an easy model, which shows where the solver has a cliff."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from scripts.benchmarks.common import measured
from scripts.benchmarks.easy_models import KINDS, instance

FACTOR = 10


def run(text, config, time_limit):
    """The record of a process of its own, so that its peak memory is this model's."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "model.xml")
        path.write_text(text)
        limits = "--time-limit", time_limit, "--memory-limit", 4000
        chosen = ("--config", config) if config else ()
        return json.loads(measured(sys.executable, "-m", "cspbench", "solve", path, "--json", *limits, *chosen)[0])


def cell(record, base=None):
    if record["status"] != "SAT":
        return record["status"]
    figures = f"{record['cpu']:.2f} s {record['memory_mb']:4.0f} MB"
    if base is None or base["status"] != "SAT":
        return figures
    return f"{figures} (x{record['cpu'] / base['cpu']:.0f}, x{record['memory_mb'] / base['memory_mb']:.1f})"


@click.command("growth")
@click.argument("kinds", nargs=-1, type=click.Choice(list(KINDS)), metavar="[KIND]...")
@click.option("--arity", default=200, show_default=True, type=click.IntRange(10))
@click.option("--domain", default=2000, show_default=True, help="Raised to the arity where it is smaller.")
@click.option("--config", help="The defaults, if none is named.")
@click.option("--time-limit", default=10.0, show_default=True)
def main(kinds, arity, domain, config, time_limit):
    """CPU time and peak memory on an easy model of each kind, then with ten times the arity, domain and number."""
    sizes = {
        "base": (arity, domain, 1),
        f"arity x{FACTOR}": (FACTOR * arity, domain, 1),
        f"domain x{FACTOR}": (arity, FACTOR * domain, 1),
        f"number x{FACTOR}": (arity, domain, FACTOR),
    }
    print(f"{'':22}{'base':>16}" + "".join(f"{name:>32}" for name in list(sizes)[1:]))
    for name in kinds or KINDS:
        base, *grown = (
            run(instance(name, n, max(n, d), copies), config, time_limit) for n, d, copies in sizes.values()
        )
        print(f"{name:22}{cell(base):>16}" + "".join(f"{cell(each, base):>32}" for each in grown), flush=True)
