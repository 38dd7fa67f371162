"""What a configuration says of its beacon, in the terms that the standards' rules use."""

from typing import Any

from beacon406.bits import get
from beacon406.message import Encoder, layouts
from beacon406.message.identity import protocols
from beacon406.message.identity.values import Unfit

from .generations import encoder_of

# The kind of beacon for which a protocol is meant, by a part of its name (T.001 Table A2)
_KINDS = {
    "elt_dt": ("elt-dt",),
    "elt": ("elt", "aviation", "aircraft", "operator"),
    "epirb": ("epirb", "maritime", "call-sign", "mmsi", "ship"),
    "plb": ("plb",),
}
_HOMER_BIT = {True: "121.5", False: "none", None: None}


def _kind_in(name: str) -> str | None:
    return next((kind for kind, parts in _KINDS.items() if any(part in name for part in parts)), None)


def _fields_fit(protocol: protocols.Protocol, values: dict[str, Any]) -> bool:
    """Whether they could have been given by name: an ID that is given whole is taken as it is."""
    try:
        for field in protocol.fields:
            field.pack(values[field.name])
    except Unfit:
        return False
    return True


class Declaration:
    """`typed` is the file itself, and `settings` what the board gets. A setting is read as `self["gnss.gap"]`."""

    def __init__(self, profile: str, typed: dict[str, Any], settings: dict[str, Any]) -> None:
        self._typed = typed
        self._settings = settings
        self.message: dict[str, Any] = settings["message"]
        self.generation: int = self.message.get("generation", 1)
        self.profile_kind = _kind_in(profile)
        if self.generation == 1:
            self._read_first_generation()
        else:
            self._read_second_generation()
        self.tracking = self.kind == "elt_dt"
        self.internal: bool = self["gnss.internal"]
        self.external: bool = self["gnss.external"]
        self.automatic: bool = self["controls.water"] or self["controls.g_switch"]
        self.ordinary_receiver = self.internal and not self.tracking
        self.after_crash: str = self["controls.after_crash"] if self.tracking else "none"
        self.sleeps = self.ordinary_receiver or self.after_crash != "none"  # its receiver works in attempts

    def _read_first_generation(self) -> None:
        encoder = Encoder(**self.message)
        frame = layouts.frame_of(encoder.hex_id)
        protocol = protocols.protocol_of(frame)
        assert protocol
        self.protocol = protocol.name
        self.fields: dict[str, Any] = protocol.read(frame)
        self.country = self.fields["country"]
        self.id_is_sound = _fields_fit(protocol, self.fields) and not (protocol.zeros and get(frame, protocol.zeros))
        self.test = encoder.is_test
        self.rls = encoder.family == "rls"
        self.located = encoder.family in layouts.LAYOUTS
        self.maritime = protocols.is_maritime(protocol)
        self.kind = _kind_in(self.protocol) or self.profile_kind  # most test protocols name none
        if self.kind == "elt_dt" and encoder.family != "elt_dt":
            self.kind = "elt"
        # "none", "121.5", "sart" or "other"; None if the message has no such field
        self.homer = self.fields.get("homer") or _HOMER_BIT[self.message.get("homer")]

    def _read_second_generation(self) -> None:
        from beacon406.sgb.decoder import decode_id

        reading = decode_id(self.message["hex_id"])
        self.protocol = ""
        self.fields, self.country, self.id_is_sound = reading.fields, reading.country, not reading.notes
        self.test = encoder_of(self._settings).is_test
        self.rls = self.message["rls"]
        self.kind = self.message["beacon_type"]
        self.homer = "121.5" if self.message["homer"] else "none"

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
