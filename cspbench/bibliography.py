"""The works that we cite, from references.bib. A consistency's keys are in its registry entry, as `cites`."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from unicodedata import normalize

# TeX's accents, as combining characters.
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308"}

_ROTATED = {
    "pick/dom": "audemard2023guiding",
    "dom/wdeg": "boussemart2004boosting",
    "frba/dom": "li2021failure",
    "dom/cacd": "wattez2019refining",
}
_BY_NAME = {
    "var_order": {
        **_ROTATED,
        "dom/ddeg": "bessiere1996mac",
        "dom": "haralick1980increasing",
        "brelaz": "brelaz1979new",
        "activity": "moskewicz2001chaff",
    },
    "restarts": {"geometric": "walsh1999search", "luby": "luby1993optimal", "inner-outer": "biere2008picosat"},
    "when": {"prepeak": "woodward2018reactive"},
    "search": {
        "mac": "sabin1994contradicting",
        "bt": "golomb1965backtrack",
        "bj": "gaschnig1979performance",
        "bm": "gaschnig1977general",
        **dict.fromkeys(("fc", "pla", "fla"), "haralick1980increasing"),
    },
    "encoding": {
        "dual": "dechter1989tree",
        "hidden": "rossi1990equivalence",
        "factor": "likitvivatanavong2014higher",
        "projection": "montanari1974networks",
    },
    "preset": {
        "ace": "lecoutre2023ace",
        "choco": "prudhomme2022choco",
        "choco-free": "prudhomme2022choco",
        "cosoco": "audemard-cosoco",
        "ortools": "perron2023cpsat",
    },
    "method": {"ville": "ville1939etude", "symmetry": "ramdas2020admissible"},
    "format": {"xcsp3": "boussemart2020xcsp3"},
}
_WHEN_ON = {
    "learning": "ohrimenko2009propagation",
    "lns": "shaw1998using",
    "cores": "gange2020core",
    "local_search": "morris1993breakout",
    "symmetries": "puget2005automatic",
    "relaxation": "huangfu2018parallelizing",
    "nogoods": "lecoutre2007nogood",
    "solution_saving": "demirovic2018solution",
    "phase_saving": "pipatsrisawat2007lightweight",
}


def bibtex(keys: Iterable[str]) -> str:
    """Those entries, each once, in the order given. An unknown key is a KeyError."""
    return "\n".join(_entries()[key] for key in dict.fromkeys(keys))


def citation(key: str) -> str:
    """Such as "Lecoutre and Vion 2008" or "Bessiere et al. 2005"; only the names if the entry has no year."""
    names = [author.partition(",")[0] for author in _field(key, "author").split(" and ")]
    authors = f"{names[0]} et al." if len(names) > 2 or "others" in names else " and ".join(names)
    return f"{authors} {_field(key, 'year')}".rstrip()


def doubt(key: str) -> str:
    """What could not be confirmed of an entry, from the comment above it; empty if nothing."""
    first_line = _entries()[key].partition("\n")[0]
    return first_line.removeprefix("% ").removesuffix(".") if first_line.startswith("%") else ""


def cited_by(setting: str, value: object) -> tuple[str, ...]:
    """The keys for a record's setting, or for a `method` or a `format`. Stored records may hold any value."""
    match setting, value:
        case "var_order", "rotate":
            return tuple(_ROTATED.values())
        case "when", "bandit":
            return "balafrej2015multi", "auer2002finite"
        case _, str(name) if name in _BY_NAME.get(setting, ()):
            return (_BY_NAME[setting][name],)
        case _, True if setting in _WHEN_ON:
            return (_WHEN_ON[setting],)
        case "last_conflict", int(count) if count > 0:
            return ("lecoutre2009reasoning",)
        case "groups", [_, *_]:
            return ("vion-integrating",)
    return ()


@cache
def _entries() -> dict[str, str]:
    """The file is ours, so its layout is known: an entry ends with a brace on a line of its own."""
    text = files("cspbench").joinpath("references.bib").read_text(encoding="ascii")
    return {entry[1]: entry[0] for entry in re.finditer(r"^(?:% [^\n]*\n)?@\w+\{([^,]+),$.*?^\}\n", text, re.M | re.S)}


def _field(key: str, name: str) -> str:
    """As plain text; empty if the entry lacks it."""
    found = re.search(rf"^  {name} = \{{(.*?)\}},\n(?!   )", _entries()[key], re.M | re.S)
    text = re.sub(r"\\(.)(\w)", lambda accent: accent[2] + _ACCENTS[accent[1]], found[1] if found else "")
    return normalize("NFC", " ".join(re.sub(r"[{}]", "", text).split()))
