"""The parts that only some codings have."""

from .. import modes
from . import Assembly


def add_for_coding(parts: Assembly) -> None:
    if parts.encoder.family == "rls":
        _add_return_link(parts)
    if parts.tracking:
        add_cancellation(parts)
        _add_aftermath(parts)


def _add_return_link(parts: Assembly) -> None:
    from ..return_link import ReturnLink

    coding, receiver = parts.settings["message"], parts.navigation.receiver
    if receiver:
        takes = coding.get("rlm_type1", True), coding.get("rlm_type2", False)
        hex_id = parts.encoder.hex_id[:15]
        return_link = ReturnLink(parts.clock, receiver, parts.counters, parts.indicators, hex_id, takes)
        parts.distress.listeners.append(return_link.requested)
        parts.by_mode[modes.ACTIVE].append(return_link)


def add_cancellation(parts: Assembly) -> None:
    from ..cancellation import Cancellation

    build = parts.messages.cancellation
    cancellation = Cancellation(parts.clock, parts.bursts, parts.counters, build, lambda: parts.handle(modes.DONE))
    parts.by_mode[modes.CANCELLING] = [cancellation]


def _add_aftermath(parts: Assembly) -> None:
    after_crash = parts.settings["controls"].get("after_crash", "none")
    if after_crash != "none":
        from ..crash import Aftermath

        def review() -> None:
            if parts.triggers.causes:
                parts.distress.review()

        combined = after_crash == "elt"
        aftermath = Aftermath(parts.clock, combined, parts.triggers, parts.counters, parts.navigation, review)
        parts.distress.stage = aftermath.stage
        parts.contacts.append(aftermath.contact)
        parts.by_mode[modes.ACTIVE].append(aftermath)
