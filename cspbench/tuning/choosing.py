"""From the config's solvers and half of the instances to the winner of the race."""

import math
import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cspbench.config.solvers import Config, InternalSolver
from cspbench.display import counted, printable
from cspbench.profile.describing import Keys
from cspbench.record import FAULTS
from cspbench.report.choosing import telling
from cspbench.report.comparison import Comparison
from cspbench.report.results import sweep_of
from cspbench.report.study import study_of
from cspbench.runner.sweep.instances import InstanceFile
from cspbench.runner.sweep.job import Job
from cspbench.solver.registry import Choice
from cspbench.solver.settings import Limits, Settings
from cspbench.tuning.candidates import Field
from cspbench.tuning.race import Race
from cspbench.tuning.selectors import Sample

_SAMPLED = 8
_LEADERS = 3  # that are refined
# Shares of the budget: when the config's solvers stop taking instances, and the least and the most for the race.
_OWN_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.25, 0.6, 0.9


@dataclass(frozen=True)
class Winner:
    """`incumbent` is the best of the config's solvers. `mix` has beaten it, on so many `instances`."""

    incumbent: str
    mix: InternalSolver | None
    mixes: int
    instances: int
    is_cut: bool


class Contest:
    """`selectors` are those of an earlier try, by consistency, and gains the new ones. Profiles depend on times."""

    def __init__(
        self, config: Config, field: Field, race: Race, selectors: dict[str, list[Keys]], say: Callable[[str], None]
    ) -> None:
        self._config, self._field, self._race, self._selectors, self._say = config, field, race, selectors, say
        self._instances: Sequence[InstanceFile] = ()

    def hold(self, instances: Sequence[InstanceFile], budget: float) -> Generator[Job | None, None, Winner]:
        """`instances` come in a seeded order. The `budget` must also last for as many held-out ones."""
        field, race, start = self._field, self._race, time.monotonic()
        race.deadline = start + _OWN_SHARE * budget
        instances = self._instances = self._most_telling_first((yield from race.run_own(instances)))
        held_out = 2 * (time.monotonic() - start) * (len(self._config.seeds) or 1) * self._config.repeats
        race.deadline = start + min(max(budget - held_out, _LEAST_SHARE * budget), _MOST_SHARE * budget)

        mixes = field.first(self._selectors_of)
        self._say(f"Racing {counted(len(mixes), 'mix')} on {counted(len(instances), 'instance')}")
        outcome = yield from race.run(mixes, instances)
        if len(outcome.instances) == len(instances) and (refined := field.refined(outcome.furthest[:_LEADERS])):
            self._say(f"Racing {counted(len(refined), 'variation')} of the leaders")
            mixes += refined
            further = yield from race.run([*outcome.ranking[:1], *refined], instances)
            if len(further.instances) == len(instances):
                outcome = outcome._replace(ranking=[*outcome.ranking, *further.ranking])

        best = race.ranked([*field.own, *outcome.ranking], outcome.instances)[0]
        incumbent = race.ranked(field.own, instances)[0]
        mix = best.solver if best.base and isinstance(best.solver, InternalSolver) else None
        tried = sum(race.record(each, instances[0]) is not None for each in mixes)
        return Winner(incumbent.name, mix, tried, len(instances), race.is_cut)

    def _most_telling_first(self, instances: Sequence[InstanceFile]) -> list[InstanceFile]:
        """The first heats put most candidates out, and could not tell them apart where all are fast, or none ends.

        Those that nobody has solved cost the most, so they wait for the last few candidates, unless nothing else tells.
        """
        records = [found for each in instances for own in self._field.own if (found := self._race.record(own, each))]
        comparison = Comparison(study_of([sweep_of("", records, {})]), propagation_only=False)
        tells, is_solved = telling(comparison), np.asarray(comparison.solved.any(axis=1))
        ranks = np.where(tells, 0, np.where(is_solved == tells.any(), 1, 2))
        rank_of = dict(zip(comparison.instances, ranks.tolist(), strict=True))
        return sorted(instances, key=lambda each: rank_of[printable(each.name)])

    @cached_property
    def _sample(self) -> Sample:
        return Sample([each.path for each in self._instances[:_SAMPLED] if each.path])

    def _selectors_of(self, base: InternalSolver, strong: Choice) -> list[Keys]:
        if self._race.is_late():
            return []
        if str(strong) not in self._selectors:
            search = base.settings
            is_plain = not search.leap and search.var_order != "rotate"
            settings = Settings(strong, var_order=search.var_order if is_plain else Settings.var_order)
            limit = base.limits.time or math.inf
            limits = Limits(min(limit, max(1, limit / 10)), base.limits.memory)
            self._selectors[str(strong)] = self._sample.selectors(settings, limits if self._is_safe(strong) else None)
        return self._selectors[str(strong)]

    def _is_safe(self, strong: Choice) -> bool:
        """A profile runs in this process, which a plugin that crashes or hangs would take with it."""
        users = [
            each
            for each in self._field.own
            if isinstance(each.solver, InternalSolver) and str(strong) in map(str, each.settings.consistencies())
        ]
        records = (self._race.record(user, each) for user in users for each in self._instances)
        return all(each and each["status"] not in (*FAULTS, "MEMOUT") and each["nodes"] is not None for each in records)
