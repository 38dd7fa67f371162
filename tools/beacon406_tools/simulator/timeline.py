"""A simulation's events as they happen, for people or as JSON lines."""

from functools import lru_cache
from typing import Any

from beacon406.message.decoder import decode_hex

from ..config import Config
from ..inputs.duration import format_duration
from ..inputs.position import degrees
from ..output import print_json
from ..terminal import WIDTH, hanging, make_way
from .recording import Event

_LONG_DIGITS = 36
_WORDS = {
    "gnss_on": "receiver on",
    "gnss_off": "receiver off",
    "homer": "homer on",
    "strobe": "strobe flashes",
    "rls_led": "return-link request sign on",
    "rlm": "return-link message received, its sign on",
    "watchdog": "watchdog reset",
    "input": ">",
}


@lru_cache(maxsize=16)
def _burst_fields(frame: str) -> dict[str, Any]:
    if len(frame) > _LONG_DIGITS:
        from beacon406.sgb import decoder

        reading = decoder.decode_hex(frame)
    else:
        reading = decode_hex(frame)
    latitude, longitude = degrees(reading.position)
    return {
        "frame": frame,
        "self_test": bool(reading.self_test),
        "cancellation": reading.cancellation,
        "latitude": latitude,
        "longitude": longitude,
    }


class Timeline:
    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._bursts = 0
        self._last_burst_s: float | None = None
        self._last_place = ""

    def begin(self, config: Config) -> None:
        if not self._as_json:
            print(f"{config.name}, Hex ID {config.hex_id}\n{'time':>12}  event")

    def show(self, event: Event) -> None:
        make_way()
        record = self._record(event)
        if self._as_json:
            print_json(record)
            return
        minutes, seconds = divmod(event.t, 60)
        time = f"{minutes // 60:2.0f}:{minutes % 60:02.0f}:{seconds:06.3f}  "
        print(
            "\n".join(self._burst_lines(time, record) if event.event == "burst" else hanging(time, _describe(record)))
        )

    def _burst_lines(self, time: str, record: dict[str, Any]) -> list[str]:
        """The position has a line of its own, and only when it changes."""
        kind = "self-test" if record["self_test"] else "cancellation" * record["cancellation"]
        opening, indent = f"{time}burst {_interval(record):>9}", " " * len(time)
        lines = [f"{opening} {record['frame']} {kind}".rstrip()]
        if len(lines[0]) > WIDTH:
            lines = [f"{opening} {kind}".rstrip(), indent + record["frame"]]
        if not record["cancellation"] and (place := _place(record)) != self._last_place:
            self._last_place = place
            lines.append(f"{indent}      with {place}")
        return lines

    def words(self, event: Event) -> str:
        """The next event, for people."""
        return _describe(self._record(event))

    def _record(self, event: Event) -> dict[str, Any]:
        record: dict[str, Any] = {"t": event.t, "event": event.event}
        if event.event == "burst":
            record |= _burst_fields(event.detail)
            record["interval_s"] = None if self._last_burst_s is None else round(event.t - self._last_burst_s, 3)
            self._bursts, self._last_burst_s = self._bursts + 1, event.t
        elif event.detail:
            record["detail"] = event.detail
        return record

    def end(self, duration_ms: int, written: list[str]) -> None:
        if not self._as_json:
            files = f"; wrote {', '.join(written)}" if written else ""
            print(f"{self._bursts} burst{'s' * (self._bursts != 1)} in {format_duration(duration_ms)}{files}")


def _interval(record: dict[str, Any]) -> str:
    return "" if record["interval_s"] is None else f"+{record['interval_s']:.3f} s"


def _place(record: dict[str, Any]) -> str:
    return "no position" if record["latitude"] is None else f"{record['latitude']:.6f},{record['longitude']:.6f}"


def _describe(record: dict[str, Any]) -> str:
    event, detail = record["event"], record.get("detail", "")
    if event != "burst":
        return f"{_WORDS.get(event, event + ':')} {detail if event == 'input' else detail.replace('_', ' ')}".rstrip()
    what = "cancellation" if record["cancellation"] else _place(record) + " (self-test)" * record["self_test"]
    return f"burst {_interval(record):>9}  {record['frame']}  {what}"
