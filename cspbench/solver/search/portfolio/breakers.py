"""Constraints that only break a symmetry, and the way from any solution to the symmetric one that meets them.

They shorten a proof, but trap neighbourhood search: in a sorted list, one element cannot move past those that are kept.
"""

from collections.abc import Sequence

from cspbench.model.comparison import DomainPrecedence, Lex, Ordered, Precedence
from cspbench.model.instance import Instance
from cspbench.model.variables import Variable

Breaker = Ordered | Lex | Precedence | DomainPrecedence
Values = dict[Variable, int]
_CLASS = "symmetry-breaking"
# After so many solutions in a row that could not be restored, the file is taken to be wrong about its symmetry.
MOST_UNRESTORED = 10


def breakers_of(instance: Instance) -> list[Breaker]:
    """By the file's word. If that is wrong, `restored` gives no solution, and nothing else is lost."""
    found = [each for each in instance.stored().items if isinstance(each, Breaker) and _CLASS in each.label.classes]
    return [each for each in found if _is_plain(each)]


def _is_plain(breaker: Breaker) -> bool:
    terms = [term for row in breaker.rows for term in row] if isinstance(breaker, Lex) else list(breaker.terms)
    return terms == list(breaker.scope) and not (isinstance(breaker, Ordered) and any(breaker.lengths))


def restored(breakers: Sequence[Breaker], solution: Sequence[int]) -> Values:
    """Values for the breakers' own variables. Search must find those of the others."""
    values = {x: solution[x.index] for breaker in breakers for x in breaker.scope}
    for breaker in breakers:
        if isinstance(breaker, Ordered):
            _sort([[x] for x in breaker.scope], breaker.operator, values)
        elif isinstance(breaker, Lex):
            width = len(breaker.rows[0])
            rows = [breaker.scope[start : start + width] for start in range(0, len(breaker.scope), width)]
            # Each sort improves the matrix as read row by row, so this ends.
            _sort(rows, breaker.operator, values)
            while breaker.matrix and _sort(list(zip(*rows, strict=True)), breaker.operator, values):
                _sort(rows, breaker.operator, values)
        else:
            _rename(breaker, values)
    return values


def _sort(rows: Sequence[Sequence[Variable]], operator: str, values: Values) -> bool:
    """True if that has changed anything."""
    before = [[values[x] for x in row] for row in rows]
    after = sorted(before, reverse=operator in ("ge", "gt"))
    for row, own in zip(rows, after, strict=True):
        values.update(zip(row, own, strict=True))
    return after != before


def _rename(breaker: Precedence | DomainPrecedence, values: Values) -> None:
    """In the order in which they first occur."""
    listed = set(breaker.values)
    used = dict.fromkeys(values[x] for x in breaker.scope)
    renamed = [each for each in used if each in listed or isinstance(breaker, DomainPrecedence)]
    names = dict(zip(renamed, breaker.values, strict=False))
    values.update({x: names.get(values[x], values[x]) for x in breaker.scope})
