"""A configuration's identity, changed by the options of `encode` and `init`."""

import sys
from typing import Any

from beacon406.message.identity import CodingError

from ..config.generations import override
from ..countries import country_code
from ..errors import InputError
from .encode_options import option

_TEST_TAC = 999  # as in the shipped profiles


def recode(identity: dict[str, Any], options: dict[str, Any], profile: str) -> dict[str, Any]:
    """The country may be a name. A test coding stays one."""
    changes = dict(options)
    if "country" in changes and not changes["country"].strip().lower().startswith(("0x", "0b")):
        try:
            changes["country"] = country_code(changes["country"])
        except InputError as error:
            raise InputError(f"--country: {error}") from None
    if (
        identity.get("protocol") == "elt-dt-test"
        and "serial" in changes
        and not changes.keys() & {"protocol", "hex_id", "generation"}
    ):
        kept = {name: value for name, value in identity.items() if name != "identity_type"}
        identity = kept | {"protocol": "elt-dt-serial", "tac": _TEST_TAC, "test": True}
    return override(identity, changes, profile)


def warn_of_blanking(identity: dict[str, Any]) -> None:
    if identity.get("protocol") == "elt-dt-serial" and identity.get("test") is True:
        print(
            "note: an ELT(DT)'s test protocol blanks the serial number (T.001 A3.3.8.1), so the Hex ID lacks it",
            file=sys.stderr,
        )


def blame(error: CodingError) -> InputError:
    """The error, as that of an option."""
    return InputError(option(error.field) + str(error).removeprefix(error.field))
