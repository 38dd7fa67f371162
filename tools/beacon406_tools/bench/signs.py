"""What a self-test shows. T.001 asks only that signs be distinct, so they are compared with each other."""

from .rig import HOME, HOUR, Pulse, Rig
from .unit import Unit

SELF_TEST_S = 16.5  # a configuration declares no time, so this is the longest of the approved beacons
MAX_RUN_S = 120 * HOUR  # of tests, to use up a declared count


def pause_s(unit: Unit) -> float:
    """After which a test is over and the next is allowed."""
    return unit.seconds("self_test", "spacing") + SELF_TEST_S


def sign_of_test(rig: Rig) -> list[Pulse]:
    since_s = rig.now
    rig.self_test()
    rig.wait(pause_s(rig.unit))
    return rig.sign(since_s)


def sign_with(unit: Unit, name: str, value: object) -> list[Pulse]:
    rig = Rig(unit)
    rig.do(name, value)
    rig.wait(10)
    return sign_of_test(rig)


def sign_of_passing(unit: Unit) -> list[Pulse]:
    rig = Rig(unit)
    rig.sky(HOME)
    rig.wait(10)
    return sign_of_test(rig)
