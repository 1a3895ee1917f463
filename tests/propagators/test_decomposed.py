"""The kinds and forms that `ac` posts as several propagators."""

import pytest

from cspbench.model.comparison import AllEqualLists, Clause, DomainPrecedence
from cspbench.model.conditions import Condition
from cspbench.model.connection import Element, ElementMatrix, IndexedMaximum, IndexedMinimum, ReifiedElement
from cspbench.model.counting import Flow
from tests.propagators.checking import SEEDS, check, forward_checking, gac

RANKS = ("any", "first", "last")


def element(draw, rank):
    start = draw.rng.randint(-1, 1)
    return Element(draw.terms(3, 0, 2, 3), draw.term(-1, 3), draw.condition(0, 2), start, rank=rank)


@pytest.mark.parametrize("rank", RANKS[1:])
def test_element_with_a_rank(rank):
    check(lambda draw: element(draw, rank), forward_checking, level_in=["plain"])


@pytest.mark.parametrize("rank", RANKS)
def test_reified_element(rank):
    check(lambda draw: ReifiedElement(element(draw, rank), draw.term(0, 1)))


def test_reified_membership():
    check(lambda draw: ReifiedElement(Element(draw.terms(3), None, draw.condition()), draw.term(0, 1)))
    check(lambda draw: ReifiedElement(Element(draw.terms(3), None, Condition("eq", 1)), draw.variable(0, 1)), gac)


def test_reified_element_on_a_matrix():
    def make(draw):
        rows = [draw.terms(2, 0, 2, 2) for _ in range(2)]
        inner = ElementMatrix(rows, draw.term(0, 2, 3), draw.term(0, 2, 3), draw.condition(0, 2), 0, 1)
        return ReifiedElement(inner, draw.term(0, 1))

    check(make)


@pytest.mark.parametrize("rank", RANKS)
@pytest.mark.parametrize("kind", [IndexedMinimum, IndexedMaximum])
def test_extremum_with_an_index(kind, rank):
    def make(draw):
        condition = draw.condition() if draw.rng.random() < 0.8 else None
        return kind(draw.terms(3), draw.term(-1, 3), condition, draw.rng.randint(-1, 1), rank)

    check(make)


def test_flow():
    def make(draw):
        arcs = [(draw.rng.randint(1, 3), draw.rng.randint(1, 3)) for _ in range(3)]
        terms, balances = draw.terms(3, -1, 2), [draw.term(-1, 1), draw.rng.randint(-1, 1), draw.term(-1, 1)]
        if draw.rng.random() < 0.3:
            return Flow(terms, arcs, balances, 1)
        return Flow(terms, arcs, balances, 1, [2, -1, draw.term(0, 1)], draw.condition())

    check(make, seeds=3 * SEEDS)


@pytest.mark.parametrize(("excepted", "level"), [((), gac), ([(0, 1), (1, 1)], None)])
def test_all_equal_lists(excepted, level):
    check(lambda draw: AllEqualLists([draw.terms(2, 0, 2, 3) for _ in range(3)], excepted), level, level_in=["plain"])


@pytest.mark.parametrize("covered", [False, True])
def test_precedence_on_domains(covered):
    check(lambda draw: DomainPrecedence([0, *draw.terms(3, 0, 3 if covered else 6, 5)], covered), gac, 40, ["plain"])


def test_clause_with_a_constant():
    check(lambda draw: Clause([draw.variable(0, 1), draw.rng.randint(0, 1)], [draw.variable(0, 1)]), gac)
