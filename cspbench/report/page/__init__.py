"""One page that holds its own script, style, data and figures, so that it works offline and can be sent alone."""

import base64
from collections.abc import Callable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from cspbench.report import text
from cspbench.report.comparison import Comparison, Numbers
from cspbench.report.findings import Findings
from cspbench.report.gallery import Gallery
from cspbench.report.plots.scatter import Scale
from cspbench.report.plots.style import series_look
from cspbench.report.tables import verdict
from cspbench.report.tables.table import Block, Cell, Table
from cspbench.report.templates import templates_of
from cspbench.version import VERSION


def render_page(
    *,
    findings: Findings | None,
    alarms: Table,
    tables: Mapping[str, Table],
    own_tables: Sequence[Table],
    gallery: Gallery,
    plots: Path,
    **texts: str | list[str],
) -> str:
    """`plots` holds the gallery's files. `texts` are the template's title, facts, notes and so on."""
    environment, search = templates_of(__name__), findings.comparison if findings else None
    environment.filters["png"] = lambda name: base64.b64encode((plots / f"{name}.png").read_bytes()).decode()
    environment.filters["listed"] = text.listed
    environment.globals["rows"] = _rows
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template("index.html.j2").render(
        basis=verdict.basis(search) if search else "",
        findings=findings if findings and findings.by_interest else None,
        alarms=alarms,
        tables=tables,
        own_tables=own_tables,
        gallery=gallery,
        scatter=scatter_data(search, gallery.scales, gallery.first_pair) if search and gallery.scales else None,
        version=VERSION,
        **texts,
    )


def _rows(block: Block, text_columns: set[int], filler: Callable[[int, Cell], str]) -> Markup:
    """Not in the template, where the cells of a large sweep would take seconds."""
    parts = []
    for line in block.lines():
        parts.append("<tr>")
        for index, cell in enumerate(line):
            shown, value, bold, _ = cell
            if not isinstance(value, str):
                attributes = f' data-v="{value:.10g}"'
                if unseen := filler(index, cell):
                    attributes += f' data-pad="{escape(unseen)}"'
            else:
                attributes = f' data-full="{escape(value)}"' if value != shown else ""
            if index in text_columns:
                attributes += ' class="text"'
            parts.append(f"<td{attributes}>{f'<b>{escape(shown)}</b>' if bold else escape(shown)}</td>")
        parts.append("</tr>")
    return Markup("".join(parts))


def scatter_data(comparison: Comparison, scales: dict[str, Scale], pair: tuple[int, int]) -> dict[str, Any]:
    """What the script needs to draw any pair. Matrices come as a list for each solver."""
    measures = {}
    for measure, scale in scales.items():
        spell = text.count if measure == "nodes" else text.amount
        values = np.where(comparison.solved | scale.is_bound, comparison.measures[measure], np.nan)
        measures[measure] = {
            "unit": scale.unit,
            "noise": comparison.noise_in(measure)._asdict(),
            "ticks": scale.ticks,
            "fences": scale.fences,
            "positions": _by_solver(scale.positions),
            "ranges": scale.ranges and [_by_solver(each) for each in scale.ranges],
            "values": _by_solver(values),
            "texts": [["" if np.isnan(value) else spell(value) for value in own] for own in values.T.tolist()],
        }
    looks = (series_look(index) for index in range(len(comparison.series)))
    series = [
        {"name": name, "rows": rows.tolist(), "outline": _outline(look.shape), **look._asdict()}
        for (name, rows), look in zip(comparison.series.items(), looks, strict=True)
    ]
    limits = np.where(comparison.stopped, comparison.status, "").T.tolist()
    names = {"solvers": comparison.solvers, "instances": comparison.instances}
    return {**names, "series": series, "measures": measures, "limits": limits, "pair": pair}


def _by_solver(matrix: Numbers) -> Any:
    return np.where(np.isnan(matrix), -1, matrix).round(6).T.tolist()


def _outline(shape: str) -> str:
    """The marker of the printed plots, as an SVG path."""
    marker = MarkerStyle(shape)
    corners = np.asarray(
        marker.get_path().transformed(marker.get_transform() + Affine2D().scale(9, -9)).to_polygons()[0]
    )
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in corners) + "Z"
