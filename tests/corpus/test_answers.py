"""The quick corpus files against their listed answers. scripts/corpus runs all of them, for longer."""

import pytest

import cspbench
from scripts.benchmarks.common import ANSWERS
from scripts.benchmarks.outside import contradiction
from tests.shared import CORPUS, corpus_answers, needs_corpus

pytestmark = needs_corpus
QUICK = {row["file"]: row for row in corpus_answers() if row["quick"] == "yes"}
# Limits in nodes, so that the same files are settled on any machine.
NODES = 5_000


@pytest.mark.parametrize("folder", ["papers", "xcsp2", "xcsp3", "competition"])
def test_no_answer_differs_from_the_listed_one(folder):
    rows = [row for name, row in QUICK.items() if name.startswith(folder)]
    settled = 0
    for row in rows:
        instance = cspbench.load(CORPUS / row["file"])
        records = [cspbench.solve(instance, config="fast", node_limit=NODES)]
        if row["solutions"] not in ("", "0"):
            records.append(cspbench.solve(instance, all=True, node_limit=NODES))
        for record in records:
            assert contradiction(record.as_dict(), row) is None, row["file"]
        settled += records[0].status in ANSWERS
    assert settled >= 0.75 * len(rows)
