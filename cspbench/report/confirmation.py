"""How many refutations and optima are confirmed. A solution can be checked, but a proof can only be seconded."""

from collections.abc import Iterator, Set

import pandas as pd

from cspbench.display import counted
from cspbench.report import text
from cspbench.report.study import Study
from cspbench.report.tables.table import Block, Column, Table, label, numbers, text_columns

_KINDS = {"UNSAT": "refutations", "OPTIMUM": "optima"}
_COUNTS = ("confirmed", "by a known answer", "by another solver", "contradicted")


class Confirmation:
    def __init__(self, study: Study, ruled_out: Set[tuple[str, str]]) -> None:
        self._solvers = study.solvers
        runs = study.runs[study.runs["status"].isin(_KINDS) & ~study.runs["superseded"]]
        proofs = runs.drop_duplicates(["instance", "solver", "status"])
        known = [study.answers.get(content, {}) for content in proofs["content"]]
        is_known = [
            answer.get("satisfiable") is False
            if status == "UNSAT"
            else cost is not None and answer.get("optimum") == cost
            for answer, status, cost in zip(known, proofs["status"], proofs["objective"], strict=True)
        ]
        claims = zip(proofs["instance"], proofs["solver"], strict=True)
        contradicted = pd.Series([claim in ruled_out for claim in claims], proofs.index, dtype=bool)
        by_answer = pd.Series(is_known, proofs.index, dtype=bool) & ~contradicted
        by_solver = proofs[~contradicted].duplicated(["instance", "status"], keep=False)
        by_solver = by_solver.reindex(proofs.index, fill_value=False)
        flags = dict(zip(_COUNTS, (by_answer | by_solver, by_answer, by_solver, contradicted), strict=True))
        self._proofs = proofs[["instance", "solver", "status"]].assign(**flags)

    def sentences(self) -> Iterator[str]:
        for status, what in (("UNSAT", "refuted"), ("OPTIMUM", "with a proved optimum")):
            own = self._proofs[self._proofs["status"] == status].groupby("instance")[list(_COUNTS)].any()
            if len(own):
                confirmed, by_answer, by_solver, contradicted = (int(own[name].sum()) for name in _COUNTS)
                sentence = f"Of {counted(len(own), 'instance')} {what}, {confirmed:,} {_are(confirmed)} confirmed"
                if confirmed:
                    sentence += f": {by_answer:,} by a known answer, and {by_solver:,} by a second solver"
                yield (
                    f"{sentence}; {contradicted:,} {_are(contradicted)} contradicted."
                    if contradicted
                    else f"{sentence}."
                )

    def table(self) -> Table:
        caption = (
            "Of the instances that a solver refuted, or on which it proved an optimum: on how many a known answer or "
            "another solver of this report agrees, and on how many a solution or a known answer rules it out. Two of "
            "cspbench's own solvers share much of their code, so an external solver or a known answer says more."
        )
        columns = [*text_columns("solver", "proofs"), *map(Column, ("instances", *_COUNTS))]
        table = Table("confirmed", "Confirmed refutations and optima", caption, columns, stub=2)
        groups = dict(list(self._proofs.groupby(["solver", "status"])))
        for solver in self._solvers:
            for status, kind in _KINDS.items():
                if (own := groups.get((solver, status))) is not None:
                    cells = numbers([len(own), *(own[name].sum() for name in _COUNTS)], text.count)
                    table.blocks.append(Block([label(solver), label(kind)], [cells]))
        return table


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
