"""Typed options, shared by settings and algorithms: one description serves flags, YAML and Python arguments."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from cspbench.errors import ConfigError, suggestion

Kind = Literal["integer", "number", "boolean", "name", "patterns", "consistency", "rule"]
_EXPECTED = {
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "patterns": "a list of variable names or patterns",
}


@dataclass(frozen=True)
class Option:
    """A default of None means "not set", unless the option is `required`. A boolean may have further `choices`."""

    name: str
    kind: Kind
    default: Any
    help: str
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    required: bool = False

    def convert(self, given: object) -> Any:
        """The checked value, from text or from a value of the right type. The registry converts the last two kinds."""
        if self.kind == "name":
            return self._choice(str(given))
        try:
            value = self._typed(given)
        except (KeyError, TypeError, ValueError):
            expected = " or ".join((_EXPECTED[self.kind], *self.choices))
            raise ConfigError(f"{self.name} must be {expected}, not '{given}'") from None
        if self.minimum is not None and not value >= self.minimum:
            raise ConfigError(f"{self.name} must be at least {self.minimum}, not {given}")
        if self.maximum is not None and not value <= self.maximum:
            raise ConfigError(f"{self.name} must be at most {self.maximum}, not {given}")
        return value

    def _choice(self, given: str) -> str:
        if given.lower() not in self.choices:
            hint = suggestion(given, self.choices) or f"; choose from {', '.join(self.choices)}"
            raise ConfigError(f"unknown {self.name} '{given}'{hint}")
        return given.lower()

    def _typed(self, given: Any) -> Any:
        if self.kind == "patterns":
            return tuple(given.split() if isinstance(given, str) else map(str, given))
        if self.kind == "boolean":
            return {"true": True, "false": False, **{each: each for each in self.choices}}[str(given).lower()]
        return int(str(given)) if self.kind == "integer" else float(str(given))


def split_options(text: str) -> tuple[str, dict[str, Any]]:
    """From "rmc:m=3" to the name and the options' texts."""
    name, _, rest = text.partition(":")
    stated: dict[str, Any] = {}
    for item in re.findall(r"(?:\(.*\)|[^,])+", rest):
        key, equals, value = (part.strip() for part in item.partition("="))
        if not equals:
            raise ConfigError(f"the option '{key}' of {name} needs a value, as in {key}=...")
        if key in stated:
            raise ConfigError(f"the option '{key}' of {name} is given twice")
        stated[key] = value[1:-1] if value.startswith("(") and value.endswith(")") else value
    return name, stated


def filled_options(
    owner: str, options: Sequence[Option], stated: Mapping[str, Any], convert: Callable[[Option, Any], Any]
) -> dict[str, Any]:
    """A checked value for each option: the stated one, or its default."""
    known = {option.name: option for option in options}
    values = {option.name: None if option.default is None else convert(option, option.default) for option in options}
    for key, value in stated.items():
        option = known.get(str(key).lower())
        if option is None:
            hint = suggestion(str(key), known) or (f"; it takes {', '.join(known)}" if known else "")
            raise ConfigError(f"{owner} has no option '{key}'{hint}")
        values[option.name] = convert(option, value)
    for option in options:
        if option.required and values[option.name] is None:
            raise ConfigError(f"{owner} needs the option '{option.name}': {option.help}")
    return values
