"""The order of a sweep's runs under --until-decided, and when each solver stops on a series.

A verdict is taken on the longest beginning of the series' seeded order that both solvers have finished. Runs that end
out of turn wait for the others, since the short ones would come first. So every look is one that the sequential test
allows for, however many runs go on at a time. The records alone say where a series stands, so resuming needs no state.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cspbench.display import printable
from cspbench.errors import ConfigError
from cspbench.presentation import Presentation
from cspbench.report.baselines import choose_baselines, variant_of
from cspbench.report.clock import CLOCKS
from cspbench.report.comparison import Comparison
from cspbench.report.pairing import Pairing
from cspbench.report.results import sweep_of, without_solutions
from cspbench.report.study import study_of
from cspbench.report.verdicts import TOO_EASY, Finding
from cspbench.runner.sweep.instances import InstanceFile
from cspbench.runner.sweep.job import Job
from cspbench.runner.sweep.plan import SweepPlan

# A look takes some hundredths of a second, so it waits until a series' records have grown by this share or CPU time.
_GROWTH, _SECONDS = 0.1, 1
# As many instances may be under way as a verdict is forecast to take; or these many, or this share of those ended.
# A forecast is rough, so they are never more than have ended, or at first than the last of these.
_LEAST_AHEAD, _SHARE_AHEAD, _FIRST_AHEAD = 2, 0.25, 8
_FEWEST_TO_FORESEE = 4


class Standing(NamedTuple):
    """Of one solver on a series, after so many `instances`. `needed` forecasts how many more would decide it."""

    outcome: str
    instances: int
    is_decided: bool
    needed: float


@dataclass
class _Course:
    """One series. For each solver, `begun` and `ended` count instances from the start of the `order`."""

    name: str
    order: Sequence[InstanceFile]
    begun: Counter[str] = field(default_factory=Counter)
    ended: Counter[str] = field(default_factory=Counter)
    runs: Counter[str] = field(default_factory=Counter)
    standings: dict[str, Standing] = field(default_factory=dict)
    records: dict[str, dict[str, Any]] = field(default_factory=dict)
    cpu: float = 0
    # Since the last look.
    new_records: int = 0
    new_cpu: float = 0


class Decider:
    """`experiment` is the sweep's description, and `orders` has each series' instances in their seeded order.

    `made` gives an instance as a file, and `on_verdict` hears of a series, a solver and its final standing.
    """

    def __init__(
        self,
        plan: SweepPlan,
        experiment: Mapping[str, Any],
        orders: Mapping[str, Sequence[InstanceFile]],
        stored: Iterable[dict[str, Any]],
        made: Callable[[InstanceFile], InstanceFile],
        on_verdict: Callable[[str, str, Standing], None],
    ) -> None:
        self._plan, self._made, self._on_verdict = plan, made, on_verdict
        report = plan.config.report or Presentation()
        self._baseline, self._clock = report.baseline, CLOCKS[report.measure or "cpu"]
        self.baselines = _baselines(plan, experiment["solvers"], self._baseline)
        self._bystanders = [name for name in plan.config.solvers if plan.settings[name].get("node_limit") == 0]
        # So that a look at one series counts the comparisons of all, as the report will.
        series = sorted({*experiment["series"], *(each.series for each in plan.others)})
        self._experiment = {"solvers": experiment["solvers"], "series": series, "planned": math.inf}
        self._courses = {name: _Course(name, order) for name, order in orders.items()}
        self._told: dict[tuple[str, str], str] = {}
        self._runs_a_cell = (len(plan.config.seeds) or 1) * plan.config.repeats
        self._done: Counter[tuple[str, str]] = Counter()
        self._series_of = {each.name: each.series for each in plan.instances}
        outdated = {each.run_id for each in plan.outdated}
        for record in (each for each in stored if each["run_id"] not in outdated):
            self._keep(record)
        for kept in plan.kept:
            self._count(kept.instance, kept.solver)

    def jobs(self, budget: float | None) -> Iterator[Job | None]:
        """No instance is begun after `budget` seconds of wall clock."""
        deadline = time.monotonic() + (budget or math.inf)
        self._look_at(self._has_news)
        while True:
            self._look_at(self._is_due)
            course = self._most_promising() if time.monotonic() < deadline else None
            if course:
                yield from self._next_round(course)
            elif not self._look_at(self._has_news):
                yield None

    def take(self, record: dict[str, Any]) -> None:
        self._keep(record)
        self._count(record["instance"], record["solver"])

    def stops(self) -> dict[str, Any]:
        """As experiment.json keeps them."""
        stopped: dict[str, dict[str, str | None]] = {}
        spared = 0
        for course in self._courses.values():
            wanted = self._wanted(course)
            for solver in (each for each in self._plan.config.solvers if each not in wanted):
                if unrun := len(course.order) * self._runs_a_cell - course.runs[solver]:
                    standing = course.standings.get(solver)
                    stopped.setdefault(course.name, {})[solver] = standing.outcome if standing else None
                    spared += unrun
        sizes = {name: len(course.order) for name, course in self._courses.items()}
        return {"instances": sizes, "stopped": stopped, "spared": spared}

    def open_questions(self) -> Iterator[tuple[str, str]]:
        """The series and solvers that are not decided, and have instances left."""
        for course in self._courses.values():
            for solver in self._undecided(course):
                if self._paired(course, solver) < len(course.order):
                    yield course.name, solver

    def _keep(self, record: dict[str, Any]) -> None:
        if course := self._courses.get(self._series_of.get(record["instance"], record["series"])):
            course.records[record["run_id"]] = without_solutions(record) | {"series": course.name}
            course.cpu += record["cpu"]
            course.new_cpu += record["cpu"]
            course.new_records += 1

    def _count(self, instance: str, solver: str) -> None:
        course = self._courses[self._series_of[instance]]
        course.runs[solver] += 1
        self._done[instance, solver] += 1
        for position in range(course.ended[solver], len(course.order)):
            if self._done[course.order[position].name, solver] < self._runs_a_cell:
                break
            course.ended[solver] = position + 1
        course.begun[solver] = max(course.begun[solver], course.ended[solver])

    def _paired(self, course: _Course, solver: str) -> int:
        return min(course.ended[solver], course.ended[self.baselines[solver]])

    def _undecided(self, course: _Course) -> list[str]:
        return [name for name in self.baselines if not (name in course.standings and course.standings[name].is_decided)]

    def _wanted(self, course: _Course) -> set[str]:
        rivals = self._undecided(course)
        return {*rivals, *map(self.baselines.__getitem__, rivals), *(self._bystanders if rivals else ())}

    def _most_promising(self) -> _Course | None:
        """The series whose next verdict is forecast to take the least CPU time. Those that foresee none come last."""
        costs = {}
        for course in self._courses.values():
            if not (wanted := self._wanted(course)):
                continue
            begun, ended = (min(each[name] for name in wanted) for each in (course.begun, course.ended))
            open_ones = [course.standings.get(name) for name in self._undecided(course)]
            needed = min(each.instances + each.needed - ended if each else _FIRST_AHEAD for each in open_ones)
            ahead = min(max(needed, _LEAST_AHEAD, _SHARE_AHEAD * ended), max(ended, _FIRST_AHEAD))
            if begun < min(len(course.order), ended + ahead):
                a_round = len(wanted) * course.cpu / max(len(course.records), 1)
                steps = begun + 1 if math.isinf(needed) else max(needed, 1)
                costs[course.name] = (math.isinf(needed), steps * a_round, begun)
        return self._courses[min(costs, key=costs.__getitem__)] if costs else None

    def _next_round(self, course: _Course) -> Iterator[Job]:
        wanted = self._wanted(course)
        position = min(course.begun[name] for name in wanted)
        instance, due = course.order[position], {name for name in wanted if course.begun[name] == position}
        course.begun.update(due)
        if any(self._done[instance.name, name] < self._runs_a_cell for name in due):
            yield from self._plan.jobs_on(self._made(instance), due)

    def _has_news(self, course: _Course) -> bool:
        return course.new_records > 0 and (course.begun == course.ended or self._has_advanced(course))

    def _is_due(self, course: _Course) -> bool:
        has_grown = course.new_records >= _GROWTH * len(course.records) or course.new_cpu >= _SECONDS
        return has_grown and self._has_advanced(course)

    def _has_advanced(self, course: _Course) -> bool:
        seen = {name: each.instances for name, each in course.standings.items()}
        return any(self._paired(course, name) > seen.get(name, 0) for name in self.baselines)

    def _look_at(self, is_chosen: Callable[[_Course], bool]) -> bool:
        """Returns whether any series was chosen."""
        if not (chosen := list(filter(is_chosen, self._courses.values()))):
            return False
        # The noise is estimated from the repeats of all series.
        sources = self._courses.values() if self._plan.config.repeats > 1 else chosen
        records = [record for course in sources for record in course.records.values()]
        for course in chosen:
            course.new_records, course.new_cpu = 0, 0
        if any(self._paired(course, name) for course in chosen for name in self.baselines):
            study = study_of([sweep_of("", records, self._experiment)])
            self._judge(Comparison(study, False, self._baseline, self._clock), chosen)
        return True

    def _judge(self, comparison: Comparison, courses: Sequence[_Course]) -> None:
        row_of = {name: row for row, name in enumerate(comparison.instances)}
        for solver in self.baselines:
            if not (begun := [course for course in courses if self._paired(course, solver)]):
                continue
            pairing = Pairing(comparison, comparison.solvers.index(printable(solver)))
            for course in begun:
                size, series = self._paired(course, solver), printable(course.name)
                rows = np.array([row_of[printable(each.name)] for each in course.order[:size]])
                in_order, as_reported = (Finding(comparison, pairing, series, each) for each in (rows, None))
                course.standings[solver] = _standing(in_order, as_reported, len(course.order) - size)
                self._tell(course, solver)

    def _tell(self, course: _Course, solver: str) -> None:
        standing = course.standings[solver]
        is_over = standing.is_decided or standing.instances == len(course.order)
        is_final = is_over and course.begun[solver] == standing.instances
        if is_final and self._told.get((course.name, solver)) != standing.outcome:
            self._told[course.name, solver] = standing.outcome
            self._on_verdict(course.name, solver, standing)


def _standing(in_order: Finding, as_reported: Finding, left: int) -> Standing:
    """The report also counts the runs that are out of turn, and must bear the verdict out."""
    size, fewest = len(in_order.rows), in_order.comparison.test.fewest
    settling = in_order.settling if in_order.settling and in_order.settling <= left else math.inf
    # A series is too easy if most of it is, and its few hard instances hold out no verdict.
    is_too_easy = in_order.outcome == TOO_EASY and in_order.is_mostly_easy_for_sure and math.isinf(settling)
    is_decided = (in_order.is_settled or is_too_easy) and as_reported.outcome == in_order.outcome
    if in_order.is_settled or (in_order.outcome == TOO_EASY and math.isinf(settling)):
        settling = max(fewest - size, 1)
    elif len(in_order.evidence) < _FEWEST_TO_FORESEE:
        # Too few to go by their ratios. Hope for the best, at the rate at which instances have counted so far.
        hoped = (fewest - len(in_order.evidence)) * (size + 1) / (len(in_order.evidence) + 1)
        settling = hoped if hoped <= left else math.inf
    return Standing(in_order.outcome, size, is_decided, settling)


def _baselines(plan: SweepPlan, solvers: Mapping[str, Any], named: str | None) -> dict[str, str]:
    """Of the solvers that are swept now, as the report will choose them."""
    searching = {name: variant_of(name, own) for name, own in solvers.items() if own.get("node_limit") != 0}
    chosen = choose_baselines(searching, named) if searching else {}
    chosen = {name: baseline for name, baseline in chosen.items() if name in plan.config.solvers}
    if not chosen:
        raise ConfigError("--until-decided needs two solvers that search, or there is no verdict", plan.config.file)
    if absent := [name for name in chosen.values() if name not in plan.config.solvers]:
        raise ConfigError(f"--until-decided needs the baseline too: add --solver '{absent[0]}'", plan.config.file)
    return chosen
