"""A config's bytes as YAML nodes, with a plain message for each slip in its syntax."""

import io
import re
from pathlib import Path

import yaml

from cspbench.errors import ConfigError, InputError
from cspbench.xcsp.files import as_utf8

MAX_BYTES = 1 << 20
MAX_DEPTH = 40


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"cannot read this config: {error.strerror}", str(path)) from None
    if len(raw) > MAX_BYTES:
        raise ConfigError("this is too large for a config: the limit is 1 MiB", str(path))
    try:
        return as_utf8(raw).decode()
    except InputError as error:
        raise ConfigError(error.cause, str(path), error.line) from None


def compose(text: str, file: str) -> yaml.Node:
    # YAML allows tabs before a comment and at the end of a line, but PyYAML does not.
    text = re.sub(r"(?m)(?<![ \t])[ \t]+(?=$|#)", lambda blanks: blanks[0].replace("\t", " "), text)
    stream = io.StringIO(text)
    stream.name = file  # each node's mark then has it
    try:
        root: yaml.Node | None = yaml.compose(stream, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ConfigError(f"the character U+{error.character:04X} is not allowed here", file, line) from None
    except RecursionError:
        raise ConfigError(f"the config is nested more than {MAX_DEPTH} deep", file) from None
    if root is None:
        raise ConfigError("the config is empty: it needs `solvers`", file)
    return root


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> ConfigError:
    if blank := re.search("(?m)(^ *|[:,-])\N{NO-BREAK SPACE}", text):
        line = text.count("\n", 0, blank.start()) + 1
        return ConfigError("YAML does not take a no-break space for a space: retype it", file, line)
    problem = error.problem or ""
    if "'\\t'" in problem:
        cause = "YAML does not allow a tab here: use spaces"
    elif "alias" in problem or "alias" in (error.context or ""):
        cause = f"{problem}; a pattern that starts with * needs quotes"
    else:
        cause = "this is not valid YAML: " + ", ".join(part for part in (error.context, problem) if part)
        if error.context_mark and error.problem_mark and error.context_mark.line != error.problem_mark.line:
            cause += f" (it starts on line {error.context_mark.line + 1})"
        if "expected <block end>" in problem:
            cause += "; check the indentation of this line and of the keys above it"
        if "but got '['" in problem:
            cause += '; a name with brackets needs quotes, as in "x[0]"'
    return ConfigError(cause, file, error.problem_mark.line + 1 if error.problem_mark else None)
