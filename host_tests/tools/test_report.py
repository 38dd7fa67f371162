"""The HTML report, as a browser shows it."""

import re
import shutil
import subprocess

import pytest

from host_tests.tools.measure.capture_files import saleae
from host_tests.tools.measure.made_signals import Made, pins

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
MARKUP = "<img src=x onerror=document.title=6*7>"
# Counts, in the page, what the browser has made of it.
PROBE = """<script>addEventListener("load", () => {
  const drawn = [...document.querySelectorAll("svg, img")].filter(e => e.getBoundingClientRect().width > 300);
  document.body.dataset.probe = [drawn.length, document.documentElement.scrollWidth <= innerWidth];
})</script>"""


@pytest.fixture
def page(cli, tmp_path):
    traces = pins([Made(start=1), Made(start=51), Made(start=100)])
    capture = tmp_path / f"{MARKUP}.csv"
    capture.write_text(saleae(dict(zip((MARKUP, "b", "c"), traces.values(), strict=True))) + "101,0,0,0\n")
    assert cli("measure", capture, "--html", tmp_path / "report.html").status == 0
    return tmp_path / "report.html"


def test_page_is_self_contained_and_users_text_stays_text(page):
    text = page.read_text("utf-8")
    assert MARKUP not in text and text.count("&lt;img src=x onerror") >= 2
    assert not re.search(r"""(?:src|href)=["'](?!#|data:)|url\((?!#|data:)|@import|<script""", text)


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_chromium_draws_it_and_prints_it(page, tmp_path):
    def browse(option):
        quiet = ("--no-sandbox", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND")
        command = [BROWSER, "--headless", *quiet, f"--user-data-dir={tmp_path / 'profile'}", option, page.as_uri()]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout

    page.write_text(re.sub("<meta http-equiv[^>]*>", "", page.read_text("utf-8")) + PROBE, "utf-8")
    shown = browse("--dump-dom")
    assert 'data-probe="3,true"' in shown and "<title>42" not in shown
    browse(f"--print-to-pdf={tmp_path / 'report.pdf'}")
    assert 1 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 4
