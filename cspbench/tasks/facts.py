"""An instance's size and structure, and what each group of a config would take."""

from collections.abc import Mapping
from typing import Any

from cspbench.config.structure import summary
from cspbench.errors import LimitReached
from cspbench.model.instance import Instance
from cspbench.solver.settings import Settings

# As `info --json` prints them. The keys are described in docs/reference/selectors.md.
Facts = dict[str, Any]


def facts_of(instance: Instance, solvers: Mapping[str, Settings] | None) -> Facts:
    facts = {**summary(instance), "warnings": list(instance.warnings)}
    if solvers is not None:
        facts["solvers"] = {name: _groups(instance, settings) for name, settings in solvers.items()}
    return facts


def solvers_of(source: str, name: str | None) -> dict[str, Settings]:
    # Here, so that `info` without a config does not wait for the YAML and schema libraries.
    from cspbench.config.loading import load_config
    from cspbench.config.solvers import InternalSolver

    config = load_config(source)
    chosen = [config.internal_solver(name)] if name else config.solvers.values()
    return {each.name: each.settings for each in chosen if isinstance(each, InternalSolver)}


def _groups(instance: Instance, settings: Settings) -> dict[str, Any]:
    from cspbench.solver.accounts import candidate_facts
    from cspbench.solver.plan import plan
    from cspbench.transform import encode

    known = len(instance.warnings)
    try:
        solved = encode(instance, settings.encoding).instance if settings.encoding else instance
    except LimitReached as limit:
        return {"encoding": settings.encoding, "groups": [], "warnings": [str(limit)]}
    planned = plan(solved, settings)
    selects = [*(group.select.as_dict() for group in settings.groups), None]
    groups = [
        {"select": select, "consistency": str(part.consistency), "constraints": len(part.constraints)}
        | ({"when": str(part.when)} if part.when else {})
        for select, part in zip(selects, planned.parts, strict=True)
    ]
    for part in planned.parts:
        if part.consistency.algorithm.expands_to:
            constraints, sizes = (
                [solved.constraints[k] for k in part.constraints],
                [each.size for each in planned.domains],
            )
            groups += [
                {"select": None} | candidate_facts(candidate)
                for candidate in part.consistency.algorithm.candidates(constraints, sizes)
            ]
    if planned.fallback:
        groups.append({"select": None, "consistency": "ac", "constraints": len(planned.fallback)})
    return {"encoding": settings.encoding, "groups": groups, "warnings": solved.warnings[known:] + planned.warnings}
