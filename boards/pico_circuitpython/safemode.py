"""After a crash CircuitPython waits in safe mode for a person. A beacon restarts, so beacon406_boards can resume."""

import microcontroller

microcontroller.reset()
