"""Runs sections of the campaign for a configuration given as a profile's name or as TOML."""

import tomllib

from beacon406_tools.bench import SECTIONS, Unit, run_section
from beacon406_tools.config import PROFILES, load_profile, resolve


def campaign(configuration, *sections, seed=0):
    chosen = load_profile(configuration) if configuration in PROFILES else resolve(tomllib.loads(configuration))
    unit = Unit(chosen, seed)
    return [check for name in sections or SECTIONS for check in run_section(unit, name)]


def named(checks, verdict):
    return {check.parameter for check in checks if check.verdict == verdict}
