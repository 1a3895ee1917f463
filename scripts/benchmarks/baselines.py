"""Is an algorithm tuned as well as its baseline? Where it can prune no more, it should take about the same time."""

import json
import random
import subprocess
import sys
from itertools import product

import click
import pandas as pd

from scripts.benchmarks.common import GENERATED, show, sweep

SIDE, VALUES, CONSTRAINTS, FORBIDDEN = 30, 17, 330, 114
NODES = 20_000
# Those that reach further than arc consistency even on a bipartite graph, or not as far.
OTHER_TREES = {"nc", "dac", "bounds", "inverse", "pc1", "pc2", "pc4", "pc5", "ij", "singleton", "sac", "srpc"}
OTHER_TREES |= {"sac1", "poac", "apoac", "scdc"}


def bipartite():
    """No triangle, and no two constraints on one pair: the strong consistencies have nothing to work on."""
    rng, pairs = random.Random(0), list(product(range(VALUES), repeat=2))
    constraints = [
        f"<extension><list>x[{x}] x[{SIDE + y}]</list><conflicts>"
        + "".join(f"({a},{b})" for a, b in sorted(rng.sample(pairs, FORBIDDEN)))
        + "</conflicts></extension>"
        for x, y in rng.sample(list(product(range(SIDE), repeat=2)), CONSTRAINTS)
    ]
    path = GENERATED / "bipartite.xml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[{2 * SIDE}]">0..{VALUES - 1}</array>'
        f"</variables><constraints>{''.join(constraints)}</constraints></instance>"
    )
    return path


@click.command("baselines")
def main():
    """Each algorithm's search time over its baseline's, on one tree."""
    listing = json.loads(subprocess.check_output([sys.executable, "-m", "cspbench", "list", "--json"]))
    entries = {each["name"]: each for each in listing["consistencies"] if each["name"] not in OTHER_TREES}
    solvers = {
        name: {
            "consistency": name + (":p=0.5" if name.startswith("p-") else ""),
            "var_order": "dom/ddeg",
            "node_limit": NODES,
        }
        for name in entries
    }
    runs = sweep("baselines", [bipartite()], solvers, 60, repeats=3).set_index("solver")
    if runs.failures.nunique() > 1 or set(runs.nodes) != {NODES}:
        sys.exit("The algorithms took different trees, so their times do not compare.")
    table = pd.DataFrame({"baseline": {name: each["baseline"] for name, each in entries.items()}})
    table["search"] = runs.cpu_search
    table["ratio"] = table.search / table.baseline.map(runs.cpu_search)
    show(f"The first {NODES:,} nodes on a bipartite graph", table.sort_values(["baseline", "ratio"]))
