"""What a profile comes to, in sentences and a table, for the terminal and the page."""

from typing import Any, NamedTuple

from cspbench.display import columns, counted, padded, printable
from cspbench.record import FAULTS, LIMITS
from cspbench.report.text import amount

Entry = dict[str, Any]
MEASURES = ("time", "removed", "beyond AC", "wipe-outs", "beyond AC")
_LONGEST_SELECTOR = 160


class Finding(NamedTuple):
    """About one strong consistency of a solver."""

    headline: str
    selector: str | None = None
    detail: str | None = None


def number(value: int | None) -> str:
    return "n/a" if value is None else f"{value:,}"


def seconds(value: float | None) -> str:
    if value is None:
        return "n/a"
    return f"{amount(value)} s" if value >= 0.1 else f"{amount(1000 * value)} ms"


def share(part: float, whole: float) -> str:
    fraction = part / whole if whole else 0
    return "<1%" if 0 < fraction < 0.005 else ">99%" if 0.995 < fraction < 1 else f"{fraction:.0%}"


def findings(solver: Entry) -> list[Finding]:
    return [_finding(change) for change in solver["suggestion"]["changes"]] if solver["suggestion"] else []


def _finding(change: Entry) -> Finding:
    name, kept = change["consistency"], change["kept"]
    if change["preprocess"]:
        if kept == "whole":
            return Finding(f"Preprocessing with {name} went beyond arc consistency, and stays.")
        return Finding(f"Preprocessing with {name} did no more than arc consistency, and is left out.")
    inside, outside = change["inside"], change["outside"]
    total = {key: inside[key] + outside[key] for key in inside}
    everything = counted(total["constraints"], "constraint")
    if not total["constraints"]:
        return Finding(f"{name} takes no constraint of this instance.")
    if kept == "nowhere":
        return Finding(f"{name} did no more than arc consistency on its {everything}, and gives way to it.")
    if kept == "auto":
        return Finding("auto chooses its own constraints, and stays as it is.")
    if kept == "whole":
        return Finding(f"{name} went beyond arc consistency, and stays on its {everything}.")
    selector = change["select_text"]
    if len(selector) > _LONGEST_SELECTOR:
        selector = f"{selector[:_LONGEST_SELECTOR].rpartition(' ')[0]} ..."
    detail = f"They gave {share(inside['gain'], total['gain'])} of its gain over arc consistency"
    detail += f", for {share(inside['work'], total['work'])} of its work."
    if outside["gain"] and inside["work"]:
        price = outside["work"] * inside["gain"] / (outside["gain"] * inside["work"])
        detail += f" Elsewhere the same gain took {price:,.1f} times the work."
    return Finding(f"Confine {name} to {inside['constraints']:,} of its {everything}.", selector, detail)


def comparison(solver: Entry) -> list[tuple[str, Entry]]:
    """The runs that were made of this solver, each with its label. Empty if there was only one."""
    suggestion = solver["suggestion"] or {}
    own = {"finished": True, "nodes": solver["nodes"], "work": solver["work"]}
    runs = [("AC alone", suggestion.get("with_ac_alone")), ("as configured", own)]
    runs.append(("as suggested", suggestion.get("as_suggested")))
    made = [(label, run) for label, run in runs if run]
    return made if len(made) > 1 else []


def effort(run: Entry, solver: Entry) -> tuple[str, str]:
    """Nodes, and work as a share of the profiled run's."""
    over = "" if run["finished"] else "over "
    return f"{over}{counted(run['nodes'] or 0, 'node')}", f"{over}{run['work'] / max(solver['work'], 1):.0%}"


def conclusion(solver: Entry) -> str | None:
    """Whether more than arc consistency pays at all."""
    runs = dict(comparison(solver))
    alone, suggested = runs.get("AC alone"), runs.get("as suggested")
    if not alone or not suggested or alone == suggested or not suggested["finished"]:
        return None
    if alone["work"] <= suggested["work"]:
        return "On this instance, arc consistency alone takes less work still." if alone["finished"] else None
    saved = share(alone["work"] - suggested["work"], alone["work"])
    least = "" if alone["finished"] else "at least "
    return f"The suggestion takes {least}{saved} less work than arc consistency alone."


def rejections(solver: Entry) -> list[str]:
    """Why the suggestion is no narrower."""
    sentences = []
    for run in solver["suggestion"]["rejected"] if solver["suggestion"] else ():
        size = sum(change["inside"]["constraints"] for change in run["changes"] if not change["preprocess"])
        nodes, work = effort(run, solver)
        sentences.append(
            f"Confining it to {counted(size, 'constraint')} was tried, and took {nodes} and {work} of the work."
        )
    return sentences


def caveats(solver: Entry) -> list[str]:
    status, message = solver["status"], solver["message"]
    notes = [f"Warning: {warning}" for warning in solver["warnings"]]
    if encoding := solver["settings"]["encoding"]:
        notes.append(f"The constraints are those of the {encoding} encoding.")
    if status in FAULTS:
        notes.append(f"{status}: {message}")
    elif status in LIMITS:
        cause = f"{status} ({message})" if message else status
        if not solver["propagation"] or solver["propagation"]["removed"] is None:
            notes.append(f"{cause} before the root was propagated, so nothing was counted.")
        else:
            untried = ", and the suggestion is untried" if solver["suggestion"] else ""
            notes.append(f"{cause}: the figures cover the part that was searched{untried}.")
    return notes


def group_name(group: Entry) -> str:
    note = " (preprocess)" if group.get("preprocess") else " (of auto)" if group.get("chosen_by") else ""
    return f"{group['consistency']}{note}" + (f" when {group['when']}" if group["when"] else "")


def where_it_ran(switched: Entry, nodes: int | None) -> str:
    depths = [depth for depth, count in enumerate(switched["nodes_on_by_depth"]) if count]
    name, at_root = group_name(switched), switched["at_root"]
    if not depths:
        return f"{name} ran only at the root." if at_root else f"{name} never ran."
    where = f"depth {depths[0]}" if len(depths) == 1 else f"depths {depths[0]} to {depths[-1]}"
    share = f"{number(switched['nodes_on'])} of {counted(nodes or 0, 'node')}"
    text = f"{name} ran {'at the root and ' * at_root}at {share}, at {where}."
    if switched["nodes_failed"] is None:
        return text
    return (
        f"{text} It refuted {number(switched['nodes_failed'])} of them, and pruned {number(switched['nodes_pruned'])}."
    )


def cells(measures: Entry) -> list[str]:
    """Under MEASURES."""
    counts = ("removed", "removed_beyond_ac", "wipeouts", "wipeouts_beyond_ac")
    return [seconds(measures["time"]), *[number(measures[key]) for key in counts]]


def group_rows(solver: Entry) -> list[list[str]]:
    rows = [[group_name(group), number(group["constraints"]), *cells(group)] for group in solver["groups"]]
    if rest := solver["objective_and_nogoods"]:
        rows.append(["objective, nogoods", "", *cells(rest)])
    return rows


def summary(profile: Entry) -> list[str]:
    """The terminal's lines."""
    lines = []
    for name, solver in profile["solvers"].items():
        lines.append(f"{name}: {solver['status']}, {counted(solver['nodes'] or 0, 'node')}")
        own = _aligned([["group", "constraints", *MEASURES], *group_rows(solver)]) if solver["groups"] else []
        own += [where_it_ran(each, solver["nodes"]) for each in solver["switched"]]
        for finding in findings(solver):
            own += [
                finding.headline,
                *([f"  select: {finding.selector}", f"  {finding.detail}"] if finding.selector else []),
            ]
        runs = [(label, *effort(run, solver)) for label, run in comparison(solver)]
        own += _aligned([[f"  {label}", nodes, f"{work} of the work"] for label, nodes, work in runs])
        lines += [f"  {line}" for line in own + rejections(solver) + caveats(solver)]
    lines += [f"{name}: not profiled, as {reason}" for name, reason in profile["skipped"].items()]
    return [printable(line) for line in lines]


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(columns, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(padded(cell, widths[index], ">" if index else "<") for index, cell in enumerate(row)) for row in rows
    ]
