"""Reads a config's `report`. Whether its names exist is checked by the report, which knows the records."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from cspbench.config.document import Document, Place
from cspbench.config.units import parse_length
from cspbench.display import printable
from cspbench.errors import ConfigError
from cspbench.presentation import (
    DEFAULT_STYLE,
    STYLES,
    Label,
    Piece,
    PlotSpecification,
    Presentation,
    Style,
    TableSpecification,
    Word,
    choices,
)

_FILE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_+.-]{0,99}")
_NARROWEST, _WIDEST = 1, 20  # inches
_KEYS_OF_KINDS = {
    "scatter": ("show",),
    "cactus": ("show", "virtual_best"),
    "break-even": ("baseline",),
    "profile": ("show",),
    "curve": ("show", "x", "panels", "scale", "over", "baseline"),
}


def presentation_of(document: Document) -> Presentation | None:
    if not (section := document.data.get("report")):
        return None
    style = _style(document, section.get("style"))
    tables = [_table(document, place, entry) for place, entry in _entries(document, "tables")]
    plots = [_plot(document, place, entry, style) for place, entry in _entries(document, "plots")]
    baseline = _word(document, ("report", "baseline"), section.get("baseline"))
    return Presentation(style, _labels(document, ("report",), section), tables, plots, baseline, section.get("measure"))


def _entries(document: Document, key: str) -> Iterator[tuple[Place, dict[str, Any]]]:
    seen: set[str] = set()
    for name, entry in (document.data["report"].get(key) or {}).items():
        place = ("report", key, name)
        if not _FILE_NAME.fullmatch(name):
            cause = f"'{printable(name)}' will name a file, so use letters, digits, - and _; `title` takes any text"
            raise document.error(place, cause)
        if name.lower() in seen:
            raise document.error(place, f"'{name}' differs from another name only in case, so their files could clash")
        seen.add(name.lower())
        yield place, entry


def _table(document: Document, place: Place, entry: Mapping[str, Any]) -> TableSpecification:
    layout: dict[str, Any] = {
        key: _words(document, (*place, key), entry[key]) for key in ("rows", "columns") if key in entry
    }
    plain = {key: entry[key] for key in ("counts", "abbreviate") if key in entry}
    return TableSpecification(**_shared(document, place, entry), **layout, **plain)


def _plot(document: Document, place: Place, entry: Mapping[str, Any], style: Style) -> PlotSpecification:
    kind = entry["kind"]
    for key in entry:
        kinds = [name for name, own in _KEYS_OF_KINDS.items() if key in own]
        if kinds and kind not in kinds:
            raise document.error((*place, key), f"'{key}' does not apply to a {kind}, but to: {', '.join(kinds)}")
    if kind == "curve" and "x" not in entry:
        raise document.error(place, "a curve needs `x`: the dimension, parameter or feature on its horizontal axis")
    width = entry["width"] * style.text_width if "width" in entry else style.column_width
    if width < _NARROWEST:
        cause = f"this plot would be {width:.2g} inches wide, and the least is {_NARROWEST}"
        raise document.error((*place, "width"), cause)
    plain = {key: entry[key] for key in ("aspect", "panels", "scale", "virtual_best") if key in entry}
    x = _word(document, (*place, "x"), entry.get("x"))
    return PlotSpecification(**_shared(document, place, entry), kind=kind, width=width, x=x, **plain)


def _shared(document: Document, place: Place, entry: Mapping[str, Any]) -> dict[str, Any]:
    lists = {key: _words(document, (*place, key), entry.get(key, ())) for key in ("show", "solvers", "series")}
    return lists | {
        "name": _word(document, place, str(place[-1])),
        "title": printable(entry.get("title", "")),
        "baseline": _word(document, (*place, "baseline"), entry.get("baseline")),
        "over": entry.get("over"),
        "labels": _labels(document, place, entry),
    }


def _word(document: Document, place: Place, text: str | None) -> Word | None:
    return None if text is None else Word.at(printable(text), *document.where(place))


def _words(document: Document, place: Place, given: str | list[str]) -> tuple[Word, ...]:
    texts = [given] if isinstance(given, str) else given
    return tuple(Word.at(printable(text), *document.where((*place, index))) for index, text in enumerate(texts))


def _labels(document: Document, place: Place, entry: Mapping[str, Any]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for name, given in (entry.get("labels") or {}).items():
        key = Word.at(printable(name), *document.where((*place, "labels", name)))
        if isinstance(given, str):
            labels[key] = printable(given)
            continue
        latex = given.get("latex")
        if latex and not latex.isprintable():
            cause = "this LaTeX has a control character: in double quotes \\ starts an escape, so use single ones"
            raise document.error((*place, "labels", name), cause)
        if cause := _fault_in_latex(latex or ""):
            raise document.error((*place, "labels", name), cause)
        reads_as_text = latex and not set(latex) & set("\\{}^~")
        text = given.get("text", latex.replace("$", "") if reads_as_text else name)
        labels[key] = Label.of(Piece(printable(text), latex))
    return labels


def _fault_in_latex(latex: str) -> str:
    """Those that would break the table around it."""
    bare = re.sub(r"\\.", "", latex)
    if found := re.search("[%&#]", bare):
        return f"in LaTeX, write {found[0]} as \\{found[0]}; or give the label as plain text"
    if bare.count("$") % 2 or bare.count("{") != bare.count("}") or bare.endswith("\\"):
        return "this LaTeX has a $, a brace or a \\ that is not closed"
    return ""


def _style(document: Document, given: str | Mapping[str, Any] | None) -> Style:
    if given is None:
        return DEFAULT_STYLE
    if isinstance(given, str):
        if given.lower() not in STYLES:
            cause = f"unknown style '{printable(given)}'{choices(given, STYLES)}, or {{width: 12cm, font_size: 9}}"
            raise document.error(("report", "style"), cause)
        return STYLES[given.lower()]
    with document.at(("report", "style", "width")):
        width = parse_length(given["width"])
        if not _NARROWEST <= width <= _WIDEST:
            raise ConfigError(f"the text's width is from {_NARROWEST} to {_WIDEST} inches, not '{given['width']}'")
    with document.at(("report", "style", "font_size")):
        stated = given.get("font_size", str(DEFAULT_STYLE.font_size)).lower().removesuffix("pt").strip()
        if not re.fullmatch(r"[0-9]{1,2}(\.[0-9]+)?", stated) or not 4 <= float(stated) <= 30:
            raise ConfigError(f"the font size is from 4 to 30 points, not '{given['font_size']}'")
    return Style(width, width, float(stated))
