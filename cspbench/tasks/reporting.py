"""From sweeps' directories to their report."""

from collections.abc import Sequence
from pathlib import Path

from cspbench.catalogue import describe
from cspbench.errors import InputError
from cspbench.report.assemble import Choices, Report
from cspbench.report.study import load_study

_RESULTS = Path("results")


def make_report(
    directories: Sequence[Path],
    solvers: Sequence[str],
    series: Sequence[str],
    groups: Sequence[tuple[str, str]],
    choices: Choices,
) -> tuple[Report, Path]:
    """Also returns where it is written by default. With no directories, it is about the newest sweep."""
    directories = directories or [_newest_sweep()]
    return Report(load_study(directories, solvers, series, groups), choices, describe), directories[0] / "report"


def _newest_sweep() -> Path:
    found = list(_RESULTS.rglob("runs.jsonl"))
    if not found:
        raise InputError(f"no sweep under {_RESULTS}/: run `cspbench sweep` first, or name a sweep's directory")
    return max(found, key=lambda path: path.stat().st_mtime).parent
