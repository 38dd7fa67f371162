"""Imports run one way (docs/architecture.md), and the core uses nothing that a board lacks."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from host_tests.reference_data import ROOT

FOLDERS = {"beacon406": "firmware/beacon406", "beacon406_boards": "boards", "beacon406_tools": "tools/beacon406_tools"}
SOURCES = {
    ".".join((package, *path.relative_to(ROOT / folder).with_suffix("").parts)).removesuffix(".__init__"): path
    for package, folder in FOLDERS.items()
    for path in (ROOT / folder).rglob("*.py")
}
CORE = [name for name in SOURCES if name.split(".")[0] == "beacon406"]


def run_time_nodes(node):
    for child in ast.iter_child_nodes(node):
        if not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield child
            yield from run_time_nodes(child)


def imports(name):
    package = name if SOURCES[name].stem == "__init__" else name.rpartition(".")[0]
    found = set()
    for node in run_time_nodes(ast.parse(SOURCES[name].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            found |= {whole if (whole := f"{origin}.{alias.name}") in SOURCES else origin for alias in node.names}
    return found


@pytest.mark.parametrize(
    ("layer", "forbidden"),
    [
        ("beacon406.message", ("beacon406.gnss", "beacon406.control", "beacon406.loop")),
        ("beacon406.gnss", ("beacon406.message", "beacon406.control", "beacon406.loop")),
        ("beacon406.control", ("beacon406.loop",)),
        ("beacon406_boards", ("beacon406_tools",)),
        ("beacon406_tools", ("host_tests", "benchmark")),
        # The judge takes no limit from the firmware's constants.
        ("beacon406_tools.measure", ("beacon406.control", "beacon406.gnss", "beacon406_tools.simulator")),
        ("beacon406_tools.bench", ("beacon406.control", "beacon406.gnss", "beacon406.loop")),
    ],
)
def test_layer_imports_nothing_above_it(layer, forbidden):
    members = [name for name in SOURCES if name.startswith(layer)]
    assert members
    assert not [(name, used) for name in members for used in imports(name) if used.startswith(forbidden)]


def test_core_depends_on_nothing():
    outside = {(name, used) for name in CORE for used in imports(name) if used not in CORE}
    assert outside == {("beacon406.settings", "json"), ("beacon406.board", "typing")}


def test_core_has_no_floats():
    for name in CORE:
        for node in run_time_nodes(ast.parse(SOURCES[name].read_text("utf-8"))):
            assert not isinstance(node, ast.Div) and not isinstance(getattr(node, "value", None), float), name


def test_no_import_is_circular():
    graph = {name: imports(name) & SOURCES.keys() - {name} for name in SOURCES}
    assert set(TopologicalSorter(graph).static_order()) == set(SOURCES)
