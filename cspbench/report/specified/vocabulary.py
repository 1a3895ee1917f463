"""What the words of a specification mean. It needs no records, so a sweep finds mistakes with it before it runs."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NamedTuple

from cspbench.presentation import choices, mistake
from cspbench.record import Dimension
from cspbench.report.baselines import Variant, variant_of

SHOW, SOLVER, STATUS, SERIES, INSTANCE, ANSWER, OUTCOME = PLAIN_FACETS = (
    *("show", "solver", "status", "series", "instance", "answer", "outcome"),
)
FIELD, COUNTER, DIMENSION, PARAMETER, FEATURE = "field", "counter", "dimension", "parameter", "feature"
FEATURES = ("variables", "constraints", "domain_size", "density", "triangles", "overlaps", "tightness")
FIELDS = (
    *("cpu", "nodes", "failures", "solutions", "memory", "removed", "values", "values_removed", "objective", "bound"),
    *("init_ms", "preprocess_ms", "cpu_parse", "cpu_select", "cpu_init", "cpu_preprocess", "cpu_search", "cpu_check"),
    "wall",
)
AGGREGATES = ("mean", "median", "total", "min", "max", "geomean", "relative")
COUNTS = ("instances", "solved", "refuted", "solved alone", "missed")
FINDINGS = ("verdict", "time ratio", "node ratio", "node cost ratio", "p", "compared", "faster", "slower")
PAR, VALUE = "PAR", "value"
_SYNONYMS = {"time": "cpu", "memory_mb": "memory", "cost": "objective", "sum": "total", "average": "mean"}


class Name(NamedTuple):
    """`kind` is DIMENSION, PARAMETER and so on, or a plain facet's own name."""

    kind: str
    key: str


class Statistic(NamedTuple):
    """One word of `show`. `kind` is one of AGGREGATES, COUNTS or FINDINGS, or PAR, VALUE or STATUS."""

    word: str
    kind: str
    measure: Name | None = None
    penalty: int = 2

    @property
    def needs_baseline(self) -> bool:
        return self.kind in (*FINDINGS, "relative")


@dataclass(frozen=True)
class Vocabulary:
    """With `has_other_counters`, a plugin may keep counters that nobody can list yet."""

    solvers: Mapping[str, Variant]
    series: Sequence[str]
    parameters: Collection[str] = ()
    counters: Collection[str] = ()
    has_other_counters: bool = False

    def chosen_solvers(self, words: Sequence[str]) -> list[str]:
        """A grid's name stands for its solvers. With no words: all that search, if any does."""
        if not words:
            return [name for name in self.solvers if not self.only_propagates(name)] or list(self.solvers)
        grids: dict[str, list[str]] = {}
        for name, variant in self.solvers.items():
            grids.setdefault(variant.entry, []).append(name)
        known = grids | {name: [name] for name in self.solvers}
        known |= {word: members for word in words if word not in known and (members := self._part_of_grid(word))}
        chosen = _chosen("solver", words, known)
        if len(set(map(self.only_propagates, chosen))) > 1:
            raise mistake(words[0], "some of these solvers search and some only propagate, so they cannot be compared")
        return chosen

    def _part_of_grid(self, word: str) -> list[str]:
        """As in Mine[k=2] or *[var_order=dom]: the solvers with these places, given in any order."""
        entry, labels, *_ = variant_of(word, {})
        own = [name for name, each in self.solvers.items() if entry in (each.entry, "*")]
        return [name for name in own if labels and set(labels) <= set(self.solvers[name].labels)]

    def chosen_series(self, words: Sequence[str]) -> list[str]:
        return _chosen("series", words, {name: [name] for name in self.series}) if words else list(self.series)

    def only_propagates(self, solver: str) -> bool:
        return self.solvers[solver].settings.get("node_limit") == 0

    def check_baseline(self, word: str | None) -> None:
        known = [*(each.entry for each in self.solvers.values()), *self.solvers]
        if word is not None and word not in known:
            raise mistake(word, f"there is no solver '{word}'{choices(word, known)}")

    def dimensions(self) -> list[str]:
        return list(dict.fromkeys(key for each in self.solvers.values() for key in each.dimensions))

    def place(self, solver: str, dimension: str) -> Dimension:
        """A solver outside the grid still has a value of each setting."""
        variant = self.solvers[solver]
        setting = variant.settings.get(dimension)
        return variant.dimensions.get(dimension, setting if isinstance(setting, str | int | float) else None)

    def facet(self, word: str) -> Name:
        if word.lower() in PLAIN_FACETS:
            return Name(word.lower(), word.lower())
        names = _qualified((DIMENSION, self.dimensions()), (PARAMETER, self.parameters), (FEATURE, FEATURES))
        if word not in names:
            known = [*PLAIN_FACETS, *_unqualified(names)]
            raise mistake(word, f"'{word}' is no dimension of a grid, parameter or feature{choices(word, known)}")
        return names[word]

    def statistic(self, word: str, of_one_instance: bool) -> Statistic:
        parts = [_SYNONYMS.get(part.lower(), part) for part in word.split()]
        plain = " ".join(word.lower().split())
        if plain in (*COUNTS, *FINDINGS) or (plain == STATUS and of_one_instance):
            return Statistic(word, plain)
        if found := re.fullmatch(r"par[ -]?([1-9][0-9]{0,3})", plain):
            return Statistic(word, PAR, penalty=int(found[1]))
        if len(parts) > 1 and parts[0].lower() in AGGREGATES:
            return Statistic(word, parts[0].lower(), self.measure(word, "_".join(parts[1:])))
        if of_one_instance and len(parts) == 1:
            return Statistic(word, VALUE, self.measure(word, parts[0]))
        if len(parts) == 1 and parts[0] in self._measures():
            raise mistake(word, f"'{word}' needs an aggregate, as in 'median {word}': {', '.join(AGGREGATES)}")
        known = [*COUNTS, "PAR2", "PAR10", *FINDINGS, *(f"{each} {parts[-1]}" for each in AGGREGATES if parts[1:])]
        raise mistake(word, f"cannot show '{word}'{choices(word, known)}, or an aggregate such as 'median nodes'")

    def measure(self, word: str, stated: str) -> Name:
        names = self._measures()
        lower = _SYNONYMS.get(stated.lower(), stated.lower())
        if name := names.get(stated) or names.get(lower):
            return name
        consistency, _, counter = stated.rpartition(".")
        if (consistency and counter in self.counters and self._is_in_use(consistency)) or self.has_other_counters:
            return Name(COUNTER, stated)
        raise mistake(word, f"there is no figure or counter '{stated}'{choices(stated, _unqualified(names))}")

    def _is_in_use(self, consistency: str) -> bool:
        """`ac` takes whatever no other does."""
        stated = re.findall(r"[\w+-]+", repr([each.settings for each in self.solvers.values()]))
        return consistency == "ac" or consistency in stated or "auto" in stated

    def _measures(self) -> dict[str, Name]:
        counters = [each for each in self.counters if each not in FEATURES]
        return _qualified((FIELD, FIELDS), (COUNTER, counters), (PARAMETER, self.parameters), (FEATURE, FEATURES))


def _qualified(*kinds: tuple[str, Iterable[str]]) -> dict[str, Name]:
    """A bare name goes to the first kind that has it. The others are reached as in `feature.tightness`."""
    names: dict[str, Name] = {}
    for kind, keys in kinds:
        for key in keys:
            names.setdefault(key, Name(kind, key))
            names[f"{kind}.{key}"] = Name(kind, key)
    return names


def _unqualified(names: Mapping[str, Name]) -> list[str]:
    return [word for word, name in names.items() if word == name.key or names[name.key] != name]


def _chosen(what: str, words: Sequence[str], known: Mapping[str, Sequence[str]]) -> list[str]:
    chosen: list[str] = []
    for word in words:
        matches = [word] if word in known else [name for name in known if fnmatchcase(name, word)]
        if not matches:
            raise mistake(word, f"there is no {what} '{word}'{choices(word, known)}")
        chosen += [member for name in matches for member in known[name]]
    return list(dict.fromkeys(chosen))
