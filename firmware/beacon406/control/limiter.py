"""The self-test limiter: whether a test may run now, and whether the battery will last (T.001 4.5.4).

No count ever holds back distress, which does not ask. The counts and the spacing outlive a reset.
"""

from ..counters import TEST_BURST, Counters
from . import signs
from .bursts import Bursts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..sections import SelfTestLimits
    from .indicators import Sign


class Limiter:
    """A refusal is the sign to show."""

    def __init__(self, limits: "SelfTestLimits", counters: Counters, bursts: Bursts) -> None:
        self._limits, self._counters, self._bursts = limits, counters, bursts

    def wait_ms(self) -> int:
        """What is left of the spacing after a self-test's burst."""
        if self._bursts.last != TEST_BURST:
            return 0
        return max(0, self._limits["spacing_ms"] - self._bursts.quiet_ms())

    def refuse_test(self) -> "Sign | None":
        return signs.TOO_SOON if self.wait_ms() else None

    def refuse_gnss_test(self) -> "Sign | None":
        if self._counters.gnss_self_tests >= self._limits["gnss_limit"]:
            return signs.GNSS_LIMIT
        if self._counters.damaged:  # the count is unknown
            return signs.STORE_FAULT
        return self.refuse_test()

    def battery_will_last(self, battery_mv: int | None) -> bool:
        """Whether it can still give the rated life. A board that cannot measure it goes by the counts."""
        limits, counters = self._limits, self._counters
        if counters.self_tests > limits["recommended"] or counters.active_s >= limits["active_time_ms"] // 1000:
            return False
        return battery_mv is None or battery_mv >= limits["battery_low_mv"]
