"""The paragraphs with which `tune` ends."""

import textwrap
from collections.abc import Iterator

from cspbench.display import counted, printable
from cspbench.report.choosing import TUNED
from cspbench.tuning.judging import Judgement
from cspbench.tuning.notebook import Notebook


def summary(notebook: Notebook, judgement: Judgement, held_out: int, conclusion: str, width: int) -> Iterator[str]:
    def filled(line: str, indent: int = 0) -> str:
        return textwrap.fill(printable(line), width, subsequent_indent=" " * indent, break_on_hyphens=False)

    assert notebook.winner
    mixes, raced = counted(notebook.winner["mixes"], "mix"), counted(notebook.winner["instances"], "instance")
    yield ""
    yield filled(f"The config's solvers and {mixes} raced on {raced}.")
    yield from (filled(line, 4 * line.startswith(" ")) for line in notebook.rejection)
    if (judged := len(judgement.findings[0].run_by_both)) < held_out:
        yield filled(
            f"The budget lasted for {judged:,} of the {held_out:,} held out; the same command goes on. So far:"
        )
    else:
        yield f"On the {held_out:,} held out:"
    room = max(len(outcome) for outcome, _ in judgement.lines())
    yield from (filled(f"  {outcome:{room}}  {TUNED} {line}", room + 4) for outcome, line in judgement.lines())
    yield ""
    yield filled(conclusion)
