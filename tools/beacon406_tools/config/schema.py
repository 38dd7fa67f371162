"""Every configuration key but the identity's: its kind, default and range."""

from dataclasses import dataclass
from typing import Any

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE


@dataclass(frozen=True)
class Key:
    """`kind` is flag, whole, number, duration, choice or pin. A duration reaches the board as `NAME_ms`."""

    kind: str
    default: Any
    meaning: str
    low: float = 0
    high: float = 0
    choices: tuple[str, ...] = ()


def _choice(meaning: str, *choices: str) -> Key:
    return Key("choice", choices[0], meaning, choices=choices)


def _pin(default: int | None, meaning: str) -> Key:
    return Key("pin", default, meaning)


# The defaults are the `plb` profile.
SECTIONS: dict[str, dict[str, Key]] = {
    "controls": {
        "style": _choice("held ON and OFF buttons, or an ON/READY/TEST switch", "buttons", "switch"),
        "on_hold": Key("duration", 2 * SECOND, "how long the ON button is held", 100, 10 * SECOND),
        "off_hold": Key("duration", SECOND, "how long the OFF button is held", 100, 10 * SECOND),
        "test_gesture": _choice(
            "TEST acts on release, on closing, or by one tap or two", "hold", "close", "double_tap"
        ),
        "test_hold": Key("duration", 2 * SECOND, "TEST released after this is a self-test", 100, 30 * SECOND),
        "gnss_test_hold": Key("duration", 7 * SECOND, "and after this, a GNSS self-test", SECOND, MINUTE),
        "water": Key("flag", False, "sea-water contacts, held off by the bracket"),
        "water_delay": Key("duration", 5 * SECOND, "how long they must be wet", 100, 5 * MINUTE),
        "dry_delay": Key("duration", 0, "dry this long, or stowed, it stops; 0 for never", 0, HOUR),
        "g_switch": Key("flag", False, "a crash sensor"),
        "avionics": Key("flag", False, "a trigger from the aircraft, held off on the ground"),
        "after_crash": _choice("an ELT(DT) goes on as before, as T.001 4.5.10 or as 4.5.11", "none", "survive", "elt"),
        "external_power": Key("flag", False, "an input that says that the aircraft, not the battery, gives power"),
        "cancel": Key("flag", False, "the second generation's control that cancels an alert"),
        "resume_after_power_loss": Key("flag", True, "an active beacon goes on when its power comes back"),
    },
    "gnss": {
        "internal": Key("flag", True, "a receiver that the beacon powers"),
        "external": Key("flag", False, "an NMEA input that is always listened to"),
        "baud": Key("whole", 9600, "of the first UART", 1200, 115_200),
        "external_baud": Key("whole", 4800, "of the second UART, if there are both sources", 1200, 115_200),
        "commands": _choice("the receiver's command set", "ublox", "mtk", "none", "atgm336h", "lc76g"),
        "accept_simulated": Key("flag", False, "take fixes that a receiver marks as simulated"),
        "max_hdop": Key("whole", 20, "the quality gate", 1, 99),
        "min_satellites": Key("whole", 3, "the quality gate", 0, 12),
        "first_attempt": Key("duration", 10 * MINUTE + SECOND, "the first search", 30 * SECOND, HOUR),
        "attempt": Key("duration", 91 * SECOND, "each later search", 10 * SECOND, HOUR),
        "gap": Key("duration", 305 * SECOND, "from the end of one search to the next", 10 * SECOND, 4 * HOUR),
        "hold": Key("duration", 242 * MINUTE, "how long a position is sent without a new one", MINUTE, 48 * HOUR),
        "external_max_age": Key("duration", 20 * MINUTE, "older input is dropped at activation", SECOND, 48 * HOUR),
        "external_renewal": Key("duration", 0, "least time between external positions while active", 0, HOUR),
    },
    "self_test": {
        "spacing": Key("duration", 48 * SECOND, "least time from a test's burst to the next test", 48 * SECOND, HOUR),
        "recommended": Key("whole", 150, "self-tests before the low-battery sign", 1, 60_000),
        "active_time": Key("duration", HOUR, "time active before the low-battery sign", MINUTE, 48 * HOUR),
        "battery_low_mv": Key("whole", 2400, "voltage of the low-battery sign", 0, 30_000),
        "gnss_limit": Key("whole", 60, "GNSS self-tests in a battery's life; 0 for no such test", 0, 60_000),
        "gnss_timeout": Key("duration", 140 * SECOND, "how long a GNSS self-test searches", 5 * SECOND, 15 * MINUTE),
        "receiver": Key("flag", False, "the self-test powers the receiver, and fails if it says nothing"),
    },
    "homer": {
        "enabled": Key("flag", True, "a 121.5 MHz homer's enable and tone"),
        "low_hz": Key("whole", 385, "the bottom of the sweep", 300, 1600),
        "high_hz": Key("whole", 1333, "the top of the sweep", 300, 1600),
        "sweep": Key("duration", 400, "one sweep", 255, 495),
        "duty_percent": Key("whole", 35, "of each tone cycle", 34, 54),
        "direction": _choice("of the sweep", "down", "up"),
    },
    "strobe": {
        "per_minute": Key("whole", 21, "flashes while active; 0 for no strobe", 0, 60),
        "pulse": Key("duration", 5, "one flash", 1, 200),
    },
    "transmitter": {
        "modulator": _choice("PHASE_POS and PHASE_NEG, or PHASE_PWM", "gpio", "pwm"),
        "deviation_trim_percent": Key("whole", 0, "widens or narrows the PWM duty's swing", -20, 20),
        "crystal_trim_ppm": Key("whole", 0, "how fast the crystal runs, to correct the chip rate", -100, 100),
        "channel_mhz": Key("number", 406.076, "for reports and signal files only", 406.0, 406.1),
        "rated_life": Key("duration", 24 * HOUR, "how long the bench runs the beacon", HOUR, 168 * HOUR),
    },
    "pins": {
        "gnss_tx": _pin(0, "UART to the receiver"),
        "gnss_rx": _pin(1, "UART from the receiver, or the only external input"),
        "tx_enable": _pin(2, "high for the whole burst"),
        "phase_pos": _pin(3, "high for +1.1 rad"),
        "phase_neg": _pin(4, "high for -1.1 rad"),
        "phase_pwm": _pin(6, "duty is phase"),
        "chip_i": _pin(3, "second generation: the I chips, high for a logic 1"),
        "chip_q": _pin(4, "and the Q chips"),
        "gnss_power": _pin(7, "high while the receiver is powered"),
        "external_tx": _pin(8, "the second UART's unused output"),
        "external_rx": _pin(9, "the external input, if there are both sources"),
        "on": _pin(10, "to ground"),
        "test": _pin(11, "to ground"),
        "off": _pin(12, "to ground"),
        "water": _pin(13, "to ground when wet"),
        "bracket": _pin(14, "to ground in the bracket"),
        "g_switch": _pin(15, "to ground"),
        "homer_tone": _pin(16, "the swept tone"),
        "homer_enable": _pin(17, "high while the homer is on"),
        "strobe": _pin(18, "high for a flash"),
        "buzzer": _pin(19, "high for a beep"),
        "rls_led": _pin(20, "the return-link request sign"),
        "rlm_led": _pin(21, "the return-link message sign"),
        "avionics": _pin(22, "to ground to trigger"),
        "status_led": _pin(25, "high for a flash"),
        "ground": _pin(26, "to ground while the aircraft is on the ground"),
        "external_power": _pin(27, "to ground while the aircraft gives power"),
        "cancel": _pin(28, "to ground"),
        "battery": _pin(29, "ADC, a third of the battery's voltage"),
        "power_406": _pin(None, "high while 406 MHz power is detected"),
        "power_121": _pin(None, "high while 121.5 MHz power is detected"),
        "lock_406": _pin(None, "high while the 406 MHz synthesiser is locked"),
        "lock_121": _pin(None, "high while the 121.5 MHz synthesiser is locked"),
    },
}
