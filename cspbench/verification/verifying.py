"""`cspbench verify`: which networks an algorithm is tried on, and what comes of it."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import cycle, islice
from math import prod
from typing import NamedTuple

from cspbench.errors import ConfigError, InputError
from cspbench.model.constraints import Function
from cspbench.model.instance import Instance
from cspbench.preloading import preload
from cspbench.solver import registry
from cspbench.solver.when import choose_rule, rules
from cspbench.verification import kinds, larger_networks, networks, placing
from cspbench.verification.comparing import Comparison, TooCostlyError
from cspbench.verification.examining import Fault, Finding, Subject, examine, examine_all
from cspbench.verification.levels import Level, taken
from cspbench.verification.placing import Placement
from cspbench.verification.shrinking import as_table, shrunk

_BATCH = 20
_MOST_ASSIGNMENTS = 10**6
# Each larger family has one network for so many small ones, while these CPU seconds last.
_SMALL_FOR_EACH_LARGER = 25
_LARGER_SECONDS = 6
_LARGER_SHRINKING_TRIES = 100


class Family(NamedTuple):
    make: Callable[[int], Instance]
    # Our `ac` falls short of arc consistency on some globals, so there only the solutions can be checked.
    has_levels: bool = True
    placed_on: str | None = None
    make_larger: Callable[[int], Instance] | None = None


@dataclass
class Verdict:
    networks: int = 0
    steps: int = 0
    placements: dict[str, Placement] = field(default_factory=dict)
    fault: Fault | None = None
    counterexample: Instance | None = None
    larger_sizes: list[int] = field(default_factory=list)  # the variables of each larger network that it has passed
    too_costly: int = 0  # the larger networks that were given up, or not begun


def subject_named(name: str, rule: str | None = None) -> Subject:
    """`rule` is for a consistency."""
    lowered = name.strip().lower()
    if lowered not in registry.algorithms() and rule is None:
        if order := registry.orders().get(lowered):
            return Subject(order.setting, lowered)
        if lowered in (*registry.VAR_ORDERS, *registry.VAL_ORDERS) and lowered != "rotate":
            setting = "var_order" if lowered in registry.VAR_ORDERS else "val_order"
            return Subject(setting, lowered, learns=lowered == "activity")
        if lowered.partition(":")[0] in rules().keys() - registry.algorithms().keys():
            return Subject("when", str(choose_rule(lowered)))
    return Subject("consistency", str(registry.choose(name)), rule and str(choose_rule(rule)))


def verify(subject: Subject, level: Level | None, count: int, seed: int, on_network: Callable[[], object]) -> Verdict:
    """Stops at the first fault."""
    preload("cspbench.solver")
    verdict, choice = Verdict(), subject.settings.consistency
    ladders = {"binary networks": placing.BINARY, "tables": placing.TABLES}
    for family, instance, finding in _findings(subject, level, _sample(subject, count, seed)):
        on_network()
        verdict.networks += 1
        verdict.steps += sum(map(len, finding.walks))
        if finding.fault:
            fault_of = partial(_fault, subject, level if family.has_levels else None)
            verdict.counterexample, verdict.fault = shrunk(instance, finding.fault, fault_of)
            return verdict
        if family.placed_on and finding.walks:
            if family.placed_on not in verdict.placements:
                verdict.placements[family.placed_on] = Placement(ladders.get(family.placed_on, placing.WEAK))
            own = taken(choice, instance.constraints)
            for step in finding.walks[0]:
                verdict.placements[family.placed_on].note(instance, own, step)
    if not verdict.networks:
        raise ConfigError(f"{subject.name} takes no constraint of the random networks; give it one with --instance")
    _verify_on_larger(subject, level, verdict, _larger_sample(subject, count, seed))
    return verdict


def _verify_on_larger(
    subject: Subject, level: Level | None, verdict: Verdict, sample: Iterator[tuple[Family, Instance]]
) -> None:
    """On small networks, probing only the best few variables, say, is the same as probing all."""
    deadline = _cpu_of_children() + _LARGER_SECONDS
    for family, instance in sample:
        if family.placed_on not in verdict.placements:
            continue
        try:
            if _cpu_of_children() > deadline:
                raise TooCostlyError
            comparison = Comparison(instance, subject)
            if fault := comparison.fault(level):
                fault_of = partial(_fault_on_larger, subject, level, _cpu_of_children() + _LARGER_SECONDS)
                verdict.counterexample, verdict.fault = shrunk(instance, fault, fault_of, _LARGER_SHRINKING_TRIES)
                return
            verdict.placements[family.placed_on].note_larger(comparison)
            verdict.larger_sizes.append(len(instance.variables))
        except TooCostlyError:
            verdict.too_costly += 1


def _cpu_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _fault_on_larger(subject: Subject, level: Level | None, deadline: float, instance: Instance) -> Fault | None:
    try:
        return Comparison(instance, subject).fault(level) if _cpu_of_children() < deadline else None
    except TooCostlyError:
        return None


def suits_brute_force(instance: Instance) -> bool:
    return prod(x.domain.size for x in instance.variables) <= _MOST_ASSIGNMENTS


def verify_on(instance: Instance, subject: Subject, level: Level | None) -> Verdict:
    if not suits_brute_force(instance):
        raise InputError(f"too large for brute force: it has over {_MOST_ASSIGNMENTS:,} assignments", instance.name)
    instance.objective = None
    if not taken(subject.settings.consistency, instance.constraints):
        raise ConfigError(f"{subject.name} takes no constraint of this instance", instance.name)
    finding = examine(instance, subject, level, is_users=True)
    return Verdict(1, sum(map(len, finding.walks)), fault=finding.fault)


def _findings(
    subject: Subject, level: Level | None, sample: Iterator[tuple[Family, Instance]]
) -> Iterator[tuple[Family, Instance, Finding]]:
    while batch := list(islice(sample, _BATCH)):
        cases = [(instance, level if family.has_levels else None) for family, instance in batch]
        for (family, instance), finding in zip(batch, examine_all(cases, subject), strict=True):
            yield family, instance, finding


def _fault(subject: Subject, level: Level | None, instance: Instance) -> Fault | None:
    return examine(instance, subject, level).fault


def _sample(subject: Subject, count: int, seed: int) -> Iterator[tuple[Family, Instance]]:
    """Networks of which the algorithm takes a constraint: `count` of them, unless they are rare."""
    choice = subject.settings.consistency
    families = _families(choice.algorithm)
    made = dict.fromkeys(families, seed * 10**6)
    for family in islice(cycle(families), 2 * count):
        instance = family.make(made[family])
        made[family] += 1
        # A counterexample must go into a file, which cannot hold a Python function.
        instance.constraints = [as_table(c) if isinstance(c, Function) else c for c in instance.constraints]
        if taken(choice, instance.constraints):
            yield family, instance
            count -= 1
        if not count:
            return


def _larger_sample(subject: Subject, count: int, seed: int) -> Iterator[tuple[Family, Instance]]:
    """For `count` small networks. They have only constraints that the algorithm takes."""
    choice = subject.settings.consistency
    for number in range(max(count // _SMALL_FOR_EACH_LARGER, 1) if subject.has_closure else 0):
        for family in dict.fromkeys(_families(choice.algorithm)):
            if family.make_larger:
                instance = family.make_larger(seed * 10**6 + number)
                instance.constraints = taken(choice, instance.constraints)
                if instance.constraints:
                    yield family, instance


def _families(algorithm: registry.Algorithm) -> list[Family]:
    """In turn, so one that is listed twice comes twice as often."""
    if algorithm.kind in kinds.MAKERS:
        around = partial(kinds.around, kind=algorithm.kind, accepts=algorithm.accepts)
        plain = Family(partial(around, is_plain=True), placed_on=f"{algorithm.kind} constraints")
        return [plain, plain, Family(partial(around, is_plain=False), has_levels=False)]
    binary, tables = ("binary networks", "tables") if algorithm.kind is None else (f"{algorithm.kind} constraints",) * 2
    critical = Family(networks.critical, placed_on=binary, make_larger=larger_networks.binary)
    usual = [Family(networks.binary), critical, Family(networks.odd), critical]
    rare = [Family(networks.colouring, placed_on=binary), Family(networks.multiword)]
    if algorithm.applies == "binary":
        return [*usual, critical, *usual, *rare]
    overlapping = Family(networks.tables, placed_on=tables, make_larger=larger_networks.tables)
    with_globals = Family(partial(kinds.around, kind=None, is_plain=False, accepts=None), has_levels=False)
    usual += [overlapping, with_globals, overlapping]
    return [*usual, *usual, *rare]
