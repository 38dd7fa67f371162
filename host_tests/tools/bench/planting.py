"""A fault is planted in the firmware, and must fail a check that the sound firmware passes."""

import pytest

from host_tests.tools.bench.campaigns import named, procedures, sound, unit_of


def caught_by(configuration, procedure, *parameters):
    """Makes a test of a function that plants a fault."""

    def make_test(plant):
        def test():
            assert procedure in procedures(configuration)
            assert set(parameters) <= named(sound(configuration, procedure, 0), "pass")
            with pytest.MonkeyPatch.context() as patch:
                plant(patch)
                assert set(parameters) <= named(list(procedure(unit_of(configuration))), "fail")

        return test

    return make_test


def wrap(patch, owner, name, wrapper):
    """`wrapper` gets the original, then the arguments."""
    original = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **options: wrapper(original, *args, **options))
