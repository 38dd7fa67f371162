"""The manual's commands run, and what it points to exists.

A `sh` block is run, after the page's `toml` and `text` blocks that open with `# FILE` have been saved. A `console`
block needs a board or a file of the reader's own, so its `beacon406` lines are only parsed.
"""

import re
import runpy
import shlex
import shutil

import pytest

from beacon406_tools.cli import COMMANDS, _parse
from host_tests.docs.generated import PAGES, rewritten
from host_tests.reference_data import ROOT

CAMPAIGNS = ("README.md", "bench.md", "second-generation.md")  # pages whose commands take seconds
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    found = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text("utf-8"))
    return [(language, body.replace("\\\n", " ")) for language, body in found]


def commands(body):
    lines = re.findall(r"(?m)^(?:\$ )?(?:\.venv/bin/)?beacon406 (.*)", body)
    return [shlex.split(line, comments=True) for line in lines]


@pytest.mark.parametrize(
    "page", [pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in CAMPAIGNS)) for page in PAGES]
)
def test_commands_and_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, body in blocks(page):
        if name := re.match(r"# (\S+\.(?:toml|txt))\n", body):
            (tmp_path / name[1]).write_text(body, "utf-8")
        elif language == "python":
            (tmp_path / "example.py").write_text(body, "utf-8")
            runpy.run_path("example.py")
        for words in commands(body):
            if language == "sh":
                result = cli(*words)
                assert result.status == 0, (words, result.err)
            else:
                assert _parse(words).run


@every_page
def test_make_targets_exist(page):
    targets = set(re.findall(r"(?m)^([\w-]+):.*##", (ROOT / "Makefile").read_text("utf-8")))
    assert set(re.findall(r"(?m)(?:^|`|\$ )make ([a-z][\w-]*)", page.read_text("utf-8"))) <= targets


def test_every_command_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in COMMANDS if not re.search(rf"(beacon406 |`){name}\b", manual)] == []


@every_page
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https://)([^)]+)\)", page.read_text("utf-8")):
        file, _, anchor = target.partition("#")
        path = page.parent / file if file else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], target


@every_page
def test_named_tests_exist(page):
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "host_tests").rglob("test_*.py"))
    defined = set(re.findall(r"(?m)^def (test_\w+)", sources))
    not_tests = {"test_gesture", "test_hold", "test_started"}
    assert set(re.findall(r"`(test_\w+)`", page.read_text("utf-8"))) - defined - not_tests == set()


def test_each_covered_clause_has_code_and_a_test():
    covered = (ROOT / "docs" / "clauses.md").read_text("utf-8").partition("## Not covered")[0]
    rows = re.findall(r"(?m)^\| (?:[0-9]|A[0-9]|Annex).*", covered)
    assert len(rows) > 30
    assert [row for row in rows if not re.search(r"\.py\).*\| .*`test_\w+`", row)] == []


@every_page
def test_generated_parts_are_up_to_date(page):
    text = page.read_text("utf-8")
    assert rewritten(text) == text, "run `make generated`"
