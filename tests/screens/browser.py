"""report.html in Chromium. `.ci/screens` runs this."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import fepost

DEMO = Path(fepost.__file__).parent / "demo"
HOLD = Path(__file__).parents[2] / "example_models" / "hold" / "job.toml"
NAME = "=1+1 <u>../膝</script><img src=x>"
QUIET = "--disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
SOFTWARE = "--use-angle=swiftshader --enable-unsafe-swiftshader"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = Path(shutil.copytree(DEMO, tmp_path_factory.mktemp("browser") / "demo"))
    job = folder / "job.toml"
    job.write_text(job.read_text().replace("bracket toe", NAME).replace("group.girder", f'group."{NAME}"'), "utf-8")
    fepost.write_report([fepost.run(job), fepost.run(HOLD)], folder / "report.html")
    return folder / "report.html"


@pytest.fixture
def page(report):
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=f"{QUIET} {SOFTWARE}".split())
        page, faults = browser.new_page(viewport={"width": 1300, "height": 800}), []
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda one: one.url.startswith(("data:", report.as_uri())) or faults.append(one.url))
        page.goto(report.as_uri())
        expect(page.locator("#stage")).to_have_attribute("data-target", "1500,0,-159", timeout=30_000)
        yield page
        browser.close()
    assert faults == []


def test_a_click_on_a_row_flies_to_the_detail_in_its_own_model(page):
    stage, before = page.locator("#stage"), page.locator("canvas").screenshot()
    page.locator("#summary tr[data-fly]", has_text="膝").locator("td.figure").click()
    expect(stage).to_have_attribute("data-target", "600,0,0", timeout=30_000)
    assert page.locator("canvas").screenshot() != before
    expect(page.locator("#said")).to_contain_text(NAME)
    expect(page.locator("#parts")).to_contain_text(NAME)
    assert page.locator("u, img[src=x]").count() == 0
    page.locator("#summary tr[data-fly]", has_text="hopper knuckle").locator("td.figure").click()
    expect(stage).to_have_attribute("data-target", "28800,8800,1600", timeout=30_000)


def test_tables_sort_and_the_controls_change_the_picture(page):
    table = page.locator("#m1-results table", has_text="Panels").filter(has_text="Shape").last
    column = table.locator("th").all_inner_texts().index("Utilisation")
    for falling in (True, False):
        table.locator("th").nth(column).click()
        values = [float(text) for text in table.locator(f"td:nth-child({column + 1})").all_inner_texts()]
        assert len(set(values)) > 5 and values == sorted(values, reverse=falling)
    page.click("text=Groups >> nth=-1")
    pictures = [page.locator("canvas").screenshot()]
    for change in (
        lambda: page.select_option("#field", "thickness"),
        lambda: page.select_option("#axis", "+x"),
        lambda: page.locator("#parts input").first.uncheck(),
    ):
        change()
        pictures.append(page.locator("canvas").screenshot())
    assert len(set(pictures)) == 4
    page.emulate_media(media="print")
    expect(page.locator("#space")).to_be_hidden()
