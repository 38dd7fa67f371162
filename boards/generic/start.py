"""The earlier home of `machine_api.start`, for the programs that name it."""

from ..machine_api.start import run as run
