import pytest

from beacon406_boards.shared.radio import RadioLed, pin_name


@pytest.mark.parametrize(
    ("role", "name", "on_a_w"),
    [("status_led", 25, "LED"), ("rls_led", 25, "LED"), ("battery", 29, 29), ("battery", 26, 26), ("tx_enable", 2, 2)],
)
def test_pico_pin_keeps_its_meaning(role, name, on_a_w):
    assert pin_name(role, name) == on_a_w


@pytest.mark.parametrize(("role", "name"), [("tx_enable", 25), ("on", 24), ("strobe", 23), ("status_led", 29)])
def test_radios_own_pins_are_refused(role, name):
    with pytest.raises(ValueError, match="radio"):
        pin_name(role, name)


def test_led_is_given_up_after_one_late_answer():
    delays_ms, written, complaints = [2, 2, 1000, 1000], [], []
    led = RadioLed(written.append, lambda: sum(delays_ms[: len(written)]), complaints.append)
    for level in 1, 0, 1, 0:
        led(level)
    assert (written, len(complaints)) == ([1, 0, 1], 1)
