"""The interactive page in a real browser, with a real pointer and no network."""

import os
import shutil

import dikin
import pytest
from browser import Browser
from classical_cases import EXAMPLES
from dikin import plot
from dikin._cli import main

pytest.importorskip("plotly")
CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(not CHROMIUM or os.name != "posix", reason="needs Debian's package chromium")

NAME = "<b>a</b><img src=x onerror='window.broken=1'></script>$x$"
GRAPH = "document.querySelector('.js-plotly-plot')"
NOTES = "[...document.querySelectorAll('.annotation-text')].map(note => note.textContent).join('|')"
HOVER = "(document.querySelector('.hovertext')?.textContent ?? '')"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    running = Browser(CHROMIUM, tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


def load(browser, path):
    browser.open(path)
    browser.wait_for(f"{GRAPH}?._transitionData?._frames.length > 0")


def slide_to_the_end(browser):
    box = browser.value("document.querySelector('.slider-rail-touch-rect').getBoundingClientRect().toJSON()")
    browser.drag((box["left"] + 20, box["top"] + 10), (box["right"] - 3, box["top"] + 10))


def assert_offline_and_without_errors(browser):
    requests = [
        e["params"]["request"]["url"]
        for e in browser.events
        if e.get("method") == "Network.requestWillBeSent"
    ]
    assert {url.split(":")[0] for url in requests} - {"data", "blob"} == {"file"}
    assert not [event for event in browser.events if event.get("method") == "Runtime.exceptionThrown"]


def test_hovering_sliding_and_zooming_in_the_plane(browser, tmp_path):
    problem = EXAMPLES[4].replace(row_names=[NAME, "hours"], column_names=["x", NAME])
    results = [dikin.solve(problem, method, x0=[100, 100], history=True) for method in ("affine", "barrier")]
    figure = plot.page(*results, labels=["affine", NAME])
    # Plotly's hint after a zoom would cover the end of the slider.
    figure.write_html(tmp_path / "page.html", auto_play=False, config={"showTips": False})
    load(browser, tmp_path / "page.html")

    def pixel(x, y):
        return browser.value(
            f"(({{xaxis: a, yaxis: b}}, box) => "
            f"[box.left + a._offset + a.l2p({x}), box.top + b._offset + b.l2p({y})])"
            f"({GRAPH}._fullLayout, {GRAPH}.getBoundingClientRect())"
        )

    def hover(x, y, words):
        return browser.wait_for(
            f"{HOVER}.includes('{words}') && {HOVER}", lambda: browser.mouse("Moved", *pixel(x, y))
        )

    assert hover(750, 250, "onerror") == NAME
    assert "hours" in hover(0, 900, "corner (0, 900)")
    assert browser.value(NOTES).count(f"iteration 0(x, {NAME}) = (100, 100)") == 2
    assert browser.value("[window.broken ?? 0, document.querySelectorAll('img').length]") == [0, 0]

    browser.drag(pixel(400, 600), pixel(600, 400))
    browser.wait_for(f"{GRAPH}._fullLayout.xaxis.range[0] > 300")
    last = f"{NOTES}.includes('iteration {results[0].iterations}, the last') && {NOTES}"
    notes = browser.wait_for(last, lambda: slide_to_the_end(browser))
    assert notes.count("= (500, 500)") == 2
    assert browser.value(f"{GRAPH}._fullLayout.xaxis.range[0]") > 300
    assert_offline_and_without_errors(browser)


def test_the_commands_page_rotates_in_space_and_keeps_that_view(browser, tmp_path):
    (tmp_path / "a.txt").write_text("max x1 + 2x2, x1 + x2 + x3 = 8, x >= 0")
    options = ["--method", "affine", "--x0", "2,2,4", "--plot", str(tmp_path / "page.html")]
    assert main(["solve", str(tmp_path / "a.txt"), *options]) == 0
    load(browser, tmp_path / "page.html")
    eye = f"Object.values({GRAPH}._fullLayout.scene._scene.getCamera().eye)"
    before = browser.value(eye)
    browser.drag((250, 330), (330, 330))
    browser.wait_for(f"Math.abs({GRAPH}.layout.scene.camera.eye.x - {before[0]}) > 0.1")
    browser.wait_for(f"{NOTES}.includes('the last')", lambda: slide_to_the_end(browser))
    assert abs(browser.value(eye)[0] - before[0]) > 0.1
    assert_offline_and_without_errors(browser)
