"""A generator's parameters: read from flags or from a series' name, with lists and ranges, and written into names."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from cspbench.errors import ConfigError

MAX_POINTS = 10_000
_NUMBER = r"(?:\d{1,18}(?:\.\d{1,18})?|\.\d{1,18})%?"
_RANGE = re.compile(rf"({_NUMBER})(?:\.\.({_NUMBER})(?::({_NUMBER}))?)?")


@dataclass(frozen=True)
class Parameter:
    """A name holds the value times `scale`, as in the 44 for a density of 0.44."""

    name: str
    help: str
    kind: Literal["integer", "number", "switch", "file"] = "integer"
    minimum: int = 1
    maximum: int = 1_000_000
    default: str | None = None
    optional: bool = False
    scale: int = 1

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("integer", "number")

    def read(self, text: str, in_name: bool = False) -> list[Any]:
        """The values of "20", "44%", "1.6,2", "0.60..0.70" or "0.60..0.70:0.02". Fractions keep them exact."""
        if self.kind == "file":
            return [Path(text)]
        values = [value for item in text.split(",") for value in self._range(item.strip())]
        values = [value / self.scale if in_name else value for value in dict.fromkeys(values)]
        for value in values:
            if self.kind == "integer" and value.denominator != 1:
                raise ConfigError(f"{self.flag} must be a whole number, not {_decimal(value)}")
            if not self.minimum <= value <= self.maximum:
                hint = (
                    f"; for a percentage, write {text}%" if self.maximum == 1 and not in_name and value <= 100 else ""
                )
                raise ConfigError(
                    f"{self.flag} must be from {self.minimum} to {self.maximum:,}, not {_decimal(value)}{hint}"
                )
        return [int(value) for value in values] if self.kind == "integer" else values

    def _range(self, text: str) -> list[Fraction]:
        found = _RANGE.fullmatch(text)
        if not found:
            raise ConfigError(
                f"{self.flag} takes a number from {self.minimum}, a list a,b or a range a..b, not '{text}'"
            )
        ends = [found[1], found[2] or found[1]]
        first, last = map(_exact, ends)
        # Without a step, count in the last digit written: 0.60..0.70 has eleven points.
        step = (
            _exact(found[3])
            if found[3]
            else min(_exact(re.sub(r"0(%?)$", r"1\1", re.sub(r"\d", "0", end))) for end in ends)
        )
        if last < first or step == 0:
            raise ConfigError(f"the range {text} of {self.flag} must rise, by a step above 0")
        points = (last - first) // step + 1
        if points > MAX_POINTS:
            raise ConfigError(f"the range {text} of {self.flag} has {points:,} points; the limit is {MAX_POINTS:,}")
        return [first + step * point for point in range(points)]

    def in_name(self, value: Any) -> str:
        if self.kind == "file":
            return re.sub(r"\W+", "_", value.stem)
        return self.name if self.kind == "switch" else _decimal(Fraction(value) * self.scale)

    def plain(self, value: Any) -> Any:
        """The value as an instance records it."""
        return value.name if self.kind == "file" else float(value) if self.kind == "number" else value


def share(name: str, help: str, default: str | None = None, *, scale: int = 100, optional: bool = False) -> Parameter:
    return Parameter(name, help, "number", 0, 1, default, optional, scale)


def _exact(text: str) -> Fraction:
    return Fraction(text[:-1]) / 100 if text.endswith("%") else Fraction(text)


def _decimal(value: Fraction) -> str:
    return f"{(Decimal(value.numerator) / value.denominator).normalize():f}"
