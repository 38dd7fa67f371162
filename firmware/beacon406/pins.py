"""The logical signals between the core and a board, one bit each. A set bit is asserted, whatever the pin's level."""

# Inputs
ON = 0x001
TEST = 0x002
OFF = 0x004
WATER = 0x008
BRACKET = 0x010
G_SWITCH = 0x020
AVIONICS = 0x040
GROUND = 0x080
POWER_406 = 0x100
POWER_121 = 0x200
LOCK_406 = 0x400
LOCK_121 = 0x800
TX_ENABLE = 0x1000
EXTERNAL_POWER = 0x2000
CANCEL = 0x4000
DETECTORS = POWER_406 | POWER_121 | LOCK_406 | LOCK_121  # high when good; the other inputs close to ground

# Outputs
GNSS_POWER = 0x01
HOMER_ENABLE = 0x02
STROBE = 0x04
STATUS_LED = 0x08
BUZZER = 0x10
RLS_LED = 0x20
RLM_LED = 0x40

# Lower-case names as in the configuration's [pins], in bit order.
INPUTS = "on test off water bracket g_switch avionics ground power_406 power_121 lock_406 lock_121"
OUTPUTS = "gnss_power homer_enable strobe status_led buzzer rls_led rlm_led"


def input_bits() -> dict[str, int]:
    """Every input that can have a pin: those of INPUTS, and those above TX_ENABLE."""
    bits = {name: 1 << index for index, name in enumerate(INPUTS.split())}
    bits["external_power"], bits["cancel"] = EXTERNAL_POWER, CANCEL
    return bits
