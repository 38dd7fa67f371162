import copy

import pytest

from beacon406.counters import Counters
from beacon406_boards.pico_circuitpython.store import Store


class PowerCutError(Exception):
    pass


class Nvm:
    """As CircuitPython 9.1.4 does on an RP2040: erased bytes are programmed in place, any others erase the sector."""

    def __init__(self, fill=0xFF):
        self.sector, self.erases, self.bytes_left = bytearray([fill]) * 4096, 0, None

    def __len__(self):
        return len(self.sector)

    def __getitem__(self, span):
        return self.sector[span]

    def __setitem__(self, span, data):
        assert span.stop - span.start == len(data)
        if set(self.sector[span]) != {0xFF}:
            data, span = self.sector[: span.start] + data + self.sector[span.stop :], slice(0, 4096)
            self.sector[:], self.erases = b"\xff" * 4096, self.erases + 1
        if self.bytes_left is not None:
            if self.bytes_left < len(data):
                self.sector[span.start : span.start + self.bytes_left] = data[: self.bytes_left]
                raise PowerCutError
            self.bytes_left -= len(data)
        self.sector[span] = data


def counters_in(store):
    counters = Counters()
    counters.load(store)
    return counters


def count_a_test(store):
    counters = counters_in(store)
    counters.gnss_self_tests += 1
    counters.save(store)


@pytest.mark.parametrize("fill", [0xFF, 0x00, 0x5A])
def test_new_board_starts_from_zero_whatever_another_program_left(fill):
    counters = counters_in(Store(Nvm(fill), b"", used_before=False))
    assert (counters.gnss_self_tests, counters.damaged) == (0, False)


def test_blank_sector_on_a_used_board_is_damage_until_the_counters_are_reset():
    nvm = Nvm()
    count_a_test(Store(nvm, b"", used_before=True))
    counters = counters_in(store := Store(nvm, b"", used_before=True))
    assert counters.damaged
    counters.reset()
    counters.save(store)
    assert not counters_in(Store(nvm, b"", used_before=True)).damaged


def test_sector_is_erased_once_in_about_fifteen_saves():
    store = Store(nvm := Nvm(), b"", used_before=False)
    for _ in range(150):
        count_a_test(store)
    assert counters_in(store).gnss_self_tests == 150
    assert nvm.erases == 10


@pytest.mark.parametrize(
    ("saves", "erasing", "stride"), [(3, False, 1), (15, True, 37), pytest.param(15, True, 1, marks=pytest.mark.slow)]
)
def test_power_cut_at_any_byte_never_lowers_a_count_unnoticed(saves, erasing, stride):
    store = Store(before := Nvm(), b"stamp", used_before=False)
    for _ in range(saves):
        count_a_test(store)
    outcomes = set()
    for cut in range(0, 4096 + 128 if erasing else 256, stride):
        nvm = copy.deepcopy(before)
        nvm.bytes_left = cut
        with pytest.raises(PowerCutError):
            count_a_test(Store(nvm, b"stamp", used_before=True))
        counters = counters_in(store := Store(nvm, b"stamp", used_before=True))
        outcomes.add("damaged" if counters.damaged else counters.gnss_self_tests)
        assert not store.newly_flashed()  # which would switch a beacon in distress off
    assert outcomes == ({"damaged", saves + 1} if erasing else {saves, saves + 1})


def test_each_flash_is_noticed_once_and_keeps_the_counts():
    count_a_test(Store(nvm := Nvm(), b"first", used_before=False))
    store = Store(nvm, b"second", used_before=True)
    assert store.newly_flashed()
    store.note_flash()
    store = Store(nvm, b"second", used_before=True)
    assert not store.newly_flashed() and counters_in(store).gnss_self_tests == 1
