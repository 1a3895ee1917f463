"""The public functions that give a plugin's class a name."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, get_args

from cspbench.errors import ConfigError, suggestion
from cspbench.model.constraints import Constraint
from cspbench.solver import registry
from cspbench.solver.options import Kind, Option
from cspbench.solver.plugins import attaching, filters, orders, plain, rules
from cspbench.solver.plugins.parameters import KINDS, has_plain_form, parameters_of
from cspbench.solver.registry import RESERVED, Algorithm, Applies, Entry, Order
from cspbench.solver.when import RuleEntry

_OPTION_KINDS: dict[type, Kind] = {bool: "boolean", int: "integer", float: "number"}
_NEEDS: dict[str, Applies] = {"extension": "table", "intension": "checkable"}
# Per role: the plain base class, the compiled one, and the methods that a compiled class overrides in C.
_BASES: dict[str, tuple[type, type, tuple[str, ...]]] = {
    "consistency": (plain.Consistency, filters.Consistency, ("propagate",)),
    "propagator": (plain.Propagator, filters.Propagator, ("propagate",)),
    "var_order": (plain.VarOrder, orders.VarOrder, ("select", "tried")),
    "val_order": (plain.ValOrder, orders.ValOrder, ("select",)),
    "rule": (plain.Rule, rules.Rule, ("picks", "ran", "finished", "backtracked")),
}
_entries: dict[type, Entry] = {}


def register_consistency(
    name: str,
    consistency: type,
    *,
    binary: bool = False,
    takes: str = "checkable",
    options: Mapping[str, float] | None = None,
    baseline: str | None = None,
) -> None:
    """`takes` says which constraints it gets; `binary` is short for takes="binary". `options` has the defaults.

    `baseline` names the arc consistency that its times compare fairly with.
    """
    is_compiled = _check_class(name, consistency, "consistency")
    applies = next((each for each in get_args(Applies) if each == ("binary" if binary else takes)), None)
    if applies is None:
        raise ConfigError(f"takes must be one of {', '.join(get_args(Applies))}, not '{takes}'")
    post = partial(attaching.post_consistency, consistency, applies)
    entry = _entry(name, consistency, applies, post, options, is_compiled)
    _register(consistency, _with_baseline(entry(accepts=lambda constraint: bool(constraint.scope)), baseline))


def register_propagator(
    name: str,
    propagator: type,
    *,
    kind: str,
    only: Callable[[dict[str, Any]], object] | None = None,
    wakes: str = "domain",
    options: Mapping[str, float] | None = None,
    baseline: str | None = None,
) -> None:
    """It gets each constraint of this kind whose parameters `only` accepts. `baseline` is as for a consistency."""
    is_compiled = _check_class(name, propagator, "propagator")
    known = next((each for each in KINDS if each.lower() == str(kind).lower()), None)
    if known is None:
        hint = suggestion(str(kind), KINDS) or f"; the kinds are {', '.join(KINDS)}"
        raise ConfigError(f"a propagator cannot take the kind '{kind}'{hint}")
    if wakes not in filters.WAKES:
        raise ConfigError(f"wakes must be one of {', '.join(filters.WAKES)}, not '{wakes}'")

    def accepts(constraint: Constraint) -> bool:
        if constraint.kind != known or not constraint.scope or not has_plain_form(constraint):
            return False
        return only is None or bool(only(parameters_of(constraint)))

    applies = _NEEDS.get(known, "any")
    post = partial(attaching.post_propagators, propagator, applies, wakes)
    entry = _entry(name, propagator, applies, post, options, is_compiled)
    _register(propagator, _with_baseline(entry(accepts=accepts, kind=known, baseline="ac"), baseline))


def register_var_order(name: str, order: type) -> None:
    _register_order(name, order, "var_order")


def register_val_order(name: str, order: type) -> None:
    _register_order(name, order, "val_order")


def register_rule(name: str, rule: type, *, options: Mapping[str, float] | None = None) -> None:
    """For `when`. `options` has the defaults."""
    _check_class(name, rule, "rule")
    if issubclass(rule, plain.Rule) and rule.picks is plain.Rule.picks:
        raise ConfigError(f"the rule {rule.__name__} must define picks(self, depth)")
    build = partial(attaching.new_rule, rule)
    _register(rule, RuleEntry(name.lower(), _summary(rule, "a user's rule"), build, _declared(options)))


def name_of(cls: type) -> str:
    """For a class that is given in place of a name. One that has none yet is registered under its own."""
    if cls in _entries:
        _register(cls, _entries[cls])  # a later class may have taken the name
        return _entries[cls].name
    name = re.sub(r"[^a-z0-9]+", "-", re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()).strip("-")
    role = next((role for role, bases in _BASES.items() if issubclass(cls, bases[:2])), "consistency")
    if not name or name in (RESERVED["rule"] if role == "rule" else RESERVED["consistency"] | RESERVED["order"]):
        name = f"my-{name}"
    if role == "propagator":
        raise ConfigError(f"call register_propagator on {cls.__name__} first, to say which kind it takes")
    if role == "consistency":
        register_consistency(name, cls)
    elif role == "rule":
        register_rule(name, cls)
    else:
        _register_order(name, cls, role)
    return name


def _register_order(name: str, order: type, setting: str) -> None:
    _check_class(name, order, setting)
    summary = _summary(order, "a user's order")
    _register(order, Order(name.lower(), setting, summary, partial(attaching.new_order, order)))


def _register(cls: type, entry: Entry) -> None:
    registry.register(entry)
    _entries[cls] = entry


def _check_class(name: str, cls: type, role: str) -> bool:
    """Returns whether the class is a compiled one."""
    plain_base, compiled_base, methods = _BASES[role]
    if not (isinstance(cls, type) and issubclass(cls, (plain_base, compiled_base))):
        raise ConfigError(f"the {role} '{name}' must be a subclass of cspbench.{plain_base.__name__}")
    is_compiled = issubclass(cls, compiled_base)
    for method in methods if is_compiled else ():
        if hasattr(cls, method):
            raise ConfigError(f"{cls.__name__} needs @cython.cclass, and its {method} needs @cython.cfunc")
    return is_compiled


def _entry(
    name: str,
    cls: type,
    applies: Applies,
    post: Callable[..., None],
    options: Mapping[str, float] | None,
    is_compiled: bool,
) -> Callable[..., Algorithm]:
    # Compiled code may read rows and tuples, whose checks nobody counts.
    baseline, counters = ("ac3bit" if applies == "binary" else "ac", ()) if is_compiled else ("ac3rm", ("checks",))
    facts = name.lower(), _summary(cls, "a user's consistency"), applies, "unknown", "", post, _declared(options)
    return partial(Algorithm, *facts, at_least="unknown", baseline=baseline, counters=counters)


def _with_baseline(algorithm: Algorithm, baseline: object) -> Algorithm:
    """A user's own may serve too, as the arc consistency that shares this one's code."""
    if baseline is None:
        return algorithm
    known = registry.algorithms()
    fit = [each.name for each in known.values() if each.level in ("ac", "unknown") and each.name != algorithm.name]
    name = baseline.partition(":")[0].strip().lower() if isinstance(baseline, str) else None
    if name in fit:
        return replace(algorithm, baseline=str(registry.choose(str(baseline))), names_baseline=True)
    usual = ", ".join(sorted({registry.with_defaults(each).baseline for each in registry.built_in().values()}))
    advice = f"; name one of {usual}, another arc consistency, or one of your own that is registered before it"
    if name is None:
        raise ConfigError(f"a baseline is a name, not {baseline!r}{advice}")
    if name == algorithm.name:
        raise ConfigError(f"'{name}' cannot be its own baseline{advice}")
    if name in known:
        raise ConfigError(f"the baseline '{baseline}' is no arc consistency{advice}")
    raise ConfigError(f"unknown baseline '{baseline}'{suggestion(name, fit) or advice}")


def _declared(options: Mapping[str, float] | None) -> tuple[Option, ...]:
    declared = []
    for key, default in (options or {}).items():
        if type(default) not in _OPTION_KINDS:
            raise ConfigError(f"the default of the option '{key}' must be a bool, an int or a float")
        declared.append(Option(key.lower(), _OPTION_KINDS[type(default)], default, ""))
    return tuple(declared)


def _summary(cls: type, otherwise: str) -> str:
    return ((cls.__doc__ or "").strip() or otherwise).splitlines()[0]
