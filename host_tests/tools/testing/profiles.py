import pytest

from beacon406_tools.config import PROFILES

_QUICK = ("plb", "epirb", "elt-dt", "sgb-plb")

every_profile = pytest.mark.parametrize(
    "profile", [pytest.param(name, marks=() if name in _QUICK else pytest.mark.slow) for name in PROFILES]
)
