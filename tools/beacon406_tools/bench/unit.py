"""The unit under test, as its maker declares it: what is fitted, how it is coded and how it is worked."""

from dataclasses import replace
from typing import Any

from ..config import Config
from ..measure.burst import Burst
from ..measure.checks import NOT_MEASURED, Check
from .fields import LAYOUTS, Layout, Place, family_of
from .second_generation.fields import MainField

# Where T.018 has a requirement that both standards make, if not under the same number
_T018_CLAUSES = {
    **{"2.2.4.2": "2.2.3", "2.3.8": "2.3.5", "3.3": "3.6", "3.4": "4.5.7", "4.5.12": "4.5.14"},
    **{"4.5.5.3": "4.5.5.2", "4.5.5.5": "4.5.5.4", "4.5.5.6": "4.5.5.3", "A3.3.1": "3.2", "A3.3.7": "3.3"},
    **{"4.5.7.2.1": "4.5.9.2.1", "4.5.7.3": "4.5.9.3", "4.5.7.4": "4.5.9.4"},
}


class Unit:
    def __init__(self, config: Config, seed: int = 0) -> None:
        settings, message = config.settings, config.settings["message"]
        self.config = config
        self.seed = seed
        self.second = config.generation == 2
        self.controls: dict[str, Any] = settings["controls"]
        self.sources = [source for source in ("internal", "external") if settings["gnss"][source]]
        self.internal, self.external = "internal" in self.sources, "external" in self.sources
        self.coarse_only = message.get("national_offsets") is not None
        self.layout: Layout | MainField | None
        if self.second:
            self.family = "elt_dt" if message["beacon_type"] == "elt_dt" else "rls" if message["rls"] else "general"
            self.layout = MainField(bool(self.sources))
        else:
            self.family = family_of(config.hex_id, message.get("long", False))
            layout = LAYOUTS.get(self.family)
            self.layout = replace(layout, offsets_at=None) if layout and self.coarse_only else layout
        self.tracking = self.family == "elt_dt"
        self.rls = self.family == "rls"
        self.buttons = self.controls["style"] == "buttons"
        self.can_switch_off = not self.buttons or self.has("off")
        self.has_gnss_test = (
            self.internal and settings["self_test"]["gnss_limit"] > 0 and self.controls["test_gesture"] != "close"
        )
        self.tests_receiver = self.internal and settings["self_test"]["receiver"]
        self.means = ["on", *(sensor for sensor in ("water", "g_switch", "avionics") if self.controls[sensor])]
        self.restarts = ["watchdog"] + ["power"] * self.controls["resume_after_power_loss"]  # after which it resumes
        self.after_crash = self.controls["after_crash"] if self.tracking and "g_switch" in self.means else "none"
        self._set_limits()
        self.waveforms: dict[tuple, list[Burst]] = {}  # those that have been demodulated

    def _set_limits(self) -> None:
        """Of 2.2.1 and 4.5.6, in seconds."""
        if self.second:
            self.least_period_s, self.longest_period_s = 4.8, 35 if self.tracking else 125
            self.first_burst_s = (0, 8 if self.config.settings["message"]["beacon_type"] == "epirb" else 5)
        elif self.tracking:
            self.least_period_s, self.longest_period_s = 4.5, 52.5 if self.after_crash == "elt" else 30
            self.first_burst_s = (0, 5)
        else:  # T.001 sets the first burst no latest time: two periods tell a beacon that starts
            self.least_period_s, self.longest_period_s = 47.5, 52.5
            self.first_burst_s = (47.5, 105)
        self.crash_burst_s = 5 if self.second or (self.tracking and self.after_crash != "elt") else 15

    def clause(self, t001: str) -> str:
        """The clause of this beacon's standard. An ELT(DT) has one of its own for the receiver."""
        t001 = "4.5.5.6" if t001 == "4.5.5.3" and self.tracking else t001
        if not self.second:
            return t001
        return _T018_CLAUSES.get(t001) or t001.replace("4.5.10.", "4.5.15.").replace("4.5.11.", "4.5.16.")

    def cited(self, clause: str) -> str:
        """As a row gives it: a bare number is T.001's."""
        return f"T.018 {clause}" if self.second and not clause.startswith("T.") else clause

    def seconds(self, section: str, key: str) -> float:
        """A declared time."""
        return self.config.settings[section][f"{key}_ms"] / 1000

    def has(self, pin: str) -> bool:
        return self.config.settings["pins"][pin] is not None

    def carries(self, burst: Burst, place: Place | None) -> bool:
        """Whether the burst has exactly this position, or with None the default."""
        return bool(self.layout and self.layout.carries(burst, place))

    def needing(self, pin: str, *checks: Check) -> list[Check]:
        """The checks, or without that pin the same rows, not measured."""
        return [check if self.has(pin) else unmeasured(check, f"pins.{pin} is none") for check in checks]


def unmeasured(check: Check, why: str) -> Check:
    return replace(check, verdict=NOT_MEASURED, minimum=None, maximum=None, margin=None, note=why)
