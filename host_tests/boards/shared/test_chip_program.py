"""The chip clock, at the system clocks of an RP2040 and an RP2350."""

import pytest

from beacon406_boards.shared.chip_program import clock_hz


def micropython_divider(system_hz, asked_hz):
    """In 256ths, as rp2_pio.c works it out."""
    return system_hz * 256 // asked_hz


def circuitpython_divider(system_hz, asked_hz):
    """As rp2pio/StateMachine.c does."""
    divider = system_hz * 256 // asked_hz
    return divider + (system_hz * 256 % divider > 0)


@pytest.mark.parametrize("system_hz", [125_000_000, 133_000_000, 150_000_000, 200_000_000])
@pytest.mark.parametrize("divider", [micropython_divider, circuitpython_divider])
def test_a_trimmed_crystal_gives_the_chip_rate_within_4_ppm(system_hz, divider):
    for ppm in range(-100, 101):
        asked_hz = clock_hz(system_hz, {"crystal_trim_ppm": ppm}, divider is circuitpython_divider)
        chips_per_s = system_hz * (1 + ppm / 1e6) * 256 / divider(system_hz, asked_hz) / 6
        assert chips_per_s == pytest.approx(38_400, rel=4e-6)
