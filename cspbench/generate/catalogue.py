"""The series that can be generated, and their parameters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from cspbench.generate import boolean, puzzles, uniform
from cspbench.generate.building import Draw
from cspbench.generate.parameters import Parameter, share
from cspbench.model.instance import Instance

# The competition's rand names end in a tightness in thousandths or, above this, in a number of tuples.
THOUSANDTHS = 1000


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

    def drawing(self, values: Mapping[str, Any], satisfiable: Callable[[Instance], bool] | None) -> Draw:
        return self.generator(**values, satisfiable=satisfiable) if self.selects else self.generator(**values)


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
            share("tightness", _TIGHTNESS, scale=THOUSANDTHS, optional=True),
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
