"""The source that mpy-cross is given behaves as the one that was written."""

import ast
import importlib
import sys
import traceback

import pytest

from beacon406_tools.build import BOARDS, modules
from beacon406_tools.desk.inlining import inlined

BITS = """
ON, OFF = 1, 1 << 1
BOTH = ON | OFF
ADDRESS = 0x40058000
NAME = "a name of some length"
_SECRET = 9
"""
USER = '''
"""A docstring with a °."""
from . import bits
from .bits import ADDRESS, BOTH, NAME, ON
from .bits import OFF as OFF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from nowhere import Anything

_NEGATIVE = -3
_TABLE = (
    ("é", _NEGATIVE),  # a comment
    (b"x", BOTH * 2),
)
_SHADOWED = 4
_COUNT = 0
_SHOWN = 5
_HALF = 1 / 2
_LIST = [1]


def results(_SHADOWED=7):
    global _COUNT
    _COUNT += 1
    _LIST.append(_LATE)
    return "°", _NEGATIVE**2, _TABLE, _SHADOWED, _COUNT, f"{_SHOWN}", _HALF, _LIST, ON, bits.OFF.bit_length(), NAME


def fail():
    return ADDRESS // (ON - 1)


_LATE = 8
'''


@pytest.fixture
def user(tmp_path, monkeypatch):
    for folder in "written", "given":
        (tmp_path / folder).mkdir()
    sources = {"__init__.py": "", "bits.py": BITS, "user.py": USER}
    for name, text in sources.items():
        (tmp_path / "written" / name).write_text(text, "utf-8")
    for name in sources:
        (tmp_path / "given" / name).write_bytes(inlined(tmp_path / "written" / name))
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("given.user")
    for name in "given", "given.user", "given.bits":
        del sys.modules[name]


def test_values_are_unchanged(user):
    assert user.results() == ("°", 9, (("é", -3), (b"x", 6)), 7, 1, "5", 0.5, [1, 8], 1, 2, "a name of some length")


def test_private_constants_go_and_public_ones_stay_where_they_are_defined(user):
    assert not {"_NEGATIVE", "_TABLE", "_LATE", "TYPE_CHECKING", "ON", "BOTH"} & vars(user).keys()
    assert (user.OFF, user.bits.ON, user.bits.BOTH, hasattr(user.bits, "_SECRET")) == (2, 1, 3, False)


def test_traceback_names_the_line_as_written(user):
    with pytest.raises(ZeroDivisionError) as caught:
        user.fail()
    assert "ADDRESS //" in USER.split("\n")[traceback.extract_tb(caught.tb)[-1].lineno - 1]


def test_no_firmware_asks_for_a_private_constant_that_is_gone():
    """As it would by importing another module's inside a function, or through an object."""
    sources = {source for board, kind in BOARDS.items() if kind.precompiled for source in modules(board).values()}
    defined, asked = set(), set()
    for source in sources:
        for node in ast.walk(ast.parse(inlined(source))):
            name = getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "name", None) or ""
            if name.startswith("_") and name.isupper():
                (defined if isinstance(getattr(node, "ctx", None), ast.Store) else asked).add(name)
    assert asked and asked <= defined
