"""The shortest selector for a set of constraints: by their structure if it can be, and by their ids at worst."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import Any

from cspbench.config.selectors import select_among
from cspbench.config.structure import Structure
from cspbench.profile.regions import Evidence

Keys = dict[str, Any]

# A selector's score is the share of the group that it takes needlessly, plus a price for each key. Names cost more
# than structure, which carries over to other instances. Among equals, the first wins.
_PRICES = {"class": 0.045, "variables": 0.08, "ids": 0.1}
_PRICE_OF_STRUCTURE = 0.04
# A list costs more the more scattered it is, since it then tells more of chance than of the model.
_PRICE_OF_LIST, _PRICE_OF_STRETCH, _MOST_FOR_LIST = 0.18, 0.02, 0.4
_MOST_KEYS = 3
_MOST_NAMES = 3
# A longer list of ids is slow to match, so it goes by numbers.
_MOST_IDS = 200
_PLAIN_NAME = re.compile(r"[\w.-]+")


@dataclass(frozen=True)
class _Term:
    """Keys that all the wanted constraints pass, and the others that pass too."""

    keys: Keys
    extras: frozenset[int]
    price: float


class Describer:
    """`available` are the constraints that the group could take, and `within` is the selector that it had."""

    def __init__(
        self, structure: Structure, ids: Sequence[str], available: Sequence[int], within: Keys, by_tightness: bool
    ) -> None:
        self._structure, self._ids, self._available, self._within = structure, ids, available, within
        self._measures: dict[str, Callable[[int], float]] = {"degree": lambda at: structure.overlaps[at].degree}
        if by_tightness:
            self._measures["tightness"] = lambda at: structure.count(at).tightness

    def taken(self, keys: Keys) -> set[int]:
        return set(select_among(keys, self._structure, self._available))

    def shortest(self, wanted: set[int], harmless: set[int], evidence: Evidence) -> Keys:
        """It takes all that is wanted, any that are harmless, and nothing that the group's own selector left out."""
        others = frozenset(self._available) - wanted - harmless
        barred = others - self.taken(self._within)
        size, work = len(evidence.work), sum(evidence.work.values()) or 1
        terms = list(self._terms(wanted))
        best, best_score = None, min(_PRICE_OF_LIST + _PRICE_OF_STRETCH * len(self._stretches(wanted)), _MOST_FOR_LIST)
        for length in range(_MOST_KEYS + 1):
            for chosen in combinations(terms, length):
                price = sum(term.price for term in chosen)
                if price >= best_score or (extras := others.intersection(*[term.extras for term in chosen])) & barred:
                    continue
                score = price + (len(extras) / size + evidence.work_of(extras) / work) / 2
                if score < best_score - 1e-9 and (keys := _joined([term.keys for term in chosen])) is not None:
                    best, best_score = keys, score
        return {"ids": self._listed(wanted)} if best is None else self._loosened(best, others)

    def _terms(self, wanted: set[int]) -> Iterator[_Term]:
        for keys in ([self._within] if self._within else []) + [*self._structural(wanted), *self._named(wanted)]:
            taken = self.taken(keys)
            if wanted <= taken and len(taken) < len(self._available):
                price = sum(_PRICES.get(key, _PRICE_OF_STRUCTURE) for key in keys)
                yield _Term(keys, frozenset(taken - wanted), _PRICE_OF_STRUCTURE if keys is self._within else price)

    def _structural(self, wanted: set[int]) -> Iterator[Keys]:
        constraints = [self._structure.constraints[at] for at in wanted]
        yield {"kind": _one_or_list(sorted({each.kind for each in constraints}))}
        arities = sorted({len(each.scope) for each in constraints})
        yield {
            "arity": _one_or_list(arities) if len(arities) <= _MOST_NAMES else {"min": arities[0], "max": arities[-1]}
        }
        yield {"in_triangle": True}
        yield {"intersects": True}
        for key, measure in self._measures.items():
            values = [measure(at) for at in wanted]
            yield {key: {"max": max(values)}}
            yield {key: {"min": min(values)}}

    def _named(self, wanted: set[int]) -> Iterator[Keys]:
        constraints = [self._structure.constraints[at] for at in wanted]
        labels = [each.label for each in constraints]
        options = [("variables", {x.name.partition("[")[0] for each in constraints for x in each.scope})]
        for end in (0, -1):
            options.append(("class", {label.classes[end] if label.classes else "" for label in labels}))
            options.append(("ids", {re.sub(r"\d+$", "*", label.ids[end]) if label.ids else "" for label in labels}))
        options.append(("ids", {label.ids[-1] if label.ids else "" for label in labels}))
        for key, names in options:
            if 0 < len(names) <= _MOST_NAMES and all(_PLAIN_NAME.fullmatch(name.removesuffix("*")) for name in names):
                yield {key: _one_or_list(sorted(names))}

    def _loosened(self, keys: Keys, unwanted: frozenset[int]) -> Keys:
        """Moves each new bound to the middle of the gap that it stands in, so that it suits the instance's siblings."""
        for key, measure in self._measures.items():
            for side, bound in keys[key].items() if key in keys and keys[key] != self._within.get(key) else ():
                values = map(measure, unwanted & self.taken({other: keys[other] for other in keys if other != key}))
                beyond = [value for value in values if (value > bound if side == "max" else value < bound)]
                if beyond:
                    nearest = min(beyond) if side == "max" else max(beyond)
                    keys = keys | {key: keys[key] | {side: between(bound, nearest)}}
        return keys

    def _listed(self, wanted: set[int]) -> list[str]:
        names = [self._ids[at] for at in sorted(wanted)]
        is_plain = len(names) <= _MOST_IDS and all(map(_PLAIN_NAME.fullmatch, names))
        if is_plain and self.taken({"ids": names}) == wanted:
            return names
        return self._stretches(wanted)

    def _stretches(self, positions: set[int]) -> list[str]:
        """Their numbers, as in #3..17."""
        numbers = sorted(map(self._structure.number, positions))
        neighbours = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
        stretches = [[number for _, number in stretch] for _, stretch in neighbours]
        return [f"#{each[0]}..{each[-1]}" if len(each) > 1 else f"#{each[0]}" for each in stretches]


def _one_or_list(values: Sequence[Any]) -> Any:
    return values[0] if len(values) == 1 else list(values)


def _joined(parts: Sequence[Keys]) -> Keys | None:
    """None if two parts give the same key, other than as its two bounds."""
    joined: Keys = {}
    for key, value in (item for part in parts for item in part.items()):
        if key not in joined:
            joined[key] = value
        elif isinstance(value, dict) and isinstance(joined[key], dict) and not value.keys() & joined[key].keys():
            joined[key] = value | joined[key]
        else:
            return None
    return joined


def between(inside: float, outside: float) -> float:
    """A number with few digits, near the middle, that keeps the two apart as a bound on `inside` does."""
    if isinstance(inside, int):
        return inside + int((outside - inside) / 2)
    rounded = (round((inside + outside) / 2, digits) for digits in range(1, 12))
    return next((each for each in rounded if abs(each - (inside + outside) / 2) <= abs(outside - inside) / 4), inside)
