import pytest

from host_tests.emulator import images


@pytest.fixture(scope="session")
def uf2():
    return images.find(images.MICROPYTHON)


@pytest.fixture(scope="session")
def circuitpython_uf2():
    return images.find(images.CIRCUITPYTHON)
