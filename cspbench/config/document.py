"""A YAML file as plain data that fits a JSON Schema, with the line of every part.

YAML's own guesses are not used: it would read a solver named `no` as False and an argument `010` as 8. A scalar stays
text unless the schema asks for a number or a boolean in its place.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from cspbench.config.syntax import MAX_DEPTH, compose, read_text
from cspbench.errors import ConfigError, suggestion

Place = tuple[str | int, ...]
Schema = Mapping[str, Any]

MAX_PARTS = 50_000  # with aliases expanded
BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

_NUMBER = re.compile(r"[+-]?(\d{1,30}(_\d{3})*(\.\d*)?|\.\d+)([eE][+-]?\d{1,2})?")
_TYPE_NAMES = {
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "object": "a mapping (`key: value`)",
    "array": "a list",
}


class Document:
    """`text` is the file's own, and None if it `extends` another. `data` then has the keys of both."""

    def __init__(self, path: Path, schema: Schema) -> None:
        self.file = str(path)
        self.text: str | None = None
        self._schema = schema
        self._starts: dict[Place, yaml.Mark] = {}
        self._parts = 0
        self.data: Any = self._plain(self._root(path, ()), (), [schema])
        errors = [_innermost(error) for error in Draft202012Validator(schema).iter_errors(self.data)]
        if errors:
            # A misspelt key also leaves a required one missing, and the misspelling is the better message.
            faults = [(error.validator == "required", *_explain(error)) for error in errors]
            _, place, cause = min(faults, key=lambda fault: (fault[0], self.where(fault[1])[1]))
            raise self.error(place, cause)

    def error(self, place: Place, cause: str) -> ConfigError:
        return ConfigError(cause, *self.where(place))

    def where(self, place: Place) -> tuple[str, int]:
        """The file and the line."""
        if mark := self._starts.get(place):
            return mark.name, mark.line + 1
        return self.where(place[:-1]) if place else (self.file, 1)

    def folder(self, place: Place) -> Path:
        """The one that a path at this place starts from."""
        return Path(self.where(place)[0]).parent

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """Gives this place's line to any ConfigError that has no file yet."""
        try:
            yield
        except ConfigError as error:
            if error.file:
                raise
            raise self.error(place, error.cause) from None

    def _root(self, path: Path, extending: tuple[Path, ...]) -> yaml.Node:
        """With each top-level key that the file leaves to the one it `extends`."""
        text = read_text(path)
        root = compose(text, str(path))
        own = self._entries(root, 0) if isinstance(root, yaml.MappingNode) else {}
        if "extends" not in own:
            self.text = None if extending else text
            return root
        _, named = own.pop("extends")
        if not isinstance(named, yaml.ScalarNode) or not (base := path.parent / named.value).is_file():
            raise _error_at(named, "`extends` must name a config file that exists")
        if base.resolve() in (extending := (*extending, path.resolve())):
            raise _error_at(named, "these configs extend each other in a circle")
        if not isinstance(base_root := self._root(base, extending), yaml.MappingNode):
            raise _error_at(named, f"'{named.value}' is no config")
        # Under one name, the two would share a sweep's directory.
        inherited = {key: entry for key, entry in self._entries(base_root, 0).items() if key != "name"}
        return yaml.MappingNode(root.tag, list((inherited | own).values()), root.start_mark, root.end_mark)

    def _plain(self, node: yaml.Node, place: Place, schemas: list[Schema]) -> Any:
        self._starts.setdefault(place, node.start_mark)
        self._count(node, len(place))
        if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
            raise self.error(place, f"the tag '{node.tag}' is not supported; text that starts with ! needs quotes")
        schemas = [each for schema in schemas for each in self._alternatives(schema)]
        if isinstance(node, yaml.SequenceNode):
            inner = [schema["items"] for schema in schemas if "items" in schema]
            return [self._plain(item, (*place, index), inner) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            mapping = {}
            for name, (key, value) in self._entries(node, len(place)).items():
                self._starts[(*place, name)] = key.start_mark
                inner = [each.get("properties", {}).get(name, each.get("additionalProperties")) for each in schemas]
                mapping[name] = self._plain(value, (*place, name), [each for each in inner if isinstance(each, dict)])
            return mapping
        return _scalar(node, {name for schema in schemas for name in _types(schema)})

    def _count(self, node: yaml.Node, depth: int) -> None:
        self._parts += 1
        if depth > MAX_DEPTH:
            cause = f"the config is nested more than {MAX_DEPTH} deep, or an alias refers to itself"
            raise _error_at(node, cause)
        if self._parts > MAX_PARTS:
            cause = f"the config has more than {MAX_PARTS:,} parts once its aliases are expanded"
            raise _error_at(node, cause)

    def _entries(self, node: yaml.Node, depth: int) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        """A mapping's keys and values, with those that it merges in through `<<`."""
        self._count(node, depth)
        if not isinstance(node, yaml.MappingNode):
            raise _error_at(node, "`<<` merges only mappings")
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for key, value in node.value:
            self._count(key, depth)
            if not isinstance(key, yaml.ScalarNode):
                raise _error_at(key, "a key must be plain text: put it in quotes")
            if key.value in own:
                first = own[key.value][0].start_mark.line + 1
                raise _error_at(key, f"the key '{key.value}' is repeated: it is also on line {first}")
            own[key.value] = (key, value)
        if "<<" not in own:
            return own
        _, merged = own.pop("<<")
        inherited: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for source in merged.value if isinstance(merged, yaml.SequenceNode) else [merged]:
            for name, entry in self._entries(source, depth + 1).items():
                inherited.setdefault(name, entry)
        return inherited | own

    def _alternatives(self, schema: Schema) -> Iterator[Schema]:
        yield schema
        if "$ref" in schema:
            yield from self._alternatives(self._schema["$defs"][schema["$ref"].removeprefix("#/$defs/")])
        for keyword in ("anyOf", "oneOf", "allOf"):
            for each in schema.get(keyword, ()):
                yield from self._alternatives(each)


def _error_at(node: yaml.Node, cause: str) -> ConfigError:
    return ConfigError(cause, node.start_mark.name, node.start_mark.line + 1)


def _types(schema: Schema) -> list[str]:
    stated = schema.get("type", [])
    return [stated] if isinstance(stated, str) else stated


def _scalar(node: yaml.Node, types: set[str]) -> Any:
    text: str = node.value
    if node.tag.endswith(":null") and (not text or "null" in types or "string" not in types):
        return None
    if "string" in types:
        return text
    if "boolean" in types:
        return BOOLEANS.get(text.lower(), text)
    if types & {"integer", "number"} and _NUMBER.fullmatch(text):
        if not set(text) & set(".eE"):
            return int(text)
        return int(float(text)) if float(text).is_integer() and "number" not in types else float(text)
    return text


def _innermost(error: ValidationError) -> ValidationError:
    """Where a schema offers several forms: the fault within the form that the user chose."""
    inner = [each for each in error.context or () if each.validator != "type" or each.relative_path]
    return _innermost(inner[0]) if inner else error


def _explain(error: ValidationError) -> tuple[Place, str]:
    place = tuple(error.absolute_path)
    key = next((f"'{step}'" for step in reversed(place) if isinstance(step, str)), "the config")
    subject = f"each item of {key}" if place and isinstance(place[-1], int) else key
    schema: Any = error.schema
    rule: Any = error.validator_value
    given: Any = error.instance
    match error.validator:
        case "additionalProperties":
            known = schema.get("properties", {})
            name = next(name for name in given if name not in known)
            hint = suggestion(name, known) or f"; the keys here are {', '.join(known)}"
            if ":" in name:
                hint = "; a colon needs a space after it"
            elif given[name] is None and not suggestion(name, known) and len(given) > 1:
                hint += ". In braces a comma ends a value, so a list needs brackets, and a text with a comma quotes"
            return (*place, name), f"unknown key '{name}'{hint}"
        case "required":
            return place, f"{subject} needs the key '{next(name for name in rule if name not in given)}'"
        case "type" | "anyOf" | "oneOf":
            forms: Any = [schema] if error.validator == "type" else [each.schema for each in error.context or ()]
            names = dict.fromkeys(_TYPE_NAMES[name] for form in forms for name in _types(form) if name != "null")
            hint = f"; {schema['description']}" if "description" in schema else ""
            return place, f"{subject} must be {' or '.join(names) or 'written another way'}, not {_shown(given)}{hint}"
        case "enum":
            hint = suggestion(str(given), map(str, rule))
            hint += f"{' Choose' if hint else '; choose'} from {', '.join(map(str, rule))}"
            return place, f"{key} cannot be {_shown(given)}{hint}"
        case "minimum" | "maximum":
            side = "least" if error.validator == "minimum" else "most"
            return place, f"{subject} must be at {side} {rule}, not {given}"
        case "minItems" | "minProperties" | "minLength":
            return place, f"{subject} must not be empty"
        case "uniqueItems":
            return place, f"{subject} lists a value twice"
    return place, f"{subject}: {error.message}"


def _shown(given: object) -> str:
    if isinstance(given, dict | list):
        return "a mapping" if isinstance(given, dict) else "a list"
    return "nothing" if given is None else f"'{str(given)[:60]}'"
