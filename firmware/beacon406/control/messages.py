"""What goes into each burst's frame: the position, its source and age, the trigger and the return link's receipt."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..counters import Counters
    from ..gnss.navigation import Navigation
    from ..position import Position
    from .triggers import Triggers


class Messages:
    """`encoder` is a `message.Encoder`; the second generation has a subclass, and an encoder of its own."""

    def __init__(self, encoder: "Any", navigation: "Navigation", triggers: "Triggers", counters: "Counters") -> None:
        self.encoder = encoder
        self._navigation, self._triggers, self._counters = navigation, triggers, counters
        self._position: Position | None = None
        self.tested_position: Position | None = None  # in the latest self-test's frame
        self._age_ms = 0
        self._internal: bool | None = None  # as coded, until a position has been looked for

    def locate(self) -> None:
        """Take the position that is due now."""
        navigation = self._navigation
        source = navigation.best_source()
        if navigation.ports:
            self._internal = (source or navigation.ports[0]) is navigation.receiver
        self._position = source and source.fix
        self._age_ms = source.age_ms() if source else 0

    def distress(self, sent: int, rotating: bool) -> bytearray:
        """The frame that follows `sent` others of its schedule."""
        self.locate()
        trigger, receipt = self._triggers.latest(), self._counters.acknowledged
        return self.encoder.encode(self._position, False, rotating, self._internal, trigger, self._age_ms, receipt)

    def self_test(self, located: bool) -> bytearray:
        """With the default position, unless a GNSS self-test has called `locate`."""
        self.tested_position = self._position if located else None
        return self.encoder.encode(self.tested_position, True, False, self._internal, 0, self._age_ms)

    def cancellation(self) -> bytearray:
        return self.encoder.cancellation()
