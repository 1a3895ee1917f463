"""The members of an XCSP3 group or slide. Its table or expression is read only once."""

from collections.abc import Callable

from cspbench.errors import InputError
from cspbench.model.constraints import Constraint, Label, Relation
from cspbench.model.expressions import Parameter
from cspbench.model.intervals import fits_within
from cspbench.model.variables import Variable
from cspbench.xcsp.batching import Shape
from cspbench.xcsp.document import Node, quoted
from cspbench.xcsp.expressions import Template
from cspbench.xcsp.lists import Lists, tightened
from cspbench.xcsp.parts import Parts
from cspbench.xcsp.patterns import Pattern
from cspbench.xcsp.values import integer
from cspbench.xcsp.xcsp3_tables import Tables


class Members:
    """Of any kind: each is the pattern with its arguments filled in, given to `read`."""

    forms_batches = False

    def __init__(self, pattern: Pattern, lists: Lists, read: Callable[[Node, Label], Constraint]) -> None:
        self._pattern, self._lists, self._read = pattern, lists, read

    def member(self, words: list[str], label: Label, line: int) -> Constraint:
        """A fault is reported on `line`."""
        return self._read(self._pattern.filled(words, line), label)

    def shape(self, count: int) -> Shape | None:
        """Of the members with this many arguments, if they can form batches."""
        return None


class Intensions(Members):
    forms_batches = True

    def __init__(self, pattern: Pattern, lists: Lists, read: Callable[[Node, Label], Constraint]) -> None:
        super().__init__(pattern, lists, read)
        self._templates: dict[int, tuple[Template, list[Variable]]] = {}

    def member(self, words: list[str], label: Label, line: int) -> Constraint:
        lists = self._lists
        try:
            arguments = [lists.known[word] for word in words]
        except KeyError:
            if any("(" in word for word in words):
                return super().member(words, label, line)
            arguments = [lists.leaf(word) for word in words]
        template, named = self._template(len(words))
        return template.instantiate([*arguments, *named] if named else arguments, label)

    def shape(self, count: int) -> Shape | None:
        template, named = self._template(count)
        return (
            Shape(template.expression, template.used, named)
            if template.used and fits_within(template.expression, len(template.used), self._lists.largest)
            else None
        )

    def _template(self, count: int) -> tuple[Template, list[Variable]]:
        if count not in self._templates:
            node = self._pattern.node
            numbered = self._pattern.filled(_parameters(count), node.line)
            with node:
                self._templates[count] = template_of(function_text(numbered, self._lists), count, self._lists)
        return self._templates[count]


class Extensions(Members):
    """With the same tuples for all."""

    forms_batches = True

    def __init__(
        self, pattern: Pattern, lists: Lists, read: Callable[[Node, Label], Constraint], tables: Tables
    ) -> None:
        super().__init__(pattern, lists, read)
        self._tables = tables
        self._scope, self._table = tables.parts(pattern.node)
        self._relations: dict[object, Relation] = {}

    def member(self, words: list[str], label: Label, line: int) -> Constraint:
        return self._tables.extension(self._pattern.fill(self._scope.text, words), self._table, label, self._relations)

    def shape(self, count: int) -> Shape | None:
        places = {word: place for place, word in enumerate(_parameters(count))}
        listed = self._pattern.fill(self._scope.text, list(places)).split()
        if self._lists.symbols or len(listed) < 2 or not places.keys() >= set(listed):
            return None
        return Shape(
            self._tables.relation(self._table, len(listed), (), self._relations), [places[word] for word in listed]
        )


def _parameters(count: int) -> list[str]:
    return [f"%{place}" for place in range(count)]


def function_text(node: Node, lists: Lists) -> str:
    text = Parts(node, "function", lists).one("function").text if node.children else node.content()
    return tightened(text) if "[ " in text or " ]" in text else text


def template_of(text: str, count: int, lists: Lists) -> tuple[Template, list[Variable]]:
    """Also the variables that the text names itself, which follow each member's arguments."""
    named: dict[Variable, int] = {}

    def leaf(word: str) -> int | Parameter:
        if word[0] == "%" and word[1:].isdecimal():
            if integer(word[1:]) >= count:
                raise InputError(f"the parameter {quoted(word)} has no argument")
            return Parameter(int(word[1:]))
        found = lists.leaf(word)
        return Parameter(named.setdefault(found, count + len(named))) if isinstance(found, Variable) else found

    return Template(text, leaf), list(named)
