"""The counters that a plugin keeps, as far as its source tells before it has run."""

import ast
import sys

from cspbench.config.plugins.loading import Plugin
from cspbench.config.plugins.sources import imports_of

_METHODS = ("counter", "count")
_KEEP_NO_COUNTERS = {*sys.stdlib_module_names, "cspbench", "cython", "numpy", "scipy"}


def counters_in(plugin: Plugin) -> tuple[list[str], bool]:
    """The names that it spells out, and whether it may have others: computed ones, or those of code elsewhere."""
    sources = plugin.main, *plugin.modules
    nodes = [node for source in sources for node in ast.walk(ast.parse(source.text))]
    uses = sum(isinstance(node, ast.Attribute) and node.attr in _METHODS for node in nodes)
    calls = [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "attr", None) in _METHODS]
    literals = [call.args[0].value for call in calls if call.args and isinstance(call.args[0], ast.Constant)]
    imported = {name.partition(".")[0] for source in sources for name in imports_of(source)}
    elsewhere = imported - _KEEP_NO_COUNTERS - {module.name.partition(".")[0] for module in plugin.modules}
    return [each for each in literals if isinstance(each, str)], len(literals) < uses or bool(elsewhere)
