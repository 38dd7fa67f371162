"""`beacon406 encode`: the frame that a beacon sends, from an ID, named fields or a configuration."""

import argparse
import sys
from collections.abc import Iterator

from beacon406 import sgb
from beacon406.message import Encoder
from beacon406.message.identity import PROTOCOLS, CodingError, coding
from beacon406.sgb import identity as sgb_identity

from .. import config
from ..config import generations
from ..errors import InputError, excerpt, suggestion
from ..inputs.duration import parse_duration_ms
from ..output import print_json
from . import encode_sgb
from .encode_options import TRIGGERS, option, options_given, parsed, positions
from .recoding import blame, recode, warn_of_blanking

_VALUES = {
    "country": "a name or the ITU MID, such as Norway or 257; a nine-digit MMSI gives it",
    "mmsi": "nine digits, or the last six",
    "call_sign": "a vessel's radio call sign",
    "registration": "an aircraft's registration marking",
    "aircraft_address": "24 bits, as six hex digits",
    "operator": "an aircraft operator's three letters",
    "tac": "the type approval certificate's number",
    "serial": "the serial number",
    "beacon_number": "tells beacons on one vessel or aircraft apart",
    "data": "the free bits of a test, national user or orbitography ID",
    "national_use": "the free bits of a serial user ID",
    "identity_type": "bits 41-42 of an ELT(DT) test ID",
    "emergency": "a short message's emergency code, such as sinking or fire+medical",
    "national_bits": "the national-use bits after BCH-1",
    "national_offsets": "national use in place of national location's offsets",
    "rls_provider": "galileo, glonass or bds",
}
_FLAGS = {
    "test": "the protocol's test variant",
    "long": "a user protocol's long message",
    "automatic": "automatic activation is fitted",
    "internal_source": "the position is from an internal receiver",
    "rlm_type1": "Type-1 return-link messages are accepted",
    "rlm_type2": "Type-2 return-link messages are accepted",
}
_FAMILY_OF_OPTION = dict.fromkeys(("altitude", "fix_age", "trigger", "rotating", "cancellation"), "elt_dt")
_FAMILY_OF_OPTION |= dict.fromkeys(("rlm_received", "rlm_type2_received"), "rls")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False
    parser.epilog = f"Protocols: {', '.join(PROTOCOLS)}."
    identity = parser.add_mutually_exclusive_group()
    identity.add_argument("--id", "--hex-id", dest="hex_id", nargs="+", metavar="HEXID", help="a 15 or 23 Hex ID")
    identity.add_argument("--config", metavar="FILE", help="a configuration file")
    identity.add_argument("--profile", metavar="NAME", help="a shipped configuration (default: plb)")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--position", nargs="+", metavar="LAT,LON", help="such as -31.77,18.3 or 31 46 12 S 18 18 E")
    place.add_argument("--nmea", metavar="FILE", help="a receiver's log, for one frame a fix; - is standard input")
    parser.add_argument("--self-test", action="store_true", help="use the self-test frame sync or spreading code")

    fields = parser.add_argument_group("identity", "The keys of a configuration's [identity], which they override.")
    fields.add_argument("--protocol", metavar="NAME", help="one of those listed below")
    for name, meaning in _VALUES.items():
        fields.add_argument(option(name), metavar="VALUE", help=meaning)
    fields.add_argument("--homer", nargs="?", const=True, metavar="KIND", help="121.5 (the default), sart or other")
    fields.add_argument("--no-homer", dest="homer", action="store_const", const=False, help="no homer is fitted")
    for name, meaning in _FLAGS.items():
        fields.add_argument(option(name), action=argparse.BooleanOptionalAction, help=meaning)

    state = parser.add_argument_group("RLS and ELT(DT)")
    state.add_argument("--rlm-received", action="store_true", help="a Type-1 return-link message has come")
    state.add_argument("--rlm-type2-received", action="store_true", help="a Type-2 return-link message has come")
    state.add_argument("--altitude", metavar="METRES", help="also the third part of --position")
    state.add_argument("--fix-age", metavar="DURATION", help="such as 30s (default: 0s)")
    state.add_argument("--trigger", type=str.lower, choices=TRIGGERS, help="what activated it (default: manual)")
    state.add_argument("--rotating", action="store_true", help="send the operator in place of the offsets")
    state.add_argument("--cancellation", action="store_true", help="the cancellation message")
    encode_sgb.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    encoder, gnss_settings = _encoder(args)
    if isinstance(encoder, sgb.Encoder):
        frames = encode_sgb.frames(args, encoder, gnss_settings)
    else:
        frames = _frames(args, encoder, gnss_settings)
    for count, frame in enumerate(frames):
        if not (count or args.json):  # standard output is the frames alone, for a pipe
            print(f"Hex ID {encoder.hex_id}", file=sys.stderr)
        if args.json:
            print_json({"frame": frame, "hex_id": encoder.hex_id, "test_protocol": encoder.is_test})
        else:
            print(frame)
        if args.nmea == "-":
            sys.stdout.flush()
    return 0


def _frames(args: argparse.Namespace, encoder: Encoder, gnss_settings: dict | None) -> Iterator[str]:
    _refuse_unused(args, encoder)
    encoder.rlm_received, encoder.rlm_type2_received = args.rlm_received, args.rlm_type2_received
    encoder.trigger = TRIGGERS.index(args.trigger or "manual")
    encoder.fix_age_ms = parsed(args, "fix_age", parse_duration_ms) or 0
    for position in positions(args, gnss_settings):
        frame = encoder.cancellation() if args.cancellation else encoder.encode(position, args.self_test, args.rotating)
        yield frame.hex().upper()


def _encoder(args: argparse.Namespace) -> tuple[Encoder | sgb.Encoder, dict | None]:
    """The encoder, and the receiver's settings if there is a configuration."""
    given = {name: value for name in generations.FIELDS if (value := getattr(args, name)) is not None}
    if args.hex_id:
        given["hex_id"] = " ".join(args.hex_id)
    if isinstance(args.homer, str):
        given["homer"] = {"true": True, "false": False}.get(args.homer.lower(), args.homer)
    hardware = {"navigation": args.position is not None or args.nmea is not None, "automatic": None}
    identity, gnss_settings, source, profile = {}, None, "", ""
    if args.generation == 2 and args.config is None and args.profile is None and not args.hex_id:
        args.profile = "sgb-plb"
    if args.config is not None or args.profile is not None or not given.keys() & {"hex_id", "protocol"}:
        loaded = config.from_arguments(args)
        identity, gnss_settings, source = loaded.identity, loaded.settings["gnss"], loaded.name
        message, profile = loaded.settings["message"], loaded.profile
        hardware |= {name: message[name] for name in ("internal_source", "automatic") if name in message}
        hardware["homer"] = loaded.settings["homer"]["enabled"]
        hardware["navigation"] |= gnss_settings["internal"] or gnss_settings["external"]
    try:
        fields = recode(identity, given, profile)
        if fields.get("generation") == 2:
            navigation = hardware["navigation"] or gnss_settings is None
            arguments = sgb_identity.coding(fields, homer=hardware.get("homer", True), navigation=navigation)
            return sgb.Encoder(**arguments), gnss_settings
        encoder = Encoder(**coding(fields, **hardware))
    except CodingError as error:
        if error.field == "protocol" and args.protocol and "must be one of" in str(error):
            raise InputError(
                f"--protocol: no {excerpt(args.protocol)}; {suggestion(args.protocol, PROTOCOLS)}"
            ) from None
        if error.field in identity and error.field not in given:
            raise InputError(f"{source}: identity.{error}") from None
        raise blame(error) from None
    if "serial" in given:
        warn_of_blanking(fields)
    return encoder, gnss_settings


def _refuse_unused(args: argparse.Namespace, encoder: Encoder) -> None:
    """Nothing that was asked for is left out of the frame without a word."""
    given = options_given(args)
    for name in encode_sgb.STATE_OPTIONS:
        if name in given:
            raise InputError(f"{option(name)}: is for the second generation, and {encoder.hex_id} is of the first")
    located = [name for name in ("position", "nmea") if name in given]
    if located and encoder.family == "user":
        raise InputError(
            f"{option(located[0])}: {encoder.hex_id} is sent without a position; "
            "national user, orbitography and short messages have no place for one"
        )
    for name, family in _FAMILY_OF_OPTION.items():
        if name in given and encoder.family != family:
            kind = "an RLS" if family == "rls" else "an ELT(DT)"
            raise InputError(f"{option(name)}: is for {kind} protocol, and {encoder.hex_id} is not one")
    for name in (*located, "self_test", "rotating", "altitude", "fix_age", "trigger"):
        if name in given and args.cancellation:
            raise InputError(f"{option(name)}: has no place in a cancellation message")
        if name in given and name in ("altitude", "fix_age") and not located:
            raise InputError(f"{option(name)}: needs a position; give --position or --nmea")
