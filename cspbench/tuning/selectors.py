"""The selectors to race for a strong consistency: those that fit every sampled instance, the best-profiled first."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from cspbench.config.selectors import select_among
from cspbench.config.structure import Structure
from cspbench.errors import CspbenchError
from cspbench.model.constraints import Constraint
from cspbench.model.instance import Instance
from cspbench.profile.confining import confiner_of
from cspbench.profile.describing import Keys, between
from cspbench.profile.regions import Evidence
from cspbench.runner.run.run import Run
from cspbench.solver.plan import plan
from cspbench.solver.profiling.instrument import Profiling
from cspbench.solver.settings import Limits, Settings
from cspbench.xcsp import read_instance

_MOST_SELECTORS = 16
_MOST_NAMES = 8  # of one kind; more than these are no roles in a model, but numbering
_CUTS = 3  # of one measure
_PROFILES = 2
_NAMING = ("variables", "class", "ids")
_PLAIN_NAME = re.compile(r"[A-Za-z_][\w.-]*\*?")


class Profile(NamedTuple):
    structure: Structure
    evidence: Evidence
    suggested: list[Keys]


class Sample:
    """Some instances of the series. One that cannot be read is passed over, since its runs have said so."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._instances: list[Instance] = []
        for path in paths:
            with suppress(CspbenchError):
                self._instances.append(read_instance(path))
        self._structures = [Structure(each) for each in self._instances]
        self._terms = [*self._structural(), *self._named()] if self._instances else []

    def selectors(self, settings: Settings, profile_limits: Limits | None) -> list[Keys]:
        """For the consistency of these settings. With no limits, it is not profiled."""
        profiles = self._profiles(settings, profile_limits) if profile_limits else []
        suggested = [keys for each in profiles for keys in each.suggested if self._uses_shared_names(keys)]
        available = [plan(instance, settings).parts[-1].constraints for instance in self._instances]
        distinct: dict[object, Keys] = {}
        for keys in sorted([*self._terms, *suggested], key=len):
            taken = [tuple(select_among(keys, *each)) for each in zip(self._structures, available, strict=True)]
            is_part = any(len(own) < len(every) for own, every in zip(taken, available, strict=True))
            if all(taken) and is_part:
                # A name can be much cheaper to match than the measure that takes the same constraints.
                distinct.setdefault((*taken, keys.keys().isdisjoint(_NAMING)), keys)
        return sorted(distinct.values(), key=lambda keys: -_promise(keys, profiles))[:_MOST_SELECTORS]

    def _profiles(self, settings: Settings, limits: Limits) -> list[Profile]:
        profiled = zip(self._instances[:_PROFILES], self._structures, strict=False)
        return [found for each in profiled if (found := _profile(*each, settings, limits))]

    def _structural(self) -> Iterator[Keys]:
        yield from ({"kind": kind} for kind in self._shared(lambda constraint: [constraint.kind]))
        yield from self._cuts("arity", lambda structure, at: len(structure.constraints[at].scope))
        yield from ({key: holds} for key in ("in_triangle", "intersects") for holds in (True, False))
        if all(len(each.affordable_counts()) == len(each.constraints) for each in self._structures):
            yield from self._cuts("tightness", lambda structure, at: structure.count(at).tightness)
            yield from self._cuts("tuples", lambda structure, at: structure.count(at).allowed)
        yield from self._cuts("degree", lambda structure, at: structure.overlaps[at].degree)

    def _cuts(self, key: str, measure: Callable[[Structure, int], float]) -> Iterator[Keys]:
        """Bounds in the widest gaps between its values, and at their median, where every instance has both sides."""
        values = [[measure(each, at) for at in range(len(each.constraints))] for each in self._structures]
        pooled = sorted(value for own in values for value in own)
        scale: Callable[[float], float] = (
            (lambda value: value) if key == "tightness" else lambda value: math.log(value + 1)
        )
        gaps = [
            gap
            for gap in pairwise(dict.fromkeys(pooled))
            if all(own and min(own) <= gap[0] < max(own) for own in values)
        ]
        widest = sorted(gaps, key=lambda gap: scale(gap[0]) - scale(gap[1]))[: _CUTS - 1]
        for low, high in [*widest, *[gap for gap in gaps if gap[1] >= pooled[len(pooled) // 2]][:1]]:
            yield {key: {"max": between(low, high)}}
            yield {key: {"min": between(high, low)}}

    def _named(self) -> Iterator[Keys]:
        names: dict[str, Callable[[Constraint], Sequence[str]]] = {
            "variables": lambda constraint: [_stem(x.name) for x in constraint.scope],
            "class": lambda constraint: constraint.label.classes,
            "ids": lambda constraint: [_stem(name) for name in constraint.label.ids],
        }
        for key, names_of in names.items():
            if len(shared := self._shared(names_of)) <= _MOST_NAMES:
                yield from ({key: name} for name in shared if _PLAIN_NAME.fullmatch(name))

    def _shared(self, names_of: Callable[[Constraint], Sequence[str]]) -> list[str]:
        found = [
            {name for constraint in each.constraints for name in names_of(constraint)} for each in self._structures
        ]
        return sorted(set.intersection(*found))

    def _uses_shared_names(self, keys: Keys) -> bool:
        names = ((key, keys[key] if isinstance(keys[key], list) else [keys[key]]) for key in _NAMING if key in keys)
        return all({key: name} in self._terms for key, own in names for name in own)


def _stem(name: str) -> str:
    """An array's name, or a pattern for all that differ from this in their numbers."""
    return re.sub(r"\d[\d_]*$", "*", name) if "[" not in name else name.partition("[")[0]


def _profile(instance: Instance, structure: Structure, settings: Settings, limits: Limits) -> Profile | None:
    profiling = Profiling()
    run = Run(instance, settings, limits, instrument=profiling)
    run.solve()
    profiling.stop()
    if run.guard.interrupted_by is not None:
        raise KeyboardInterrupt
    if not (confiner := confiner_of(run, profiling.phases, settings)):
        return None
    suggested = [change["select"] for change in confiner.confined("paid").changes if change["kept"] == "part"]
    return Profile(structure, confiner.evidence[0], suggested)


def _promise(keys: Keys, profiles: Sequence[Profile]) -> float:
    """The share of the gain that the selector holds, less its share of the work."""
    promise = 0.0
    for structure, evidence, _ in profiles:
        taken = select_among(keys, structure, list(evidence.gain))
        promise += evidence.gain_of(taken) / (sum(evidence.gain.values()) or 1)
        promise -= evidence.work_of(taken) / (sum(evidence.work.values()) or 1)
    return promise
