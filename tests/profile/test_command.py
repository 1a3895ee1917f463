"""`cspbench profile`: its flags, its faults, and its page in a browser."""

import json
import os
import subprocess

import pytest
from lxml import html

from cspbench.profile.page import render_page
from tests.profile.building import cspbench, profiled, random_clique, total, triangle, written
from tests.shared import CHROMIUM, ROOT

TWO = {"solvers": {"AC": {}, "Strong": {"consistency": "maxrpc"}}}
NAME = "</style><script>window.injected=1</script>" + "W" * 60
# A frame can be narrower than Chromium's window.
FRAMES = """<body><script>
const seen = {};
function look(frame) {
  const page = frame.contentDocument, bottom = (query) => page.querySelector(query).getBoundingClientRect().bottom;
  page.querySelectorAll("details").forEach((each) => (each.open = true));
  seen[frame.width] = {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    selector: bottom(".answer code"),
    graph: bottom(".graph > svg"),
    headings: [...page.querySelectorAll("h2")].map((each) => each.firstChild.textContent.trim()),
    ids: [...page.querySelectorAll(".by-constraint td:first-child")].map((each) => each.textContent),
    inks: [...new Set([...page.querySelectorAll(".graph path")].map((each) => getComputedStyle(each).stroke))],
    foreign: page.querySelectorAll("script:not(body > :last-child), img, link").length,
  };
  if (Object.keys(seen).length == 2) document.body.textContent = JSON.stringify(seen);
}
</script><iframe width="400" height="800" src="index.html" onload="look(this)"></iframe>
<iframe width="1200" height="800" src="index.html" onload="look(this)"></iframe></body>"""


def test_flags_choose_solvers_and_limit_the_runs_but_not_the_suggested_config(tmp_path):
    path = written(tmp_path, 3, triangle(0, True))
    config = TWO | {"time_limit": 77}
    result, profile, suggested = profiled(tmp_path, path, config, "--solver", "Strong", "--memory-limit", "1")
    assert {name: each["status"] for name, each in profile["solvers"].items()} == {"Strong": "MEMOUT"}
    assert "nothing was counted" in result.stdout
    assert (suggested["time_limit"], suggested["solvers"]) == (77, {"Strong": {"consistency": "maxrpc"}})


def test_a_root_that_is_cut_short_has_no_counts(tmp_path):
    path = written(tmp_path, 40, random_clique(range(40), 6, 35, seed=0), 6)
    config = {"solvers": {"S": {"consistency": "inverse:k=12"}}}
    _, profile, suggested = profiled(tmp_path, path, config, "--time-limit", "0.8")
    entry = profile["solvers"]["S"]
    assert (entry["status"], entry["suggestion"], suggested["solvers"]) == ("TIMEOUT", None, config["solvers"])
    assert {row["removed_beyond_ac"] for row in entry["constraints"] + entry["groups"]} <= {None}


def test_a_search_that_is_cut_short_gets_an_untried_suggestion(tmp_path):
    path = next((ROOT / "instances/demo/sparse").glob("*-0.xml"))
    result, profile, _ = profiled(tmp_path, path, {"solvers": {"S": {"consistency": "lmaxrpc", "node_limit": 20}}})
    assert profile["solvers"]["S"]["suggestion"]["as_suggested"] is None
    assert "NODELIMIT: the figures cover the part that was searched, and the suggestion is untried" in result.stdout


def test_an_encoding_is_profiled_as_the_instance(tmp_path):
    path = ROOT / "instances/tables/rand-3-12-6-20-550-0.xml"
    result, profile, _ = profiled(tmp_path, path, {"solvers": {"S": {"consistency": "maxrpc", "encoding": "hidden"}}})
    rows = profile["solvers"]["S"]["constraints"]
    assert len({row["id"] for row in rows}) == len(rows) == 60
    assert total(rows, "removed") > total(rows, "removed_beyond_ac") == 0
    assert "hidden encoding" in result.stdout


def test_a_solver_that_fails_leaves_the_others_their_profiles(tmp_path):
    config = {"solvers": {"Bad": {"consistency": "sac:variables=w"}} | TWO["solvers"]}
    result, profile, _ = profiled(tmp_path, written(tmp_path, 3, triangle(0, True)), config, exit_code=1)
    assert [each["status"] for each in profile["solvers"].values()] == ["ERROR", "SAT", "SAT"]
    assert "no variable" in result.stdout


def test_an_instance_without_constraints_has_a_page(tmp_path):
    _, profile, _ = profiled(tmp_path, written(tmp_path, 2, ""), TWO)
    assert profile["solvers"]["Strong"]["constraints"] == []
    assert "Strong" in (tmp_path / "deep/out/index.html").read_text(encoding="utf-8")


def test_an_unreadable_instance_gets_one_message(tmp_path):
    result = cspbench("profile", tmp_path / "absent.xml", "--config", "fast", "--out", tmp_path)
    assert (result.exit_code, len(result.output.splitlines())) == (1, 1)
    assert "absent.xml" in result.output


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """Of 5,001 constraints, with markup in a solver's name and in an id."""
    folder = tmp_path_factory.mktemp("page")
    hostile = ['id="&lt;img/src=x&gt;"', "", ""]
    constraints = "".join(triangle(2 * k, k % 800 == 0, [""] * 3 if k else hostile) for k in range(1667))
    config = {"solvers": {"AC": {"node_limit": 5}, NAME: {"consistency": "maxrpc", "node_limit": 5}}}
    profiled(folder, written(folder, 3335, constraints), config)
    return folder / "deep" / "out"


def test_the_page_is_drawn_from_the_json_alone(page):
    stored = json.loads((page / "profile.json").read_text())
    assert render_page(stored) == (page / "index.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not CHROMIUM, reason="no Chromium")
def test_the_first_screen_has_the_answer_at_any_width_and_names_are_text(page):
    (page / "frames.html").write_text(FRAMES)
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={page / 'browser'}"]
    flags += ["--allow-file-access-from-files", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    address = (page / "frames.html").as_uri()
    dump = subprocess.run([CHROMIUM, *flags, "--dump-dom", address], capture_output=True, timeout=120, check=True)
    seen = json.loads(html.fromstring(dump.stdout).findtext("body"))
    for each in seen.values():
        assert (each["overflow"], each["foreign"], each["headings"]) == (0, 0, [NAME, "AC"])
        assert each["selector"] < 800
        assert "<img/src=x>" in each["ids"]
        assert len(each["inks"]) >= 3
    assert seen["1200"]["graph"] < 800
