"""The tables under results/ are what the reproductions' configs make of the records beside them."""

import pytest

from cspbench.report.assemble import Choices
from cspbench.report.tables.plain import as_markdown
from cspbench.tasks.reporting import make_report
from tests.shared import ROOT

# A config, its sweeps, and its tables by the files that keep them.
KEPT = [
    ("bartak-hierarchy", ["figure-9"], {"figure-9": "figure-9"}),
    ("bartak-modelling", ["modelling"], {"modelling": "modelling"}),
    ("paparrizou-preprocessing", ["table-1"], {"table-1": "table-1"}),
    ("paparrizou-search", ["search"], {"table-2": "table-2", "table-3": "table-3"}),
    ("vion-search", ["figure-6"], {"figure-6-verdicts": "verdict"}),
    ("vion-mixing", ["table-1-homogeneous", "table-1-concatenated"], {"table-1": "table-1"}),
    ("woodward", ["evaluations"], {"table-1": "table-1", "table-2": "table-2", "table-3": "table-3"}),
]


@pytest.mark.parametrize(("config", "sweeps", "files"), KEPT, ids=[config for config, _, _ in KEPT])
def test_a_kept_table_is_up_to_date(config, sweeps, files):
    paper = ROOT / "results" / config.split("-")[0]
    directories = [paper / each for each in sweeps]
    report, _ = make_report(directories, (), (), (), Choices(), ROOT / f"configs/quick/{config}.yaml")
    for file, name in files.items():
        assert (paper / f"{file}.md").read_text(encoding="utf-8") == as_markdown(report.tables_by_file[name]), file
