"""Every link of the manual leads somewhere, and every page of it can be reached."""

import json
import re
from collections import Counter
from functools import cache
from urllib.parse import unquote

from tests.shared import ROOT

README = ROOT / "README.md"
UNTRACKED = [ROOT / each for each in ("results/reproduced", "results/benchmark", "results/demo", "instances/generated")]
SOURCE_FOLDERS = ("cspbench", "configs", "examples", "scripts", "tests", ".ci")
SOURCE_SUFFIXES = {"", ".py", ".pxd", ".pyi", ".pyx", ".j2", ".yaml", ".bib", ".cpp", ".html", ".js", ".css"}

FENCED = re.compile(r"^ *(`{3,}|~{3,}).*?^ *\1", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"(`+)(?:(?!\n\n).)+?\1", re.DOTALL)
LINK = re.compile(r"""\]\(<?([^\s)>]+)|\b(?:src|href)="([^"]+)"|^\[[^\]]+\]: +(\S+)""", re.MULTILINE)


def pages():
    found = [path for folder in ("docs", "instances", "results") for path in sorted((ROOT / folder).rglob("*.md"))]
    tracked = [path for path in found if not any(path.is_relative_to(each) for each in UNTRACKED)]
    return [README, *tracked, ROOT / "examples/tour.ipynb"]


@cache
def prose(page):
    """A page's Markdown, without its code blocks."""
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        text = "\n\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    return FENCED.sub("", text)


def anchors(page):
    """By GitHub's rule: lower case, no punctuation, a hyphen for each space, and a number on a repeat."""
    seen = Counter()
    for heading in re.findall(r"^#{1,6} +(.*?) *$", prose(page), re.MULTILINE):
        shown = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", heading)
        anchor = re.sub(r"[^\w -]", "", shown.lower()).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def links(page):
    """Each relative link or image: as it is written, the file that it leads to, and its anchor."""
    for link in map("".join, LINK.findall(CODE_SPAN.sub("code", prose(page)))):
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = unquote(link).partition("#")
            yield link, (page.parent / path).resolve() if path else page, anchor


def broken_links(page):
    return [
        link
        for link, target, anchor in links(page)
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target))
    ]


def test_every_link_leads_to_a_file_and_a_heading():
    assert [f"{page.relative_to(ROOT)}: {link}" for page in pages() for link in broken_links(page)] == []


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = {README}, [README]
    while waiting:
        met = {target for _, target, _ in links(waiting.pop()) if target.suffix == ".md" and target.exists()}
        waiting += met - reached
        reached |= met
    assert set((ROOT / "docs").rglob("*.md")) - reached == set()


def test_every_page_that_the_source_names_exists():
    files = [path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob("*") if path.suffix in SOURCE_SUFFIXES]
    named = {
        (str(path.relative_to(ROOT)), page.decode())
        for path in [*files, ROOT / "pyproject.toml"]
        if path.is_file()
        for page in re.findall(rb"docs/[\w/-]+\.md", path.read_bytes())
    }
    assert ("cspbench/record.py", "docs/reference/records.md") in named
    assert sorted((source, page) for source, page in named if not (ROOT / page).is_file()) == []


def test_a_broken_link_and_a_broken_anchor_are_caught(tmp_path):
    (tmp_path / "other.md").write_text("# Why is it `unclear`?\n## Twice\n## Twice\n```sh\n# a comment\n```\n")
    (tmp_path / "page.md").write_text(
        "# Top\n"
        "[good](other.md#why-is-it-unclear) [`good`](other.md#twice-1) [good](#top) [outside](https://example.org/x)\n"
        "`[code](no.md)`\n```\n[code](no.md)\n```\n"
        '[file](gone.md) [anchor](other.md#a-comment) [own\nanchor](#bottom) ![image](a.png) <img src="b.png">\n'
    )
    assert broken_links(tmp_path / "page.md") == ["gone.md", "other.md#a-comment", "#bottom", "a.png", "b.png"]
