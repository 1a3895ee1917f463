"""The series by name, and the instances that a choice of parameters and seeds stands for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from cspbench.errors import ConfigError, suggestion
from cspbench.generate.building import Draw
from cspbench.generate.catalogue import SERIES, THOUSANDTHS, Series
from cspbench.generate.joining import PARTS, joined, of_part
from cspbench.generate.parameters import MAX_POINTS
from cspbench.model.instance import Instance
from cspbench.model.sampling import Stream

_JOINED_EXAMPLE = "aim-like-100-2+rand-3-12-20-36-632-fcd"


def parse_name(text: str) -> tuple[Series, dict[str, list[Any]]]:
    """The series that a name such as rand-3-20-20-60-632-fcd starts with, and the values that the rest gives.

    Two names with a + between them give both series in one instance.
    """
    names = [name.strip() for name in text.split("+")]
    if len(names) == 1:
        return _parse_one(text)
    if len(names) > len(PARTS) or not all(names):
        raise ConfigError(f"'{text}' must have one series on each side of one +, as in {_JOINED_EXAMPLE}")
    parsed = dict(zip(PARTS, map(_parse_one, names), strict=True))
    given = {f"{part}_{name}": values for part, (_, own) in parsed.items() for name, values in own.items()}
    return joined({part: series for part, (series, _) in parsed.items()}), given


def _parse_one(text: str) -> tuple[Series, dict[str, list[Any]]]:
    name = next((name for name in sorted(SERIES, reverse=True) if f"{text.lower()}-".startswith(f"{name}-")), None)
    if name is None:
        stem = text.lower().rstrip("-.,:0123456789")
        hint = suggestion(f"{stem}-like" if f"{stem}-like" in SERIES else stem, SERIES)
        raise ConfigError(f"unknown series '{text}'{hint or '; choose from ' + ', '.join(SERIES)}")
    series = SERIES[name]
    switches = {each.name for each in series.parameters if each.kind == "switch"}
    numbers = [each for each in series.parameters if each.is_numeric]
    given: dict[str, list[Any]] = {}
    for word in text.lower().split("-")[name.count("-") + 1 :]:
        if word in switches:
            given[word] = [True]
        elif not numbers:
            raise ConfigError(f"'{word}' is one part too many in '{text}'; a full name is like {series.example}")
        elif numbers[0].optional:
            tightness, tuples = numbers
            counts = word.startswith("t") or (word.isdecimal() and float(word) > THOUSANDTHS)
            chosen = tuples if counts else tightness
            given[chosen.name], numbers = chosen.read(word.removeprefix("t"), in_name=True), []
        else:
            parameter = numbers.pop(0)
            given[parameter.name] = parameter.read(word, in_name=True)
    return series, given


@dataclass(frozen=True)
class Point:
    """A series with one value for each parameter."""

    series: Series
    values: dict[str, Any]
    draw: Draw

    @property
    def name(self) -> str:
        return _name(self.series, self.values, varying={})

    @property
    def arguments(self) -> list[str]:
        """Those with which `cspbench generate` gives it. A name does not tell where a file is."""
        files = [each for each in self.series.parameters if each.kind == "file"]
        named = {name: value for name, value in self.values.items() if all(name != each.name for each in files)}
        return [_name(self.series, named, varying={}), *(f"{each.flag}={self.values[each.name]}" for each in files)]

    def folder(self, given: Mapping[str, list[Any]]) -> str:
        """Where the points of a range go, since a report draws its curves within a series. Empty for no folder."""
        varying = {name: values for name, values in given.items() if len(values) > 1}
        return _name(self.series, self.values, varying) if varying and self.series.seeded else ""

    def instance_name(self, seed: int) -> str:
        return f"{self.name}-{seed}" if self.series.seeded else self.name

    def instance(self, seed: int) -> Instance:
        instance = self.draw(Stream(self.name, seed))
        instance.name = self.instance_name(seed)
        instance.parameters = {"generator": self.series.name}
        for each in self.series.parameters:
            if each.name in self.values or each.kind == "switch":
                instance.parameters[each.name] = each.plain(self.values.get(each.name, False))
        if self.series.seeded:
            instance.parameters["seed"] = seed
        return instance


def _name(series: Series, values: Mapping[str, Any], varying: Mapping[str, Any]) -> str:
    """A parameter that is `varying` is written as its name."""
    if series.parts:
        return "+".join(_name(own, of_part(part, values), of_part(part, varying)) for part, own in series.parts.items())
    present = [each for each in series.parameters if each.name in values]
    if not series.seeded:
        # A sweep finds the series by dropping the last number of a name, so that must be a size.
        present.sort(key=lambda each: each.is_numeric)
    words = [series.name]
    for each in present:
        value = values[each.name]
        ambiguous = each.optional and each.name == "tuples" and value <= THOUSANDTHS
        words.append(each.name if each.name in varying else ("t" if ambiguous else "") + each.in_name(value))
    return "-".join(words)


def points(
    series: Series, given: Mapping[str, list[Any]], satisfiable: Callable[[Instance], bool] | None = None
) -> Iterator[Point]:
    """Every combination of the given values, with defaults for the rest."""
    choices = {each.name: each.read(each.default) for each in series.parameters if each.default} | dict(given)
    missing = [
        each.flag
        for each in series.parameters
        if each.name not in choices and not each.optional and each.kind != "switch"
    ]
    if missing:
        raise ConfigError(f"{series.name} needs {', '.join(missing)}, or a full name such as {series.example}")
    if (count := prod(map(len, choices.values()))) > MAX_POINTS:
        raise ConfigError(f"the ranges have {count:,} combinations; the limit is {MAX_POINTS:,}")
    for combination in product(*choices.values()):
        values = dict(zip(choices, combination, strict=True))
        yield Point(series, values, series.drawing(values, satisfiable))
