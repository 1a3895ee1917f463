"""`best` and `fast` against ACE and cosoco, over any folders and archives, and a set of harder instances."""

import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from statistics import geometric_mean, median

import click
import pandas as pd

import cspbench
from cspbench.errors import CspbenchError
from scripts.benchmarks.common import ANSWERS, GENERATED, generate, measured, packaged, show, sweep
from scripts.benchmarks.outside import UsersPath, contradiction, corpus_if_present, listed_answers, readable_files

LIMIT = 10
PEERS = {"ACE": {"preset": "ace"}, "cosoco": {"preset": "cosoco"}}
# The sizes were raised until cosoco needed a second or more. No run of cspbench had a say.
MODELS = {
    "assignment": (10, 11),
    "autocorrelation": (15, 16, 18),
    "colouring": (62, 70),
    "costas": (16,),
    "golfers": (10, 11, 12),
    "golomb": (9, 10),
    "graceful": (8,),
    "jobshop": (8,),
    "knapsack": (22, 23, 24, 25),
    "langford": (10,),
    "magic": (8, 9),
    "project": (24,),
    "quasigroup": (9,),
    "salesman": (18,),
    "schur": (60, 63),
    "steiner": (12, 13),
    "warehouse": (42,),
}
ONE_SEED = [
    *("binary-30-17-52-31", "binary-100-20-5.3-65", "binary-45-11-47-20", "rand-3-20-20-60-632", "rand-8-15-5-14-800"),
    *("rand-8-17-5-16-800", "dubois-16", "dubois-18", "bdd-like-21-133-18-78", "bdd-like-20-133-17-76", "tsp-like-20"),
    "crossword-like-6-7",
]
TWO_SEEDS = [
    *("binary-27-17-58-31", "binary-105-20-5-65", "binary-40-11-53-20", "binary-40-80-14-80", "rand-3-17-20-51-632"),
    *("rand-3-18-20-54-632", "rand-5-16-8-23-750", "pret-like-48", "crossword-like-6-6"),
]


def harder_instances():
    models = Path(__file__).with_name("models.py")
    for name, sizes in MODELS.items():
        for size in sizes:
            path = (GENERATED / "harder" / name / f"{name}-{size}.xml").resolve()
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                line = [sys.executable, models, f"{name}-{size}", f"-output={path}"]
                subprocess.run(line, check=True, stdout=subprocess.DEVNULL, cwd=path.parent)
    generate("harder", ONE_SEED)
    return generate("harder", TWO_SEEDS, count=2)


def is_tables_or_binary(path):
    try:
        return all(each.kind == "extension" or len(each.scope) <= 2 for each in cspbench.load(path).constraints)
    except CspbenchError:
        return False


@click.command("peers")
@click.argument("paths", metavar="[PATH]...", type=UsersPath(), nargs=-1)
@click.option("--harder/--no-harder", default=None, help="Add 60 generated instances.  [default: without a PATH]")
@click.option("--answers", type=UsersPath(dir_okay=False), help="Known answers.  [default: a folder's answers.tsv]")
@click.option("--time-limit", "limit", type=click.FloatRange(0, min_open=True), default=LIMIT, show_default=True)
@click.option("--jobs", default=1, show_default=True)
@click.option("--solver", "names", multiple=True, help="Run only these for now.")
def main(paths, harder, answers, limit, jobs, names):
    """`best`, `fast`, ACE and cosoco on these folders or archives.

    Without a PATH: on the generated instances, and on corpus/ in $CSPBENCH_SHARED where that exists. Those two take
    about 45 minutes of CPU.
    """
    given, harder = list(paths) or corpus_if_present(), not paths if harder is None else harder
    if not given and not harder:
        raise click.UsageError("Name a folder or an archive of instances.")
    if not given:
        print("No folder or archive was named, so only the generated instances are run.")
    tables = [answers] if answers else [path / "answers.tsv" for path in given if (path / "answers.tsv").is_file()]
    listed = {name: row for table in tables for name, row in listed_answers(table).items()}
    generated = [harder_instances().resolve()] if harder else []
    files = readable_files(given + generated)
    solvers = {"best": packaged("best"), "fast": packaged("fast")} | PEERS
    # A sweep resumes, so other files or another limit need a folder of their own.
    is_standard = not paths and harder and limit == LIMIT
    name = "peers" if is_standard else f"peers-{sha256(repr((given, harder, limit)).encode()).hexdigest()[:8]}"
    runs = sweep(name, given + generated, solvers, limit, jobs, names)
    own = {each for each, path in files.items() if harder and path.is_relative_to(generated[0])}
    runs["set"] = ["harder" if each in own else "given" if paths else "corpus" for each in runs.instance]
    runs["wrong"] = [is_wrong(run, listed) for run in runs.to_dict("records")]
    runs["wrong"] |= (runs.status == "UNSAT") & runs.instance.isin(runs.instance[runs.solution.notna()])
    runs["solved"] = runs.status.isin(ANSWERS) & ~runs.wrong
    runs["PAR2"] = runs.cpu.where(runs.solved, 2 * limit)
    summary = {"solved": "sum", "wrong": "sum", "PAR2": "mean"}
    sets = pd.concat([runs, runs.assign(set="both")]) if runs.set.nunique() > 1 else runs
    show("Per set", sets.groupby(["set", "solver"]).agg(summary))
    print(f"{len(listed.keys() & set(runs.instance))} of {runs.instance.nunique()} files have a listed answer to check")
    found = runs[runs.solved].astype({"objective": str}).groupby("instance")[["status", "objective"]].nunique()
    print(f"Files on which the answers differ: {', '.join(found.index[found.max(axis=1) > 1]) or 'none'}")
    times = runs.pivot(index="instance", columns="solver", values="PAR2")
    if set(times) == set(solvers):
        compare(times, files, limit)


def is_wrong(run, listed):
    if run["status"] == "ERROR":
        return "solution is wrong" in run["message"]
    return bool(run["instance"] in listed and contradiction(run, listed[run["instance"]]))


def compare(times, files, limit):
    peer = times[["ACE", "cosoco"]].min(axis=1)
    if len(lost := times[(times.best > 1) & (times.best > peer)]):
        show("Where `best` takes over a second, and more than a peer", lost)
    hard = times.index[peer.between(1, limit)]
    tabular = [name for name in hard if name in files and is_tables_or_binary(files[name])]
    # A sweep leaves Python's start-up out of our time, and counts the peers' own.
    line = sys.executable, "-m", "cspbench", "solve", "instances/xcsp2/queens-6.xml"
    start_up = median(measured(*line)[2] for _ in range(9))
    for title, names in {
        "Tables and binary, better peer over 1 s": tabular,
        "All kinds, better peer over 1 s": hard,
        "All kinds, better peer under 0.1 s": times.index[peer < min(0.1, limit)],
    }.items():
        if not len(names):
            print(f"{title}: no files")
            continue
        without, whole = (geometric_mean((times.best[names] + extra) / peer[names]) for extra in (0, start_up))
        print(f"{title}: {without:.2f} of its CPU on {len(names)} files; {whole:.2f} with {start_up:.2f} s of start-up")
