"""A race with adaptive capping, in the manner of irace but written without its papers.

Candidates run in heats, each on twice as many instances as the last. A run is capped where its candidate's total time
would put it out of the heat, and the better half of those that finish go on.
"""

import math
import time
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

from cspbench.config.solvers import Config
from cspbench.record import ANSWERS
from cspbench.report.clock import CLOCKS, LEAST_RELATIVE_NOISE, Noise
from cspbench.report.results import without_solutions
from cspbench.runner.sweep.instances import InstanceFile
from cspbench.runner.sweep.job import Job
from cspbench.runner.sweep.plan import single_job
from cspbench.tuning.candidates import Candidate

FIRST_HEAT = 3  # instances
_FEWEST_KEPT = 3
# A candidate is out once it has taken so many times the leader's total, and so many seconds more.
_SLACK, _MARGIN = 2, 0.05
_LEANER = 1.25  # the factor in search time that breaks a tie

Jobs = Iterator[Job | None]
Instances = Sequence[InstanceFile]


class Cost(NamedTuple):
    """Seconds, with a miss as twice the limit. Of a run that was capped or not made, they are a lower bound."""

    seconds: float
    is_known: bool


class Outcome(NamedTuple):
    """`ranking` has the mixes that were never put out, the best first, and `instances` those that all of them ran."""

    ranking: list[Candidate]
    instances: Instances
    furthest: list[Candidate]  # also those that were put out after the first heat


class Race:
    """`own` are the config's solvers, which are never capped. A run among the `stored` records is not made again."""

    def __init__(self, config: Config, own: Sequence[Candidate], stored: Iterable[dict[str, Any]]) -> None:
        self._config, self._own = config, own
        self._records = {each["run_id"]: without_solutions(each) for each in stored}
        self._run_ids: dict[tuple[str, str], str] = {}
        self._under_way: dict[str, str] = {}  # by run_id, the candidate
        self._satisfiable = {each["instance_sha256"] for each in self._records.values() if each["solutions"]}
        self.deadline = math.inf
        self.is_cut = False

    def take(self, record: Mapping[str, Any]) -> None:
        self._records[record["run_id"]] = without_solutions(record)
        del self._under_way[record["run_id"]]
        if record["solutions"]:
            self._satisfiable.add(record["instance_sha256"])

    def record(self, candidate: Candidate, instance: InstanceFile) -> dict[str, Any] | None:
        return self._records.get(self._run_id(candidate, instance))

    def run_own(self, instances: Instances) -> Generator[Job | None, None, Instances]:
        """Returns the instances that they have run before the deadline: at least those of a first heat."""
        size = 0
        while size < len(instances):
            missing = [each for each in self._own if not self._cost(each, instances[size]).is_known]
            if missing and size >= FIRST_HEAT and self.is_late():
                break
            yield from [self._job(each, instances[size], math.inf) for each in missing]
            size += 1
        while self._under_way:
            yield None
        return instances[:size]

    def run(self, mixes: Sequence[Candidate], instances: Instances) -> Generator[Job | None, None, Outcome]:
        size, furthest, reached = FIRST_HEAT, list[Candidate](), instances[:0]
        while mixes and len(reached) < len(instances):
            heat = instances[: size if 1.5 * size <= len(instances) else len(instances)]
            yield from self._heat(mixes, heat)
            bound = self._bound(mixes, heat)
            alive = [each for each in mixes if self._total(each, heat).seconds < bound]
            ranking = self._ranking(alive, heat)
            if any(not self._total(each, heat).is_known for each in alive) and reached:
                return Outcome(self._ranking(alive, reached), reached, furthest)
            furthest = [*ranking, *(each for each in furthest if each not in ranking)]
            mixes, reached, size = ranking[: max(_FEWEST_KEPT, math.ceil(len(ranking) / 2))], heat, 2 * size
        return Outcome(list(mixes), reached if mixes else instances, furthest)

    def ranked(self, candidates: Sequence[Candidate], instances: Instances) -> list[Candidate]:
        """By the geometric mean of their times, as in a verdict, each with its price.

        Where loading makes the best tie with others, a mix that searches much less comes before it.
        """
        whole = {each.name: self._mean(each, instances) for each in candidates}
        ranking = sorted(candidates, key=lambda each: each.price * whole[each.name])
        if not ranking:
            return ranking
        best, noise = ranking[0], Noise(LEAST_RELATIVE_NOISE, CLOCKS["cpu"].floor)
        search = {each.name: each.price * self._mean(each, instances, of_search=True) for each in candidates}
        tied = [each for each in ranking if each.base and noise.hides(whole[each.name], whole[best.name])]
        leaner = [each for each in tied if _LEANER * search[each.name] < search[best.name]]
        return sorted(leaner, key=lambda each: search[each.name]) + [each for each in ranking if each not in leaner]

    def _mean(self, candidate: Candidate, instances: Instances, of_search: bool = False) -> float:
        logarithms = []
        for instance in instances:
            seconds, record = self._cost(candidate, instance).seconds, self.record(candidate, instance)
            if of_search and record and seconds == record["cpu"] and record["cpu_preprocess"] is not None:
                seconds = record["cpu_preprocess"] + (record["cpu_search"] or 0)
            logarithms.append(math.log(seconds + CLOCKS["search" if of_search else "cpu"].floor))
        return math.exp(fmean(logarithms))

    def _heat(self, mixes: Sequence[Candidate], heat: Instances) -> Jobs:
        controls = list({control.name: control for each in mixes if (control := each.control)}.values())
        while True:
            bound = self._bound(mixes, heat)
            wanted = (self._wanted(each, heat, math.inf if each in controls else bound) for each in (*controls, *mixes))
            runs = [run for run in wanted if run]
            # A candidate's second run could be capped sooner if it waited for the first.
            busy = set(self._under_way.values())
            run = next((each for each in runs if each[0].name not in busy), next(iter(runs), None))
            if run and not self.is_late():
                yield self._job(*run)
            elif self._under_way:
                yield None
            else:
                return

    def _wanted(
        self, candidate: Candidate, heat: Instances, bound: float
    ) -> tuple[Candidate, InstanceFile, float] | None:
        """Its next run and that run's cap, unless it is out or has had them all."""
        left = bound - self._total(candidate, heat).seconds
        for instance in heat if left > 0 else ():
            cost = self._cost(candidate, instance)
            if not cost.is_known and self._run_id(candidate, instance) not in self._under_way:
                return candidate, instance, max(cost.seconds + left + _MARGIN / 10, 2 * cost.seconds)
        return None

    def _bound(self, mixes: Sequence[Candidate], heat: Instances) -> float:
        leader = min(self._total(each, heat).seconds for each in (*self._own, *self._ranking(mixes, heat)))
        return _SLACK * leader + _MARGIN

    def _ranking(self, mixes: Sequence[Candidate], instances: Instances) -> list[Candidate]:
        """Of those that have run them all, and have beaten their control."""

        def qualifies(mix: Candidate) -> bool:
            control = mix.control
            if not all(self._total(each, instances).is_known for each in (mix, control) if each):
                return False
            return not control or mix.price * self._mean(mix, instances) < self._mean(control, instances)

        return self.ranked(list(filter(qualifies, mixes)), instances)

    def _total(self, candidate: Candidate, instances: Instances) -> Cost:
        costs = [self._cost(candidate, each) for each in instances]
        return Cost(sum(each.seconds for each in costs), all(each.is_known for each in costs))

    def _cost(self, candidate: Candidate, instance: InstanceFile) -> Cost:
        limit, record = candidate.solver.limits.time or math.inf, self.record(candidate, instance)
        if record is None:
            return Cost(0, False)
        if record["status"] == "UNSAT" and instance.sha256 in self._satisfiable:
            return Cost(math.inf, True)  # a wrong answer must not win, however fast
        if record["status"] in ANSWERS and record["cpu"] <= limit:
            return Cost(record["cpu"], True)
        if record["status"] == "TIMEOUT" and record["time_limit"] < limit:
            return Cost(record["time_limit"], False)
        return Cost(2 * limit, True)

    def _job(self, candidate: Candidate, instance: InstanceFile, cap: float) -> Job:
        limits = candidate.solver.limits
        capped = replace(limits, time=min(limits.time or cap, cap))
        self._under_way[self._run_id(candidate, instance)] = candidate.name
        return single_job(self._config, replace(candidate.solver, limits=capped), instance)

    def _run_id(self, candidate: Candidate, instance: InstanceFile) -> str:
        if (key := (candidate.name, instance.name)) not in self._run_ids:
            self._run_ids[key] = single_job(self._config, candidate.solver, instance).labels["run_id"]
        return self._run_ids[key]

    def is_late(self) -> bool:
        """Ask only when there is something to do, since the race then counts as cut."""
        is_late = time.monotonic() > self.deadline
        self.is_cut |= is_late
        return is_late
