"""Imports run one way (docs/architecture.md), and the core uses nothing that a board lacks."""

import ast
import re
from functools import cache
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


@cache
def tree(name):
    return ast.parse(SOURCES[name].read_text("utf-8"))


@cache
def imports(name, walk=run_time_nodes):
    package = name if SOURCES[name].stem == "__init__" else name.rpartition(".")[0]
    found = set()
    for node in walk(tree(name)):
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
        ("beacon406_tools.sgb", ("beacon406.control", "beacon406.sgb.encoder", "beacon406.sgb.spreading")),
        ("beacon406_tools.sgb", ("beacon406_tools.simulator",)),
        ("beacon406_tools.bench", ("beacon406.control", "beacon406.gnss", "beacon406.loop")),
    ],
)
def test_layer_imports_nothing_above_it(layer, forbidden):
    members = [name for name in SOURCES if name.startswith(layer)]
    assert members
    assert not [(name, used) for name in members for used in imports(name) if used.startswith(forbidden)]


def test_core_depends_on_nothing():
    outside = {(name, used) for name in CORE for used in imports(name) if used not in CORE}
    assert outside == {("beacon406.settings", "json"), ("beacon406.board", "typing"), ("beacon406.sections", "typing")}


def test_core_has_no_floats():
    for name in CORE:
        for node in run_time_nodes(tree(name)):
            assert not isinstance(node, ast.Div) and not isinstance(getattr(node, "value", None), float), name


def test_no_import_is_circular_and_on_a_board_not_even_for_the_type_checker():
    def used(name):
        return imports(name, run_time_nodes if name.startswith("beacon406_tools") else ast.walk)

    graph = {name: used(name) & SOURCES.keys() - {name} for name in SOURCES}
    assert set(TopologicalSorter(graph).static_order()) == set(SOURCES)


def test_only_the_loop_imports_the_beacon_and_no_part_knows_the_assembly():
    def users(module):
        return {name for name in CORE if module in imports(name, ast.walk) and not name.startswith(module)}

    assert users("beacon406.control.beacon") == {"beacon406.loop"}
    assert users("beacon406.control.assembly") == {"beacon406.control.beacon", "beacon406.loop", "beacon406.status"}


def test_benchmark_imports_nothing_from_the_tests():
    sources = list((ROOT / "benchmark").rglob("*.py"))
    assert sources and not [path for path in sources if re.search(r"(from|import) host_tests", path.read_text("utf-8"))]
