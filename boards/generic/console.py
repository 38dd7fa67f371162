"""The earlier home of `shared.console`, for the programs that name it."""

from ..shared import console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Console(console.Console):
    """Without a `port` it is on MicroPython's stdio."""

    def __init__(self, port: "Any" = None) -> None:
        if port is None:
            from ..machine_api.stdio import Stdio

            port = Stdio()
        super().__init__(port)
