"""The fuzzers' targets on their seeds and on seeded damage, so that they keep working between runs of `make fuzz`."""

import pytest

from host_tests.fuzz.targets import TARGETS, seeds
from host_tests.tools.captures.test_damaged_files import damaged


@pytest.mark.parametrize("name", TARGETS)
def test_target_holds_its_invariants(tmp_path, name):
    inputs = seeds(name, tmp_path)
    assert inputs
    for data in inputs:
        TARGETS[name](data, tmp_path)
        for seed in range({"capture": 0, "capture_reader": 10}.get(name, 30)):  # captures have test_damaged_files
            TARGETS[name](damaged(data, seed), tmp_path)
