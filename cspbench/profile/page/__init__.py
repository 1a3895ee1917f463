"""A profile as one page, with its style, drawings and script inside, so that it works offline."""

import json
import zlib
from pathlib import PurePath
from typing import Any

from markupsafe import Markup

from cspbench.display import printable
from cspbench.profile import wording
from cspbench.profile.page import depths, graph
from cspbench.profile.page.verdicts import LABELS, gain, of_constraint
from cspbench.report.templates import templates_of

_MOST_LISTED = 15


def render_page(profile: dict[str, Any]) -> str:
    """From what profile.json holds."""
    environment = templates_of(__name__)
    environment.finalize = _as_text
    solvers = profile["solvers"]
    return environment.get_template("index.html.j2").render(
        profile=profile,
        title=PurePath(profile["instance"]).name,
        solvers=sorted(solvers.items(), key=lambda item: _rank(item[1])),
        deepest=max((len(solver["depths"]) - 1 for solver in solvers.values()), default=0),
        wording=wording,
        graph=graph,
        depths=depths,
        labels=LABELS,
        leading=_leading,
        # What the tab remembers belongs to this profile, not to the next one written to the file.
        digest=zlib.crc32(json.dumps(profile).encode()),
    )


def _as_text(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _rank(solver: dict[str, Any]) -> int:
    """The first screen goes to a solver with the most to tell."""
    kept = {change["kept"] for change in solver["suggestion"]["changes"]} if solver["suggestion"] else set()
    return next((rank for rank, each in enumerate(("part", "whole", "auto", "nowhere")) if each in kept), 4)


def _leading(constraints: list[dict[str, Any]]) -> list[list[str]]:
    """Those that earned their keep first, then by gain, then by removals."""
    active = [each for each in constraints if each["removed"] or each["wipeouts"]]
    active.sort(key=lambda each: (of_constraint(each) == "earned", gain(each), each["removed"]), reverse=True)
    return [
        [
            *(each["id"], graph.scope_text(each["scope"]), each["consistency"] or "", LABELS[of_constraint(each)]),
            *wording.cells(each),
        ]
        for each in active[:_MOST_LISTED]
    ]
