"""From the instance as it was given to the one that is searched, and a solution's way back."""

from collections.abc import Callable, Sequence

from cspbench.model.instance import Instance
from cspbench.solver.settings import Settings


class Transformed:
    """`instance` is shuffled and encoded, as far as the settings ask for that."""

    def __init__(self, given: Instance, settings: Settings) -> None:
        self.instance = given
        self.warnings: list[str] = []
        self._decoders: list[Callable[[Sequence[int]], list[int]]] = []
        if settings.shuffle:
            from cspbench.transform import shuffled

            self.instance = shuffled(given, settings.seed, constraints_too=settings.shuffle == "all")
            places = [self.instance.by_name[variable.name].index for variable in given.variables]
            self._decoders.append(lambda values: [values[place] for place in places])
        if settings.encoding:
            from cspbench.transform import encode

            encoded = encode(self.instance, settings.encoding)
            self.instance, self.warnings = encoded.instance, encoded.instance.warnings
            self._decoders.append(encoded.decode)

    def decoded(self, values: list[int]) -> list[int]:
        for decode in reversed(self._decoders):
            values = decode(values)
        return values
