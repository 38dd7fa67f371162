"""Runs the campaign, or a part of it, for a configuration given as a profile's name or as TOML."""

import tomllib
from functools import cache

from beacon406_tools.bench import SECTIONS, Unit
from beacon406_tools.config import PROFILES, load_profile, resolve


def unit_of(configuration, seed=0):
    chosen = load_profile(configuration) if configuration in PROFILES else resolve(tomllib.loads(configuration))
    return Unit(chosen, seed)


_sound_unit = cache(unit_of)


@cache
def sound(configuration, procedure, seed):
    """One procedure on the firmware as it is. Tests share the result."""
    return list(procedure(_sound_unit(configuration, seed)))


def procedures(configuration, *sections):
    unit = _sound_unit(configuration, 0)
    return [procedure for name in sections or SECTIONS for procedure in SECTIONS[name].procedures(unit)]


def campaign(configuration, *sections, seed=0):
    return [check for each in procedures(configuration, *sections) for check in sound(configuration, each, seed)]


def named(checks, verdict):
    return {check.parameter for check in checks if check.verdict == verdict}
