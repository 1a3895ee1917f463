"""Two series as one, whose instances have a part from each."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from cspbench.generate.building import Draw, add_part
from cspbench.generate.catalogue import Series
from cspbench.model.instance import Instance
from cspbench.model.sampling import Stream

PARTS = ("first", "second")


def joined(parts: Mapping[str, Series]) -> Series:
    def generator(satisfiable: Callable[[Instance], bool] | None, **values: Any) -> Draw:
        draws = {part: series.drawing(of_part(part, values), satisfiable) for part, series in parts.items()}

        def draw(stream: Stream) -> Instance:
            instance = Instance()
            for part, own in draws.items():
                add_part(instance, own(stream), part, f"{part}_{{}}".format)
            return instance

        return draw

    return Series(
        "+".join(series.name for series in parts.values()),
        "Two series side by side. The names of a part's variables and constraints start with first_ or second_.",
        "+".join(series.example.partition(" ")[0] for series in parts.values()),
        generator,
        tuple(replace(each, name=f"{part}_{each.name}") for part, own in parts.items() for each in own.parameters),
        seeded=any(series.seeded for series in parts.values()),
        selects=True,
        parts=parts,
    )


def of_part(part: str, values: Mapping[str, Any]) -> dict[str, Any]:
    return {name.removeprefix(f"{part}_"): value for name, value in values.items() if name.startswith(f"{part}_")}
