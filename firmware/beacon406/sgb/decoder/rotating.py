"""The rotating fields (T.018 Tables 3.3 to 3.9)."""

from ...bits import get
from .. import layout, supplementary
from ..layout import field
from .reading import Reading

_TWO_WAY = 4
_TRIGGERS = ("manual", "beacon", "external")
_GNSS_STATUS = {0: "no fix", 1: "2D", 2: "3D"}
_PROVIDERS = {1: "galileo", 2: "glonass", 3: "bds"}


def _bands(tops: tuple[int, ...], unknown: int, unit: str = "") -> dict:
    words: dict = {code: "up to %d%s" % (top, unit) for code, top in enumerate(tops)}
    words[len(tops)] = "over %d%s" % (tops[-1], unit)
    words[unknown] = None
    return words


def _altitude(reading: Reading) -> None:
    code = get(reading.bits, layout.ALTITUDE)
    metres = None if code == 1023 else code * 16 - 400
    reading.name(
        layout.ALTITUDE, "altitude_m", "altitude", metres, {0: " m or less", 1022: " m or more"}.get(code, " m")
    )
    if reading.position and metres is not None:
        reading.position.altitude_cm = metres * 100


def _general(reading: Reading) -> None:
    hours, age = get(reading.bits, layout.ACTIVE_HOURS), get(reading.bits, layout.FIX_AGE_MINUTES)
    reading.name(
        layout.ACTIVE_HOURS, "elapsed_hours", "time since activation", hours, " h" + " or more" * (hours == 63)
    )
    unit = " min" + " or more" * (age == 2046)
    reading.name(layout.FIX_AGE_MINUTES, "fix_age_minutes", "age of the fix", None if age == 2047 else age, unit)
    _altitude(reading)
    reading.word(layout.HDOP, "hdop", "HDOP", _bands(layout.DOP_TOPS, 15))
    reading.word(layout.VDOP, "vdop", "VDOP", _bands(layout.DOP_TOPS, 15))
    reading.word(layout.ACTIVATION, "trigger", "activation", dict(enumerate(_TRIGGERS)))
    reading.word(layout.BATTERY, "battery", "battery", _bands(layout.BATTERY_TOPS, 7, "%"))
    reading.word(layout.GNSS_STATUS, "gnss_status", "GNSS status", _GNSS_STATUS)
    reading.spare(field(201, 2))


def _in_flight(reading: Reading) -> None:
    second = get(reading.bits, supplementary.FIX_UTC)
    time = "%02d:%02d:%02d" % (second // 3600, second // 60 % 60, second % 60) if second < 86_400 else None
    reading.name(supplementary.FIX_UTC, "fix_utc", "time of the fix", time, " UTC")
    if 86_400 <= second < 0x1FFFF:
        reading.notes.append("the time of the fix is %d s, which is not a time of day" % second)
    _altitude(reading)
    reading.word(
        supplementary.TRIGGER,
        "trigger",
        "trigger",
        {code: _TRIGGERS[n] for n, code in enumerate(supplementary.TRIGGERS)},
    )
    reading.word(supplementary.IN_FLIGHT_GNSS_STATUS, "gnss_status", "GNSS status", _GNSS_STATUS)
    reading.word(
        supplementary.IN_FLIGHT_BATTERY, "battery", "battery", _bands(supplementary.IN_FLIGHT_BATTERY_TOPS, 3, "%")
    )
    reading.spare(field(194, 9))


def _flags(reading: Reading, pair: tuple[int, int], suffix: str, label: str) -> None:
    for place in (0, 1):
        bit = (pair[0] + place, 1)
        name = "rlm_type%d%s" % (place + 1, suffix)
        reading.name(bit, name, "Type-%d RLM %s" % (place + 1, label), bool(get(reading.bits, bit)))


def _return_link(reading: Reading) -> None:
    reading.spare(field(159, 2))
    _flags(reading, supplementary.RLM_ACCEPTED, "", "accepted")
    reading.spare(field(163, 4))
    reading.word(supplementary.RLS_PROVIDER, "rls_provider", "RLS provider", _PROVIDERS)
    _flags(reading, supplementary.RLM_RECEIVED, "_received", "received")
    received, rlm = get(reading.bits, supplementary.RLM_RECEIVED), get(reading.bits, supplementary.RLM)
    reading.name(supplementary.RLM, "rlm", "RLM, bits 61-80", "0x%05X" % rlm if received else None)
    reading.spare(field(192, 11))
    if not get(reading.bits, supplementary.RLM_ACCEPTED):
        reading.notes.append("it accepts neither type of RLM, which is invalid")
    if received & 1 or (rlm and not received) or (received and reading.fields["rls_provider"] != "galileo"):
        reading.notes.append("the feedback in bits 170-191 is reserved: only a Galileo Type-1 RLM may be reported")


def _data(reading: Reading, name: str, label: str) -> None:
    reading.name(
        supplementary.NATIONAL_BITS, name, label, "0x{:011X}".format(get(reading.bits, supplementary.NATIONAL_BITS))
    )


def _two_way(reading: Reading) -> None:
    reading.word(field(159, 3), "rls_provider", "TWC provider", _PROVIDERS)
    reading.name(field(162, 5), "database_version", "database version", get(reading.bits, field(162, 5)))
    reading.name(field(167, 1), "acknowledged", "Type-3 RLM received", bool(get(reading.bits, field(167, 1))))
    reading.spare(field(168, 2))
    for slot, first in (("A", 170), ("B", 181), ("C", 192)):
        for name, place in (("question", field(first, 7)), ("answer", field(first + 7, 4))):
            reading.name(place, name + "_" + slot.lower(), name + " " + slot, get(reading.bits, place))
    reading.notes.append("two-way messaging is provisional, and T.018 gives no texts for its numbers")


def _cancellation(reading: Reading) -> None:
    reading.cancellation = not get(reading.bits, layout.SPARE)
    reading.spare(field(159, 42), ones=True)
    methods = {layout.BY_USER: "manual", layout.BY_EXTERNAL_MEANS: "external"}
    reading.word(layout.DEACTIVATION, "deactivation", "deactivation", methods)


READERS = {
    layout.GENERAL: ("general", _general),
    layout.IN_FLIGHT: ("ELT(DT) in-flight emergency", _in_flight),
    layout.RETURN_LINK: ("return link", _return_link),
    layout.NATIONAL: ("national use", lambda reading: _data(reading, "national_bits", "national use")),
    _TWO_WAY: ("two-way communication", _two_way),
    layout.CANCELLATION: ("cancellation", _cancellation),
}


def read_rotating_field(reading: Reading) -> None:
    number = get(reading.bits, layout.ROTATING_ID)
    title, read = READERS.get(number, ("spare", lambda reading: _data(reading, "rotating_data", "not defined")))
    reading.name(layout.ROTATING_ID, "rotating_field", "rotating field", number, ": " + title)
    if number not in READERS:
        reading.notes.append("rotating field %d is spare, so its bits have no meaning" % number)
    read(reading)
