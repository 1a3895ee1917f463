"""The packaged configs against ACE, cosoco and OR-Tools, on real models."""

from hashlib import sha256

import click
import pandas as pd

from scripts.benchmarks.common import ANSWERS, packaged, show, sweep
from scripts.benchmarks.outside import SHARED, UsersPath, listed_answers
from scripts.benchmarks.peers import PEERS, is_wrong


@click.command("models")
@click.argument("folder", type=UsersPath(file_okay=False), required=False)
@click.option("--time-limit", "limit", type=click.FloatRange(0, min_open=True), default=10, show_default=True)
@click.option("--jobs", default=2, show_default=True)
@click.option("--solver", "names", multiple=True, help="Run only these for now.")
def main(folder, limit, jobs, names):
    """`best`, `learning`, `fast` and three peers on FOLDER. The default is models/ in $CSPBENCH_SHARED."""
    folder = folder or SHARED / "models"
    if not folder.is_dir():
        raise click.UsageError(f"There is no {folder}. Name a FOLDER of instances.")
    peers = PEERS | {"OR-Tools": {"preset": "ortools"}}
    solvers = {name: packaged(name) for name in ("best", "learning", "fast")} | peers
    name = f"models-{sha256(repr((folder, limit)).encode()).hexdigest()[:8]}"
    listed = listed_answers(folder / "answers.tsv") if (folder / "answers.tsv").is_file() else {}
    runs = judged(sweep(name, [folder], solvers, limit, jobs, names), listed, limit)
    together = runs[runs.solver.isin(peers)].groupby("instance", as_index=False)
    together = together.agg({"solved": "max", "wrong": "max", "best_cost": "max", "PAR2": "min"})
    both = pd.concat([runs, together.assign(solver="the peers together")])
    aside = sorted(set(runs.instance))[2::3]
    parts = {"All": both, "Every third": both[both.instance.isin(aside)], "The rest": both[~both.instance.isin(aside)]}
    for title, part in parts.items():
        costed = runs.instance[runs.best_known.notna() & runs.instance.isin(part.instance)].nunique()
        table = part.groupby("solver").agg({"solved": "sum", "wrong": "sum", "best_cost": "sum", "PAR2": "mean"})
        show(f"{title}: {part.instance.nunique()} instances, {costed} with a known cost", table)
    ours = runs[runs.solver == "best"]
    lost = ours.instance[~ours.solved].tolist()
    show("Solved, but not by `best`", runs[runs.solved & runs.instance.isin(lost)][["instance", "solver", "cpu"]])
    short = ours[ours.best_known.notna() & ~ours.best_cost]
    show("Where `best` misses the best known cost", short[["instance", "objective", "best_known"]])
    long = runs[(runs.cpu > 1) & ~runs.solver.isin(peers)]
    print(f"\nIn our runs of over a second, checking took at most {(long.cpu_check / long.cpu).max():.1%}")
    if runs.wrong.any():
        show("Wrong answers", runs[runs.wrong][["instance", "solver", "status", "objective"]])


def judged(runs, listed, limit):
    """The best known cost is the best that is listed, or that any run has a checked solution for."""
    records = runs.to_dict("records")
    solved = [run for run in records if isinstance(run["solution"], dict)]
    best = {}
    for name in {run["instance"] for run in records}:
        found = [run for run in solved if run["instance"] == name and isinstance(run["objective"], int)]
        costs = [run["objective"] for run in found]
        costs += [int(listed[name]["best_cost"])] if name in listed and listed[name]["best_cost"] else []
        senses = {run["sense"] for run in records if run["instance"] == name}
        best[name] = (min if "minimize" in senses else max)(costs, default=None)
    runs["best_known"] = pd.Series([best[name] for name in runs.instance], runs.index, dtype=object)
    runs["wrong"] = [is_wrong(run, listed) or is_beaten(run, best[run["instance"]]) for run in records]
    runs["wrong"] |= (runs.status == "UNSAT") & runs.instance.isin([run["instance"] for run in solved])
    runs["solved"] = runs.status.isin(ANSWERS) & ~runs.wrong
    runs["best_cost"] = [run["objective"] is not None and run["objective"] == best[run["instance"]] for run in records]
    runs["PAR2"] = runs.cpu.where(runs.solved, 2 * limit)
    return runs


def is_beaten(run, best):
    """It has ruled out a cost that is known to exist."""
    bound = run["objective"] if run["status"] == "OPTIMUM" else run["bound"]
    return (
        best is not None and isinstance(bound, int) and (bound > best if run["sense"] == "minimize" else bound < best)
    )
