"""The dashboard in a real browser, as a newcomer uses it."""

import re
import shutil
import subprocess

import psutil
import pytest

from csplab.experiments import plots, results
from tests.experiments.conftest import CSPLAB, SMALL, needs, with_store

CURVES = """(document.querySelector(".js-plotly-plot")?.data ?? [])
    .filter(each => each.y?.length && each.mode == "lines+markers")
    .map(each => [each.name, each.marker.color, each.x, each.y])"""


@pytest.fixture
def page():
    needs("chromium")
    from playwright.sync_api import sync_playwright

    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=[only_loopback]
        )
        (opened := browser.new_page(viewport={"width": 1900, "height": 1100})).set_default_timeout(
            30_000
        )
        yield opened
        browser.close()


@pytest.fixture
def link(cli, shared_runner, tmp_path, tmp_path_factory):
    with_store(tmp_path / "outputs", tmp_path_factory)
    cells = "algorithm=ac,sac", "instance.density=0.4,0.8,1", "note=A <b>first</b> *try*"
    assert cli("run", *SMALL, *cells, "hydra/launcher=basic")[0] == 0
    ui = psutil.Popen([CSPLAB, "ui"], stdout=subprocess.PIPE, text=True)
    yield re.search(r"http\S+", ui.stdout.readline())[0]
    ui.terminate()
    ui.communicate()


def test_the_link_opens_on_cells_charts_and_the_sweeps_page(page, link):
    frame = results("tall")
    medians = frame.groupby(["label", "instance.density"])["t_all"].median()
    page.goto(link)
    row = page.get_by_role("row").filter(has=page.get_by_role("link", name="sac density=0.8"))
    numbers = page.locator(f'[row-id="{row.get_attribute("row-id")}"] [col-id*="t_all"]')
    assert float(numbers.inner_text()) == medians["SAC", 0.8]

    page.locator("label").filter(has=page.locator("input[value=CHART]")).click()
    page.get_by_text("T_all against density", exact=True).wait_for()
    page.wait_for_function(f"{CURVES}.length == 2")
    assert sorted(page.evaluate(CURVES)) == [
        [label, plots.colours(frame)[label], [0.4, 0.8, 1], list(medians[label])]
        for label in ("AC", "SAC")
    ]

    page.goto(link)
    (search := page.get_by_placeholder("metrics.rmse")).fill("metrics.`instance.density` > 0.5")
    search.press("Enter")
    page.get_by_text("4 matching runs").wait_for()
    search.fill("tags.role = 'sweep'")
    search.press("Enter")
    page.get_by_role("link", name=re.compile("tall quick")).click()
    page.get_by_text("Show more").click()
    for text in (
        "A <b>first</b> *try*",
        "Debruyne 1999",
        "On denser ones, it prunes more.",
        "kind: tall",
    ):
        page.get_by_text(text).first.wait_for()
    picture = page.locator("img[src*=get-artifact]").element_handle()
    page.wait_for_function("image => image.naturalWidth > 0", arg=picture)
