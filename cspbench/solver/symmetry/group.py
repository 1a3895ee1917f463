"""The symmetries of an instance, as far as a budget of work allows them to be found."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cspbench.model.instance import Instance
from cspbench.model.variables import Variable
from cspbench.solver.symmetry.automorphisms import Automorphisms, joined
from cspbench.solver.symmetry.encoding import Encoding
from cspbench.solver.symmetry.graph import Vertices


class _OverBudgetError(Exception):
    pass


class Symmetries(NamedTuple):
    """Each generator gives, for the place of a literal x = v, the place of its image."""

    literals: list[tuple[Variable, int]]
    generators: list[Vertices]

    def orbits(self) -> list[list[tuple[Variable, int]]]:
        """Those of several literals."""
        names = np.arange(len(self.literals))
        for generator in self.generators:
            names = joined(names, generator)
        found: dict[int, list[tuple[Variable, int]]] = {}
        for name, literal in zip(names.tolist(), self.literals, strict=True):
            found.setdefault(name, []).append(literal)
        return [orbit for orbit in found.values() if len(orbit) > 1]

    def elements(self, most: int) -> list[Vertices]:
        """Of the group, without the identity. The shortest products of generators come first."""
        found = [np.arange(len(self.literals))]
        seen = {found[0].tobytes()}
        for element in found:
            for generator in reversed(self.generators):
                if len(found) > most:
                    return found[1:]
                if (product := generator[element]).tobytes() not in seen:
                    seen.add(product.tobytes())
                    found.append(product)
        return found[1:]


def symmetries_of(instance: Instance, budget: int, spend: Callable[[int], None]) -> Symmetries:
    found = Symmetries([], [])

    def charge(work: int) -> None:
        nonlocal budget
        budget -= work
        if budget < 0:
            raise _OverBudgetError
        spend(work)

    with suppress(_OverBudgetError):
        encoding = Encoding(instance, charge)
        found.literals.extend(encoding.literals)
        if encoding.literals:
            for generator in Automorphisms(encoding.graph, len(encoding.literals), charge).generators():
                found.generators.append(generator)
    return found
