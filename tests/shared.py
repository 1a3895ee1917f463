"""Where the public corpus and models are, which are no part of the project, and how hard the random tests try."""

import csv
import os
import shutil
import zlib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("CSPBENCH_SHARED", ROOT.parent / "shared"))
CORPUS = SHARED / "corpus"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="no corpus: set CSPBENCH_SHARED to its parent folder")
# scripts/fuzz raises it, and the random tests then try that many times as many cases.
EFFORT = int(os.environ.get("CSPBENCH_EFFORT", "1"))


def share_of(cases, key, step):
    """Every `step`th case, from a start that differs between keys. With more effort, all of them."""
    return list(cases)[zlib.crc32(key.encode()) % step :: step] if EFFORT == 1 else list(cases)


def corpus_answers():
    """The rows of the corpus's answers.tsv; none where the corpus is absent."""
    if not CORPUS.is_dir():
        return []
    with (CORPUS / "answers.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))
