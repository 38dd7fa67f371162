"""The command and its page, in Chromium. The configuration has markup for a name."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
OFFLINE = [f"--disable-{each}" for each in ("gpu", "quic", "background-networking", "component-update", "sync")]
NAME = "&amp;.toml" if sys.platform == "win32" else "<img src=x onerror=alert(1)>&amp;.toml"

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")]


@pytest.fixture
def panel():
    command = [sys.executable, "-m", "beacon406_tools", "panel", "--no-browser", "--json", "--config", NAME]
    with TemporaryDirectory() as folder:
        Path(folder, NAME).write_text('[controls]\ntest_hold = "0.5s"\ngnss_test_hold = "1m"')
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
            yield process
            process.kill()


@pytest.fixture
def page(panel):
    url, strays = json.loads(panel.stdout.readline())["url"], []
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = browser.new_page(viewport={"width": 390, "height": 800}, reduced_motion="reduce")
        page.on("pageerror", lambda error: strays.append(error))
        page.on("request", lambda request: request.url.startswith(url) or strays.append(request.url))
        expect.set_options(timeout=60_000)
        page.goto(url)
        yield page
        browser.close()
    assert strays == []


def test_a_lesson(page, panel):
    """One visit, as a browser is slow to start."""
    expect(page.locator("#name")).to_have_text(NAME)
    expect(page.locator("img")).to_have_count(0)

    def test_by_keyboard():
        expect(page.locator("#mode")).to_have_text("Ready")
        page.get_by_role("button", name="TEST", exact=True).focus()
        page.keyboard.down("Space")
        expect(page.locator("#sign")).to_have_text("Let go for a self-test")
        page.keyboard.up("Space")

    test_by_keyboard()
    expect(page.locator("#sign")).to_have_text("Passed")
    test_by_keyboard()
    expect(page.locator("#limiter")).to_contain_text("Refused: too soon")
    expect(page.locator("#counts")).to_contain_text("1 of 150")
    expect(page.locator("#burst-title")).to_contain_text("Self-test")

    page.get_by_label("100\N{MULTIPLICATION SIGN}").check()
    page.get_by_role("button", name="ON", exact=True).hover()
    page.mouse.down()
    expect(page.locator("#mode")).to_have_text("Active")
    page.mouse.up()
    expect(page.locator("#burst-title")).to_contain_text("Distress")
    expect(page.locator("#gauges")).to_contain_text("520.00 ms ✓")
    expect(page.locator("#fields")).to_contain_text("201 Albania")
    expect(page.locator("#rounding")).to_contain_text("50°52'08.00\" N")
    expect(page.locator("#waveform svg, #intervals svg")).to_have_count(2)
    page.get_by_role("button", name="Stuck transmitter").click()
    expect(page.locator("#guard")).to_have_text("Cut the transmitter")
    page.keyboard.press("p")
    expect(page.locator("#pause")).to_have_text("Resume")
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    light = page.locator("body").evaluate("body => getComputedStyle(body).backgroundColor")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).not_to_have_css("background-color", light)

    with page.expect_download() as saving:
        page.get_by_role("link", name="Save scenario").click()
    assert "s fault stuck_transmitter\n" in Path(saving.value.path()).read_text()

    panel.terminate()
    expect(page.locator("#trouble")).to_contain_text("The panel has stopped")
