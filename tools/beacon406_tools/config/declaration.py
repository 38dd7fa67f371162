"""What a configuration says of its beacon, in the terms that the standards' rules use."""

from typing import Any

from beacon406.message import Encoder, layouts
from beacon406.message.bits import get
from beacon406.message.identity import protocols
from beacon406.message.identity.values import Unfit

# The kind of beacon for which a protocol is meant, by a part of its name (T.001 Table A2)
_KINDS = {
    "elt_dt": ("elt-dt",),
    "elt": ("elt", "aviation", "aircraft", "operator"),
    "epirb": ("epirb", "maritime", "call-sign", "mmsi", "ship"),
    "plb": ("plb",),
}


def _kind_in(name: str) -> str | None:
    return next((kind for kind, parts in _KINDS.items() if any(part in name for part in parts)), None)


class Declaration:
    """`typed` is the file itself, and `settings` what the board gets. A setting is read as `self["gnss.gap"]`."""

    def __init__(self, profile: str, typed: dict[str, Any], settings: dict[str, Any]) -> None:
        self._typed = typed
        self._settings = settings
        self.message: dict[str, Any] = settings["message"]
        self.generation: int = self.message.get("generation", 1)
        self.profile_kind = _kind_in(profile)
        self._read_first_generation()
        self.tracking = self.kind == "elt_dt"
        self.internal: bool = self["gnss.internal"]
        self.external: bool = self["gnss.external"]
        self.automatic: bool = self["controls.water"] or self["controls.g_switch"]
        self.ordinary_receiver = self.internal and not self.tracking
        self.sleeps = self.ordinary_receiver  # its receiver works in attempts

    def _read_first_generation(self) -> None:
        encoder = Encoder(**self.message)
        self._frame = layouts.frame_of(encoder.hex_id)
        self._protocol = protocols.protocol_of(self._frame)
        assert self._protocol
        self.protocol = self._protocol.name
        self.fields = self._protocol.read(self._frame)
        self.country = self.fields["country"]
        self.test = encoder.is_test
        self.rls = encoder.family == "rls"
        self.located = encoder.family in layouts.LAYOUTS
        self.maritime = protocols.is_maritime(self._protocol)
        self.kind = _kind_in(self.protocol) or self.profile_kind  # most test protocols name none
        if self.kind == "elt_dt" and encoder.family != "elt_dt":
            self.kind = "elt"
        # "none", "121.5", "sart" or "other"; None if the message has no such field
        self.homer = self.fields.get("homer") or {True: "121.5", False: "none"}.get(self.message.get("homer"))

    def __getitem__(self, key: str) -> Any:
        section, name = key.split(".")
        values = self._settings[section]
        return values[name] if name in values else values[f"{name}_ms"]

    def typed(self, key: str) -> Any:
        """The file's own value, if it has one."""
        section, name = key.split(".")
        return self._typed.get(section, {}).get(name)

    def lacks(self, pin: str) -> bool:
        return self[f"pins.{pin}"] is None

    def id_is_sound(self) -> bool:
        """Whether its fields could have been given by name: an ID that is given whole is taken as it is."""
        assert self._protocol
        try:
            for field in self._protocol.fields:
                field.pack(self.fields[field.name])
        except Unfit:
            return False
        return not (self._protocol.zeros and get(self._frame, self._protocol.zeros))
