"""The bits after BCH-1 (T.001 A2.9, A3.3.4 to A3.3.8), and with them the position."""

from .. import layouts, supplementary
from ..identity import protocols
from ..identity.protocols import Protocol
from .position import read_position
from .reading import Reading

_YES_NO = (False, True)


def read_supplementary(reading: Reading, protocol: Protocol) -> None:
    layout = layouts.LAYOUTS.get(reading.family or "")
    if not layout:
        if layouts.is_opaque(reading.bits):
            _national(reading, supplementary.PDF_2 if reading.last_bit > 112 else supplementary.UNPROTECTED)
        else:
            _short_message(reading, protocol)
        return
    if layout.fixed and reading.value(layout.fixed[0]) is not None:
        field, expected = layout.fixed
        reading.add(field, "fixed bits", "" if reading.value(field) == expected else "should be {:b}".format(expected))
        if reading.value(field) != expected:
            reading.fault(field, "the fixed bits after BCH-1 are wrong")
    if layout.source:
        _coded(reading, layout.source, "position_source", "position source", ("external", "internal"))
    if layout.homer:
        _coded(reading, layout.homer, "homer", "121.5 MHz homer", _YES_NO)

    if reading.family == "elt_dt":
        _elt_dt(reading, layout)
        return
    has_offsets = True
    if reading.family == "national":
        has_offsets = _coded(reading, supplementary.OFFSETS_FLAG, "offsets", "bits 113-126 are offsets", _YES_NO) == 1
        if not has_offsets:
            _national(reading, supplementary.NATIONAL_OFFSETS, "national_offsets")
        _national(reading, supplementary.NATIONAL_BITS)
    elif reading.family == "rls":
        _rls(reading)
    read_position(reading, layout, has_offsets)


def _coded(reading: Reading, field: tuple[int, int], name: str, label: str, meanings: tuple) -> int | None:
    """Read a field whose value is a place in `meanings`."""
    value = reading.value(field)
    if value is not None:
        meaning = reading.fields[name] = meanings[value]
        reading.add(field, label, meaning if isinstance(meaning, str) else "yes" if meaning else "no")
    return value


def _national(reading: Reading, field: tuple[int, int], name: str = "national_bits") -> None:
    if reading.value(field) is not None:
        reading.fields[name] = reading.value(field)
        reading.add(field, "national use")


def _short_message(reading: Reading, protocol: Protocol) -> None:
    entered = _coded(reading, supplementary.EMERGENCY_FLAG, "emergency_entered", "emergency code entered", _YES_NO)
    _coded(reading, supplementary.AUTOMATIC, "automatic", "automatic activation fitted", _YES_NO)
    code = reading.value(supplementary.EMERGENCY)
    if not entered or code is None:
        _national(reading, supplementary.EMERGENCY)
        return
    if protocols.is_maritime(protocol):
        meaning = protocols.MARITIME_EMERGENCIES.unpack(code)
    else:
        words = [word for word, bit in protocols.OTHER_EMERGENCIES.items() if code & bit] + ["spare"] * (code & 1)
        meaning = "+".join(sorted(words)) or "unspecified"
    reading.fields["emergency"] = meaning
    reading.add(supplementary.EMERGENCY, "emergency code", meaning)


def _rls(reading: Reading) -> None:
    kinds = ("none", "Type-2", "Type-1", "Type-1 and Type-2")
    if _coded(reading, supplementary.RLM_ACCEPTED, "rlm_accepted", "RLM accepted", kinds) == 0:
        reading.fault(supplementary.RLM_ACCEPTED, "bits 109-110 are 00, which is invalid")
    _coded(reading, supplementary.RLM_RECEIVED, "rlm_received", "RLM received", kinds)
    _coded(
        reading,
        supplementary.RLS_PROVIDER,
        "rls_provider",
        "RLS provider",
        ("spare",) + protocols.RLS_PROVIDERS.words[1:],
    )


def _elt_dt(reading: Reading, layout: layouts.Layout) -> None:
    if reading.value(layout.coarse) == supplementary.CANCELLATION_COARSE:
        reading.add(layout.coarse, "fixed sequence", "cancellation")
        pdf_2 = reading.value(supplementary.PDF_2)
        reading.cancellation = pdf_2 == supplementary.CANCELLATION_PDF_2
        if pdf_2 is not None:
            reading.add(supplementary.PDF_2, "fixed sequence", "cancellation" if reading.cancellation else "wrong")
        if not reading.cancellation:
            reading.fault(supplementary.PDF_2, "PDF-1 is that of a cancellation, but PDF-2 does not confirm it")
        return
    if (
        _coded(reading, supplementary.TRIGGER, "trigger", "activation", ("manual", "beacon", "external", "spare"))
        == 0b11
    ):
        reading.fault(supplementary.TRIGGER, "bits 107-108 are 11, which is spare")
    tops = supplementary.ALTITUDE_TOPS_M
    bands = ["over %d m, up to %d m" % tops[band : band + 2] for band in range(len(tops) - 1)]
    bands = ["up to %d m" % tops[0]] + bands + ["over %d m" % tops[-1], "unknown"]
    _coded(reading, supplementary.ALTITUDE, "altitude", "altitude", tuple(bands))
    ages = ("not sent: rotating field", "over 60 s, or no fix", "over 2 s, up to 60 s", "up to 2 s")
    rotating = _coded(reading, supplementary.FIX_AGE, "fix_age", "age of the fix", ages) == 0b00
    if rotating:
        kind = protocols.ROTATING_OPERATOR
        spare = reading.value(supplementary.ROTATING_TYPE)
        reading.add(supplementary.ROTATING_TYPE, "rotating field type", "spare" if spare else "operator 3LD")
        letters = "" if spare else kind.unpack(reading.value(kind.field) or 0)
        reading.add(kind.field, "spare" if spare else "operator", letters)
        if spare or "?" in letters:
            reading.fault(kind.field, "the rotating field is not an operator's designator")
        else:
            reading.fields["rotating_operator"] = letters
    read_position(reading, layout, not rotating)
