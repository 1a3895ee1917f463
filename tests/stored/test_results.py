"""The tables under results/ are what a report makes of the records beside them."""

import pytest

from cspbench.report.tables.plain import as_markdown
from tests.report.sweeps import report_of
from tests.shared import ROOT

RESULTS = ROOT / "results"
# The sweeps and the baseline of a report, and its tables by the files that keep them.
KEPT = [
    (["bartak/figure-9"], None, {"bartak/figure-9": "propagation"}),
    (["bartak/modelling"], None, {"bartak/modelling": "instances"}),
    (["paparrizou/table-1"], None, {"paparrizou/table-1": "propagation"}),
    (
        ["paparrizou/search", "paparrizou/search-ace"],
        None,
        {"paparrizou/table-2": "instances", "paparrizou/table-3": "series"},
    ),
    (["vion/figure-6"], None, {"vion/figure-6-verdicts": "verdict"}),
    (["vion/table-1-concatenated"], None, {"vion/table-1-concatenated": "medians"}),
    (["vion/table-1-homogeneous"], None, {"vion/table-1-homogeneous": "medians"}),
    (
        ["woodward/evaluations"],
        "apc-R(*,2)C",
        {"woodward/table-1": "overlap", "woodward/table-2": "mean-cpu", "woodward/table-3": "calls"},
    ),
]


@pytest.mark.parametrize(("sweeps", "baseline", "files"), KEPT, ids=[sweeps[0] for sweeps, _, _ in KEPT])
def test_a_kept_table_is_up_to_date(sweeps, baseline, files):
    tables = report_of(*(RESULTS / each for each in sweeps), baseline=baseline).tables
    for file, name in files.items():
        assert (RESULTS / f"{file}.md").read_text(encoding="utf-8") == as_markdown(tables[name]), file
