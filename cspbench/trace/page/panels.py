"""What the page holds of each trace. Values may exceed JavaScript's integers, so they are worked on here."""

from collections.abc import Sequence
from typing import Any

from cspbench.display import counted, printable
from cspbench.model.variables import Domain, Variable
from cspbench.trace import wording
from cspbench.trace.comparison import Counterpart, counterparts, is_comparable
from cspbench.trace.run import Trace
from cspbench.trace.steps import Backtrack, Cause, Decision, Failure, Removal, Revision, Solution, Step, narrowed

# A larger domain is written out, not drawn as cells.
_MOST_CELLS = 32
_MOST_RUNS = 8
_LONGEST_SENTENCE = 400


def panels(traces: Sequence[Trace]) -> list[dict[str, Any]]:
    """Each tree is set against the next, and the last against the first."""
    return [_panel(trace, traces[(at + 1) % len(traces)]) for at, trace in enumerate(traces)]


def _panel(trace: Trace, other: Trace) -> dict[str, Any]:
    grid, name = _Grid(trace), printable(other.tracer.record.solver)
    notes = [wording.stop_note(trace.tracer), *trace.tracer.record.warnings]
    matched: list[Counterpart] = []
    if other is not trace and is_comparable(trace.instance, other.instance, other.steps):
        matched = counterparts(trace.instance, trace.steps, other.steps)
    elif other is not trace:
        notes.append(f"What {name} cuts off is not marked, since it restarts or has other variables.")
    cut_off = sum(each.is_cut_off for each in matched)
    steps = grid.steps()
    return {
        "name": printable(trace.tracer.record.solver),
        "outcome": wording.outcome(trace.tracer),
        "notes": [printable(note) for note in notes if note],
        "saving": f"{name} cuts off {cut_off:,} of these nodes" if cut_off else None,
        "data": {
            "rows": grid.rows(),
            "scopes": list(grid.scopes),
            "steps": steps,
            "counterparts": [[step, int(is_cut_off)] for step, is_cut_off in matched],
        },
    }


class _Grid:
    """A row for each variable, in the file's order even under `shuffle`."""

    def __init__(self, trace: Trace) -> None:
        self.scopes: dict[tuple[int, ...], int] = {}
        self._instance, self._steps = trace.instance, trace.steps
        declared = given.by_name if (given := trace.tracer.run.instance) and trace.tracer.narrator else {}
        self._variables = sorted(
            self._instance.variables, key=lambda x: declared[x.name].index if x.name in declared else len(declared)
        )
        self._row_of = {x: row for row, x in enumerate(self._variables)}
        self._columns = self._columns_by_domain()

    def rows(self) -> list[dict[str, Any]]:
        return [{"name": printable(x.name)} | self._start(x) for x in self._variables]

    def steps(self) -> list[dict[str, Any]]:
        domains = {x: x.domain for x in self._variables}
        trail: list[tuple[int, Variable, Domain]] = []
        entries = []
        for step in self._steps:
            entry = self._entry(step)
            while trail and trail[-1][0] > step.depth:
                _, x, domains[x] = trail.pop()
            if isinstance(step, Decision | Removal):
                x, before = step.variable, domains[step.variable]
                trail.append((step.depth, x, before))
                domains[x] = narrowed(before, step)
                if columns := self._columns.get((x.domain, x.symbolic)):
                    entry["lost"] = [columns[value] for value in before - domains[x]]
                else:
                    entry["left"] = self._written(x, domains[x])
            entries.append(entry)
        return entries

    def _entry(self, step: Step) -> dict[str, Any]:
        text = wording.sentence(self._instance, step)
        text = text if len(text) <= _LONGEST_SENTENCE else f"{text[:_LONGEST_SENTENCE]}…"
        entry: dict[str, Any] = {"node": step.node, "text": text}
        match step:
            case Decision(variable=x):
                value = printable(str(self._instance.shown(x, step.value)))
                entry |= {"kind": "decide", "parent": step.parent, "row": self._row_of[x]}
                entry |= {"value": value, "assigns": step.assigns}
            case Removal():
                entry |= {"kind": "remove"} | self._subject(step.variable, step.cause)
            case Revision():
                entry |= {"kind": "revise"} | self._subject(step.variable, step.cause)
            case Failure():
                entry |= {"kind": "fail"} | self._subject(step.emptied, step.cause)
            case Backtrack():
                entry["kind"] = "backtrack" if step.how == "step" else step.how
            case Solution():
                entry["kind"] = "solution"
        return entry

    def _subject(self, x: Variable | None, cause: Cause) -> dict[str, Any]:
        scope = tuple(self._row_of[each] for each in cause.constraint.scope) if cause.constraint else ()
        return {"scope": self.scopes.setdefault(scope, len(self.scopes))} | ({"row": self._row_of[x]} if x else {})

    def _columns_by_domain(self) -> dict[tuple[Domain, bool], dict[int, int]]:
        """Equal values stand under each other, if that leaves the grid narrow enough."""
        drawn = {(x.domain, x.symbolic) for x in self._variables if x.domain.size <= _MOST_CELLS}
        columns = {}
        for symbolic in (False, True):
            domains = [domain for domain, kind in drawn if kind == symbolic]
            union = Domain.union(domains)
            for domain in domains:
                values = union if union.size <= _MOST_CELLS else domain
                columns[domain, symbolic] = {value: column for column, value in enumerate(values) if value in domain}
        return columns

    def _start(self, x: Variable) -> dict[str, Any]:
        if not (columns := self._columns.get((x.domain, x.symbolic))):
            return {"left": self._written(x, x.domain)}
        cells: list[str | None] = [None] * (max(columns.values()) + 1)
        for value, column in columns.items():
            cells[column] = printable(str(self._instance.shown(x, value)))
        return {"cells": cells}

    def _written(self, x: Variable, domain: Domain) -> str:
        text = wording.values(self._instance, x, Domain(domain.ranges[:_MOST_RUNS]))
        more = " …" if len(domain.ranges) > _MOST_RUNS else ""
        return printable(f"{text}{more} ({counted(domain.size, 'value')})" if domain.size > 1 else text)
