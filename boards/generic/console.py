"""The earlier home of `shared.console`, for the programs that name it."""

from ..shared.console import Console as Console
