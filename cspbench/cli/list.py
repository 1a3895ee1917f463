"""`cspbench list`."""

import json
from typing import Any

import click

from cspbench.solver.options import Option
from cspbench.solver.registry import Algorithm, algorithms, with_defaults, with_users_orders
from cspbench.solver.settings import OPTIONS
from cspbench.solver.when import RuleEntry, rules


@click.command("list")
@click.option("--plugin", "plugins", metavar="FILE", multiple=True, help="a Python file that adds algorithms")
@click.option("--json", "as_json", is_flag=True, help="print one JSON object")
def command(plugins: tuple[str, ...], as_json: bool) -> None:
    """List the algorithms, the rules, the orderings and their options."""
    if plugins:
        from cspbench.config.plugins.loading import load_plugins

        load_plugins(plugins)
    options = [with_users_orders(option) for option in OPTIONS]
    choices = {option.name: option.choices for option in options}
    if as_json:
        named = {"var_orders": "var_order", "val_orders": "val_order", "searches": "search", "encodings": "encoding"}
        listing = {"consistencies": [_algorithm(each) for each in algorithms().values()]}
        listing |= {key: [{"name": name} for name in choices[setting]] for key, setting in named.items()}
        listing["rules"] = [_rule(each) for each in rules().values()]
        click.echo(json.dumps(listing | {"settings": [_option(option) for option in options]}, indent=2))
        return
    width = 2 + max(map(len, [*algorithms(), *rules(), *(option.name for option in OPTIONS)]))
    click.echo(f"{'consistency':{width}}{'takes':11}{'baseline':10}algorithm")
    for algorithm in algorithms().values():
        takes = algorithm.kind or algorithm.applies
        click.echo(f"{algorithm.name:{width}}{takes:10} {_baseline(algorithm):9} {algorithm.summary}")
        for option in algorithm.options:
            click.echo(f"{'':{width + 23}}{option.name}: {_described(option)}")
    click.echo("\nThe baseline shares an algorithm's queue and kernels. Times compare fairly within one baseline.")
    click.echo(f"\n{'when':{width}}runs the consistency")
    for rule in rules().values():
        click.echo(f"{rule.name:{width}}{rule.summary}")
        for option in rule.options:
            click.echo(f"{'':{width + 2}}{option.name}: {_described(option)}")
    click.echo(f"\n{'setting':{width}}meaning")
    for option in options:
        click.echo(f"{option.name:{width}}{_described(option)}")


def _baseline(algorithm: Algorithm) -> str:
    return with_defaults(algorithm).baseline


def _described(option: Option) -> str:
    choices = f": {' | '.join(option.choices)}" if option.choices and option.kind == "name" else ""
    default = " (required)" if option.required else "" if option.default is None else f" (default {option.default})"
    return option.help + choices + default


def _option(option: Option) -> dict[str, Any]:
    return {key: getattr(option, key) for key in ("name", "kind", "default", "choices", "required", "help")}


def _algorithm(algorithm: Algorithm) -> dict[str, Any]:
    facts = {key: getattr(algorithm, key) for key in ("name", "summary", "applies", "level", "at_least", "reference")}
    return facts | {"baseline": _baseline(algorithm), "options": [_option(option) for option in algorithm.options]}


def _rule(rule: RuleEntry) -> dict[str, Any]:
    return {"name": rule.name, "summary": rule.summary, "options": [_option(option) for option in rule.options]}
