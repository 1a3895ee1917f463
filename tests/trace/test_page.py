"""The page of a trace, in a real browser."""

from contextlib import contextmanager
from math import dist

import pytest

from cspbench.model.instance import Instance
from cspbench.trace.page import render_page
from tests.shared import ROOT
from tests.trace.tracing import CLASSROOM, QUEENS, cspbench, traced, written

LEFT = """panel => [...panel.querySelectorAll("tr")].map(
    row => [...row.querySelectorAll(".cell:not(.gone, .here)")].map(cell => cell.textContent).join(""))"""
VIEW = """() => [...document.querySelectorAll(".panel")].map(panel => [
    panel.querySelector("input").value, panel.querySelector(".position").textContent.split(" ")[1],
    panel.className, panel.querySelector("svg").outerHTML.length, panel.querySelector("table").innerHTML])"""
TWO = (QUEENS, "--config", CLASSROOM, "--solver", "BT", "--solver", "FC")
LARGE = (ROOT / "instances/xcsp2/queens-6.xml", "--search", "bj", "--var-order", "lex", "--max-events", 300)
NARROW = {"width": 400, "height": 700}


@pytest.fixture
def opened(browser, tmp_path):
    """Opens the page of these arguments, or with none the one that is there. It must load nothing else."""
    path = tmp_path / "deep" / "page.html"

    @contextmanager
    def open_page(*arguments, **options):
        assert not arguments or cspbench("trace", *arguments, "--out", path).exit_code == 0
        faults = []
        with browser.new_page(**options) as page:
            page.on("pageerror", lambda error: faults.append(error))
            page.on("dialog", lambda dialog: faults.append(dialog.message))
            page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
            page.goto(path.as_uri())
            yield page
        assert faults == []

    return open_page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def left(page, panel=0):
    return page.locator(".panel").nth(panel).evaluate(LEFT)


def test_the_keys_step_through_the_domains_both_ways(opened):
    with opened(QUEENS, "--search", "fc", "--var-order", "lex") as page:
        assert [page.locator(each).count() for each in (".node", ".node.failed", ".node.solved")] == [9, 2, 1]
        assert left(page) == ["1234"] * 4
        press(page, "ArrowRight", "ArrowRight")
        assert page.inner_text(".sentence") == "remove 1 2 from row[1], by #1 (on row[0] row[1])"
        assert left(page) == ["1", "34", "1234", "1234"]
        press(page, "ArrowDown", "ArrowDown")
        assert left(page) == ["1", "3", "", "23"]
        press(page, "ArrowRight")
        assert left(page) == ["1", "34", "24", "23"]
        press(page, "End")
        assert (left(page), page.locator(".node.ahead").count()) == (["2", "4", "1", "3"], 0)
        page.click('[data-node="3"]')
        assert (left(page), page.locator(".node.ahead").count()) == (["1", "4", "2", "3"], 5)
        press(page, "ArrowUp", "ArrowLeft")
        assert left(page) == ["1", "3", "2", "23"]
        press(page, "Home")
        assert left(page) == ["1234"] * 4


def test_two_solvers_stand_side_by_side_and_the_stronger_shows_why_it_cut_a_node_off(opened):
    with opened(*TWO) as page:
        weak, strong = page.locator(".panel").all()
        one, other = weak.locator("svg").bounding_box(), strong.locator("svg").bounding_box()
        assert one["x"] + one["width"] <= other["x"]
        assert one["y"] == other["y"]
        assert (weak.locator(".node.cut").count(), strong.locator(".node.cut").count()) == (26 - 8, 0)
        weak.locator(".node.cut").first.click()
        assert strong.locator(".sentence").inner_text().startswith("remove 1 2 from row[1]")
        press(page, "s", "End")
        assert left(page, 0) == left(page, 1) == ["2", "4", "1", "3"]
        for width in (1280, 400):
            page.set_viewport_size({"width": width, "height": 720})
            page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")


def test_a_trace_at_the_limit_says_so_and_zooms_to_its_values_and_jumps(opened):
    with opened(*LARGE) as page:
        assert "limit of 300 events" in page.inner_text(".note")
        assert page.locator(".node text").count() == 0
        press(page, "End", "z")
        assert page.locator(".node text").count() == page.locator(".node").count() > 100
        assert page.locator(".leap.tip").count() >= 2
        cursor, frame = page.locator(".cursor").bounding_box(), page.locator(".tree").bounding_box()
        assert frame["x"] < cursor["x"] < frame["x"] + frame["width"]


def test_huge_values_stay_exact_and_a_refuted_root_has_a_page(opened, tmp_path):
    top = 2**61 + 1
    variables = f'<var id="x"> 0..{top} </var><array id="y" size="[150]"> 0 1 </array>'
    with opened(written(tmp_path, variables, f"<intension> ge(x,{top - 1}) </intension>")) as page:
        press(page, "ArrowRight")
        assert page.inner_text(".written") == f"{top - 1} {top} (2 values)"
        assert page.inner_text("caption") == "Variables 1 to 100, of 151"
    with opened(written(tmp_path, variables, "<intension> gt(y[140],1) </intension>")) as page:
        press(page, "End")
        assert page.inner_text(".sentence").startswith("the root is refuted")
        assert (page.inner_text(".involved th"), page.locator(".node.failed").count()) == ("y[140]", 1)


def test_names_stay_text(opened, tmp_path):
    hostile = '</script><img src=x onerror="alert(1)"><!--'
    instance = Instance(hostile)
    instance.symbols = ["<b>", hostile]
    scope = [instance.add_variable(name, range(2), symbolic=True) for name in (hostile, "y")]
    instance.add_table(scope, [(0, 1), (1, 0)], name=hostile)
    traces = [traced(instance, search="bt"), traced(instance)]
    traces[1].tracer.record.solver = hostile
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep/page.html").write_text(render_page(traces), encoding="utf-8")
    with opened() as page:
        press(page, "s", "ArrowRight", "ArrowRight")
        assert page.locator(".sentence").last.inner_text() == f"remove <b> from y, by {hostile} (on {hostile} y)"
        assert page.locator("h2").last.inner_text() == page.locator("th").first.inner_text() == hostile
        assert page.inner_text(".saving").startswith(hostile)
        assert page.locator("img, b").count() == 0


def steps(page):
    return [int(text.split()[1]) for text in page.locator(".position").all_inner_texts()]


def is_in_view(page, element):
    """Nor do the buttons cover it."""
    box, buttons, window = element.bounding_box(), page.locator("nav").bounding_box(), page.viewport_size
    is_across = 0 <= box["x"] <= window["width"] - box["width"]
    return is_across and 0 <= buttons["y"] <= box["y"] - buttons["height"] and box["y"] < window["height"]


def test_back_and_reload_return_to_the_same_view_but_another_trace_starts_afresh(opened, tmp_path):
    with opened(*TWO) as page:
        page.locator("input").last.fill("9")
        press(page, "z")
        view = page.evaluate(VIEW)
        assert view[1][:3] == ["9", "9", "panel active"]
        page.goto("about:blank")
        page.go_back()
        assert page.evaluate(VIEW) == view
        page.reload()
        assert page.evaluate(VIEW) == view
        assert page.get_attribute('[data-key="z"]', "aria-pressed") == "true"
        cspbench("trace", QUEENS, "--out", tmp_path / "deep/page.html")
        page.reload()
        assert page.evaluate(VIEW)[0][:2] == ["0", "0"]


def test_without_storage_the_slider_and_the_picture_start_afresh_together(opened):
    with opened(QUEENS) as page:
        page.add_init_script("Object.defineProperty(window, 'sessionStorage', {get() { throw new Error('refused'); }})")
        page.locator("input").fill("5")
        page.goto("about:blank")
        page.go_back()
        assert page.evaluate(VIEW)[0][:2] == ["0", "0"]


def test_the_keys_step_the_solver_that_has_the_focus_and_the_focus_follows_them(opened):
    with opened(*TWO) as page:
        first, second = page.locator("input").all()
        second.focus()
        press(page, "ArrowRight", " ", "ArrowRight")
        assert steps(page)[1] == 3
        before = steps(page)
        press(page, "s")
        assert (steps(page), first.evaluate("each => each === document.activeElement")) == (before, True)
        press(page, "Tab", "ArrowLeft")
        assert steps(page)[1] == 2
        page.focus('[data-key="End"]')
        press(page, "Enter", " ")
        assert (steps(page)[1], page.evaluate("document.activeElement.dataset.key")) == (27, "End")


def test_the_solver_that_steps_comes_into_view_with_the_buttons(opened):
    with opened(QUEENS, "--config", CLASSROOM, viewport=NARROW) as page:
        for width in (400, 800):
            page.set_viewport_size(NARROW | {"width": width})
            # The page measures its buttons in the next frame, which no reader's key comes before.
            page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
            for name in ("FC", "MAC", "BT"):
                press(page, "s")
                assert page.inner_text(".active h2") == name
                assert all(is_in_view(page, page.locator(f".active {each}")) for each in ("h2", ".sentence"))
        page.set_viewport_size(NARROW)
        page.locator("footer").scroll_into_view_if_needed()
        press(page, "ArrowRight")
        assert is_in_view(page, page.locator(".active .sentence"))


def test_a_tap_picks_the_nearest_dot_and_a_frame_that_scrolls_passes_the_focus_on(opened):
    with opened(*LARGE, viewport=NARROW, has_touch=True) as page:
        middles = page.locator(".node rect").evaluate_all(
            "all => all.map(each => each.getBoundingClientRect()).map(b => [b.x + b.width / 2, b.y + b.height / 2])"
        )
        for x, y in ([round(middles[node][0]), round(middles[node][1]) + 9] for node in (5, 40, 90)):
            page.touchscreen.tap(x, y)
            nearest = min(range(len(middles)), key=lambda node: dist(middles[node], (x, y)))
            assert page.inner_text(".position").endswith(f"at node {nearest}")
        press(page, "z")
        page.focus(".tree")
        before = steps(page)
        press(page, "ArrowRight", "z")
        assert (steps(page), page.evaluate("document.activeElement.type")) == (before, "range")


def test_nothing_needs_hover_and_a_colour_has_one_meaning(opened):
    with opened(*TWO) as page:
        press(page, "s", "ArrowRight", "ArrowRight")

        def style(selector, name):
            return page.locator(selector).first.evaluate("(each, name) => getComputedStyle(each)[name]", name)

        assert page.locator("[title], svg title").count() == 0
        assert style("td.latest", "borderTopColor") != style(".dot.failed", "backgroundColor")
        controls = style(".active", "borderTopColor"), style("input", "accentColor")
        assert style(".dot.branch", "backgroundColor") not in controls
