"""What `beacon406 decode` says of a second-generation reading, beyond what it says of any."""

from beacon406.sgb.decoder.reading import Reading

_STEPS_PER_DEGREE = 32768


def record(reading: Reading) -> dict:
    """The position is given exactly, as its steps are binary fractions."""
    north, east = (steps / _STEPS_PER_DEGREE for steps in reading.steps) if reading.steps else (None, None)
    return {"generation": 2, "bch": reading.bch, "hex_id_15": reading.rls_id, "latitude": north, "longitude": east}


def summary(reading: Reading, kind: str) -> dict[str, str | None]:
    """The lines that differ, by their labels. `kind` marks a self-test or a cancellation."""
    frame = reading.frame and (reading.frame[:51] if reading.bch == "absent" else reading.frame)
    words = ["second generation", reading.title, reading.is_test and "test protocol"]
    return {
        "Frame": frame and frame + kind,
        "Protocol": ", ".join(word for word in words if word),
        "BCH": frame and reading.bch,
    }
