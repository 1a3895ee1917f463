"""Instances that are no part of the project: the folders and archives that a user names, and their listed answers."""

import os
import sys
from collections import defaultdict
from pathlib import Path

import click

from cspbench.errors import CspbenchError
from cspbench.report.alarms import against_known
from cspbench.runner.sweep.answers import answer_in, read_answers, rows_of
from cspbench.runner.sweep.instances import find_instances
from scripts.benchmarks.common import ANSWERS, OUT

SHARED = Path(os.environ.get("CSPBENCH_SHARED", Path(__file__).resolve().parents[3] / "shared")).resolve()
CORPUS = SHARED / "corpus"


class UsersPath(click.Path):
    """The scripts move to the project's root, but a path counts from where they were called."""

    def __init__(self, **demands):
        super().__init__(exists=True, path_type=Path, **demands)

    def convert(self, value, param, ctx):
        path = os.path.join(os.environ.get("CSPBENCH_CALLED_FROM", ""), value)
        return super().convert(os.path.abspath(path), param, ctx)


def corpus_if_present():
    """What stands in where the user names no path."""
    return [CORPUS] if CORPUS.is_dir() else []


def answered_folder(given):
    """For the scripts that cannot do without answers."""
    folder = given or CORPUS
    if not (folder / "answers.tsv").is_file():
        raise click.UsageError(
            f"{folder} has no answers.tsv. Name a FOLDER of instances with one; see docs/measurements/benchmarks.md."
        )
    return folder


def readable_files(paths):
    """By the names that a sweep of these paths gives them."""
    try:
        return {each.name: Path(each.path) for each in find_instances(paths, OUT) if each.sha256}
    except CspbenchError as error:
        sys.exit(f"Error: {error}")


def listed_answers(table):
    """The rows of an answers.tsv, by `file`. A column that it lacks is empty."""
    try:
        read_answers(table)
    except CspbenchError as error:
        sys.exit(f"Error: {error}")
    return {row["file"]: defaultdict(str, row) for _, row in rows_of(table)}


def contradiction(record, listed):
    """How a record differs from the listed answer; None if it does not."""
    # Stricter than a sweep: these tables also tell SAT from OPTIMUM, which shows an objective that was not read.
    if record["status"] in ANSWERS and listed["status"] and record["status"] != listed["status"]:
        return f"{record['status']}, listed {listed['status']}"
    return against_known(answer_in(listed), record)
