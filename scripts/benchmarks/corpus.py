"""Every corpus file against its listed status, optimum and number of solutions."""

import shutil
import sys

import click

from scripts.benchmarks.common import ANSWERS, OUT, packaged, sweep
from scripts.benchmarks.outside import UsersPath, answered_folder, contradiction, listed_answers


@click.command()
@click.argument("folder", type=UsersPath(file_okay=False), required=False)
@click.option("--time-limit", default=20.0, show_default=True)
@click.option("--jobs", default=2, show_default=True)
@click.option("--fast", "use_fast", is_flag=True, help="Use the packaged config, not the defaults.")
@click.option("--learning", is_flag=True, help="Use the packaged config `learning`, without its plain turns.")
@click.option("--quick", is_flag=True, help="Only the files that a peer settles within about 4 s.")
def main(folder, time_limit, jobs, use_fast, learning, quick):
    """Checks the instances of FOLDER against its answers.tsv. The default is corpus/ in $CSPBENCH_SHARED."""
    folder = answered_folder(folder)
    listed = listed_answers(folder / "answers.tsv")
    listed = {name: row for name, row in listed.items() if row["quick"] == "yes" or not quick}
    by_name = {name.rpartition("/")[2]: row for name, row in listed.items()}
    counted = [name for name, row in listed.items() if row["solutions"] not in ("", "0")]
    wrong = 0
    for name, files, extra in (("corpus", listed, {}), ("corpus-counts", counted, {"all": True})):
        shutil.rmtree(OUT / name, ignore_errors=True)
        if not files:
            continue
        turns = {"plain_turns": False} if learning else {}
        solvers = {
            "cspbench": (packaged("fast") if use_fast else packaged("learning") if learning else {}) | extra | turns
        }
        runs = sweep(name, [folder / file for file in files], solvers, time_limit, jobs)
        print(f"{name}: {runs.status.isin(ANSWERS).sum()} of {len(runs)} solved")
        for record in runs.to_dict("records"):
            row = by_name[record["instance"].rpartition("/")[2]]
            if fault := contradiction(record, row):
                wrong += 1
                print(f"  WRONG {row['file']}: {fault}")
            elif record["status"] in ("ERROR", "UNSUPPORTED") and row["status"] != "UNSUPPORTED":
                wrong += row["quick"] == "yes"
                print(f"  {record['status']} {record['message']}")
            elif record["status"] not in ANSWERS and row["quick"] == "yes":
                print(f"  {record['status']} {row['file']}, which is quick for a peer")
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main(prog_name="scripts/corpus")
