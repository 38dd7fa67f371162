"""The beacon's one state machine.

Controls and finished sequences raise events. An event that is not in the current mode's row does nothing: that
is why nothing but switching off can stop distress bursts, and no self-test can start among them
(T.001 4.5.6). Each mode has parts, which `Beacon` starts on entry and stops on exit.
"""

READY = "ready"  # an ELT(DT)'s ARMED
SELF_TEST = "self_test"
GNSS_SELF_TEST = "gnss_self_test"
ACTIVE = "active"
CANCELLING = "cancelling"  # an ELT(DT)'s RESET

ACTIVATE = "activate"
SWITCH_OFF = "switch_off"
CANCEL = "cancel"  # an ELT(DT)'s last trigger has gone, CANCEL was worked, or a reset cut a cancellation short
TEST = "test"
GNSS_TEST = "gnss_test"
FIX = "fix"
DONE = "done"

TRANSITIONS = {
    READY: {ACTIVATE: ACTIVE, TEST: SELF_TEST, GNSS_TEST: GNSS_SELF_TEST, CANCEL: CANCELLING},
    SELF_TEST: {ACTIVATE: ACTIVE, SWITCH_OFF: READY, DONE: READY, CANCEL: CANCELLING},
    GNSS_SELF_TEST: {ACTIVATE: ACTIVE, SWITCH_OFF: READY, DONE: READY, FIX: SELF_TEST, CANCEL: CANCELLING},
    ACTIVE: {SWITCH_OFF: READY, CANCEL: CANCELLING},
    CANCELLING: {ACTIVATE: ACTIVE, DONE: READY},
}
