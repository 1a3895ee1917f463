"""What a boundary between groups costs. A strong consistency is confined to where it can prune, so the tree stays."""

from statistics import median

import click
import pandas as pd

import cspbench
from scripts.benchmarks.common import generate, show

BINARY, TABLES = "binary-100-20-5.3-65", "rand-3-60-8-110-668"
WHERE_IT_PRUNES = {BINARY: {"in_triangle": True}, TABLES: {"intersects": True}}
# The series, the consistency of the rest, the strong one, and the nodes to search.
SPLITS = [
    (BINARY, "ac3rm", "maxrpc", 3000),
    (BINARY, "ac3bit", "maxrpc-bit", 10_000),
    (BINARY, "ac3bit", "rpc", 10_000),
    (BINARY, "ac", "maxrpc-bit", 10_000),
    (BINARY, "maxrpc", "maxrpc", 3000),
    (BINARY, "maxrpc-bit", "maxrpc-bit", 10_000),
    (BINARY, "ac3bit", "my-rpc", 10_000),
    (BINARY, "my-rpc", "my-rpc", 10_000),
    (TABLES, "str2", "estr2", 2000),
    (TABLES, "ac", "fpwc", 5000),
]


def ratio(instance, select, rest, strong, nodes):
    search = {"var_order": "dom/ddeg", "node_limit": nodes}
    whole = cspbench.solve(instance, consistency=strong, **search)
    split = cspbench.solve(instance, consistency=rest, groups=[{"select": select, "consistency": strong}], **search)
    if (whole.nodes, whole.failures) != (split.nodes, split.failures):
        raise click.ClickException(f"{strong} searches another tree beside {rest} on {instance.name}")
    return split.cpu_search / whole.cpu_search


@click.command("mixing")
@click.option("--pairs", default=5, show_default=True, help="On each of three instances.")
def main(pairs):
    """The search time of two groups over that of one, on the same tree, in alternating runs."""
    cspbench.load_plugin("examples/rpc.py")
    folder = generate("mixing", WHERE_IT_PRUNES, count=3)
    instances = {name: list(map(cspbench.load, sorted((folder / name).glob("*.xml")))) for name in WHERE_IT_PRUNES}
    ratios = {
        (series, f"{rest} + {strong}"): median(
            ratio(instance, WHERE_IT_PRUNES[series], rest, strong, nodes) for instance in instances[series] * pairs
        )
        for series, rest, strong, nodes in SPLITS
    }
    show("The split's search time over the whole's", pd.Series(ratios).to_frame("median"))
