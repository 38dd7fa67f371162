"""Configurations: a shipped profile, or a TOML file that names one and overrides parts of it."""

from .loading import PROFILES, Config, add_arguments, from_arguments, load, load_profile, resolve

__all__ = ["PROFILES", "Config", "add_arguments", "from_arguments", "load", "load_profile", "resolve"]
