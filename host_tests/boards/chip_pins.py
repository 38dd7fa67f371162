"""A second-generation burst as the emulated Pico's pins show it, read with nothing of the firmware's."""

import numpy as np

from host_tests.firmware.sgb import reference

CHIPS = 38_400


def _levels(edges, times_s):
    at, levels = np.array([(-1, 0), *edges]).T
    return levels[np.searchsorted(at, times_s) - 1].astype(int)


def chips_sent(span, i_edges, q_edges, ppm=0, count=CHIPS):
    """The level of each pin in the middle of each of its chips, which come `ppm` faster than T.018's."""
    middles = np.arange(count) + 0.5
    return [
        "".join(map(str, _levels(edges, span[0] + (middles + late) / _rate(ppm))))
        for edges, late in ((i_edges, 0), (q_edges, 0.5))
    ]


def message_sent(span, i_edges, q_edges, ppm=0):
    """The 63 digits, once every chip on both pins has been found to be theirs."""
    i, q = chips_sent(span, i_edges, q_edges, ppm)
    flag = "0" if i.startswith("1" + "0" * 22) else "8"
    codes = reference.chips(flag + "0" * 62)
    bits = [
        int(sent[at] != code[at]) for at in range(6400, CHIPS, 256) for sent, code in zip((i, q), codes, strict=True)
    ]
    message = f"{int(flag + '0' * 62, 16) | int(''.join(map(str, bits)), 2):063X}"
    wrong = [sum(map(str.__ne__, *pair)) for pair in zip((i, q), reference.chips(message), strict=True)]
    assert wrong == [0, 0], f"wrong chips on I and Q: {wrong}"
    return message


def timing(span, i_edges, q_edges, ppm=0):
    """The chip rate's error in ppm, and the furthest that an edge lies from its place at that rate, in seconds.

    I's places start as TX_ENABLE rises, and Q's half a chip later. `ppm` need only be near enough to count chips by.
    """
    places, offsets_s = [], []
    for edges, late in (i_edges, 0), (q_edges, 0.5):
        offset_s = np.array([time_s - span[0] for time_s, _ in edges if span[0] - 1e-3 <= time_s <= span[1]])
        places += list(np.round(offset_s * _rate(ppm) - late) + late)
        offsets_s += list(offset_s)
    chip_s = np.dot(places, offsets_s) / np.dot(places, places)
    return (1 / (chip_s * CHIPS) - 1) * 1e6, abs(np.array(offsets_s) - np.array(places) * chip_s).max()


def _rate(ppm):
    return CHIPS * (1 + ppm / 1e6)
