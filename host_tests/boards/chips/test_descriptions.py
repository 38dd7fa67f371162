"""The chips' descriptions against the maker's own headers, and no address anywhere else."""

import ast
import os
import re
from pathlib import Path

import pytest

from beacon406_boards import chips
from beacon406_boards.chips import rp2040, rp2350
from host_tests.reference_data import ROOT

# The register that each field of a description belongs to, as the headers name it.
FIELDS = {
    "IO_BANK0_GPIO0_STATUS": "OUTTOPAD INFROMPAD",
    "UART_UARTIMSC": "RXIM RTIM",
    "WATCHDOG_CTRL": "ENABLE",
    "USB_INTE": "DEV_SUSPEND",
    "PIO_SM0_PINCTRL": "OUT_BASE OUT_COUNT SIDESET_BASE SIDESET_COUNT",
    "DMA_CH0_CTRL_TRIG": "EN DATA_SIZE CHAIN_TO TREQ_SEL IRQ_QUIET",
}
BLOCKS = {"IO_BANK0": "IO_BANK0", "UART0": "UART", "UART1": "UART", "PWM": "PWM", "TIMER": "TIMER", "USB": "USB"}
BLOCKS |= {"WATCHDOG": "WATCHDOG", "PIO0": "PIO", "PIO1": "PIO", "DMA": "DMA"}
HEADERS = ("addressmap", "dma", "dreq", "io_bank0", "pio", "pwm", "timer", "uart", "usb", "watchdog")


def described(chip):
    return {name: value for name, value in vars(chip).items() if name.isupper()}


def headers(chip):
    name = chip.__name__.rpartition(".")[2]
    if not (sdk := os.environ.get("PICO_SDK_PATH")):
        pytest.skip("the maker's headers are not part of the project: set PICO_SDK_PATH to a checkout of pico-sdk 2")
    text = "".join(Path(sdk, "src", name, "hardware_regs/include/hardware/regs", f"{h}.h").read_text() for h in HEADERS)
    found = {name: int(value, 0) for name, value in re.findall(r"#define (\w+) +(?:_u\()?(0x\w+|\d+)\)?\n", text)}
    for name, value, shift in re.findall(r"#define (REG_ALIAS_\w+) +\(_u\((\w+)\) << _u\((\d+)\)\)", text):
        found[name] = int(value, 0) << int(shift)
    found["USB_BASE"], found["TIMER_BASE"] = found["USBCTRL_REGS_BASE"], found.get("TIMER_BASE") or found["TIMER0_BASE"]
    found["FUNCSEL_VALUE_PIO0"] = found["IO_BANK0_GPIO0_CTRL_FUNCSEL_VALUE_PIO0_0"]
    for register, fields in FIELDS.items():
        found |= {f"{field}_LSB": found[f"{register}_{field}_LSB"] for field in fields.split()}
    offsets = [(name, offset) for name, offset in found.items() if name.endswith("_OFFSET")]
    for block, kind in BLOCKS.items():
        for name, offset in offsets:
            if register := re.fullmatch(rf"{kind}_(\w+)_OFFSET", name):
                found[f"{block}_{register[1]}"] = found[f"{block}_BASE"] + offset
    return found


@pytest.mark.parametrize("chip", [rp2040, rp2350], ids=["rp2040", "rp2350"])
def test_every_name_has_the_value_that_the_sdk_gives_it(chip):
    sdk = headers(chip)
    assert described(chip) == {name: sdk.get(name) for name in described(chip)}
    strides = {"IO_BANK0_GPIO%d_STATUS": 8, "PWM_CH%d_CC": 20, "PIO0_SM%d_PINCTRL": 24, "DMA_CH%d_READ_ADDR": 64}
    assert {name: sdk[name % 1] - sdk[name % 0] for name in strides} == strides


def test_both_chips_have_the_same_names():
    assert described(rp2040).keys() == described(rp2350).keys()


@pytest.mark.parametrize(
    ("machine", "chip"),
    [
        ("Raspberry Pi Pico with RP2040", "rp2040"),
        ("Raspberry Pi Pico W with rp2040", "rp2040"),
        ("Raspberry Pi Pico2 with RP2350", "rp2350"),
        ("Raspberry Pi Pico2 with RP2350-RISCV", "rp2350"),
        ("Raspberry Pi Pico 2 W with rp2350a", "rp2350"),
        ("RP2040 carrier with ESP32S3", None),
        ("Raspberry Pi Pico 3 with RP2460", None),
        ("", None),
    ],
)
def test_chip_is_known_by_the_end_of_the_runtimes_name_for_the_board(machine, chip):
    assert chips.description(machine) is {"rp2040": rp2040, "rp2350": rp2350, None: None}[chip]


def test_no_other_file_has_an_address():
    found = [
        (path.name, hex(node.value))
        for path in (ROOT / "boards").rglob("*.py")
        if path.parent.name != "chips"
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, int) and node.value >= 0x40000000
    ]
    assert not found
