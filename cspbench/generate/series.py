"""The series by name, and the instances that a choice of parameters and seeds stands for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import Any

from cspbench.errors import ConfigError, suggestion
from cspbench.generate import boolean, puzzles, uniform
from cspbench.generate.building import Draw, add_part
from cspbench.generate.parameters import MAX_POINTS, Parameter, share
from cspbench.model.instance import Instance
from cspbench.model.sampling import Stream

# The competition's rand names end in a tightness in thousandths or, above this, in a number of tuples.
_THOUSANDTHS = 1000
_PARTS = ("first", "second")
_JOINED_EXAMPLE = "aim-like-100-2+rand-3-12-20-36-632-fcd"


@dataclass(frozen=True)
class Series:
    name: str
    summary: str
    example: str
    generator: Callable[..., Draw]
    parameters: tuple[Parameter, ...]
    seeded: bool = True
    # The generator takes `satisfiable`, a function that solves an instance.
    selects: bool = False
    # Of two series side by side. Each one's parameters then have its name as a prefix.
    parts: Mapping[str, "Series"] = field(default_factory=dict)


def _binary_parameters(prefix: str = "", *defaults: str) -> tuple[Parameter, ...]:
    parameters = (
        Parameter("variables", "how many variables", minimum=2),
        Parameter("values", "values per domain"),
        share("density", "the share of the pairs of variables that have a constraint"),
        share("tightness", "the share of the pairs of values that a constraint forbids"),
    )
    if not prefix:
        return parameters
    pairs = zip(parameters, defaults, strict=True)
    return tuple(replace(each, name=f"{prefix}_{each.name}", default=default) for each, default in pairs)


_VARIABLES = Parameter("variables", "how many variables")
_VALUES = Parameter("values", "values per domain")
_CONSTRAINTS = Parameter("constraints", "how many constraints, all on different scopes")
_ARITY = Parameter("arity", "variables per constraint", maximum=62)
_TIGHTNESS = "the share of the tuples that a constraint forbids"
_TUPLES = Parameter("tuples", "allowed tuples per constraint", minimum=0, maximum=10**8)
_GRID = tuple(Parameter(name, f"{name} of the grid", minimum=2, maximum=30) for name in ("rows", "columns"))

_ALL = (
    Series("binary", "Random binary constraints.", "binary-35-17-44-31", uniform.binary, _binary_parameters()),
    Series(
        "concatenated",
        "A satisfiable dense and an unsatisfiable sparse part, joined.",
        "concatenated-35-17-44-31-105-20-5-65",
        uniform.concatenated,
        _binary_parameters("dense", "35", "17", "0.44", "0.31")
        + _binary_parameters("sparse", "105", "20", "0.05", "0.65"),
        selects=True,
    ),
    Series(
        "rand",
        "Random positive tables of any arity.",
        "rand-3-20-20-60-632-fcd",
        uniform.rand,
        (
            *(_ARITY, _VARIABLES, _VALUES, _CONSTRAINTS),
            share("tightness", _TIGHTNESS, scale=_THOUSANDTHS, optional=True),
            replace(_TUPLES, optional=True),
            Parameter("fcd", "never forbid a planted solution", "switch"),
        ),
    ),
    Series(
        "dubois",
        "Unsatisfiable chains of parity constraints.",
        "dubois-20",
        boolean.dubois,
        (Parameter("size", "N, for 3N Booleans and 2N constraints", minimum=3),),
        seeded=False,
    ),
    Series(
        "bdd-like",
        "One large Boolean relation on many scopes.",
        "bdd-like-21-133-18-78",
        uniform.bdd_like,
        (
            *(replace(_VARIABLES, default="21"), replace(_CONSTRAINTS, default="133"), replace(_ARITY, default="18")),
            share("tightness", _TIGHTNESS, "0.78"),
        ),
    ),
    Series(
        "aim-like",
        "3-SAT as tables, with one solution or none.",
        "aim-like-100-1.6-unsat",
        boolean.aim_like,
        (
            replace(_VARIABLES, minimum=20, maximum=10_000),
            Parameter("ratio", "clauses per variable", "number", maximum=8),
            Parameter("unsat", "no solution, instead of exactly one", "switch"),
        ),
    ),
    Series(
        "pret-like",
        "Unsatisfiable parity constraints on a random cubic graph.",
        "pret-like-60",
        boolean.pret_like,
        (Parameter("variables", "how many Booleans, a multiple of 3", minimum=6, default="60"),),
    ),
    Series(
        "dag-like",
        "A few wide random tables that overlap heavily.",
        "dag-like-15-23-3-16-150000",
        uniform.rand,
        (
            *(replace(_ARITY, default="15"), replace(_VARIABLES, default="23"), replace(_VALUES, default="3")),
            *(replace(_CONSTRAINTS, default="16"), replace(_TUPLES, default="150000")),
        ),
    ),
    Series(
        "all-interval",
        "Permutations whose neighbours' distances all differ.",
        "all-interval-12",
        puzzles.all_interval,
        (Parameter("size", "the length of the permutation", minimum=2),),
        seeded=False,
    ),
    Series(
        "tsp-like",
        "A tour of random cities within a length, as tables.",
        "tsp-like-20",
        puzzles.tsp_like,
        (Parameter("cities", "how many cities", minimum=3, maximum=200),),
    ),
    Series(
        "crossword",
        "A blank grid to fill from your word list.",
        "crossword-5-6 --dictionary words.txt",
        puzzles.crossword,
        (*_GRID, Parameter("dictionary", "a text file of words", "file")),
        seeded=False,
    ),
    Series(
        "crossword-like",
        "A blank grid to fill with made-up words.",
        "crossword-like-5-6-3000",
        puzzles.crossword_like,
        (*_GRID, Parameter("words", "words of each length", maximum=100_000, default="3000")),
    ),
    Series(
        "queens",
        "N queens, with a dual model or broken symmetries if asked.",
        "queens-8",
        puzzles.queens,
        (
            Parameter("size", "how many queens", minimum=2),
            Parameter("dual", "add the model by columns, and channel the two", "switch"),
            Parameter("ordered", "break the symmetries of the two mirrors", "switch"),
        ),
        seeded=False,
    ),
)
SERIES = {series.name: series for series in _ALL}


def parse_name(text: str) -> tuple[Series, dict[str, list[Any]]]:
    """The series that a name such as rand-3-20-20-60-632-fcd starts with, and the values that the rest gives.

    Two names with a + between them give both series in one instance.
    """
    names = [name.strip() for name in text.split("+")]
    if len(names) == 1:
        return _parse_one(text)
    if len(names) > len(_PARTS) or not all(names):
        raise ConfigError(f"'{text}' must have one series on each side of one +, as in {_JOINED_EXAMPLE}")
    parsed = dict(zip(_PARTS, map(_parse_one, names), strict=True))
    given = {f"{part}_{name}": values for part, (_, own) in parsed.items() for name, values in own.items()}
    return _joined({part: series for part, (series, _) in parsed.items()}), given


def _joined(parts: Mapping[str, Series]) -> Series:
    def generator(satisfiable: Callable[[Instance], bool] | None, **values: Any) -> Draw:
        draws = {part: _draw(series, _of_part(part, values), satisfiable) for part, series in parts.items()}

        def draw(stream: Stream) -> Instance:
            instance = Instance()
            for part, own in draws.items():
                add_part(instance, own(stream), part, f"{part}_{{}}".format)
            return instance

        return draw

    return Series(
        "+".join(series.name for series in parts.values()),
        "Two series side by side. The names of a part's variables and constraints start with first_ or second_.",
        "+".join(series.example.partition(" ")[0] for series in parts.values()),
        generator,
        tuple(replace(each, name=f"{part}_{each.name}") for part, own in parts.items() for each in own.parameters),
        seeded=any(series.seeded for series in parts.values()),
        selects=True,
        parts=parts,
    )


def _of_part(part: str, values: Mapping[str, Any]) -> dict[str, Any]:
    return {name.removeprefix(f"{part}_"): value for name, value in values.items() if name.startswith(f"{part}_")}


def _draw(series: Series, values: Mapping[str, Any], satisfiable: Callable[[Instance], bool] | None) -> Draw:
    return series.generator(**values, satisfiable=satisfiable) if series.selects else series.generator(**values)


def _parse_one(text: str) -> tuple[Series, dict[str, list[Any]]]:
    name = next((name for name in sorted(SERIES, reverse=True) if f"{text.lower()}-".startswith(f"{name}-")), None)
    if name is None:
        stem = text.lower().rstrip("-.,:0123456789")
        hint = suggestion(f"{stem}-like" if f"{stem}-like" in SERIES else stem, SERIES)
        raise ConfigError(f"unknown series '{text}'{hint or '; choose from ' + ', '.join(SERIES)}")
    series = SERIES[name]
    switches = {each.name for each in series.parameters if each.kind == "switch"}
    numbers = [each for each in series.parameters if each.kind in ("integer", "number")]
    given: dict[str, list[Any]] = {}
    for word in text.lower().split("-")[name.count("-") + 1 :]:
        if word in switches:
            given[word] = [True]
        elif not numbers:
            raise ConfigError(f"'{word}' is one part too many in '{text}'; a full name is like {series.example}")
        elif numbers[0].optional:
            tightness, tuples = numbers
            counts = word.startswith("t") or (word.isdecimal() and float(word) > _THOUSANDTHS)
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

    def folder(self, given: Mapping[str, list[Any]]) -> str:
        """Where the points of a range go, since a report draws its curves within a series. Empty for no folder."""
        varying = {name: values for name, values in given.items() if len(values) > 1}
        return _name(self.series, self.values, varying) if varying and self.series.seeded else ""

    def instance(self, seed: int) -> Instance:
        instance = self.draw(Stream(self.name, seed))
        instance.name = f"{self.name}-{seed}" if self.series.seeded else self.name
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
        return "+".join(
            _name(own, _of_part(part, values), _of_part(part, varying)) for part, own in series.parts.items()
        )
    present = [each for each in series.parameters if each.name in values]
    if not series.seeded:
        # A sweep finds the series by dropping the last number of a name, so that must be a size.
        present.sort(key=lambda each: each.kind in ("integer", "number"))
    words = [series.name]
    for each in present:
        value = values[each.name]
        ambiguous = each.optional and each.name == "tuples" and value <= _THOUSANDTHS
        words.append(each.name if each.name in varying else "t" * ambiguous + each.in_name(value))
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
        yield Point(series, values, _draw(series, values, satisfiable))
