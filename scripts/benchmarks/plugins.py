"""What an algorithm costs as a plugin, compiled and plain, against the built-in one that searches the same tree."""

import re
from pathlib import Path
from statistics import median

import click
import pandas as pd

import cspbench
from scripts.benchmarks.common import OUT, generate, show

# The built-in algorithm, the plugin's file or page and which example there, its name, and the nodes to search.
PAIRS = {
    "rpc, compiled": ("rpc", "examples/rpc.py", None, "my-rpc", 8000),
    "rpc, plain": ("rpc", "docs/guides/plugins-python.md", 0, "my-rpc", 100),
    "sac, compiled": ("sac", "docs/guides/plugins.md", 0, "my-sac", 200),
    "sac, plain": ("sac", "docs/guides/plugins-python.md", 1, "my-sac", 200),
}
SERIES = ["binary-30-17-52-31", "binary-105-20-5-65"]


def plugin_file(source, example):
    if example is None:
        return source
    OUT.mkdir(parents=True, exist_ok=True)
    file = OUT / f"{Path(source).stem}-{example}.py"
    file.write_text(re.findall(r"```python\n(.*?)```", Path(source).read_text(), re.S)[example])
    return file


def ratio(instance, built_in, name, nodes):
    ours, theirs = (
        cspbench.solve(instance, consistency=each, var_order="dom/ddeg", node_limit=nodes) for each in (built_in, name)
    )
    if (ours.nodes, ours.failures) != (theirs.nodes, theirs.failures):
        raise click.ClickException(f"{name} and {built_in} search different trees on {instance.name}")
    return (theirs.cpu_preprocess + theirs.cpu_search) / (ours.cpu_preprocess + ours.cpu_search)


@click.command("plugins")
@click.option("--pairs", default=5, show_default=True)
def main(pairs):
    """The documented plugins against the built-in algorithms, in alternating runs."""
    instances = {name: cspbench.load(next((generate("plugins", SERIES) / name).glob("*.xml"))) for name in SERIES}
    table = {}
    for title, (built_in, source, example, name, nodes) in PAIRS.items():
        cspbench.load_plugin(plugin_file(source, example))
        table[title] = {
            series: median(ratio(instance, built_in, name, nodes) for _ in range(pairs))
            for series, instance in instances.items()
        }
    show("Propagation and search, in times the built-in algorithm's", pd.DataFrame(table).T)
