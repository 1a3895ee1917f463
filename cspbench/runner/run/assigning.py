"""Propagation from some assignments, as though each of those variables were declared with its one value."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from cspbench.errors import ConfigError, suggestion
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain, Variable
from cspbench.solver.settings import Selector, Settings
from cspbench.transform.rebuilding import Rebuilt
from cspbench.xcsp.values import whole_number


def assigned(
    declared: Instance, settings: Settings, assignments: Sequence[tuple[str | Variable, int | str]]
) -> tuple[Instance, Settings]:
    domains: dict[Variable, Domain] = {}
    for key, given in assignments:
        variable = _variable(declared, key.name if isinstance(key, Variable) else str(key))
        domain = Domain.of([_value(declared, variable, given)])
        if domains.setdefault(variable, domain) != domain:
            raise ConfigError(f"{variable.name} is assigned two values")
    rebuilt = Rebuilt(declared, declared.variables, domains)
    for constraint in declared.constraints:
        rebuilt.keep(constraint)
    if settings.encoding:
        return rebuilt.instance, settings
    groups = (replace(group, select=_AsDeclared(group.select, declared)) for group in settings.groups)
    return rebuilt.instance, replace(settings, groups=tuple(groups))


@dataclass(frozen=True)
class _AsDeclared:
    """An assignment changes a constraint's tightness, but must not move it to another group."""

    selector: Selector
    declared: Instance

    def matches(self, instance: Instance) -> Sequence[bool]:
        return self.selector.matches(self.declared)

    def as_dict(self) -> dict[str, Any]:
        return self.selector.as_dict()


def _variable(instance: Instance, name: str) -> Variable:
    if name not in instance.by_name:
        raise ConfigError(f"there is no variable '{name}' to assign{suggestion(name, instance.by_name)}")
    return instance.by_name[name]


def _value(instance: Instance, variable: Variable, given: int | str) -> int:
    if variable.symbolic:
        value = instance.symbols.index(str(given)) if given in instance.symbols else None
    else:
        value = int(given) if isinstance(given, Integral) else whole_number(str(given))
    if value is None or value not in variable.domain:
        symbols = (instance.symbols[each] for each in variable.domain)
        domain = " ".join(symbols) if variable.symbolic else str(variable.domain)
        shown = domain if len(domain) <= 80 else f"{domain[:80].rpartition(' ')[0]} ..."
        raise ConfigError(f"cannot assign '{given}' to {variable.name}, whose domain is {shown}")
    return value
