"""Makes a counterexample smaller for as long as it shows its fault."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from cspbench.model.conditions import Global
from cspbench.model.constraints import Constraint, Extension, Relation
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain
from cspbench.transform.rebuilding import Rebuilt
from cspbench.verification.examining import Fault
from cspbench.verification.reference import Domains, allowed, declared
from cspbench.xcsp import read_instance, write_instance

_MOST_TRIES = 600
_MOST_ENDLESS_TRIES = 2
# From more constraints than this, whole stretches are dropped first.
_FEW_CONSTRAINTS = 30


def shrunk(
    instance: Instance, fault: Fault, fault_of: Callable[[Instance], Fault | None], most_tries: int = _MOST_TRIES
) -> tuple[Instance, Fault]:
    """Each candidate is judged as it reads back from its file, so the file is sure to show the fault."""
    tries = endless = place = since_progress = 0
    with tempfile.TemporaryDirectory(prefix="cspbench-") as scratch:
        path = Path(scratch, "candidate.xml")
        candidates = list(_smaller(instance, fault))
        while since_progress < len(candidates) and tries < most_tries and endless < _MOST_ENDLESS_TRIES:
            write_instance(_rebuilt(instance, *candidates[place % len(candidates)]), path)
            candidate = read_instance(path)
            found = fault_of(candidate)
            tries += 1
            endless += bool(found and found.kind == "endless")
            if found and found.kind == fault.kind and found.stage <= fault.stage:
                instance, fault, since_progress = candidate, found, 0
                candidates = list(_smaller(instance, fault))
            else:
                place, since_progress = place + 1, since_progress + 1
    return instance, fault


def _smaller(instance: Instance, fault: Fault) -> Iterator[tuple[Domains, list[Constraint]]]:
    domains, constraints = declared(instance), instance.constraints
    if fault.decided and fault.decided != domains:
        yield fault.decided, constraints
    for parts in (2, 4, 8, 16) if len(constraints) > _FEW_CONSTRAINTS else ():
        for start, end in pairwise(len(constraints) * k // parts for k in range(parts + 1)):
            yield domains, constraints[:start] + constraints[end:]
    for k in range(len(constraints) if len(constraints) > 1 else 0):
        yield domains, constraints[:k] + constraints[k + 1 :]
    for x, values in domains.items():
        for half in (sorted(values)[::2], sorted(values)[1::2]) if len(values) > 4 else ():
            yield domains | {x: set(half)}, constraints
        for a in sorted(values) if len(values) > 1 else ():
            yield domains | {x: values - {a}}, constraints
    for k, constraint in enumerate(constraints):
        if not isinstance(constraint, Global) and not _is_plain_table(constraint):
            yield domains, [*constraints[:k], as_table(constraint), *constraints[k + 1 :]]


def _is_plain_table(constraint: Constraint) -> bool:
    """Supports, each listed once and within the domains. XCSP3 writes a unary table as values, which is plain too."""
    if not isinstance(constraint, Extension) or not allowed(constraint):
        return len(constraint.scope) < 2 or not allowed(constraint)
    return constraint.relation.positive and constraint.relation.tuples.tolist() == _cells(constraint)


def _cells(constraint: Constraint) -> list[list[int]]:
    return [list(row.values()) for row in allowed(constraint)]


def as_table(constraint: Constraint) -> Extension:
    cells = np.array(_cells(constraint), np.int64).reshape(-1, len(constraint.scope))
    return Extension(constraint.scope, Relation(cells, positive=True), constraint.label)


def _rebuilt(source: Instance, domains: Domains, constraints: Sequence[Constraint]) -> Instance:
    """On these domains, without the variables that no constraint has."""
    used = {x for constraint in constraints for x in constraint.scope}
    rebuilt = Rebuilt(source, [x for x in domains if x in used], {x: Domain.of(domains[x]) for x in used})
    for constraint in constraints:
        rebuilt.keep(constraint)
    return rebuilt.instance
