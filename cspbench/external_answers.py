"""Answers of external solvers that do not end the search. One rule serves new runs and stored ones."""

import re
import signal
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Any

from cspbench.record import ANSWERS, is_external, read_records
from cspbench.version import FIRST_VERSION, VERSION

STOPPED = "the solver stopped before the end of its search"
_COLOURS_AND_SOLUTIONS = re.compile(r"^(?:\x1b\[[0-9;]*m)*v[ \t].*|\x1b\[[0-9;]*m", re.MULTILINE)
# The word boundary keeps out the JVM's echo of flags such as -XX:+ExitOnOutOfMemoryError.
_OUT_OF_MEMORY = re.compile(r"\bOutOfMemory(?:Error|Exception)|bad_alloc|\bMemoryError|^c Out of memory", re.MULTILINE)
# ACE's, cosoco's and ours; then Choco's -csv line, whose state is "stopped", "running" or "killed".
_STOP_LINE = re.compile(r"^[cd][ \t*]+(?:INCOMPLETE EXPLORATION|INTERRUPTED)|^[SRK];\d+;", re.MULTILINE)
# Choco's last words, whatever its state. Its search goes on printing meanwhile, so they may start in mid-line.
_CHOCO_INTERRUPTED = b"c Unexpected resolution interruption!"
# A JVM or a shell that such a signal ends exits with 128 more than its number.
_EXITS_BY_SIGNAL = [code for each in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM) for code in (-each, 128 + each)]


class Output:
    """What a solver's log and exit code say of how it ended."""

    def __init__(self, log: bytes = b"", exit_code: int = 0) -> None:
        text = _COLOURS_AND_SOLUTIONS.sub("", log.decode(errors="replace"))
        self.ran_out_of_memory = bool(_OUT_OF_MEMORY.search(text))
        self.stopped_early = bool(_STOP_LINE.search(text)) or _CHOCO_INTERRUPTED in log or exit_code in _EXITS_BY_SIGNAL


def demote(record: MutableMapping[str, Any], output: Output, counts_all: bool) -> None:
    """Gives an unfinished run the status of a limit. Its solution, cost and count stay."""
    status, found = record.get("status"), record.get("solutions")
    if status not in ANSWERS:
        return
    # ACE calls its exploration incomplete also after the one solution that it was asked for.
    is_counting = counts_all or (isinstance(found, int) and found > 1)
    if output.ran_out_of_memory:
        record.update(status="MEMOUT", message="the solver ran out of memory before it answered")
    elif status == "SAT" and _is_optimising(record):
        record.update(status="TIMEOUT", message="the solver stopped before it proved its solution optimal")
    elif output.stopped_early and (status != "SAT" or is_counting):
        record.update(status="TIMEOUT", message=STOPPED)


def read_judged(runs: Path) -> Iterator[dict[str, Any]]:
    """The records of a `runs.jsonl`, with the statuses that today's rule gives them."""
    silent = Output()
    for record in read_records(runs):
        settings = stated if isinstance(stated := record.get("settings"), dict) else {}
        external, counts_all = is_external(settings), bool(settings.get("all"))
        # The first release judged an answer by its `s` line alone, and later ones missed Choco's interruption.
        is_old_choco = str(settings.get("preset")).startswith("choco") and record.get("version") != VERSION
        is_misjudged = is_old_choco or record.get("version") == FIRST_VERSION
        rereads = external and record.get("status") in ANSWERS and is_misjudged
        if external or not counts_all:  # under `all` our own runs leave the objective aside
            demote(record, Output(_log(runs.parent, record.get("log"))) if rereads else silent, counts_all)
        yield record


def _is_optimising(record: MutableMapping[str, Any]) -> bool:
    """A cost tells where the instance could not be read."""
    return record.get("sense") is not None or record.get("objective") is not None


def _log(directory: Path, name: object) -> bytes:
    path = directory / "logs" / Path(str(name)).name
    try:
        return path.read_bytes() if name and path.is_file() else b""
    except (OSError, ValueError):
        return b""
