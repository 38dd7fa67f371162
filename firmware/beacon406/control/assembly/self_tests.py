"""The two self-tests. They are loaded when TEST is first touched, so they cost a beacon in distress no RAM."""

from .. import modes
from ..gnss_self_test import GnssSelfTest
from ..limiter import Limiter
from ..self_test import SelfTest
from ..sequence import Sequence
from . import Assembly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


def add_self_tests(parts: Assembly, second_generation: bool) -> None:
    limits, counters, indicators, navigation = parts.limits, parts.counters, parts.indicators, parts.navigation
    limiter = Limiter(limits, counters, parts.bursts)
    test = SelfTest(limiter, parts.bursts, parts.messages, counters, indicators, parts.readings, parts.fitted)
    test.homer = parts.homer
    test.return_link = parts.encoder.family == "rls"
    test.second_generation = second_generation
    test.navigation = navigation if limits.get("receiver") and navigation.receiver else None
    search = GnssSelfTest(limiter, navigation, counters, indicators, limits["gnss_timeout_ms"], parts.messages.locate)

    def test_steps() -> "Iterator[int]":
        located, search.located = search.located, False
        return test.steps(located)

    def searched() -> None:
        parts.handle(modes.FIX if search.located else modes.DONE)

    def tested() -> None:
        parts.handle(modes.DONE)

    parts.by_mode[modes.GNSS_SELF_TEST] = [Sequence(parts.clock, search.steps, indicators.fault, searched, search.stop)]
    parts.by_mode[modes.SELF_TEST] = [Sequence(parts.clock, test_steps, indicators.fault, tested, test.stop)]
