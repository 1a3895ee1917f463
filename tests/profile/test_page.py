"""The page of a profile in a real browser, and its verdicts on depths."""

import pytest

from cspbench.profile.page import render_page, verdicts
from cspbench.profile.regions import Evidence, without_costly
from tests.profile.building import profiled, triangle, written

PAINT = "each => [getComputedStyle(each).backgroundColor, getComputedStyle(each).backgroundImage]"
# A point on the screen: so far along a line of the graph, and so many pixels to its side.
BESIDE = """(path, [along, aside]) => {
    const at = (share) => path.getPointAtLength(share * path.getTotalLength()).matrixTransform(path.getScreenCTM());
    const [start, end, point] = [at(0), at(1), at(along)], length = Math.hypot(end.x - start.x, end.y - start.y);
    return [point.x + aside * (end.y - start.y) / length, point.y - aside * (end.x - start.x) / length];
}"""


def depths(*gains_and_work):
    counts = {"nodes": 1, "time": 0.1, "wipeouts": 0, "wipeouts_beyond_ac": 0}
    return [
        {"depth": depth, "removed": 2 * gain, "removed_beyond_ac": gain, "work": work} | counts
        for depth, (gain, work) in enumerate(gains_and_work)
    ]


def judged(*gains_and_work, constraints=()):
    return verdicts.of_depths({"depths": depths(*gains_and_work), "constraints": constraints})


@pytest.mark.parametrize("work", [100, 200, 201, 260, 5000])
@pytest.mark.parametrize("idle_work", [0, 900])
def test_a_depth_is_costly_where_a_region_would_be(work, idle_work):
    evidence = Evidence({0: 10, 1: 10, 2: 0}, {0: 100, 1: work, 2: idle_work})
    expected = "earned" if {1} in without_costly([{0}, {1}], evidence) else "costly"
    assert judged((10, 100), (10, work), (0, idle_work)) == ["earned", expected, "idle"]


def test_many_slight_depths_are_costly_together_but_not_against_a_lucky_few():
    assert judged(*[(10, 900)] * 50, *[(10, 100)] * 50) == ["costly"] * 50 + ["earned"] * 50
    assert judged(*[(10, 900)] * 50, (1, 1)) == ["earned"] * 51


def test_costly_gain_that_depth_does_not_separate_is_not_called_earned():
    costly = {"verdict": "costly", "removed_beyond_ac": 12, "wipeouts_beyond_ac": 0}
    assert judged((10, 100), (10, 100), constraints=[costly]) == ["mixed", "mixed"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Of a triangle, with figures that give every constraint a gain, and a costly depth."""
    folder = tmp_path_factory.mktemp("page")
    path = written(folder, 3, triangle(0, True, ['id="&lt;img/src=x&gt;"', "", ""]))
    _, profile, _ = profiled(folder, path, {"solvers": {"S": {"consistency": "maxrpc"}}})
    solver = profile["solvers"]["S"]
    solver["depths"] = depths((0, 10), (30, 9000), (30, 100))
    for each, gain, verdict in zip(solver["constraints"], (30, 20, 10), ("costly", "earned", "earned"), strict=True):
        each |= {"removed": gain, "removed_beyond_ac": gain, "verdict": verdict}
    (folder / "index.html").write_text(render_page(profile), encoding="utf-8")
    return folder / "index.html"


@pytest.fixture
def page(browser, stored):
    faults = []
    with browser.new_page(has_touch=True, viewport={"width": 1280, "height": 900}) as page:
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(stored.as_uri())
        yield page
    assert faults == []


def test_costly_gain_looks_costly_by_depth_and_no_other_mark_looks_earned(page):
    bars = page.locator(".bars").nth(2).locator("div")
    costly, earned = (bars.nth(depth).locator("i").last.evaluate(PAINT) for depth in (1, 2))
    inks = {
        name: page.locator(f".graph > svg .{name}").first.evaluate("each => getComputedStyle(each).stroke")
        for name in ("earned", "costly")
    }
    assert earned == [inks["earned"], "none"]
    assert inks["costly"] in costly[1], "hatched"
    assert page.locator(".legend li").all_inner_texts()[:2] == [
        "earned its keep: depth 2, with 50% of the gain for 1% of the work",
        "gain, at too much work: depth 1, with 50% of the gain for 99% of the work",
    ]
    total = page.locator(".bars i").first.evaluate(PAINT)
    assert page.locator(".gauge span").last.evaluate(PAINT) == total != earned


def test_what_the_pointer_reads_out_so_do_the_keys_and_a_tap(page):
    assert page.locator("[title], svg title").count() == 0
    graph, charts = page.locator(".readout").all()
    for key in ("Tab", "ArrowRight"):
        page.keyboard.press(key)
    assert graph.inner_text().startswith("<img/src=x> on v[0] v[1]: gain, at too much work. Beyond AC: removals 30")
    for key in ("Tab", "End", "ArrowLeft"):
        page.keyboard.press(key)
    assert charts.inner_text().startswith("At depth 1: 1 node;")
    assert charts.inner_text().endswith("Verdict: gain, at too much work.")
    assert page.locator(".depths:focus").count() == 1
    page.locator(".bars").last.locator("div").last.tap()
    assert "60 removals (30 beyond AC)" in charts.inner_text()
    assert charts.inner_text().endswith("Verdict: earned its keep.")
    # Near a corner, two lines are within reach.
    for line in page.locator("[data-rank]").all():
        for aside in (-4, 4):
            page.touchscreen.tap(*line.evaluate(BESIDE, [0.04, aside]))
            assert graph.inner_text() == line.get_attribute("data-text")
    assert page.locator("img").count() == 0


def test_back_and_reload_keep_what_was_picked_and_unfolded(page):
    page.locator("summary").last.click()
    page.locator(".depths").press("End")
    text = page.locator(".readout").last.inner_text()
    page.goto("about:blank")
    for come_back in (page.go_back, page.reload):
        come_back()
        assert page.locator("details").evaluate_all("all => all.map(each => each.open)") == [False, True]
        assert (page.locator(".readout").last.inner_text(), page.locator(".bars .picked").count()) == (text, 4)
