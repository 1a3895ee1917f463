"""Any input gives an instance or a clear error. scripts/fuzz runs these for longer, unseeded."""

import os
import re
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from cspbench.errors import CspbenchError
from cspbench.model.intervals import interval
from cspbench.xcsp import read_solution, write_instance
from cspbench.xcsp.reader import parse_instance
from tests.xcsp.building import parse, relation, table, use, xcsp2, xcsp3
from tests.xcsp.test_meaning import OBJECTIVES, SYMBOLIC
from tests.xcsp.test_writing import TEXTS

EXAMPLES = int(os.environ.get("CSPBENCH_FUZZ_EXAMPLES", "0"))
fuzzing = settings(max_examples=EXAMPLES or 150, derandomize=not EXAMPLES, deadline=None, database=None)

SEEDS = [
    *TEXTS,
    *[xcsp3(after=f"<objectives>{each}</objectives>") for each in OBJECTIVES],
    xcsp3("", '<array id="x" size="[2][2]"><domain for="x[0][]">1</domain></array><array id="y" size="[3]" as="x"/>'),
]
WORDS = ".. %0 %9 %... x[] x[9] 0x3 0x0 set( set() in( add( <nil/> <list/> 1..0 red true +infinity"
NOISE = [*"()[]{},*%|-+.x 0123#/é", "", "9" * 30, *WORDS.split()]
_PIECE = re.compile(r"(?<=>)[^<]+|(?<==['\"])[^'\"]*")


def mutated(text, random):
    """A few edits, mostly inside texts and attribute values so that the XML stays well formed."""
    for _ in range(random.randint(1, 3)):
        spans = [match.span() for match in _PIECE.finditer(text) if match[0].strip()] or [(0, 0)]
        elements = [match.span() for match in re.finditer(r"<(\w+)[^<>]*>[^<]*</\1>", text)] or [(0, 0)]
        kind = random.randrange(10)
        if kind < 2:
            start, end = random.choice(elements)
            insertion = text[start:end] * 2 * kind
        else:
            start, end = random.choice(spans[-6:] if kind > 3 else spans) if kind > 2 else (0, len(text))
            if kind != 9:
                start = random.randint(start, end)
                end = min(start + random.randrange(4), end)
            insertion = random.choice(NOISE)
        text = text[:start] + insertion + text[end:]
    return text


@fuzzing
@given(st.randoms(use_true_random=True))
def test_a_damaged_file_is_refused_or_can_be_checked_and_written(tmp_path_factory, random):
    path = tmp_path_factory.getbasetemp() / "fuzzed.xml"
    for text in [mutated(seed, random) for seed in random.sample(SEEDS, 20)]:
        try:
            instance = parse(text)
        except CspbenchError as error:
            assert error.line, text
            continue
        write_instance(instance, path)
        copy = parse_instance(path.read_bytes())
        for _ in range(5):
            values = [random.randint(*random.choice(each.domain.ranges)) for each in instance.variables]
            stand_ins = [each.domain.low for each in copy.variables[len(values) :]]
            assert (instance.violation(values) is None) == (copy.violation(values + stand_ins) is None), text


@fuzzing
@given(st.binary(max_size=60), st.sampled_from(["", "<instance>", '<?xml encoding="']))
def test_any_bytes(content, start):
    with suppress(CspbenchError):
        assert parse(start.encode() + content).variables


cells = st.one_of(st.integers(-12, 120), st.integers(-(10**19), 10**19), st.just("*")).map(str)
damage = st.lists(st.tuples(st.integers(0, 40), st.sampled_from([*"(),|*-+ 1#\n", ""])), max_size=2)


@fuzzing
@given(st.lists(st.tuples(cells, cells), min_size=1, max_size=4), damage, st.booleans(), st.sampled_from([0, 400]))
def test_tuples_are_read_as_their_grammar_says(rows, edits, old, padding):
    text = "".join(f"{a} {b}|" if old else f"({a},{b})" for a, b in rows)
    for place, character in edits:
        text = text[:place] + character + text[place + (not character) :]
    text = ("0 0|" if old else "(0,0)") * padding + text
    cell = r"(\*|[+-]?[0-9]+)"
    row = rf"\s*{cell}\s+{cell}\s*(?:\||\Z)" if old else rf"\s*\(\s*{cell}\s*,\s*{cell}\s*\)"
    expected = None
    if all(re.fullmatch(row, piece) for piece in re.split(r"\|" if old else r"(?<=\))", text) if piece.strip()):
        expected = [
            [word if word == "*" else max(min(int(word), 2**62), -(2**62)) for word in pair]
            for pair in re.findall(row, text)
        ]
    try:
        read = parse(xcsp2(use("R"), relation(text)) if old else xcsp3(table(text))).constraints[0].relation
    except CspbenchError:
        assert expected is None
        return
    tuples = read.tuples.astype(object)
    if read.stars is not None:
        tuples[read.stars] = "*"
    assert tuples.tolist() == expected


def calls(operands):
    def of(names, count):
        return st.builds(
            lambda name, each: f"{name}({','.join(each)})",
            st.sampled_from(names.split()),
            st.tuples(*[operands] * count),
        )

    return of("neg abs sqr not", 1) | of("sub div mod pow dist lt add mul", 2) | of("add mul min max if and ne", 3)


@fuzzing
@given(st.recursive(st.sampled_from(["x[0]", "x[1]", "-3", "0", "2"]), calls, max_leaves=8))
def test_an_interval_encloses_every_value(text):
    variables = '<array id="x" size="[2]"><domain for="x[0]">-4..2</domain><domain for="x[1]">1..3</domain></array>'
    objective = parse(xcsp3("", variables, f"<objectives><minimize>{text}</minimize></objectives>")).objective
    try:
        low, high = interval(objective.terms[0])
    except CspbenchError as error:
        assert "overflow" in error.cause
        return
    for values in [(a, b) for a in range(-4, 3) for b in range(1, 4)]:
        with suppress(ZeroDivisionError):
            assert low <= objective.cost(values) <= high


SOLUTIONS = [
    "v <instantiation cost='3'><list>p q n</list><values>blue red 1x1</values></instantiation>",
    "v blue red 1",
    '{"p": "red", "q": "red", "n": 1}',
]


@fuzzing
@given(st.sampled_from(SOLUTIONS), st.randoms(use_true_random=True))
def test_a_damaged_solution(text, random):
    with suppress(CspbenchError):
        assert len(read_solution(parse(SYMBOLIC), mutated(text, random))) == 3
