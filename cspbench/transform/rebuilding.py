"""A new instance that takes over some of another's variables and constraints."""

from collections.abc import Iterable, Mapping, Sequence

from cspbench.model.constraints import Constraint
from cspbench.model.instance import Instance
from cspbench.model.sampling import Stream
from cspbench.model.variables import Domain, Variable


class Rebuilt:
    """`instance` declares the given variables of `source` in the given order, and has its objective.

    Those in `domains` get that domain in place of their own.
    """

    def __init__(
        self, source: Instance, variables: Iterable[Variable], domains: Mapping[Variable, Domain] | None = None
    ) -> None:
        domains = domains or {}
        self.source = source
        self.instance = instance = Instance(source.name)
        instance.symbols = source.symbols
        instance.parameters = dict(source.parameters)
        instance.warnings = list(source.warnings)
        instance.sha256 = source.sha256
        self.copy_of = {
            each: instance.add_variable(each.name, domains.get(each, each.domain), symbolic=each.symbolic)
            for each in variables
        }
        instance.objective = source.objective and source.objective.mapped(self.copy_of.__getitem__)
        instance.decision = tuple(self.copy_of[each] for each in source.decision if each in self.copy_of)

    def keep(self, constraint: Constraint) -> None:
        self.instance.constraints.append(constraint.mapped(self.copy_of.__getitem__))

    def add_array(self, name: str, sizes: Iterable[int]) -> list[Variable]:
        """New variables that number so many tuples each. One that has none still needs a value: it gets 0."""
        taken = {variable.name.partition("[")[0] for variable in self.source.variables}
        taken.update(each for constraint in self.source.constraints for each in constraint.label.ids)
        while name in taken:
            name += "_"
        domains = (Domain([(0, max(size - 1, 0))]) for size in sizes)
        return [self.instance.add_variable(f"{name}[{index}]", domain) for index, domain in enumerate(domains)]


def shuffled(instance: Instance, seed: int, constraints_too: bool = False) -> Instance:
    """The same instance with its variables declared in an order that the seed decides."""
    rebuilt = Rebuilt(instance, Stream("shuffle", seed).shuffled(instance.variables))
    positions: Sequence[int] = range(len(instance.constraints))
    if constraints_too:
        positions = Stream("shuffle constraints", seed).shuffled(positions)
        rebuilt.instance.numbers = [instance.number(position) for position in positions]
    for position in positions:
        rebuilt.keep(instance.constraints[position])
    return rebuilt.instance
