"""What a board's Hex ID says, added to its status."""

from beacon406.message.decoder import decode_id
from beacon406.sgb import decoder as second_generation


def describe(status: dict) -> dict:
    if not status.get("hex_id"):
        return status | {"hex_id": None, "protocol": None, "country": None, "test_coded": None}
    reading = (decode_id if len(status["hex_id"]) == 15 else second_generation.decode_id)(status["hex_id"])
    return status | {"protocol": reading.protocol, "country": reading.country, "test_coded": reading.is_test}
