"""The unit under test, as its maker declares it: what is fitted, how it is coded and how it is worked."""

from dataclasses import replace
from typing import Any

from ..config import Config
from ..measure.burst import Burst
from ..measure.checks import NOT_MEASURED, Check
from .fields import LAYOUTS, Place, family_of


class Unit:
    def __init__(self, config: Config, seed: int = 0) -> None:
        settings = config.settings
        self.config = config
        self.seed = seed
        self.controls: dict[str, Any] = settings["controls"]
        self.family = family_of(config.hex_id, settings["message"].get("long", False))
        self.tracking = self.family == "elt_dt"
        self.rls = self.family == "rls"
        self.layout = LAYOUTS.get(self.family)
        self.coarse_only = settings["message"].get("national_offsets") is not None
        if self.layout and self.coarse_only:
            self.layout = replace(self.layout, offsets_at=None)
        self.sources = [source for source in ("internal", "external") if settings["gnss"][source]]
        self.internal, self.external = "internal" in self.sources, "external" in self.sources
        self.buttons = self.controls["style"] == "buttons"
        self.can_switch_off = not self.buttons or self.has("off")
        self.has_gnss_test = (
            self.internal and settings["self_test"]["gnss_limit"] > 0 and self.controls["test_gesture"] != "close"
        )
        self.means = ["on", *(sensor for sensor in ("water", "g_switch", "avionics") if self.controls[sensor])]
        self.restarts = ["watchdog", "power"]  # after which it resumes
        # T.001 2.2.1. It sets an ordinary beacon's first burst no latest time: two periods tell one that starts.
        self.least_period_s, self.longest_period_s = (4.5, 30) if self.tracking else (47.5, 52.5)
        self.first_burst_s = (0, 5) if self.tracking else (47.5, 105)
        self.crash_burst_s = 5 if self.tracking else 15
        self.waveforms: dict[tuple, list[Burst]] = {}  # those that have been demodulated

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
