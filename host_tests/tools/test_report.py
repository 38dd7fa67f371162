"""The HTML report, as a browser shows it."""

import re
import shutil
import subprocess

import pytest

from beacon406_tools.cli import main
from host_tests.tools.measure.capture_files import saleae
from host_tests.tools.measure.made_signals import Made, pins

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
MARKUP = "<img src=x onerror=document.title=6*7>"
# Counts, in the page, what the browser has made of it.
PROBE = """<script>addEventListener("load", () => {
  const probe = view => {
    const drawn = [...view.document.querySelectorAll("svg, img")].filter(e => e.getBoundingClientRect().width > 300);
    const lettering = drawn.map(e => 8.5 * e.getBoundingClientRect().width / e.viewBox.baseVal.width);
    const failure = view.document.querySelector(".failures").getBoundingClientRect();
    view.document.querySelector("details").open = true;
    const fits = view.document.documentElement.scrollWidth <= view.innerWidth;
    return [drawn.length, fits, Math.min(...lettering) > 8, failure.bottom < 400];
  };
  document.body.dataset.probe = probe(window);
  const phone = document.body.appendChild(Object.assign(document.createElement("iframe"), {width: 394}));
  // Its border takes four of those pixels.
  phone.contentDocument.write(document.documentElement.outerHTML.replace(/<(script|iframe)[^]*<.(script|iframe)>/, ""));
  phone.contentDocument.close();
  document.body.dataset.phone = [phone.contentWindow.innerWidth, ...probe(phone.contentWindow)];
})</script>"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("report")
    traces = pins([Made(start=1), Made(start=51), Made(start=100)])
    capture = tmp_path / f"{MARKUP}.csv"
    capture.write_text(saleae(dict(zip((MARKUP, "b", "c"), traces.values(), strict=True))) + "101,0,0,0\n")
    assert main(["measure", str(capture), "--html", str(tmp_path / "report.html"), "--activated", "0.5s"]) == 1
    return tmp_path / "report.html"


def test_page_is_self_contained_and_users_text_stays_text(page):
    text = page.read_text("utf-8")
    assert MARKUP not in text and text.count("&lt;img src=x onerror") >= 2
    assert not re.search(r"""(?:src|href)=["'](?!#|data:)|url\((?!#|data:)|@import|<script""", text)


def test_page_opens_with_its_failures_and_folds_what_was_not_measured(page):
    opening, _, rest = page.read_text("utf-8").partition("<h2>")
    assert "FAILED" in opening and "First burst</strong>: 0.50 s; limit ≥ 47.5 s, clause 4.5.6" in opening
    table, _, folded = rest.partition("<details>")
    assert "Phase rise" not in table and "Phase rise" in folded.partition("</details>")[0]
    assert re.match("<summary>16 not measured. A wide, clean IQ capture would measure 11; a capture of more", folded)


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_chromium_draws_it_on_a_desktop_and_a_phone_and_prints_it(page, tmp_path):
    def browse(option, page):
        quiet = ("--no-sandbox", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND")
        command = [BROWSER, "--headless", *quiet, f"--user-data-dir={tmp_path / 'profile'}", option, page.as_uri()]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout

    probed = tmp_path / "probed.html"
    probed.write_text(re.sub("<meta http-equiv[^>]*>", "", page.read_text("utf-8")) + PROBE, "utf-8")
    shown = browse("--dump-dom", probed)
    assert 'data-phone="390,3,true,true,true"' in shown
    assert 'data-probe="3,true,true,true"' in shown and "<title>42" not in shown
    browse(f"--print-to-pdf={tmp_path / 'report.pdf'}", page)
    assert 1 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 4
