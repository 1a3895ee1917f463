"""A measured run as its entry in profile.json. docs/reference/profiles.md describes the keys."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from cspbench.model.instance import Instance
from cspbench.model.naming import constraint_ids
from cspbench.profile import runs
from cspbench.runner.run.run import Run
from cspbench.solver.profiling.instrument import Phase
from cspbench.solver.profiling.ledger import Row
from cspbench.solver.profiling.levels import is_strong

Entry = dict[str, Any]
_COUNTS = ("removed", "removed_beyond_ac", "wipeouts", "wipeouts_beyond_ac")
_FROM_RECORD = ("status", "message", "nodes", "failures", "solutions", "objective", "cpu", "warnings", "settings")
_SWITCHED = (
    *("consistency", "constraints", "when", "chosen_by", "at_root"),
    *("nodes_asked", "nodes_on", "nodes_pruned", "nodes_failed", "nodes_on_by_depth"),
)


def solver_entry(run: Run, phases: list[Phase]) -> Entry:
    record = run.record
    # Propagators are timed by the wall clock, which also runs while other processes have the processor.
    tick = 1e-9 * min(record.cpu / record.wall, 1) if record.wall else 1e-9
    has_counts = runs.has_counts(run, phases)
    by_depth = [_total(rows) for rows in zip(*[phase.ledger.rows("depths") for phase in phases], strict=True)]
    while len(by_depth) > 1 and not any(by_depth[-1]):
        by_depth.pop()
    outside = _total([phase.ledger.outside_groups() for phase in phases])
    entry = {key: getattr(record, key) for key in _FROM_RECORD} | {"work": runs.work_of(run)}
    entry["propagation"] = _measures(_total(by_depth), tick, has_counts) if phases else None
    entry["groups"] = [group for phase in phases for group in _groups(phase, tick)]
    entry["switched"] = [
        {key: group.get(key) for key in _SWITCHED} for group in record.groups if "nodes_on_by_depth" in group
    ]
    entry["objective_and_nogoods"] = _measures(outside, tick, has_counts) if outside.work else None
    entry["depths"] = [
        {"depth": depth, "nodes": row.nodes} | _measures(row, tick, has_counts) for depth, row in enumerate(by_depth)
    ]
    entry["constraints"] = _constraints(run.solver.instance, phases, tick, has_counts) if run.solver else []
    return entry


def _total(rows: Sequence[Row]) -> Row:
    return Row(*[sum(row[column] for row in rows) for column in range(len(Row._fields))])


def _measures(row: Row, tick: float, has_counts: bool) -> Entry:
    counts = {name: getattr(row, name) if has_counts else None for name in _COUNTS}
    return {"time": round(row.nanoseconds * tick, 9), "work": row.work} | counts


def _groups(phase: Phase, tick: float) -> list[Entry]:
    sizes = Counter(phase.homes)
    return [
        {"consistency": str(choice), "strong": is_strong(choice), "preprocess": phase.is_preprocess}
        | {"constraints": sizes[number], "when": rule and str(rule)}
        | _measures(row, tick, phase.has_root)
        for number, (choice, rule, row) in enumerate(
            zip(phase.groups, phase.rules, phase.ledger.rows("groups"), strict=True)
        )
        if sizes[number] or row.work
    ]


def _constraints(instance: Instance, phases: Sequence[Phase], tick: float, has_counts: bool) -> list[Entry]:
    by_phase = [_with_shares(phase) for phase in phases]
    maintained = phases[-1] if phases and not phases[-1].is_preprocess else None
    entries = []
    for at, (name, constraint) in enumerate(zip(constraint_ids(instance), instance.constraints, strict=True)):
        rows = [rows[at] for rows in by_phase]
        entry = {"id": name, "kind": constraint.kind, "scope": [variable.name for variable in constraint.scope]}
        entries.append(
            entry
            | {"consistency": maintained and str(maintained.groups[maintained.homes[at]]), "verdict": None}
            | _measures(_total(rows), tick, has_counts)
            | ({} if rows and all(row.work for row in rows) else {"time": None, "work": None})
        )
    return entries


def _with_shares(phase: Phase) -> list[Row]:
    """The time of a propagator of many constraints is divided among them by their work."""
    rates = [row.shared_nanoseconds / max(row.shared_work, 1) for row in phase.ledger.rows("groups")]
    return [
        row._replace(
            work=row.work + row.shared_work, nanoseconds=row.nanoseconds + round(row.shared_work * rates[home])
        )
        for row, home in zip(phase.ledger.rows("constraints"), phase.homes, strict=True)
    ]
