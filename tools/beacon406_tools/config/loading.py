"""From a file or a profile's name to a checked configuration."""

import argparse
import sys
import tomllib
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from beacon406 import sgb
from beacon406.message import Encoder, layouts
from beacon406.message.identity import FIELDS, CodingError, coding, protocols

from ..errors import InputError, excerpt, suggestion
from ..inputs.text import display_name
from ..inputs.toml import read_toml
from . import generations
from .declaration import Declaration
from .rules import Breach, breaches
from .schema import SECTIONS
from .values import misplaced, settings_from

_FOLDER = Path(__file__).parent.parent / "profiles"
_FIRST_PROFILES = ("plb", "plb-rls", "plb-external", "epirb", "epirb-gnss", "epirb-rtcm", "elt", "elt-dt")
PROFILES = tuple(dict.fromkeys([*_FIRST_PROFILES, *sorted(path.stem for path in _FOLDER.glob("*.toml"))]))
FORMAT = 1
_TABLES = ("identity", *SECTIONS)
_TOP_KEYS = ("profile", "operational", "format", *_TABLES)


@dataclass(frozen=True)
class Config:
    name: str  # the file, or the profile
    profile: str
    operational: bool
    identity: dict[str, Any]  # as typed, over the profile's
    settings: dict[str, Any]  # as the board gets them
    breaches: tuple[Breach, ...] = ()  # of the standard

    @property
    def hex_id(self) -> str:
        return self.settings["message"]["hex_id"]

    @property
    def generation(self) -> int:
        return self.settings["message"].get("generation", 1)

    def encoder(self) -> Encoder | sgb.Encoder:
        return generations.encoder_of(self.settings)

    def warn(self) -> None:
        """Name each breach of the standard on standard error."""
        for breach in self.breaches:
            print(f"{self.name}: warning: {breach}", file=sys.stderr)

    def require_test_coding(self, action: str) -> None:
        """A false alert launches a rescue, so nothing that could reach a radio is made from a live coding unasked."""
        if not self.operational and not self.encoder().is_test:
            raise InputError(
                f"{self.name}: {action} refuses identity {self.hex_id}, which is not a test protocol; "
                "use a test protocol, or put operational = true at the top of the file"
            )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--config", metavar="FILE", help="a TOML configuration")
    choice.add_argument("--profile", metavar="NAME", help=f"a shipped one: {', '.join(PROFILES)} (default: plb)")


def from_arguments(args: argparse.Namespace) -> Config:
    """What a command was given, with its warnings."""
    profile = "plb" if args.profile is None else args.profile
    chosen = load_profile(profile) if args.config is None else load(args.config)
    chosen.warn()
    return chosen


def load(path: str | PathLike) -> Config:
    return resolve(read_toml(path, _TOP_KEYS), display_name(path))


def load_profile(name: str) -> Config:
    return resolve({"profile": name}, name.lower() if name.lower() in PROFILES else "--profile")


def resolve(document: dict[str, Any], name: str = "configuration") -> Config:
    """Check a parsed configuration, over the profile that it names."""
    try:
        _check_top_level(document)
        profile = str(document.get("profile", "plb")).strip().lower().replace("_", "-")
        if profile not in PROFILES:
            raise InputError(f"profile {excerpt(profile)} does not exist; {suggestion(profile[:60], PROFILES)}")
        base = tomllib.loads((_FOLDER / f"{profile}.toml").read_text("utf-8"))
        identity = generations.override(base["identity"], document.get("identity", {}), profile)
        tables = {table: base.get(table, {}) | document.get(table, {}) for table in SECTIONS}
        settings = settings_from(tables, identity.get("generation", 1))
        settings["message"] = _message(identity, settings)
    except CodingError as error:
        raise InputError(f"{name}: identity.{error}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    found = breaches(Declaration(profile, document, settings))
    return Config(name, profile, document.get("operational", False), identity, settings, found)


def _check_top_level(document: dict[str, Any]) -> None:
    for key, value in document.items():
        if key not in _TOP_KEYS:
            where = "it belongs under [identity]" if key in generations.FIELDS else misplaced(key)
            raise InputError(f"{key[:60]} is not a setting; {where or suggestion(key[:60], _TOP_KEYS)}")
        if key in _TABLES and not isinstance(value, dict):
            raise InputError(f"{key} must be a table: write [{key}] on a line of its own, with its keys below")
        for inner in value.keys() & set(_TOP_KEYS[:3]) if key in _TABLES else ():
            raise InputError(f"{key}.{inner} belongs at the top of the file, above every [table]")
    if not isinstance(document.get("profile", ""), str):
        raise InputError(f"profile must be a name in quotes: one of {', '.join(PROFILES)}")
    if not isinstance(document.get("operational", False), bool):
        raise InputError("operational must be true or false, without quotes")
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"format is not {FORMAT}, the only one that this release reads; upgrade beacon406")


def _message(identity: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    if identity.get("generation") == 2:
        return generations.second_generation_message(identity, settings)
    settings["pins"].update(dict.fromkeys(name for name in settings["pins"] if name.startswith("chip_")))
    controls, gnss = settings["controls"], settings["gnss"]
    for field in identity.keys() - set(FIELDS):
        raise InputError(f"identity.{field[:60]} is not a field; {misplaced(field) or suggestion(field[:60], FIELDS)}")
    message = coding(
        identity,
        homer=settings["homer"]["enabled"],
        navigation=gnss["internal"] or gnss["external"],
        internal_source=gnss["internal"],
        automatic=controls["water"] or controls["g_switch"],
    )
    family = Encoder(**message).family
    if family in ("rls", "elt_dt") and not gnss["internal"]:
        raise InputError("gnss.internal is false, but RLS and ELT(DT) codings need a receiver (T.001 4.5.5.6, 4.5.7.1)")
    if controls["avionics"] and family != "elt_dt":
        raise InputError("controls.avionics is true, but identity is not an ELT(DT) protocol; use the profile elt")
    if family != "rls":
        settings["pins"]["rls_led"] = settings["pins"]["rlm_led"] = None
    if _denies_homer(message):  # such as ship security, which must not have one
        settings["homer"]["enabled"] = False
        settings["pins"].update(dict.fromkeys(("homer_enable", "homer_tone", "power_121", "lock_121")))
    return message


def _denies_homer(message: dict[str, Any]) -> bool:
    """A location protocol says so in a bit of its own, and a user protocol in its ID."""
    frame = layouts.frame_of(message["hex_id"])
    protocol = protocols.protocol_of(frame)
    return message.get("homer") is False or bool(protocol and protocol.read(frame).get("homer") == "none")
