"""docs/algorithms/sources.md, against the registry."""

import re

from tests.shared import ROOT
from tests.test_bibliography import BUILT_IN

PAGE = (ROOT / "docs/algorithms/sources.md").read_text(encoding="utf-8")
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in PAGE.splitlines() if line.startswith("| `")]


def test_every_algorithm_is_listed_once():
    listed = [name for names, *_ in ROWS for name in re.findall(r"`(.+?)`", names)]
    assert [each.name for each in BUILT_IN if listed.count(each.name) != 1] == []


def test_a_claim_of_pseudo_code_names_its_text():
    assert {basis for _, basis, _, _ in ROWS} == {"pseudo-code", "definition"}
    texts = {text.partition(",")[0] for _, basis, text, _ in ROWS if basis == "pseudo-code"}
    assert all(text and f"\n| {text} | " in PAGE for text in texts)
