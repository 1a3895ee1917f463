"""references.bib, against what cites it and against docs/algorithms/bibliography.md."""

import re
from importlib import import_module

import pytest
import yaml

from cspbench.bibliography import bibtex, citation, cited_by, doubt
from cspbench.solver.registry import _FAMILIES
from cspbench.solver.settings import OPTIONS, Settings
from cspbench.version import VERSION
from tests.shared import ROOT

FILE = (ROOT / "cspbench" / "references.bib").read_text(encoding="ascii")
KEYS = re.findall(r"^@\w+\{(.+),$", FILE, re.M)
PAGE = (ROOT / "docs/algorithms/bibliography.md").read_text(encoding="utf-8")
BUILT_IN = [each for name in _FAMILIES for each in import_module(f"cspbench.solver.consistencies.{name}").ALGORITHMS]
NAMED = [(option.name, choice) for option in OPTIONS if option.kind == "name" for choice in option.choices]
OTHERS = [
    *[
        (name, True)
        for name in ("nogoods", "solution_saving", "phase_saving", "learning", "lns", "relaxation", "cores")
    ],
    *[(name, True) for name in ("local_search", "symmetries")],
    *[("preset", name) for name in ("ace", "choco", "choco-free", "cosoco", "ortools")],
    *[("when", name) for name in ("prepeak", "bandit")],
    ("last_conflict", 2),
    ("groups", [{"select": {}, "consistency": "maxrpc"}]),
    ("method", "ville"),
    ("method", "symmetry"),
    ("format", "xcsp3"),
]


def test_every_entry_is_read_whole_under_a_key_of_its_own():
    assert len(set(KEYS)) == len(KEYS) == FILE.count("@")
    assert bibtex(KEYS) == FILE[FILE.index("@") :]


def test_entries_come_once_each_in_the_order_given():
    text = bibtex(iter(["walsh1999search", "ville1939etude", "walsh1999search"]))
    assert re.findall(r"^@\w+\{(.+),$", text, re.M) == ["walsh1999search", "ville1939etude"]
    assert bibtex([]) == ""
    with pytest.raises(KeyError, match="nobody"):
        bibtex(["nobody"])


def test_every_built_in_algorithm_cites_known_works():
    assert [each.name for each in BUILT_IN if not each.cites or set(each.cites) - set(KEYS)] == []


def test_the_years_in_a_reference_are_those_of_its_keys():
    for each in BUILT_IN:
        cited = " ".join(map(citation, each.cites))
        assert all(year in cited for year in re.findall(r"\d{4}", each.reference)), each.name


def test_settings_cite_known_works():
    assert {key for pair in NAMED + OTHERS for key in cited_by(*pair)} <= set(KEYS)
    uncited = {
        pair for pair in NAMED if pair[0] not in ("val_order", "branching", "optimisation") and not cited_by(*pair)
    }
    assert uncited == {("var_order", "lex"), ("var_order", "deg"), ("search", "gt"), ("restarts", "none")}
    assert all(cited_by(*pair) for pair in OTHERS)
    rotated = ("pick/dom", "dom/wdeg", "frba/dom", "dom/cacd")
    assert cited_by("var_order", "rotate") == tuple(key for name in rotated for key in cited_by("var_order", name))


def test_the_defaults_cite_only_what_is_on():
    keys = [key for pair in Settings().as_dict().items() for key in cited_by(*pair)]
    assert keys == ["boussemart2004boosting", "sabin1994contradicting"]


@pytest.mark.parametrize("value", [None, False, 0, -1, float("nan"), "", "other", [], {}, {"name": "mac"}])
def test_other_values_cite_nothing(value):
    assert {cited_by(setting, value) for setting, _ in [*NAMED, *OTHERS, ("unknown", None)]} == {()}


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("lecoutre2008enforcing", "Lecoutre and Vion 2008"),
        ("bessiere2005optimal", "Bessiere et al. 2005"),
        ("bessiere1997arc", "Bessiere and Régin 1997"),
        ("vilim2004filtering", "Vilím 2004"),
        ("vanhentenryck1992generic", "Van Hentenryck et al. 1992"),
        ("balafrej2013adaptive", "Balafrej et al. 2013"),
        ("monfroy-constraint", "Monfroy"),
    ],
)
def test_citations(key, text):
    assert citation(key) == text


def test_the_page_has_every_entry_with_its_title_year_and_doubts():
    rows = {found[1]: found[0] for found in re.finditer(r"^\|.*\| `(\S+)` \|$", PAGE, re.M)}
    assert list(rows) == KEYS
    for key, row in rows.items():
        fields = dict(re.findall(r"(\w+) = \{(.*?)\},\n", re.sub(r"\n {4}", " ", bibtex([key]))))
        title = re.sub("[{}]", "", fields["title"].replace("\\'E", "É"))
        assert f"*{title}*" in row
        assert citation(key).split()[0] in row
        assert fields.get("year", "") in row.removesuffix(f"`{key}` |")
        assert "note" not in fields
        assert f"**{doubt(key)}.**" in row if doubt(key) else "**" not in row


def test_the_citation_file_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == VERSION
