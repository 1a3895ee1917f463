"""How the pages' templates are loaded, so that users' text stays text on every page."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined


def templates_of(package: str) -> Environment:
    """Its own, and those beside this file, which pages share."""
    return Environment(
        loader=ChoiceLoader([PackageLoader(package, "."), PackageLoader("cspbench.report", ".")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
