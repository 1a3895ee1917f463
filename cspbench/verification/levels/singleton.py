"""The levels that probe: a value stays if the network survives its assignment."""

from collections.abc import Callable, Collection
from functools import partial

from cspbench.model.constraints import Constraint
from cspbench.model.variables import Variable
from cspbench.verification.levels.arc import ac
from cspbench.verification.reference import Closure, Constraints, Domains, Row, in_solutions, rows_within, valid


def probing(
    constraints: Constraints,
    domains: Domains,
    inner: Closure,
    probed: Collection[Variable],
    probe_of: Callable[[Variable], Closure] | None = None,
) -> Domains | None:
    """`inner` holds throughout, and is what a probe of x enforces unless `probe_of(x)` says otherwise."""
    while (closed := inner(domains)) is not None:
        safe, domains = in_solutions(constraints, closed), dict(closed)
        for x in probed:
            probe = probe_of(x) if probe_of else inner
            domains[x] = {a for a in closed[x] if (x, a) in safe or probe(closed | {x: {a}})}
        if domains == closed:
            return closed
        if not all(domains.values()):
            break
    return None


def nsac(constraints: Constraints, domains: Domains) -> Domains | None:
    """A probe sees the constraints whose scopes lie within x and its neighbours."""

    def probe_of(x: Variable) -> Closure:
        near = {y for c in constraints if x in c.scope for y in c.scope}
        return partial(ac, [c for c in constraints if near.issuperset(c.scope)])

    variables = {x for c in constraints for x in c.scope}
    return probing(constraints, domains, partial(ac, constraints), variables, probe_of)


def poac(constraints: Constraints, domains: Domains) -> Domains | None:
    """x=a stays if every variable has a value whose probe succeeds and keeps x=a."""
    variables = {x for c in constraints for x in c.scope}
    while (closed := ac(constraints, domains)) is not None:
        doubtful = {(x, a) for x in variables for a in closed[x]} - in_solutions(constraints, closed)
        domains = closed
        for y in variables:
            unkept = {(x, a) for x, a in doubtful if a in domains[x]}
            for b in domains[y]:
                if unkept and (left := ac(constraints, domains | {y: {b}})):
                    unkept = {(x, a) for x, a in unkept if a not in left[x]}
            domains = {x: {a for a in values if (x, a) not in unkept} for x, values in domains.items()}
            if not all(domains.values()):
                return None
        if domains == closed:
            return closed
    return None


def scdc(constraints: Constraints, domains: Domains) -> Domains | None:
    """A value stays if its probe succeeds, and a binary constraint's pair if each value survives the other's probe."""
    tables = {c: valid(c, domains) for c in constraints}
    variables = {x for c in constraints for x in c.scope}
    while (closed := _ac_on_tables(tables, domains)) is not None:
        if len(in_solutions(constraints, closed)) == sum(len(closed[x]) for x in variables):
            return closed
        probes = {(x, a): _ac_on_tables(tables, closed | {x: {a}}) for x in variables for a in closed[x]}
        domains = closed | {x: {a for a in closed[x] if probes[x, a]} for x in variables}
        kept = {
            c: [row for row in rows if len(row) != 2 or all(_keeps(probes.get(item), row) for item in row.items())]
            for c, rows in tables.items()
        }
        if (domains, kept) == (closed, tables):
            return closed
        tables = kept
    return None


def _keeps(domains: Domains | None, row: Row) -> bool:
    return domains is not None and all(a in domains[x] for x, a in row.items())


def _ac_on_tables(tables: dict[Constraint, list[Row]], domains: Domains) -> Domains | None:
    while True:
        before, domains = domains, dict(domains)
        for constraint, rows in tables.items():
            if not (left := rows_within(rows, domains)):
                return None
            domains |= {x: {row[x] for row in left} for x in constraint.scope}
        if domains == before:
            return domains
