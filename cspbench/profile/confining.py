"""A solver's settings with each strong consistency confined, from the evidence of its profile."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import Any, Literal

from cspbench.config.selectors import selector
from cspbench.config.structure import Structure
from cspbench.config.writing import selector_text
from cspbench.model.naming import constraint_ids
from cspbench.profile.describing import Describer, Keys
from cspbench.profile.regions import Evidence, regions, without_costly
from cspbench.profile.runs import has_counts
from cspbench.record import FAULTS
from cspbench.runner.run.run import Run
from cspbench.solver.plan import Part, plan
from cspbench.solver.profiling.instrument import Phase
from cspbench.solver.profiling.levels import is_strong, is_weak, partnership
from cspbench.solver.registry import Choice, choose, is_built_in
from cspbench.solver.relations.limits import MAX_LISTED, takes
from cspbench.solver.settings import Group, Settings
from cspbench.solver.solver import Solver

# Where a strong consistency is kept:
#   paid     in the regions that are not costly
#   spared   the same, with any constraints outside the costly regions that make the selector shorter
#   worked   in all regions
#   whole    wherever it was, unless it gained nothing
#   nowhere
Extent = Literal["paid", "spared", "worked", "whole", "nowhere"]


@dataclass(frozen=True)
class Confinement:
    """`changes` has an entry of profile.json for each strong consistency, and `verdicts` one for its constraints."""

    settings: Settings
    changes: list[dict[str, Any]]
    verdicts: dict[int, str]


class Confiner:
    """For a solver whose root has been propagated. It keeps nothing of that solver's stores."""

    def __init__(self, solver: Solver, phases: list[Phase], settings: Settings) -> None:
        self._instance, self._settings, self._plan = solver.instance, settings, solver.plan
        self._structure, self._ids = Structure(solver.instance), constraint_ids(solver.instance)
        self._sizes = [each.size if each.size <= MAX_LISTED else float("inf") for each in solver.plan.domains]
        first, last = phases[0], phases[-1]
        self._preprocess_gain = sum(_gains(first, "groups")) if first.is_preprocess else 0
        # If `preprocess` has refuted the instance, the groups have had no chance.
        strong = [] if last.is_preprocess else [part for part in solver.plan.parts if is_strong(part.consistency)]
        self._evidence = {id(part): _evidence(last, part) for part in strong}

    @property
    def evidence(self) -> list[Evidence]:
        """For each strong consistency."""
        return list(self._evidence.values())

    def confined(self, extent: Extent) -> Confinement:
        settings, default = self._settings, self._plan.parts[-1]
        done = Confinement(replace(settings, groups=()), [], {})
        if settings.preprocess and is_strong(settings.preprocess):
            done = self._with_preprocess(done, settings.preprocess, extent)
        for number, (part, group) in enumerate(zip(self._plan.parts, settings.groups, strict=False), 1):
            keys = self._narrowed(done, part, group.select.as_dict(), extent)
            groups = [] if keys is None else [replace(group, select=selector(keys))]
            if keys != group.select.as_dict() and not self._falls_to_arc_consistency(part, settings.groups[number:]):
                groups.append(Group(group.select, choose("ac" if group.when else group.consistency.baseline)))
            done = _updated(done, groups=(*done.settings.groups, *groups))
        keys = self._narrowed(done, default, {}, extent)
        if keys == {}:
            return done
        # A baseline may apply to more than its strong consistency does, and would then take it from `ac`.
        rest = choose("ac" if self._plan.fallback or default.when else default.consistency.baseline)
        groups = [] if keys is None else [Group(selector(keys), default.consistency, when=default.when)]
        return _updated(done, consistency=rest, when=None, groups=(*done.settings.groups, *groups))

    def _falls_to_arc_consistency(self, part: Part, later: tuple[Group, ...]) -> bool:
        """Whether what a group gives up would get neither more nor less from the groups after it."""
        heirs = plan(self._instance, replace(self._settings, groups=later)).parts
        others = (each for each in heirs if is_strong(each.consistency) or is_weak(each.consistency))
        return set(part.constraints).isdisjoint(at for each in others for at in each.constraints)

    def _with_preprocess(self, done: Confinement, preprocess: Choice, extent: Extent) -> Confinement:
        stays = bool(self._preprocess_gain) and extent != "nowhere"
        done.changes.append(
            {"consistency": str(preprocess), "preprocess": True, "kept": "whole" if stays else "nowhere"}
        )
        if stays:
            return done
        has_weak = any(is_weak(part.consistency) for part in self._plan.parts)
        return _updated(done, preprocess=choose("ac") if has_weak else None)

    def _narrowed(self, done: Confinement, part: Part, within: Keys, extent: Extent) -> Keys | None:
        """The part's new selector, or None if it is to go. Adds its change and its verdicts to `done`."""
        evidence = self._evidence.get(id(part))
        if evidence is None:
            return None if extent == "nowhere" and is_strong(part.consistency) else within
        found = regions(self._instance.constraints, evidence, partnership(part.consistency))
        wanted = set[int]().union(*(without_costly(found, evidence) if extent in ("paid", "spared") else found))
        costly = set[int]().union(*found) - wanted
        keys: Keys | None = within
        taken = set(part.constraints)
        if part.consistency.algorithm.expands_to and extent != "nowhere":
            kept = "auto"
        elif not wanted or extent == "nowhere":
            kept, keys, taken = "nowhere", None, set()
        elif extent == "whole":
            kept = "whole"
        else:
            available = self._available(done.settings, part)
            describer = Describer(self._structure, self._ids, available, within, self._can_afford_tightness)
            keys = describer.shortest(wanted, taken - costly if extent == "spared" and costly else set(), evidence)
            taken &= describer.taken(keys)
            kept, keys = ("whole", within) if taken == set(part.constraints) else ("part", keys)
        done.changes.append(
            {"consistency": str(part.consistency), "preprocess": False, "kept": kept}
            | {"select": keys, "select_text": None if keys is None else selector_text(keys)}
            | {"inside": _side(evidence, taken), "outside": _side(evidence, set(part.constraints) - taken)}
        )
        for at, gain in evidence.gain.items():
            done.verdicts[at] = ("earned" if gain else "kept") if at in taken else "costly" if gain else "idle"
        return keys

    @cached_property
    def _can_afford_tightness(self) -> bool:
        return len(self._structure.affordable_counts()) == len(self._instance.constraints)

    def _available(self, so_far: Settings, part: Part) -> list[int]:
        earlier = {at for each in plan(self._instance, so_far).parts[:-1] for at in each.constraints}
        algorithm, constraints = part.consistency.algorithm, self._instance.constraints
        return [at for at, each in enumerate(constraints) if at not in earlier and takes(algorithm, each, self._sizes)]


def confiner_of(run: Run, phases: list[Phase], settings: Settings) -> Confiner | None:
    """None if the profiled run has left no evidence."""
    has_evidence = has_counts(run, phases) and run.record.status not in FAULTS
    return Confiner(run.solver, phases, settings) if run.solver and has_evidence else None


def _updated(done: Confinement, **changes: Any) -> Confinement:
    return replace(done, settings=replace(done.settings, **changes))


def _gains(phase: Phase, by: Literal["constraints", "groups"] = "constraints") -> list[int]:
    return [row.removed_beyond_ac + row.wipeouts_beyond_ac for row in phase.ledger.rows(by)]


def _evidence(phase: Phase, part: Part) -> Evidence:
    """The group's work that no one constraint accounts for is spread evenly. So is a plugin's unnamed gain."""
    if not part.constraints:
        return Evidence({}, {})
    rows, gains, home = phase.ledger.rows("constraints"), _gains(phase), phase.homes[part.constraints[0]]
    own = {at: row.work + row.shared_work for at, row in enumerate(rows) if phase.homes[at] == home}
    spread = max(phase.ledger.rows("groups")[home].work - sum(own.values()), 0) / len(own)
    is_plugin = not is_built_in(part.consistency.core.algorithm)
    unnamed = max(_gains(phase, "groups")[home] - sum(gains[at] for at in own), 0) if is_plugin else 0
    gain = {at: gains[at] + ceil(unnamed / len(own)) for at in part.constraints}
    return Evidence(gain, {at: own[at] + spread for at in part.constraints})


def _side(evidence: Evidence, positions: set[int]) -> dict[str, int]:
    ordered = sorted(positions)
    return {"constraints": len(ordered), "gain": evidence.gain_of(ordered), "work": round(evidence.work_of(ordered))}
