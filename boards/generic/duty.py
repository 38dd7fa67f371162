"""The earlier home of `shared.duty`, for the programs that name it."""

from ..shared.duty import PWM_HZ as PWM_HZ
from ..shared.duty import levels as levels
