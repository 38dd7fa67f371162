"""The configurations that the standards forbid. Such a file still builds: it gets a warning, and fails the bench."""

from collections.abc import Callable
from typing import NamedTuple

from .declaration import Declaration
from .schema import HOUR, MINUTE, SECOND

_WORST_HDOP = 50  # at 10 m of range error, the 500 m of T.001 4.5.5.3
# C/S T.012 Table H.2, in kHz above 406 MHz: those in use, and those kept for the future
_CHANNELS_KHZ = (25, 28, 31, 37, 40, 49, 52, 61, 64, 73, 76)
_GALILEO = 1


class Rule(NamedTuple):
    """It has a clause in each standard that holds it, and None in the other."""

    key: str
    t001: str | None
    t018: str | None
    demand: str
    broken: Callable[[Declaration], object]
    national: bool = False  # the clause leaves the figure to others


class Breach(NamedTuple):
    key: str
    standard: str
    clause: str
    demand: str
    national: bool

    def __str__(self) -> str:
        return f"{self.key} breaks {self.standard} {self.clause}: {self.demand}"


def _is_unallocated(country: int) -> bool:
    from ..countries import country_name

    return country_name(country) is None


def _khz(beacon: Declaration) -> float:
    return round((beacon["transmitter.channel_mhz"] - 406) * 1000, 3)


def _longest_wait_ms(beacon: Declaration) -> int:
    return (6 if beacon.kind == "epirb" else 3) * SECOND


# fmt: off
RULES = (
    # Timing
    Rule("gnss.first_attempt", "4.5.5.4", None, "the first search lasts 10 min or more",
         lambda b: b.sleeps and b["gnss.first_attempt"] < 10 * MINUTE),
    Rule("gnss.attempt", "4.5.5.4", "4.5.5.2", "each later search lasts 90 s or more",
         lambda b: b.sleeps and b["gnss.attempt"] < 90 * SECOND),
    Rule("gnss.gap", "4.5.5.4", None, "searches are 4 min 25 s to 15 min apart",
         lambda b: b.sleeps and not 265 * SECOND <= b["gnss.gap"] <= 15 * MINUTE),
    Rule("gnss.gap", None, "4.5.5.2", "searches are at most 15 min apart",
         lambda b: b.sleeps and b["gnss.gap"] > 15 * MINUTE),
    Rule("gnss.hold", "4.5.5.2", None, "a position is held for 235 to 245 min",
         lambda b: (b.internal or b.external) and not 235 * MINUTE <= b["gnss.hold"] <= 245 * MINUTE),
    Rule("gnss.external_max_age", "4.5.5.5", None, "a PLB's or EPIRB's input is at most 20 min old at activation",
         lambda b: b.external and b.kind in ("plb", "epirb") and b["gnss.external_max_age"] > 20 * MINUTE),
    Rule("gnss.external_max_age", "4.5.5.5", None, "an ELT's input is at most 1 min old at activation",
         lambda b: b.external and b.kind == "elt" and b["gnss.external_max_age"] > MINUTE),
    Rule("transmitter.rated_life", "4.5.1", "4.5.1", "a beacon lasts 24 h or more",
         lambda b: not b.tracking and b["transmitter.rated_life"] < 24 * HOUR),
    Rule("transmitter.rated_life", "4.5.1", "4.5.1", "an ELT(DT) lasts 370 min or more",
         lambda b: b.tracking and b.after_crash == "none" and b["transmitter.rated_life"] < 370 * MINUTE),
    Rule("transmitter.rated_life", "4.5.10.5", "4.5.15.5", "an ELT(DT) that withstands a crash lasts 24 h or more",
         lambda b: b.after_crash == "survive" and b["transmitter.rated_life"] < 24 * HOUR),
    Rule("transmitter.rated_life", "4.5.11.7", "4.5.16.7", "a combined ELT(DT) lasts 30 h 10 min or more",
         lambda b: b.after_crash == "elt" and b["transmitter.rated_life"] < 30 * HOUR + 10 * MINUTE),
    Rule("controls.on_hold", None, "2.2.1", "the first burst, 2 s after it, is within 5 s of the press (EPIRB: 8 s)",
         lambda b: b["controls.style"] == "buttons" and b["controls.on_hold"] > _longest_wait_ms(b)),
    Rule("controls.water_delay", None, "2.2.1", "the first burst, 2 s after it, is within 5 s of wetting (EPIRB: 8 s)",
         lambda b: b["controls.water"] and b["controls.water_delay"] > _longest_wait_ms(b)),
    Rule("self_test.active_time", "4.5.4", "4.5.10", "the low-battery sign comes before the whole rated life is spent",
         lambda b: b["self_test.active_time"] >= b["transmitter.rated_life"]),
    Rule("strobe.per_minute", "4.5.2", "4.5.2", "a strobe flashes 20 to 30 times a minute (RTCM 11000.2)",
         lambda b: not b.lacks("strobe") and not 20 <= b["strobe.per_minute"] <= 30, national=True),
    Rule("strobe.pulse", "4.5.2", "4.5.2", "a flash lasts 10 ms or less (RTCM 11000.2)",
         lambda b: not b.lacks("strobe") and b["strobe.pulse"] > 10, national=True),
    Rule("transmitter.channel_mhz", "2.3.1", None, "the carrier is on a channel of C/S T.012, such as 406.076",
         lambda b: _khz(b) not in _CHANNELS_KHZ),
    Rule("transmitter.channel_mhz", None, "2.3.1.1", "the carrier is at 406.05 MHz",
         lambda b: _khz(b) != 50),

    # The message, against what is fitted
    Rule("identity.homer", "A3.3.2.2", "3.2", "the message names a 121.5 MHz homer only if homer.enabled is true",
         lambda b: b.homer == "121.5" and not b["homer.enabled"]),
    Rule("identity.homer", "A2.1", None, 'it is "121.5" if homer.enabled is true, whatever else is fitted',
         lambda b: b.homer in ("sart", "other") and b["homer.enabled"]),
    Rule("homer.enabled", "A3.3.2.2", "3.2", "a homer is left off unless identity.homer says that it is there",
         lambda b: b.typed("homer.enabled") and b.homer == "none" and b.protocol != "ship-security"),
    Rule("homer.enabled", "A3.3.5.4", None, "a ship security beacon has no homer, so it is left off",
         lambda b: b.typed("homer.enabled") and b.protocol == "ship-security"),
    Rule("gnss.internal", "3.3, A3.3.2.1", None, "a location protocol needs a receiver, or else gnss.external",
         lambda b: b.located and not (b.internal or b.external)),
    Rule("identity.internal_source", "A3.3.2.1", None, "it is true only if gnss.internal is",
         lambda b: b.message.get("internal_source") and not b.internal),
    Rule("identity.internal_source", "A3.3.2.1", None, "it is false only if gnss.external is true",
         lambda b: b.message.get("internal_source") is False and b.internal and not b.external),
    Rule("identity.automatic", "A2.9", None, "bit 108 is set if, and only if, controls.water or controls.g_switch is",
         lambda b: not b.located and b.message.get("automatic", b.automatic) != b.automatic),
    Rule("identity.rlm_type2", "A3.3.7.2", "3.3", "it is false, as the firmware ignores Type-2 RLMs",
         lambda b: b.rls and b.message.get("rlm_type2")),

    # The identity
    Rule("identity.country", "A1.2.3", "3.2", "outside a test protocol it is a code that the ITU has allocated",
         lambda b: not b.test and _is_unallocated(b.country)),
    Rule("identity.hex_id", "3.3, Annex A", "3.2", "each field is in its range, and spare bits are zero",
         lambda b: not b.test and not b.id_is_sound),
    Rule("identity.tac", "A3.3.7.1", None, "RLS certificate 949 is kept for type-approval tests",
         lambda b: b.rls and not b.test and b.fields.get("tac", 0) % 1000 == 949),
    Rule("identity.tac", None, "3.2", "certificates from 65521 up are kept for system beacons",
         lambda b: b.kind != "system" and not b.test and b.fields["tac"] >= 65_521),
    Rule("identity.beacon_type", None, "4.5.5.1", 'the profile is an ELT(DT)\'s, so it is "elt-dt"',
         lambda b: b.profile_kind == "elt_dt" and not b.tracking),
    Rule("identity.protocol", "A2.7", None, "the orbitography protocol is not for distress beacons",
         lambda b: b.protocol == "orbitography"),
    Rule("identity.protocol", "4.5.5.6", None, "an ELT(DT) has the ELT(DT) location protocol",
         lambda b: b.profile_kind == "elt_dt" and not b.tracking),
    Rule("identity.emergency", "A2.9.1", None, 'a maritime code that is programmed beforehand is "unspecified"',
         lambda b: b.maritime and b.message.get("emergency")),

    # Controls, against the coding
    Rule("controls.g_switch", "4.5.6", None, "only an ELT has a G-switch, and its early first burst",
         lambda b: b["controls.g_switch"] and b.kind in ("plb", "epirb")),
    Rule("controls.water", "A2.5, A2.9", None, "an EPIRB that is coded as float-free activates by itself in water",
         lambda b: b.protocol == "serial-epirb-float-free" and not b["controls.water"]),
    Rule("controls.avionics", "4.5.6.1", "4.5.6.1", "an ELT(DT) takes a trigger, and its state, from the aircraft",
         lambda b: b.tracking and not b["controls.avionics"]),
    Rule("controls.after_crash", "4.5.10.1, 4.5.11.2", "4.5.15.1, 4.5.16.2", "only an ELT(DT) has these schedules",
         lambda b: b["controls.after_crash"] != "none" and not b.tracking),
    Rule("controls.g_switch", "4.5.11.1", "4.5.16.1", "a combined ELT(DT) senses the crash that makes it an ELT",
         lambda b: b.after_crash == "elt" and not b["controls.g_switch"]),
    Rule("controls.dry_delay", "4.5.6.1", "4.5.6.1", "an ELT(DT) that its own sensor activates is reset only by hand",
         lambda b: b.tracking and b["controls.water"] and b["controls.dry_delay"]),
    Rule("controls.external_power", "4.5.12", "4.5.14", "only an ELT(DT) may run on the aircraft's power",
         lambda b: b["controls.external_power"] and not b.tracking),
    Rule("controls.cancel", "3.4", None, "only an ELT(DT) cancels, and it does so by the means that activated it",
         lambda b: b["controls.cancel"]),
    Rule("controls.cancel", None, "4.5.7", "a beacon other than an ELT or ELT(DT) has a control that cancels",
         lambda b: b.kind not in ("elt", "elt_dt") and not b["controls.cancel"]),
    Rule("controls.test_gesture", "4.5.4", "4.5.4.2", 'an ELT(DT) has a GNSS self-test, which "close" cannot start',
         lambda b: b.tracking and b["controls.test_gesture"] == "close"),
    Rule("self_test.gnss_limit", "4.5.4", "4.5.4.2", "an ELT(DT) has a GNSS self-test",
         lambda b: b.tracking and not b["self_test.gnss_limit"]),

    # Controls and indicators that need a pin
    Rule("pins.test", "4.5.4", "4.5.4.1", "every beacon has a self-test",
         lambda b: b.lacks("test")),
    Rule("pins.status_led", "4.5.4", "4.5.4.1", "a self-test shows its start, its RF and its result",
         lambda b: b.lacks("status_led")),
    Rule("pins.off", "4.5.6", "4.5.6", "a beacon with buttons has an Off control",
         lambda b: b["controls.style"] == "buttons" and b.lacks("off")),
    Rule("pins.off", "4.5.6.1", "4.5.6.1", "an ELT(DT) that its own sensor activates has a manual reset",
         lambda b: b.tracking and b.automatic and b.lacks("off")),
    Rule("pins.ground", "4.5.6.1", "4.5.6.1", "an ELT(DT) knows whether the aircraft is on the ground",
         lambda b: b.tracking and b["controls.avionics"] and b.lacks("ground")),
    Rule("pins.rls_led", "4.5.7.3", "4.5.9.3", "an RLS beacon shows that its request has been sent",
         lambda b: b.rls and b.lacks("rls_led")),
    Rule("pins.rlm_led", "4.5.7.3", "4.5.9.3", "an RLS beacon shows that its RLM has come",
         lambda b: b.rls and b.lacks("rlm_led")),

    # The receiver
    Rule("gnss.commands", "4.5.5.3", "4.5.5.2", 'each activation cold-starts the receiver, which "none" cannot do',
         lambda b: b.ordinary_receiver and b["gnss.commands"] == "none"),
    Rule("gnss.commands", "4.5.5.6", "4.5.5.3", 'the receiver is cold-started at power-up, which "none" cannot do',
         lambda b: b.tracking and b["gnss.commands"] == "none"),
    Rule("gnss.commands", "4.5.7.1", "4.5.9.1", 'the receiver hears the return link, as "ublox" and "lc76g" do',
         lambda b: b.rls and b["gnss.commands"] not in ("ublox", "lc76g")),
    Rule("identity.rls_provider", "4.5.7.1", "4.5.9.1", "it is Galileo, the only provider that the receiver hears",
         lambda b: b.rls and b.message.get("rls_provider", _GALILEO) != _GALILEO),

    # The quality gate
    Rule("gnss.accept_simulated", "4.5.5.3", "4.5.5.2", "a simulated fix is erroneous, and is not sent",
         lambda b: b.ordinary_receiver and b["gnss.accept_simulated"]),
    Rule("gnss.max_hdop", "4.5.5.3", None, f"a fix with an HDOP over {_WORST_HDOP} is not sent",
         lambda b: b.ordinary_receiver and b["gnss.max_hdop"] > _WORST_HDOP),
    Rule("gnss.min_satellites", "4.5.5.3", "4.5.5.2", "a fix from fewer than 3 satellites is not sent",
         lambda b: b.ordinary_receiver and b["gnss.min_satellites"] < 3),
    Rule("gnss.accept_simulated", "4.5.5.6", "4.5.5.3", "an ELT(DT) sends no simulated fix",
         lambda b: b.tracking and b["gnss.accept_simulated"]),
    Rule("gnss.max_hdop", "4.5.5.6", None, f"an ELT(DT) sends no fix with an HDOP over {_WORST_HDOP}",
         lambda b: b.tracking and b["gnss.max_hdop"] > _WORST_HDOP),
    Rule("gnss.min_satellites", "4.5.5.6", "4.5.5.3", "an ELT(DT) sends no fix from fewer than 3 satellites",
         lambda b: b.tracking and b["gnss.min_satellites"] < 3),
    Rule("gnss.accept_simulated", "4.5.5.5", None, "a simulated fix from the external input is not sent",
         lambda b: b.external and not b.internal and b["gnss.accept_simulated"]),
    Rule("gnss.max_hdop", "4.5.5.5", None, "it or gnss.min_satellites keeps a bad external fix out",
         lambda b: b.external and not b.internal and b["gnss.max_hdop"] > _WORST_HDOP and b["gnss.min_satellites"] < 3),
)
# fmt: on


def breaches(beacon: Declaration) -> tuple[Breach, ...]:
    standard = "T.001" if beacon.generation == 1 else "T.018"
    clauses = ((rule, rule.t001 if beacon.generation == 1 else rule.t018) for rule in RULES)
    return tuple(
        Breach(rule.key, standard, clause, rule.demand, rule.national)
        for rule, clause in clauses
        if clause and rule.broken(beacon)
    )
