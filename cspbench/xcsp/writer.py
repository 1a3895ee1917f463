"""An instance to an XCSP3 file. The same instance always gives the same bytes."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from math import prod
from typing import cast

from cspbench.errors import UnsupportedError
from cspbench.model.comparison import Instantiation
from cspbench.model.conditions import Global
from cspbench.model.constraints import Constraint, Extension, Intension, Membership, Oversized
from cspbench.model.expressions import Call, Expression
from cspbench.model.instance import Instance
from cspbench.model.languages import Regular
from cspbench.model.objective import Objective
from cspbench.model.packing import Cumulative
from cspbench.model.variables import Domain, Variable
from cspbench.xcsp.files import FilePath, replacing
from cspbench.xcsp.names import Array, Identifiers, arrays_of, flat_names
from cspbench.xcsp.printing import Printer, attribute_text, element, is_symbolic
from cspbench.xcsp.writer_globals import Children, own_attributes


def write_instance(instance: Instance, path: FilePath) -> None:
    """Compressed as the extension says. If anything fails, what was at `path` stays."""
    with replacing(path) as write:
        _Writer(instance, write).write()


def _in_core_form(constraint: Constraint) -> list[Constraint]:
    """XCSP3 has no empty list, and XCSP3-core's cumulative has no ends: each becomes an equation."""
    if isinstance(constraint, Instantiation) and not constraint.terms:
        return []
    if not isinstance(constraint, Cumulative) or not constraint.ends:
        return [constraint]
    origins, lengths, label = constraint.origins, constraint.lengths, constraint.label
    sums = [Call("add", task) for task in zip(origins, lengths, strict=True)]
    equations = [Call("eq", pair) for pair in zip(sums, constraint.ends, strict=True) if pair[0] != pair[1]]
    plain = Cumulative(origins, lengths, constraint.heights, constraint.condition, label=label)
    return [plain, *[Intension.of(equation, label) for equation in equations]]


def _shared_part(constraint: Constraint) -> object:
    """Neighbours with the same one can be written as a group."""
    if isinstance(constraint, Intension) and constraint.arguments:
        # Beside a symbolic variable, a constant is written as a symbol.
        if not any(variable.symbolic for variable in constraint.scope):
            return constraint.template, len(constraint.arguments)
    elif isinstance(constraint, Extension) and len(constraint.columns) > 1:
        return constraint.relation, [variable.symbolic for variable in constraint.columns]
    elif isinstance(constraint, Regular) and constraint.terms == constraint.scope:
        return constraint.automaton, constraint.kind, [variable.symbolic for variable in constraint.scope]
    return constraint


class _Writer:
    def __init__(self, instance: Instance, write: Callable[[bytes], object]) -> None:
        self._instance = instance
        self._write = write
        self._depth = 0
        self._arrays = {array.cells[0]: array for array in arrays_of(instance)}
        in_arrays = {cell for array in self._arrays.values() for cell in array.cells}
        renamed = flat_names(instance) if len(in_arrays) < len(instance.variables) else {}
        names = [each.name if each in in_arrays else renamed.get(each, each.name) for each in instance.variables]
        self._printer = Printer(names, instance.symbols)
        self._identifiers = Identifiers(name.partition("[")[0] for name in names)
        self._written = [each for constraint in instance.constraints for each in _in_core_form(constraint)]
        self._id_uses = Counter(name for constraint in self._written for name in constraint.label.ids)
        # Stand-ins are declared with the variables, so they must be known before any constraint is written.
        self._stand_ins: dict[int, str] = {}
        for constraint in self._written:
            if isinstance(constraint, Global) and any(isinstance(part, int) for part in constraint.parts):
                self._children(constraint)

    def _children(self, constraint: Global) -> list[str]:
        return list(Children(constraint, self._printer, self._stand_in))

    def _stand_in(self, value: int) -> str:
        if value not in self._stand_ins:
            self._stand_ins[value] = self._identifiers.stand_in(value)
        return self._stand_ins[value]

    def _line(self, text: str) -> None:
        self._write(f"{'  ' * self._depth}{text}\n".encode())

    def _open(self, tag: str, **attributes: object) -> None:
        self._line(f"<{tag}{attribute_text(attributes)}>")
        self._depth += 1

    def _close(self, tag: str) -> None:
        self._depth -= 1
        self._line(f"</{tag}>")

    def _nest(self, tag: str, children: Sequence[str], **attributes: object) -> None:
        self._open(tag, **attributes)
        for child in children:
            self._line(child)
        self._close(tag)

    def write(self) -> None:
        instance = self._instance
        note = json.dumps(instance.parameters) if instance.parameters else ""
        self._open("instance", format="XCSP3", type="COP" if instance.objective else "CSP", note=note)
        self._variables()
        self._constraints()
        if instance.objective:
            self._objective(instance.objective)
        if instance.decision:
            self._nest("annotations", [element("decision", self._printer.terms(instance.decision))])
        self._close("instance")

    def _variables(self) -> None:
        self._open("variables")
        position, variables = 0, self._instance.variables
        while position < len(variables):
            variable = variables[position]
            kind = "symbolic" if variable.symbolic else ""
            if array := self._arrays.get(variable):
                self._array(array, kind)
            else:
                domain = self._printer.domain(variable.domain, variable.symbolic)
                self._line(element("var", domain, id=self._printer.names[position], type=kind))
            position += len(array.cells) if array else 1
        for value, name in self._stand_ins.items():
            self._line(element("var", str(value), id=name))
        self._close("variables")

    def _array(self, array: Array, kind: str) -> None:
        attributes = {"id": array.name, "size": "".join(f"[{len(each)}]" for each in array.shape), "type": kind}
        by_domain: dict[Domain, list[Variable]] = {}
        for cell in array.cells:
            by_domain.setdefault(cell.domain, []).append(cell)
        texts = {self._printer.domain(domain, bool(kind)): cells for domain, cells in by_domain.items()}
        if len(texts) == 1 and len(array.cells) == prod(map(len, array.shape)):
            self._line(element("array", *texts, **attributes))
        else:
            domains = [element("domain", text, **{"for": self._printer.terms(cells)}) for text, cells in texts.items()]
            self._nest("array", domains, **attributes)

    def _own_id(self, constraint: Constraint) -> str:
        ids = constraint.label.ids
        return self._identifiers.fresh(ids[0]) if ids and self._id_uses[ids[0]] == 1 else ""

    def _blocks_around(self, constraint: Constraint) -> tuple[str, ...]:
        """The ids that it shares with others, outermost first."""
        ids = constraint.label.ids
        return ids and (ids[:0:-1] if self._id_uses[ids[0]] == 1 else ids[::-1])

    def _constraints(self) -> None:
        self._open("constraints")
        blocks: list[str] = []
        runs = groupby(self._written, lambda each: (self._blocks_around(each), each.label.classes, _shared_part(each)))
        for (around, classes, _), run in runs:
            while tuple(blocks) != around[: len(blocks)]:
                blocks.pop()
                self._close("block")
            for name in around[len(blocks) :]:
                blocks.append(name)
                self._open("block", id=self._identifiers.fresh(name))
            members, attributes = list(run), {"class": " ".join(dict.fromkeys(classes))}
            if len(members) > 1 and _shared_part(members[0]) is not members[0]:
                self._open("group", **attributes)
                self._group(members)
                self._close("group")
            else:
                for member in members:
                    self._single(member, {"id": self._own_id(member), **attributes})
        for _ in blocks:
            self._close("block")
        self._close("constraints")

    def _group(self, members: list[Constraint]) -> None:
        first = members[0]
        lists: Sequence[Sequence[Expression]]
        if isinstance(first, Intension):
            lists = [member.arguments for member in cast(list[Intension], members)]
            self._line(element("intension", self._printer.predicate(first.template)))
        elif isinstance(first, Extension):
            lists = scopes = [member.columns for member in cast(list[Extension], members)]
            self._table(first, " ".join(f"%{place}" for place in range(len(first.columns))), scopes, {})
        else:
            lists = [member.scope for member in members]
            _, *automaton = self._children(cast(Regular, first))
            self._nest(first.kind, [element("list", "%..."), *automaton])
        for member, arguments in zip(members, lists, strict=True):
            name = self._own_id(member)
            self._line(f"""<args{name and f' id="{name}"'}> {self._printer.terms(arguments)} </args>""")

    def _single(self, constraint: Constraint, attributes: dict[str, object]) -> None:
        printer = self._printer
        if isinstance(constraint, Intension | Oversized):
            self._line(element("intension", printer.predicate(constraint.expression), **attributes))
        elif isinstance(constraint, Extension) and len(constraint.columns) > 1:
            self._table(constraint, printer.terms(constraint.columns), [constraint.columns], attributes)
        elif isinstance(constraint, Extension | Membership):
            self._unary(constraint, attributes)
        elif isinstance(constraint, Global):
            self._nest(constraint.kind, self._children(constraint), **attributes, **own_attributes(constraint, printer))
        else:
            described = self._instance.describe(self._instance.constraints.index(constraint))
            raise UnsupportedError(f"{described} is a Python function, which XCSP3 cannot express")

    def _unary(self, constraint: Extension | Membership, attributes: dict[str, object]) -> None:
        (variable,) = constraint.scope
        if isinstance(constraint, Membership):
            members, positive = constraint.members, constraint.positive
        else:
            relation, positive = constraint.relation, constraint.relation.positive
            starred = relation.stars is not None and relation.stars.any()
            members = variable.domain if starred else Domain.of(relation.tuples[:, 0].tolist())
        values = self._printer.domain(members & variable.domain, variable.symbolic)
        children = [
            element("list", self._printer.term(variable)),
            element("supports" if positive else "conflicts", values),
        ]
        self._nest("extension", children, **attributes)

    def _table(
        self, first: Extension, scope: str, scopes: Sequence[Sequence[Variable]], attributes: dict[str, object]
    ) -> None:
        tag = "supports" if first.relation.positive else "conflicts"
        self._open("extension", **attributes)
        self._line(element("list", scope))
        self._write(f"{'  ' * self._depth}<{tag}> ".encode())
        for block in self._printer.table(first.relation, scopes):
            self._write(block)
        self._write(f" </{tag}>\n".encode())
        self._close("extension")

    def _objective(self, objective: Objective) -> None:
        tag, terms = "minimize" if objective.minimize else "maximize", self._printer.terms
        self._open("objectives")
        if objective.kind == "expression":
            self._line(element(tag, terms(objective.terms)))
        else:
            weights, weighted = zip(*_unfolded(objective.terms), strict=True)
            coefficients = [element("coeffs", terms(weights))] if set(weights) != {1} else []
            symbolic = any(map(is_symbolic, weighted))
            excepted = [element("except", terms(objective.excepted, symbolic))] if objective.excepted else []
            self._nest(tag, [element("list", terms(weighted)), *coefficients, *excepted], type=objective.kind)
        self._close("objectives")


def _unfolded(terms: Sequence[Expression]) -> Iterator[tuple[int, Expression]]:
    for term in terms:
        match term:
            case Call("mul", (int() as weight, weighted)):
                yield weight, weighted
            case _:
                yield 1, term
