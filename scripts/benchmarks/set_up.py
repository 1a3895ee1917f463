"""What a strong consistency costs before it prunes anything, on the real series where that decides a verdict."""

import click
import pandas as pd

import cspbench
from scripts.benchmarks.common import OUT, show, sweep
from scripts.benchmarks.outside import SHARED

TABLES = {"str2": "apc-rmc rmc estr2 hostr", "gac-va": "rpwc rpic maxrpwc1 maxrpwc+r", "ct": "fpwc"}
BINARY = {"ac": "sac sac1 nsac poac scdc", "ac3rm": "rpc3 maxrpc maxrpc3rm", "ac3bit": "rpc pic nic maxrpc-bit"}
# Each series, the step between the files taken, and the algorithms by their baselines.
SERIES = {
    "tables/jnhSat": (4, TABLES),
    "tables/jnhUnsat": (8, TABLES),
    "tables/ssa": (1, TABLES),
    "binary/ehi-85": (25, BINARY),
}


@click.command("set-up")
def main():
    """Reading plus set-up over the baseline's, on series/ in $CSPBENCH_SHARED."""
    ratios = {}
    for series, (step, families) in SERIES.items():
        files = sorted((SHARED / "series" / series).glob("*.xml*"))[::step]
        if not files:
            raise click.UsageError(f"There are no instances in {SHARED / 'series' / series}.")
        baselines = {name: baseline for baseline, names in families.items() for name in names.split()}
        solvers = {name: {"consistency": name, "node_limit": 0} for name in [*families, *baselines]}
        folder = f"set-up-{series.partition('/')[2]}"
        sweep(folder, files, solvers, 30, repeats=3)
        runs = cspbench.read_results(OUT / folder).eval("cost = cpu_parse + cpu_init")
        cost = runs.pivot_table(index="instance", columns="solver", values="cost", aggfunc="min")
        over = pd.DataFrame({name: cost[name] / cost[baseline] for name, baseline in baselines.items()})
        ratios |= {(series, "median"): over.median(), (series, "most"): over.max()}
    show("Reading plus set-up, in times the baseline's", pd.DataFrame(ratios))
