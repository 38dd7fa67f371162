import pytest

from emulator import images
from host_tests.boards.stock import stock_uf2


@pytest.fixture(scope="session")
def uf2():
    return stock_uf2(images.MICROPYTHON)


@pytest.fixture(scope="session")
def circuitpython_uf2():
    return stock_uf2(images.CIRCUITPYTHON)
