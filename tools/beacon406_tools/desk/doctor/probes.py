"""What runs at the board's prompt. It needs no file on the board, and touches no pin of the transmitter.

Both runtimes get the same functions. CircuitPython frees their pins when its prompt is left. On a W the radio's chip
select is put at its idle level, since only then does GP29 have the supply.
"""

_EITHER = """\
import sys, time
def text(name):
    try:
        with open(name, 'rb') as file:
            return file.read(8192)
    except OSError:
        return b''
def changes(level):
    count, last = 0, level()
    for _ in range(200):
        time.sleep(0.007)
        now = level()
        count, last = count + (now != last), now
    return count
"""

MICROPYTHON = f"""{_EITHER}\
from machine import ADC, Pin, UART
def power(pin, on):
    Pin(pin, Pin.OUT, value=on)
def activity(pin):
    count = changes(Pin(pin, Pin.IN, Pin.PULL_UP).value)
    Pin(pin, Pin.IN, None)
    return count
def listen(tx, rx, baud, seconds):
    if sys.platform == 'pyboard':
        uart = UART(('X10', 'X4', 'Y10', 'X2', None, 'Y2').index(rx) + 1, baud, rxbuf=4096)
    else:
        number = (rx + 4) >> 3 & 1 if sys.platform == 'rp2' else 1
        uart = UART(number, baud, tx=Pin(tx), rx=Pin(rx, Pin.IN, Pin.PULL_UP), rxbuf=4096)
    time.sleep(seconds)
    heard = uart.read(uart.any()) or b''
    uart.deinit()
    Pin(tx, Pin.IN), Pin(rx, Pin.IN, None)
    return heard
def pin_mv(pin, behind_radio):
    if sys.platform == 'esp32':
        return ADC(Pin(pin), atten=ADC.ATTN_11DB).read_uv() // 1000
    if behind_radio:
        Pin(25, Pin.OUT, value=1)
    highest = 0
    for _ in range(3):
        adc = ADC(Pin(pin))
        time.sleep(0.002)
        highest = max(highest, adc.read_u16())
    return highest * 3300 >> 16
"""

CIRCUITPYTHON = f"""{_EITHER}\
import analogio, board, busio, digitalio, microcontroller
held, uarts = [], []
def named(pin):
    return getattr(board, pin) if isinstance(pin, str) else getattr(microcontroller.pin, 'GPIO%d' % pin)
def power(pin, on):
    if on:
        held.append(digitalio.DigitalInOut(named(pin)))
        held[0].switch_to_output(True)
    elif held:
        held.pop().deinit()
        time.sleep(0.2)
def activity(pin):
    with digitalio.DigitalInOut(named(pin)) as line:
        line.pull = digitalio.Pull.UP
        return changes(lambda: line.value)
def listen(tx, rx, baud, seconds):
    if not uarts:
        uarts.append(busio.UART(None, named(rx), baudrate=baud, timeout=0, receiver_buffer_size=4096))
    uarts[0].baudrate = baud
    time.sleep(seconds)
    return uarts[0].read(uarts[0].in_waiting) or b''
def pin_mv(pin, behind_radio):
    with analogio.AnalogIn(named(pin)) as adc:
        return adc.value * 3300 >> 16
"""
