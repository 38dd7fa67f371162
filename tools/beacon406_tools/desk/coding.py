"""What a board's Hex ID says, added to its status."""

from beacon406.message.decoder import decode_id


def describe(status: dict) -> dict:
    if not status.get("hex_id"):
        return status | {"hex_id": None, "protocol": None, "country": None, "test_coded": None}
    reading = decode_id(status["hex_id"])
    return status | {"protocol": reading.protocol, "country": reading.country, "test_coded": reading.is_test}
