"""Traces as one page, with its style and script inside, so that it works offline."""

import json
import zlib
from collections.abc import Sequence
from pathlib import PurePath

from cspbench.display import printable
from cspbench.report.templates import templates_of
from cspbench.trace.page.panels import panels
from cspbench.trace.run import Trace


def render_page(traces: Sequence[Trace]) -> str:
    template = templates_of(__name__).get_template("index.html.j2")
    shown = panels(traces)
    return template.render(
        title=printable(PurePath(traces[0].tracer.record.instance).name),
        panels=shown,
        has_jumps=any(step["kind"] == "jump" for panel in shown for step in panel["data"]["steps"]),
        # A step that the tab remembers belongs to these traces, not to the next ones written to the file.
        digest=zlib.crc32(json.dumps([panel["data"] for panel in shown]).encode()),
    )
