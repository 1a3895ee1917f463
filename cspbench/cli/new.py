"""`cspbench new`: a working plugin to start from."""

import re
from pathlib import Path

import click
import jinja2

from cspbench.errors import ConfigError
from cspbench.solver import registry

_TEMPLATES = Path(__file__).parent / "templates"
_KINDS = ("consistency", "propagator", "var-order", "val-order", "rule")
_SPELLINGS = {"variable-order": "var-order", "value-order": "val-order"}


def _kind(given: str) -> str:
    kind = given.lower().replace("_", "-")
    return _SPELLINGS.get(kind, kind)


@click.command("new", context_settings={"token_normalize_func": _kind})
@click.argument("kind", type=click.Choice(_KINDS))
@click.argument("name")
def command(kind: str, name: str) -> None:
    """Write NAME.py, a short compiled plugin to edit."""
    name = name.removesuffix(".py")
    path, registered = Path(f"{name.replace('/', '-')}.py"), name.lower()
    registry.check_name(registered, "order" if kind.endswith("order") else "rule" if kind == "rule" else "consistency")
    class_name = "My" + "".join(map(str.capitalize, re.findall(r"[a-z0-9]+", registered.removeprefix("my"))))
    template = jinja2.Template((_TEMPLATES / f"{kind}.py.j2").read_text("utf-8"), keep_trailing_newline=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(template.render(name=registered, file=path, class_name=class_name))
    except FileExistsError:
        raise ConfigError("this file exists already; choose another name, or delete it", str(path)) from None
    level = " --level ac" if kind == "consistency" else ""
    click.echo(f"Wrote {path}. Check it with: cspbench verify {registered} --plugin {path}{level}")
    if kind in ("consistency", "propagator") and registered in registry.built_in():
        click.echo(f"Wherever it is loaded, it takes the place of the built-in {registered}.")
