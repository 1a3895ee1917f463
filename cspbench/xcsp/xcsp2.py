"""An XCSP 2.0 or 2.1 document to an instance."""

from collections.abc import Iterator

from cspbench.errors import InputError, UnsupportedError, suggestion
from cspbench.model.constraints import Constraint, Extension, Label, Membership, Relation
from cspbench.model.expressions import Parameter
from cspbench.model.instance import Instance
from cspbench.model.overflow import make_safe
from cspbench.model.variables import Domain, Variable
from cspbench.xcsp import limits, tuples
from cspbench.xcsp.document import Document, Node, quoted
from cspbench.xcsp.expressions import Template
from cspbench.xcsp.lists import Lists, undeclared
from cspbench.xcsp.notices import Notices
from cspbench.xcsp.parts import Parts
from cspbench.xcsp.values import INTEGER, Domains, integer, value_set
from cspbench.xcsp.xcsp2_globals import abridged, read_global

_SECTIONS = ("domains", "variables", "relations", "predicates", "constraints")
_TRUTH = {"true": 1, "false": 0}


def read_xcsp2(document: Document, sections: Iterator[Node], instance: Instance) -> None:
    document.root.allow(["format"])
    reader = _Reader(instance)
    presentation = None
    for section in sections:
        if section.tag == "presentation":
            presentation = section
            kind = section.attributes.get("type", "").strip().upper()
            if kind not in ("", "?", "CSP", "DISCSP"):
                raise UnsupportedError(f"instances of type {quoted(kind)} are not supported")
        elif section.tag in _SECTIONS:
            reader.read_section(section, document.children())
        elif section.tag != "agents":  # who owns a variable does not change the solutions
            raise section.unsupported(document.root, _SECTIONS)
    if stray := document.finish():  # seen in the competitions' files
        instance.warnings.append(f"{stray} is ignored")
    if not instance.variables:
        raise InputError("the instance has no variable")
    if presentation:
        arity = max((len(constraint.scope) for constraint in instance.constraints), default=0)
        reader.compare(presentation, "maxConstraintArity", max(arity, reader.widest_scope))
    reader.notices.report(instance)
    make_safe(instance, reader.largest)


def _listing(relation: Node) -> tuple[str, set[tuple[str, ...]]]:
    """What a relation says, whatever the spacing and the order of its tuples."""
    rows = {tuple(each.split()) for each in relation.text.split("|")}
    return relation.required("semantics").lower(), rows - {()}


class _Reader:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._shared_domains = Domains()
        self._shared_relations = tuples.Relations(tuples.XCSP2)
        self._domains: dict[str, Domain] = {}
        # A relation is parsed when first used: the scope tells its arity more surely than its attribute does.
        self._relations: dict[str, Node] = {}
        self._tables: dict[tuple[str, int], Relation | Domain] = {}
        self._predicates: dict[str, tuple[Template, int]] = {}
        self._lists = Lists(instance)
        self.notices = Notices()
        self.widest_scope = 0

    @property
    def largest(self) -> int:
        return self._lists.largest

    def read_section(self, section: Node, children: Iterator[Node]) -> None:
        counter, tag = f"nb{section.tag.title()}", section.tag[:-1]
        section.allow([counter])
        read = getattr(self, f"_read_{tag}")
        count = 0
        for node in children:
            if node.tag != tag:
                raise node.unsupported(section, [tag])
            read(node)
            count += 1
        self.compare(section, counter, count)
        if tag == "variable":
            self._lists = Lists(self._instance)

    def compare(self, node: Node, attribute: str, actual: int) -> None:
        declared = node.attributes.get(attribute)
        if declared is not None and declared.strip() not in (str(actual), "?"):
            self.notices.add(attribute, node, f"{attribute} is {quoted(declared)}, but the content has {actual}")

    def _declared_twice(self, node: Node, is_same: bool) -> None:
        self.notices.declared_twice(node, f"the {node.tag} {quoted(node.required('name'))}", is_same)

    def _read_domain(self, node: Node) -> None:
        node.allow(("name", "nbValues"))
        name, domain = node.required("name"), self._shared_domains.read(abridged(node))
        if name in self._domains:
            self._declared_twice(node, self._domains[name] == domain)
        self._domains[name] = domain
        self.compare(node, "nbValues", domain.size)

    def _read_variable(self, node: Node) -> None:
        node.content(("name", "domain", "agent"))
        node.require_no_text()
        name, domain = node.required("name"), node.required("domain")
        if len(name.split()) != 1 or INTEGER.fullmatch(name):
            raise InputError(f"{quoted(name)} is not a valid name for a variable")
        if domain not in self._domains:
            raise InputError(f"undeclared domain {quoted(domain)}{suggestion(domain, self._domains)}")
        if earlier := self._instance.by_name.get(name):
            self._declared_twice(node, earlier.domain == self._domains[domain])
            return
        limits.require_within(len(self._instance.variables) + 1, limits.MAX_VARIABLES, "variables")
        self._instance.add_variable(name, self._domains[domain])

    def _read_relation(self, node: Node) -> None:
        semantics = node.required("semantics").lower()
        if semantics == "soft":
            raise UnsupportedError("soft relations (weighted instances) are not supported")
        if semantics not in ("supports", "conflicts"):
            raise InputError(f"semantics must be supports or conflicts, not {quoted(semantics)}")
        node.allow(("name", "arity", "nbTuples", "semantics"))
        node.text, node.children = abridged(node), []
        name = node.required("name")
        if name in self._relations or name in self._predicates:
            self._declared_twice(node, name in self._relations and _listing(self._relations[name]) == _listing(node))
        else:
            self._relations[name] = node

    def _read_predicate(self, node: Node) -> None:
        parts = Parts(node, "@name parameters expression", self._lists, nested=True)
        words = abridged(parts.one("parameters")).split()
        places = {name: place for place, name in enumerate(words[1::2])}
        if len(words) != 2 * len(places) or any(kind != "int" for kind in words[::2]):
            raise InputError(f"expected distinct parameters such as 'int X0 int X1', found {quoted(' '.join(words))}")
        expression = parts.one("expression")
        functional = next((child for child in expression.children if child.tag == "functional"), None)
        if functional is None:
            if expression.children:
                raise expression.children[0].unsupported(expression)
            raise InputError("<expression> lacks its <functional>")

        def leaf(word: str) -> int | Parameter:
            if word in places:
                return Parameter(places[word])
            if word in _TRUTH or INTEGER.fullmatch(word):
                return _TRUTH[word] if word in _TRUTH else integer(word)
            raise InputError(f"{quoted(word)} is no parameter of the predicate{suggestion(word, places)}")

        name = node.required("name")
        with functional:
            predicate = Template(functional.content(), leaf), len(places)
        if name in self._relations or name in self._predicates:
            self._declared_twice(node, self._predicates.get(name) == predicate)
        else:
            self._predicates[name] = predicate

    def _read_constraint(self, node: Node) -> None:
        node.allow(("name", "arity", "scope", "reference", "agent"))
        name, reference = node.attributes.get("name", "").strip(), node.required("reference")
        label = Label((name,) if name else (), (), node.line)
        try:
            scope = [self._instance.by_name[word] for word in node.required("scope").split()]
        except KeyError as error:
            raise undeclared(error.args[0], self._instance.by_name) from None
        self.compare(node, "arity", len(scope))
        self.widest_scope = max(self.widest_scope, len(scope))
        parameters = ""
        if node.children or node.text:
            node.require_no_text()
            for child in node.children:
                if child.tag != "parameters" or child is not node.children[0]:
                    raise child.unsupported(node)
                child.allow()
                parameters = abridged(child)

        constraint: Constraint
        if reference in self._relations:
            if parameters and parameters.split() != [variable.name for variable in scope]:
                raise UnsupportedError("<parameters> are not supported for a relation")
            constraint = self._extension(reference, scope, label)
        elif reference in self._predicates:
            template, count = self._predicates[reference]
            arguments = [self._lists.leaf(word) for word in parameters.split()] or scope
            if len(arguments) != count:
                raise InputError(f"{len(arguments)} arguments are given for the {count} parameters of '{reference}'")
            constraint = template.instantiate(arguments, label)
        elif reference.lower().startswith("global:"):
            constraint = read_global(reference[len("global:") :].strip(), parameters, scope, self._lists)
            constraint.label = label
        else:
            hint = suggestion(reference, [*self._relations, *self._predicates])
            raise InputError(f"undeclared relation or predicate {quoted(reference)}{hint}")
        if set(scope) != set(constraint.scope):
            self.notices.add("scope", node, "the scope differs from the variables in use, which are trusted")
        self._instance.constraints.append(constraint)

    def _extension(self, reference: str, scope: list[Variable], label: Label) -> Constraint:
        if not scope:
            raise InputError("the scope is empty")
        node = self._relations[reference]
        positive = node.required("semantics").lower() == "supports"
        if (reference, len(scope)) not in self._tables:
            with node:
                self._tables[reference, len(scope)] = self._table(node, len(scope), positive)
        table = self._tables[reference, len(scope)]
        return (
            Membership(scope[0], table, positive, label)
            if isinstance(table, Domain)
            else Extension(scope, table, label)
        )

    def _table(self, node: Node, arity: int, positive: bool) -> Relation | Domain:
        self.compare(node, "arity", arity)
        if arity == 1 and node.attributes.get("arity", "1").strip() == "1" and "|" not in node.text.strip().strip("|"):
            members = value_set(node.text.replace("|", " "))
            self.compare(node, "nbTuples", members.size)
            return members
        relation = self._shared_relations.read(node, arity, positive)
        self.compare(node, "nbTuples", len(relation.tuples))
        return Domain.of(relation.tuples[:, 0].tolist()) if arity == 1 and relation.stars is None else relation
