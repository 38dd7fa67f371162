"""Which generation an identity belongs to, and the second generation's part of a configuration."""

from typing import Any

from beacon406 import message, sgb
from beacon406.message import identity as first_identity
from beacon406.message.identity import CodingError
from beacon406.message.identity.values import hex_digits
from beacon406.sgb import identity as second_identity
from beacon406.sgb.decoder import is_second_generation

from ..errors import InputError, excerpt, suggestion
from .values import misplaced

FIELDS = tuple(dict.fromkeys(first_identity.FIELDS + second_identity.FIELDS))
SECOND_ONLY = tuple(name for name in second_identity.FIELDS if name not in first_identity.FIELDS)


def generation_of(changes: dict[str, Any], otherwise: int = 1) -> int:
    """What the fields say outright, or else by their ID."""
    if "generation" not in changes:
        hex_id = hex_digits(changes.get("hex_id"))
        return otherwise if len(hex_id) not in (15, 23) else 2 if is_second_generation(hex_id) else 1
    if str(changes["generation"]) not in ("1", "2"):
        raise CodingError("generation", f"is {excerpt(str(changes['generation']))}, but must be 1 or 2")
    return int(changes["generation"])


def override(base: dict[str, Any], changes: dict[str, Any], profile: str) -> dict[str, Any]:
    """The profile's identity with the changes. Across generations, only its type and its test coding carry over."""
    if base.get("generation") == 2:
        if generation_of(changes, 2) == 1:
            name = "generation" if "generation" in changes else "hex_id"
            raise CodingError(name, f"is first-generation, but the profile {profile} is second-generation")
    elif generation_of(changes) == 2:
        kind = "elt-dt" if profile.startswith("elt-dt") else profile.partition("-")[0]
        base = {"beacon_type": kind or "plb", "test": True} | ({"rls": True} if profile.endswith("-rls") else {})
    else:
        for name in changes.keys() & set(SECOND_ONLY) - {"generation"}:
            raise CodingError(name, "is for the second generation; use a profile such as sgb-plb")
        return first_identity.override(base, {name: changes[name] for name in changes if name != "generation"})
    return second_identity.override(base, changes) | {"generation": 2}


def encoder_of(settings: dict[str, Any]) -> "message.Encoder | sgb.Encoder":
    arguments = dict(settings["message"])
    return sgb.Encoder(**arguments) if arguments.pop("generation", 1) == 2 else message.Encoder(**arguments)


def second_generation_message(identity: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    """The settings' `message`. It also takes away the pins that such a beacon leaves unused."""
    for field in identity.keys() - set(second_identity.FIELDS):
        advice = misplaced(field) or suggestion(field[:60], second_identity.FIELDS)
        if field in first_identity.FIELDS:
            advice = "a second-generation identity has beacon_type, country, tac, serial and a vessel ID"
        raise InputError(f"identity.{field[:60]} is not a field; {advice}")
    gnss, pins = settings["gnss"], settings["pins"]
    navigation = gnss["internal"] or gnss["external"]
    arguments = second_identity.coding(identity, homer=settings["homer"]["enabled"], navigation=navigation)
    family = sgb.Encoder(**arguments).family
    if family in ("rls", "elt_dt") and not gnss["internal"]:
        raise InputError("gnss.internal is false, but return link and an ELT(DT) need a receiver (T.018 4.5.5, 4.5.9)")
    if settings["controls"]["avionics"] and family != "elt_dt":
        raise InputError('controls.avionics is true, but identity.beacon_type is not "elt-dt"')
    unused = [name for name in pins if name.startswith("phase_")]
    if family != "rls":
        unused += ["rls_led", "rlm_led"]
    if not arguments["homer"]:
        settings["homer"]["enabled"] = False
        unused += ["homer_enable", "homer_tone", "power_121", "lock_121"]
    pins.update(dict.fromkeys(unused))
    return {"generation": 2} | arguments
