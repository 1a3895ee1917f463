"""One algorithm on one network: what it does, set against what brute force says."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from cspbench.model.instance import Instance
from cspbench.model.variables import Variable
from cspbench.solver.settings import Settings
from cspbench.verification import reference
from cspbench.verification.auditing import all_solutions, audited
from cspbench.verification.driving import enumerate_solutions, walk
from cspbench.verification.isolation import BrokeDownError, isolated
from cspbench.verification.levels import Level, taken
from cspbench.verification.reference import Domains, Row

_WALKS = 2
_CPU_SECONDS = 5
# For each variable, in order.
_Values = list[set[int]]
_Walk = list[tuple[_Values, _Values]]
# The steps of each walk, and the solutions that search has found.
_Observation = tuple[list[_Walk], list[tuple[int, ...]]]


@dataclass(frozen=True)
class Subject:
    """`setting` is consistency, when, var_order or val_order, and `name` its value. A consistency may have a `rule`.

    If it `learns`, its explanations and nogoods are checked too.
    """

    setting: str
    name: str
    rule: str | None = None
    learns: bool = False

    @property
    def stated(self) -> dict[str, str]:
        """A rule needs a consistency to run."""
        beside = {"consistency": "sac"} if self.setting == "when" else {"when": self.rule} if self.rule else {}
        return {self.setting: self.name} | beside

    @property
    def settings(self) -> Settings:
        return Settings(all=True, learning=self.learns).updated(self.stated)

    @property
    def has_closure(self) -> bool:
        return self.stated.keys() == {"consistency"} and not self.learns


class Step(NamedTuple):
    """The declared domains less the decisions, and what propagation left of those."""

    decided: Domains
    left: Domains | None


class Stage(IntEnum):
    """Where a fault shows. The earlier, the easier it is to follow."""

    ROOT = 0
    SEARCH = 1
    WALK = 2


@dataclass(frozen=True)
class Fault:
    kind: str  # lost, false, weak, strong, broken or endless
    stage: Stage
    text: str
    decided: Domains | None = None


@dataclass(frozen=True)
class Finding:
    fault: Fault | None
    walks: list[list[Step]]


def examine(instance: Instance, subject: Subject, level: Level | None, is_users: bool = False) -> Finding:
    """On a user's own instance there is more time, and what the plugin prints is shown."""
    try:
        observation = isolated(partial(_observe, instance, subject), _CPU_SECONDS * (6 if is_users else 1), is_users)
    except BrokeDownError as error:
        return Finding(Fault("endless" if error.is_endless else "broken", Stage.WALK, str(error)), [])
    return _judged(instance, subject, level, observation)


def examine_all(cases: Sequence[tuple[Instance, Level | None]], subject: Subject) -> Iterator[Finding]:
    """A new process costs more than a network does, so they share one unless something breaks."""
    try:
        observations = isolated(lambda: [_observe(instance, subject) for instance, _ in cases], _CPU_SECONDS, False)
    except BrokeDownError:
        yield from (examine(instance, subject, level) for instance, level in cases)
        return
    for (instance, level), observation in zip(cases, observations, strict=True):
        yield _judged(instance, subject, level, observation)


def _judged(instance: Instance, subject: Subject, level: Level | None, observation: _Observation) -> Finding:
    observed, found = observation
    walks = [as_steps(instance, each) for each in observed]
    return Finding(next(_faults(instance, subject, level, walks, found), None), walks)


def observed_walk(instance: Instance, settings: Settings, seed: int) -> _Walk:
    steps = walk(instance, settings, seed, weighs=True)
    return [(list(decided.values()), list((left or {}).values())) for decided, left in steps]


def as_steps(instance: Instance, observed: _Walk) -> list[Step]:
    def domains(values: _Values) -> Domains:
        return dict(zip(instance.variables, values, strict=True))

    return [Step(domains(before), domains(after) if after else None) for before, after in observed]


def _observe(instance: Instance, subject: Subject) -> _Observation:
    """In plain values, which keep their meaning in another process."""
    settings = subject.settings
    if subject.learns:
        found: list[tuple[int, ...]] = []
        variables = instance.constrained()
        audited(
            instance,
            settings,
            all_solutions(instance),
            lambda row: found.append(tuple(row[x.index] for x in variables)),
        )
        return [], found
    walks = [observed_walk(instance, settings, seed) for seed in range(_WALKS if subject.has_closure else 0)]
    return walks, enumerate_solutions(instance, settings, every=True)[0]


def _faults(
    instance: Instance, subject: Subject, level: Level | None, walks: list[list[Step]], found: list[tuple[int, ...]]
) -> Iterator[Fault]:
    """Wrong answers first, as they matter the most."""
    roots = [(Stage.ROOT, each[0]) for each in walks[:1]]
    later = [(Stage.WALK, step) for each in walks for step in each[1:]]
    for stage, step in roots:
        yield from _unsound(instance, stage, step)
    yield from _miscounted(instance, found)
    for stage, step in later:
        yield from _unsound(instance, stage, step)
    if level:
        closure = level.among(taken(subject.settings.consistency, instance.constraints), instance.constraints)
        for stage, step in roots + later:
            yield from off_level(level, stage, step, closure(step.decided))


def _unsound(instance: Instance, stage: Stage, step: Step) -> Iterator[Fault]:
    decided, left = step
    rows = reference.solutions_within(instance.constraints, decided)
    for row in rows:
        yield from losing(stage, step, row)
    if left and not rows and all(len(left[x]) == 1 for x in instance.constrained()):
        row = {x: min(left[x]) for x in instance.constrained()}
        yield Fault("false", stage, f"{_where(step)}, it accepts {_shown(row)}, which is no solution", decided)


def losing(stage: Stage, step: Step, solution: Row) -> Iterator[Fault]:
    """The solution lies within the step's decisions."""
    decided, left = step
    lost = (
        ["it fails"]
        if left is None
        else [f"it removes {_shown({x: a})}" for x, a in solution.items() if a not in left[x]]
    )
    if lost:
        yield Fault("lost", stage, f"{_where(step)}, {lost[0]}, and so loses the solution {_shown(solution)}", decided)


def _miscounted(instance: Instance, found: list[tuple[int, ...]]) -> Iterator[Fault]:
    expected, counted = Counter(reference.solutions(instance)), Counter(found)
    for kind, verb, rows in (("lost", "misses", expected - counted), ("false", "wrongly counts", counted - expected)):
        if rows:
            row = dict(zip(instance.constrained(), min(rows), strict=True))
            text = f"search finds {len(found)} solutions where there are {len(expected)}: it {verb} {_shown(row)}"
            yield Fault(kind, Stage.SEARCH, text)


def off_level(level: Level, stage: Stage, step: Step, expected: Domains | None) -> Iterator[Fault]:
    left = step.left
    if left is None and expected is not None:
        yield Fault("strong", stage, f"{_where(step)}, it fails, and {level} does not", step.decided)
    elif left is not None and expected is None:
        yield Fault("weak", stage, f"{_where(step)}, it does not fail, and {level} does", step.decided)
    elif left is not None and expected is not None:
        for x in left:
            for a in sorted(left[x] ^ expected[x]):
                kind, ours, theirs = ("weak", "keeps", "removes") if a in left[x] else ("strong", "removes", "keeps")
                text = f"{_where(step)}, it {ours} {_shown({x: a})}, which {level} {theirs}"
                yield Fault(kind, stage, text, step.decided)


def _where(step: Step) -> str:
    changed = [_decision(x, values) for x, values in step.decided.items() if len(values) < x.domain.size]
    return f"after decisions and backtracks that leave {', '.join(changed)}" if changed else "at the root"


def _decision(x: Variable, values: set[int]) -> str:
    return _shown({x: min(values)}) if len(values) == 1 else f"{x.name} in {{{', '.join(map(str, sorted(values)))}}}"


def _shown(row: Row) -> str:
    return " ".join(f"{x.name}={a}" for x, a in row.items())
