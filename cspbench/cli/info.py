"""`cspbench info`: the size and structure of an instance, or a table of many."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cspbench.csv_text import csv_text
from cspbench.display import columns, padded, printable
from cspbench.runner.archives.recognising import is_collection
from cspbench.solver.settings import Settings
from cspbench.tasks.facts import facts_of, solvers_of
from cspbench.xcsp import read_instance

if TYPE_CHECKING:
    from cspbench.tasks.overview import Row

_NAMES_SHOWN = 12
_SHORT_HEADINGS = {"max_domain": "domain", "max_arity": "arity"}
_WORDY = ("objective", "kinds", "error")


@click.command("info")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--config", metavar="FILE", help="Also show what each group of this config would take.")
@click.option("--solver", metavar="NAME", help="Only this solver of the config.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each instance, one a line.")
@click.option("--csv", "as_csv", is_flag=True, help="Print the table as CSV.")
def command(paths: tuple[str, ...], config: str | None, solver: str | None, as_json: bool, as_csv: bool) -> None:
    """Show an instance's size and structure. A folder, an archive or several paths give a row for each instance."""
    if solver and not config:
        raise click.UsageError("--solver names a solver of a config: give --config too")
    if as_json and as_csv:
        raise click.UsageError("choose one of --json and --csv")
    solvers = solvers_of(config, solver) if config else None
    if as_csv or len(paths) > 1 or is_collection(Path(paths[0])):
        _show_many(paths, solvers, as_json, as_csv)
    else:
        _show_one(paths[0], solvers, as_json)


def _show_one(path: str, solvers: Mapping[str, Settings] | None, as_json: bool) -> None:
    facts = {"instance": click.format_filename(path), **facts_of(read_instance(path), solvers)}
    if as_json:
        click.echo(json.dumps(facts))
        return
    for warning in facts["warnings"]:
        click.echo(f"Warning: {facts['instance']}: {warning}", err=True)
    for line in _lines(facts):
        click.echo("".join(character if character.isprintable() else "?" for character in line))


def _show_many(paths: Sequence[str], solvers: Mapping[str, Settings] | None, as_json: bool, as_csv: bool) -> None:
    from cspbench.tasks.console import Console
    from cspbench.tasks.overview import rows_of, survey

    surveyed = survey(list(map(Path, paths)), solvers, Console())
    rows = rows_of(surveyed)
    if as_csv:
        lines = ([printable(each) if isinstance(each, str) else each for each in row.values()] for row in rows)
        click.echo(csv_text([list(rows[0]), *lines]), nl=False)
    else:
        click.echo("\n".join(map(json.dumps, surveyed) if as_json else _table(rows)))


def _table(rows: Sequence["Row"]) -> Iterator[str]:
    """Without the series, which the name shows, and without empty columns. Words come last, as they run long."""
    names = [name for name in rows[0] if name not in ("series", *_WORDY)] + list(_WORDY)
    table = []
    for name in names:
        values = [row[name] for row in rows]
        texts = [printable(each) if isinstance(each, str) else "" if each is None else _number(each) for each in values]
        if any(texts):
            texts.insert(0, _SHORT_HEADINGS.get(name, name))
            width, align = max(map(columns, texts)), "<" if name in ("instance", *_WORDY) else ">"
            table.append([padded(text, width, align) for text in texts])
    return ("  ".join(line).rstrip() for line in zip(*table, strict=True))


def _lines(facts: Mapping[str, Any]) -> Iterator[str]:
    of_all = f"of {facts['constraints']:,} constraints"
    rows = {
        "instance": facts["instance"],
        "parameters": ", ".join(f"{name} {value}" for name, value in facts["parameters"].items()),
        "variables": f"{facts['variables']:,}"
        + (f", {facts['unconstrained']:,} unused" if facts["unconstrained"] else ""),
        "values": f"{facts['values']:,}",
        "domain size": _spread(facts["domain_size"]),
        "constraints": f"{facts['constraints']:,}",
        "kinds": _counts(facts["kinds"]),
        "arities": _counts(facts["arities"]),
        "classes": _counts(facts["classes"]),
        "tables": facts["relations"] and f"{facts['relations']:,} distinct, listing {facts['listed_tuples']:,} tuples",
        "objective": facts["objective"],
        "density": _number(facts["density"]),
        "tightness": _spread(facts["tightness"]) + ("" if facts["tightness_exact"] else ", estimated"),
        "degree": _spread(facts["degree"]),
        "triangles": f"{facts['triangles']:,}, on {facts['in_triangle']:,} {of_all}",
        "intersections": f"{facts['intersections']:,}, on {facts['intersects']:,} {of_all}",
    }
    yield from (f"{name:15}{text}" for name, text in rows.items() if text)
    for name, solver in facts.get("solvers", {}).items():
        yield ""
        yield name + (f", on the {solver['encoding']} encoding" if solver["encoding"] else "")
        width = max((columns(group["consistency"]) for group in solver["groups"]), default=0)
        for group in solver["groups"]:
            select = "the rest" if group["select"] is None else json.dumps(group["select"], ensure_ascii=False)
            stated = [each for each in solver["groups"] if "chosen_by" not in each]
            which = "auto will try it" if "chosen_by" in group else select if len(stated) > 1 else "all"
            which += f", when {group['when']}" if "when" in group else ""
            yield f"  {padded(group['consistency'], width)}  {group['constraints']:7,} constraints  {which}"
        yield from (f"  warning: {warning}" for warning in solver["warnings"])


def _number(value: float) -> str:
    return f"{round(value):,}" if value >= 1000 else f"{value:.4g}"


def _spread(spread: Mapping[str, float] | None) -> str:
    if spread is None:
        return ""
    low, mean, high = (_number(spread[key]) for key in ("min", "mean", "max"))
    return low if low == high else f"{low} to {high}, mean {mean}"


def _counts(counts: Mapping[Any, int]) -> str:
    shown = [f"{name} ({count:,})" for name, count in counts.items()]
    return ", ".join(shown[:_NAMES_SHOWN] + (["..."] if len(shown) > _NAMES_SHOWN else []))
