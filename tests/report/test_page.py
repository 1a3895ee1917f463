"""The report's page in a real browser, opened as a file."""

import pytest

import cspbench
from tests.report.sweeps import TIMEOUT, run, series, store

LONG = "C[consistency=maxrpc,var_order=dom/ddeg]"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    runs = series("p", 12, lambda k: {"cpu": 0.5 * (1 + k), "nodes": 10 + k})
    runs += series(
        "q", 2, lambda k: {"cpu": (20, 20.8)[k], "status": "UNSAT"}, lambda k: {"cpu": 30, "status": "UNSAT"}
    )
    runs += [run(each["instance"], LONG, **TIMEOUT, nodes=5) for each in runs[::2]]
    for each in runs:
        each["instance"] = f"folder/{each['instance']}.xml"
    return cspbench.report(store(tmp_path_factory.mktemp("sweep"), runs), pairs=[("A", "B")]).page


@pytest.fixture
def page(browser, written):
    errors = []
    with browser.new_page(viewport={"width": 1280, "height": 800}) as page:
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(written.as_uri())
        yield page
    assert errors == []


def instances(page):
    return page.locator("#instances tbody tr:first-child td:first-child").all_inner_texts()


def test_back_from_a_link_brings_the_picture_and_its_controls_back_together(page):
    page.select_option("#up", index=2)
    page.select_option("#measure", "nodes")
    page.locator("#legend input").first.uncheck()
    page.get_by_text("CPU and nodes per instance").click()
    page.locator("#instances input").fill("q-")
    before = page.inner_html("#plot"), page.inner_text("#score")
    assert (page.locator(".point").count(), page.locator(".bound").count()) == (2, 2)
    assert before[1].endswith("they tie on 0. Limits leave 2 open.")
    page.get_by_text("These plots as files").click()
    page.locator("#scatter").get_by_role("link", name="PNG").first.click()
    page.wait_for_url("**/*.png")
    page.go_back()
    assert (page.input_value("#up"), page.input_value("#measure")) == (LONG, "nodes")
    assert [box.is_checked() for box in page.locator("#legend input").all()] == [False, True]
    assert (page.inner_html("#plot"), page.inner_text("#score")) == before
    assert (page.input_value("#instances input"), instances(page)) == ("q-", ["q-0", "q-1"])


def test_the_keyboard_names_every_point_and_the_pointer_the_nearest(page):
    page.focus("#measure")
    named = []
    for _ in range(14):
        page.keyboard.press("Tab")
        named.append(page.inner_text("#tip").splitlines()[0])
    assert len(set(named)) == 14
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#tip").startswith(named[-2])
    page.keyboard.press("Escape")
    assert page.locator("#legend input:focus").count() == 1
    boxes = {name: page.locator(f'.point[aria-label^="folder/{name}.xml"]').bounding_box() for name in ("q-0", "q-1")}
    assert abs(boxes["q-0"]["y"] - boxes["q-1"]["y"]) < boxes["q-0"]["height"] / 2
    for name, box in boxes.items():
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        assert page.inner_text("#tip").startswith(f"folder/{name}.xml")


def test_a_heading_sorts_both_ways_by_keyboard_and_a_filter_takes_an_answer_whole(page):
    page.get_by_text("CPU and nodes per instance").click()
    heading = page.locator("#instances th").nth(3)
    heading.locator("button").focus()
    for order, first in (("ascending", "p-0"), ("descending", "q-0")):
        page.keyboard.press("Enter")
        assert (heading.get_attribute("aria-sort"), instances(page)[0]) == (order, first)
    for query, size in (("SAT", 12), ("unsat ", 2), ("p-1", 1), ("folder/p-1", 3)):
        page.locator("#instances input").fill(query)
        assert len(instances(page)) == size


def test_p_and_why_are_in_view(page):
    page.get_by_role("link", name="The figures behind this").click()
    table = page.locator("#verdict .scroll")
    table.wait_for()
    assert table.evaluate("(box) => box.scrollWidth <= box.clientWidth && box.getBoundingClientRect().right <= 1280")
    cells = page.locator("#verdict tbody").first.locator("td")
    assert cells.evaluate_all("(cells) => cells.every((cell) => cell.scrollWidth <= cell.clientWidth)")
    assert (cells.nth(10).inner_text(), cells.nth(11).inner_text()[:16]) == ("0.005", "0.50 of the time")


@pytest.mark.parametrize("by_keyboard", [False, True])
def test_back_from_a_point_returns_to_the_plot(page, by_keyboard):
    point = page.locator('.point[aria-label^="folder/p-1.xml"]')
    point.press("Enter") if by_keyboard else point.click()
    assert instances(page) == ["p-1"]
    is_in_view = "() => { const box = document.getElementById('plot').getBoundingClientRect(); return box.bottom > 0 }"
    assert not page.evaluate(is_in_view)
    page.go_back()
    page.wait_for_function(is_in_view)
    assert page.url.endswith("index.html")
    assert page.input_value("#instances input") == ""
    assert page.locator(".point:focus").get_attribute("aria-label").startswith("folder/p-1.xml")


def test_nothing_is_shown_by_hover_alone(page):
    assert page.locator("body [title], body title").count() == 0
    page.get_by_text("CPU and nodes per instance").click()
    page.locator("#instances").get_by_text("names and statuses in full").click()
    after = "(cells) => cells.map((cell) => getComputedStyle(cell, '::after').content)"
    shown = page.locator("#instances tbody").first.locator("td").evaluate_all(after)
    assert {'" (folder/p-0.xml)"', '" (TIMEOUT)"'} <= set(shown)
