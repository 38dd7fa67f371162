import importlib
import sys

import pytest

from emulator import images
from host_tests.boards.stock import stock_uf2


@pytest.fixture(scope="session")
def uf2():
    return stock_uf2(images.MICROPYTHON)


@pytest.fixture(scope="session", params=[images.CIRCUITPYTHON, images.CIRCUITPYTHON_10], ids=["9", "10"])
def circuitpython_uf2(request):
    return stock_uf2(request.param)


@pytest.fixture
def import_with(monkeypatch):
    """Import a module of beacon406_boards afresh, among stand-ins for a runtime's own modules."""

    def ours():
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith("beacon406_boards")}

    def load(name, **modules):
        for module, stand_in in modules.items():
            monkeypatch.setitem(sys.modules, module, stand_in)
        return importlib.import_module("beacon406_boards." + name)

    before = ours()
    yield load
    ours()
    sys.modules.update(before)
